"""A crate's entities by identifier.

RO-Crate fixes the shape and the terms of its JSON-LD, so its remote context is not needed.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from pytest_provbench.answers.iris import is_absolute
from pytest_provbench.opm.traces.json_values import as_list, as_text, object_at, objects_in
from pytest_provbench.opm.traces.names import BASE, encoded
from pytest_provbench.opm.triples import BLANK

SCHEMA = "http://schema.org/"
_CONTEXT = re.compile(r"(?:w3id\.org/ro/crate|researchobject\.(?:org|github\.io)/ro-crate)/")
_SCHEMA_PREFIX = re.compile(r"^(?:https?://schema\.org/|schema:)")


@dataclass(eq=False)
class CrateEntity:
    id: str
    types: list[str] = field(default_factory=list)
    properties: dict[str, list[Any]] = field(default_factory=dict)
    """Each value is an entity, a string, a number or a boolean."""

    def links(self, key: str) -> list["CrateEntity"]:
        return [value for value in self.properties.get(key, ()) if isinstance(value, CrateEntity)]

    def text(self, key: str) -> str:
        """The first value. An entity gives its identifier."""
        first = next(iter(self.properties.get(key, ())), None)
        return first.id if isinstance(first, CrateEntity) else as_text(first)

    @property
    def is_action(self) -> bool:
        return any(name.endswith("Action") for name in self.types)


def is_crate(document: object) -> bool:
    """Whether a JSON document is an RO-Crate.

    It names RO-Crate's context; or has the context written out, a descriptor and an action.
    """
    contexts = as_list(object_at(document).get("@context"))
    if any(isinstance(context, str) and _CONTEXT.search(context) for context in contexts):
        return True
    items = objects_in(object_at(document).get("@graph"))
    return any("ro-crate-metadata.json" in as_text(item.get("@id")) for item in items) and any(
        as_text(name).endswith("Action") for item in items for name in as_list(item.get("@type"))
    )


@lru_cache(maxsize=1024)
def short_name(term: str) -> str:
    """A term of schema.org as RO-Crate's context spells it."""
    return _SCHEMA_PREFIX.sub("", term)


class Entities:
    """Repeated entities are merged, and nested ones are taken out."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._by_id: dict[str, CrateEntity] = {}
        for item in objects_in(document.get("@graph", document)):
            self._add(item)

    def __iter__(self) -> Iterator[CrateEntity]:
        return iter(self._by_id.values())

    def find(self, value: object) -> CrateEntity | None:
        """The entity that a value refers to. Some crates refer to one by a bare string."""
        return value if isinstance(value, CrateEntity) else self._by_id.get(_iri(as_text(value)))

    def _add(self, item: dict[str, Any]) -> CrateEntity:
        id = _iri(as_text(item.get("@id")) or f"_:unnamed-{len(self._by_id)}")
        entity = self._by_id.get(id) or self._by_id.setdefault(id, CrateEntity(id))
        for key, given in item.items():
            if key == "@type":
                entity.types += (short_name(as_text(name)) for name in as_list(given))
            elif not key.startswith("@"):
                entity.properties.setdefault(short_name(key), []).extend(self._values(given))
        return entity

    def _values(self, given: object) -> Iterator[object]:
        for value in as_list(given):
            if isinstance(value, list):
                yield from self._values(value)
            elif not isinstance(value, dict):
                yield value
            elif wrapper := next((k for k in ("@value", "@list", "@set") if k in value), None):
                yield from self._values(value[wrapper])
            elif value:
                yield self._add(value)


def _iri(id: str) -> str:
    if id.startswith("_:"):
        return BLANK + encoded(id[2:])
    return encoded(id if is_absolute(id) else BASE + id.removeprefix("./"))
