"""PROV-JSONLD, also with relative or whole IRIs, undeclared prefixes and single values."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urljoin

from prov.constants import PROV_ATTRIBUTE_LITERALS, PROV_BUNDLE, PROV_MENTION
from prov.model import PROV_REC_CLS

from pytest_provbench.answers.terms import RDF, RDFS, XSD, Quad
from pytest_provbench.opm.prov.names import PROV
from pytest_provbench.opm.prov.records import (
    LOOSE,
    LOOSE_PREFIX,
    UNKNOWN,
    DocumentPart,
    block_name,
    parse_pieces,
    resolved,
)
from pytest_provbench.opm.remarks import NOT_A_TIME, Remarks
from pytest_provbench.opm.times import date_time
from pytest_provbench.opm.traces.json_values import as_list, objects_in

_CONTEXT = "openprovenance.org/prov-jsonld"
_PREDECLARED: Mapping[str | None, str] = {
    "prov": PROV.prefix, "xsd": XSD, "rdf": RDF, "rdfs": RDFS,
    "provext": "https://openprovenance.org/ns/provext#",
}  # fmt: skip
_FORMAL = {
    kind.localpart: {name.localpart for name in record.FORMAL_ATTRIBUTES}
    for kind, record in PROV_REC_CLS.items()
    if kind not in (PROV_BUNDLE, PROV_MENTION)
}
_TIMES = {name.localpart for name in PROV_ATTRIBUTE_LITERALS}
_NAME_TERMS, _TEXT_TERMS = ("type", "role", "location"), ("label", "value")
_NODES = ("Entity", "Activity", "Agent")
_NAME_TYPES = ("xsd:QName", "prov:QUALIFIED_NAME")


def is_prov_jsonld(document: object) -> bool:
    parts = objects_in(document)
    return any(_CONTEXT in json.dumps(part["@context"]) for part in parts if "@context" in part)


def parse_prov_jsonld(document: object, source: str, remarks: Remarks) -> list[Quad]:
    statements = list(_ActiveContext(_PREDECLARED, "", remarks).statements(document))
    for number, statement in enumerate(statements):
        if "@graph" in statement:
            statement["@id"] = block_name(statement["@id"], number)
    repaired = {"@context": [{LOOSE_PREFIX: LOOSE}], "@graph": statements}
    return parse_pieces([DocumentPart(json.dumps(repaired))], "jsonld", source, remarks)


@dataclass(frozen=True)
class _ActiveContext:
    """What the contexts round a statement declare."""

    namespaces: Mapping[str | None, str]
    base: str
    remarks: Remarks

    def statements(self, given: object, outermost: bool = True) -> Iterator[dict[str, Any]]:
        for item in as_list(given):
            if not isinstance(item, dict):
                self._unexpected(item)
                continue
            scope = self._within(item["@context"]) if "@context" in item else self
            kinds = (str(kind).removeprefix("prov:") for kind in as_list(item.get("@type")))
            kind = next((kind for kind in kinds if kind in _FORMAL), None)
            if "@graph" in item:
                inner = scope.statements(item["@graph"], outermost=False)
                if "@id" in item and (not outermost or item.get("@type") == "Bundle"):
                    name = scope._identifier(item["@id"])
                    yield {"@type": "Bundle", "@id": name, "@graph": list(inner)}
                else:
                    yield from inner
            elif kind and (kind not in _NODES or "@id" in item):
                yield scope._statement(kind, item)
            else:
                self._unexpected(item.get("@id") or item.get("@type"))

    def _unexpected(self, part: object) -> None:
        self.remarks.add("a part that is not PROV-JSONLD was left out", str(part))

    def _within(self, context: object) -> "_ActiveContext":
        namespaces, base = dict(self.namespaces), self.base
        for entry in objects_in(context):
            for key, value in entry.items():
                value = value.get("@id") if isinstance(value, dict) else value
                if not isinstance(value, str) or key in ("prov", "xsd"):
                    continue
                if key == "@base":
                    base = value if ":" in value else _joined(base, value)
                else:
                    namespaces[None if key in ("@vocab", "") else key] = value
                # A whole IRI in that namespace begins with what looks like a prefix.
                scheme = value.partition(":")[0]
                namespaces.setdefault(scheme, scheme + ":")
        return _ActiveContext(namespaces, base, self.remarks)

    def _name(self, name: object) -> str:
        return resolved(str(name), self.namespaces, self.remarks)

    def _identifier(self, given: object) -> str:
        name = str(given.get("@id") if isinstance(given, dict) else given)
        # Where both are the same, the writer meant them as PROV's default namespace.
        if ":" not in name and self.base and self.base != self.namespaces.get(None):
            name = _joined(self.base, name)
        return self._name(name)

    def _statement(self, kind: str, item: dict[str, Any]) -> dict[str, Any]:
        result: dict[str, Any] = {"@type": kind}
        if kind in _NODES:
            result["@id"] = self._identifier(item["@id"])
        for key, given in item.items():
            values, term = as_list(given), key.removeprefix("prov:")
            if key.startswith("@") or not values:
                continue
            if term not in _FORMAL[kind]:
                name = key if key in (*_NAME_TERMS, *_TEXT_TERMS) else self._name(key)
                result.setdefault(name, []).extend(self._value(key, value) for value in values)
            elif values == [UNKNOWN]:
                continue
            elif term in _TIMES:
                text = str(values[0].get("@value") if isinstance(values[0], dict) else values[0])
                if time := date_time(text):
                    result[term] = time
                else:
                    self.remarks.add(NOT_A_TIME, text)
            else:
                names = [self._identifier(value) for value in values]
                result[term] = names if len(names) > 1 else names[0]
        return result

    def _value(self, key: str, value: object) -> object:
        if isinstance(value, str):
            return self._identifier(value) if key in _NAME_TERMS else value
        if not isinstance(value, dict):
            return {"@value": json.dumps(value) if isinstance(value, list) else value}
        if "@value" not in value:
            return (
                {"@id": self._identifier(value)}
                if "@id" in value
                else {"@value": json.dumps(value)}
            )
        text, datatype = value["@value"], value.get("@type")
        if datatype in _NAME_TYPES:
            return {"@id": self._name(text)}
        if isinstance(text, dict | list) or (not isinstance(text, str) and len(value) > 1):
            text = json.dumps(text)
        if language := value.get("@language"):
            return {"@value": text, "@language": str(language)}
        return {"@value": text, "@type": self._name(datatype)} if datatype else {"@value": text}


def _joined(base: str, reference: str) -> str:
    """`urljoin` knows only the common schemes."""
    with suppress(ValueError):
        if ":" in (joined := urljoin(base, reference)):
            return joined
    return base + reference
