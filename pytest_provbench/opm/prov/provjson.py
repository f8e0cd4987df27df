"""PROV-JSON, also with repeated keys, nulls, blank nodes, nested values and undeclared prefixes."""

import json
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from prov.constants import PROV_ATTRIBUTE_LITERALS, PROV_N_MAP
from prov.model import PROV_REC_CLS

from pytest_provbench.answers.terms import XSD, Quad
from pytest_provbench.opm.prov.names import PROV
from pytest_provbench.opm.prov.records import (
    LOOSE,
    LOOSE_PREFIX,
    RECORDS_IN_A_PIECE,
    UNKNOWN,
    DocumentPart,
    block_name,
    parse_pieces,
    resolved,
)
from pytest_provbench.opm.remarks import NOT_A_TIME, Remarks
from pytest_provbench.opm.times import date_time

_PREDECLARED: Mapping[str | None, str] = {"prov": PROV.prefix, "xsd": XSD}
_TIMES = {str(name) for name in PROV_ATTRIBUTE_LITERALS}
_FORMAL = {
    PROV_N_MAP[kind]: {str(name) for name in record.FORMAL_ATTRIBUTES}
    for kind, record in PROV_REC_CLS.items()
}
_NAME_TYPES = ("xsd:QName", "prov:QUALIFIED_NAME", "prov:QualifiedName")
_NODES = ("entity", "activity", "agent")
_DERIVATIONS = ("wasRevisionOf", "wasQuotedFrom", "hadPrimarySource")
_KEYWORDS = {word.lower(): word for word in _FORMAL} | {
    word.lower(): "wasDerivedFrom" for word in _DERIVATIONS
}


class Members(dict[str, Any]):
    """A JSON object that keeps the values of a repeated key. For `object_pairs_hook`."""

    __slots__ = ("_repeating",)

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self._repeating = pairs if len(pairs) > len(self) else None

    @property
    def pairs(self) -> list[tuple[str, Any]]:
        return self._repeating or list(self.items())

    def clear(self) -> None:
        super().clear()
        self._repeating = None


def is_prov_json(document: object) -> bool:
    keys = {key.lower() for key in document} if isinstance(document, dict) else set()
    return bool(keys & {*_KEYWORDS, "bundle", "prefix"}) and not keys & {"@graph", "@id", "@type"}


def parse_prov_json(document: Members, source: str, remarks: Remarks) -> list[Quad]:
    """It empties `document`, to free its memory."""
    container = _Container(_PREDECLARED, remarks).repaired(document)
    document.clear()
    prefixes = {"prefix": {LOOSE_PREFIX: LOOSE}}
    pieces = (DocumentPart(json.dumps(part | prefixes)) for part in _parts(container))
    return parse_pieces(pieces, "json", source, remarks)


def _parts(container: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Containers that share out the records of a repaired one. Each section is let go in turn."""
    bundles = container.pop("bundle", {})
    for keyword in list(container):
        records = iter(container.pop(keyword).items())
        while some := list(islice(records, RECORDS_IN_A_PIECE)):
            yield {keyword: {name: list(map(json.loads, texts)) for name, texts in some}}
    for name, bundle in bundles.items():
        yield from ({"bundle": {name: part}} for part in _parts(bundle))


class _Container:
    """A document or a bundle."""

    def __init__(self, namespaces: Mapping[str | None, str], remarks: Remarks) -> None:
        self._namespaces, self._remarks = dict(namespaces), remarks

    def repaired(self, given: Members) -> dict[str, Any]:
        self._namespaces |= {
            None if prefix in ("", "default") else prefix: namespace
            for key, section in given.pairs
            if key.lower() == "prefix"
            for prefix, namespace in self._members(key, section)
            if isinstance(namespace, str) and prefix not in _PREDECLARED
        }
        result: dict[str, Any] = {}
        for key, section in given.pairs:
            if keyword := _KEYWORDS.get(key.lower()):
                records = result.setdefault(keyword, {})
                for id, record in self._records(key, section):
                    name = self._name(id) if keyword in _NODES else "_:" + id.removeprefix("_:")
                    text = json.dumps(self._attributes(keyword, record))  # Smaller than a dict.
                    records.setdefault(name, []).append(text)
            elif key.lower() == "bundle":
                for id, bundle in self._records(key, section):
                    inner = _Container(self._namespaces, self._remarks)
                    content = inner.repaired(bundle)
                    bundles = result.setdefault("bundle", {})
                    bundles[block_name(inner._name(id), len(bundles))] = content
            elif key.lower() != "prefix":
                self._unexpected(key)
        return result

    def _members(self, key: str, section: object) -> list[tuple[str, Any]]:
        if isinstance(section, Members):
            return section.pairs
        if isinstance(section, list):
            return [pair for part in section for pair in self._members(key, part)]
        if section is not None:
            self._unexpected(key)
        return []

    def _records(self, key: str, section: object) -> Iterator[tuple[str, Members]]:
        for id, content in self._members(key, section):
            for record in content if isinstance(content, list) and content else [content]:
                if isinstance(record, Members) or record in (None, []):
                    yield id, record or Members([])
                else:
                    self._unexpected(f"{key}: {id}")

    def _unexpected(self, key: str) -> None:
        self._remarks.add("a part that is not PROV-JSON was left out", key)

    def _name(self, name: object) -> str:
        return resolved(str(name), self._namespaces, self._remarks)

    def _attributes(self, keyword: str, record: Members) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key, given in record.pairs:
            key = key if ":" in key or f"prov:{key}" not in _FORMAL[keyword] else f"prov:{key}"
            values = [v for v in (given if isinstance(given, list) else [given]) if v is not None]
            if key not in _FORMAL[keyword]:
                result.setdefault(self._name(key), []).extend(map(self._value, values))
                continue
            texts = [str(v.get("$", "") if isinstance(v, dict) else v) for v in values]
            texts = [text for text in texts if text.strip() != UNKNOWN]
            if key not in _TIMES and (names := [self._name(text) for text in texts if text]):
                # A list is right for members, and the package refuses it elsewhere.
                result[key] = names if len(names) > 1 else names[0]
            elif key in _TIMES and texts and (time := date_time(texts[0])):
                result[key] = time
            elif any(texts):
                self._remarks.add(NOT_A_TIME, texts[0])
        return result

    def _value(self, value: object) -> object:
        if not isinstance(value, dict | list):
            return value
        if isinstance(value, list) or "$" not in value:
            return json.dumps(value, ensure_ascii=False)
        text, datatype = value["$"], value.get("type")
        if datatype in _NAME_TYPES:
            return {"$": self._name(text), "type": _NAME_TYPES[0]}
        if not (datatype or value.get("lang")):
            return self._value(text)
        text = text if isinstance(text, str) else json.dumps(text)
        if value.get("lang"):
            return {"$": text, "lang": value["lang"]}
        return {"$": text, "type": self._name(datatype)}
