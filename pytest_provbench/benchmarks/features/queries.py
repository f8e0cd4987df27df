"""The suite's queries and updates, as its TOML files state them."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pytest_provbench.answers.terms import XSD
from pytest_provbench.support.files import read_text, shipped


@dataclass(frozen=True, repr=False)
class FeatureQuery:
    name: str
    english: str
    tags: tuple[str, ...]
    timed: str
    """The query or update whose time is kept."""
    rows: str | None = None
    """For a query that counts: the query for the rows behind it."""
    equivalents: str | None = None
    """A name that it shares with the queries that have the same answer."""
    prepare: str = ""
    """For an update: the update that adds what it works on."""

    def __repr__(self) -> str:
        return self.name

    @property
    def parameters(self) -> set[str]:
        return set(re.findall(r"\$([a-zA-Z]+)", f"{self.timed} {self.prepare}"))

    @property
    def in_graphs(self) -> bool:
        return "GRAPH" in self.tags

    @property
    def is_update(self) -> bool:
        return "Updates" in self.tags


def counting(
    name: str,
    english: str,
    tags: tuple[str, ...],
    pattern: str,
    equivalents: str | None = None,
    counted: str = "*",
) -> FeatureQuery:
    """A count is timed so that the time is the engine's, and not that of sending rows."""
    timed = _with_prefixes(f"SELECT (COUNT({counted}) AS ?count) WHERE {{ {pattern} }}")
    rows = _with_prefixes(f"SELECT * WHERE {{ {pattern} }}")
    return FeatureQuery(name, english, tags, timed, rows, equivalents)


@cache
def written_queries() -> list[FeatureQuery]:
    queries: list[FeatureQuery] = []
    for file in sorted(shipped("suites", "features", "queries").glob("*.toml")):
        entries = tomllib.loads(read_text(file))
        family = entries.pop("tag")
        for name, entry in entries.items():
            queries += _spellings(f"{file.stem}-{name}", (family, *entry.get("tags", ())), entry)
    return queries


def _spellings(
    name: str, tags: tuple[str, ...], entry: Mapping[str, Any]
) -> Iterator[FeatureQuery]:
    """An entry has one text, or a table of texts that have the same answer."""
    (kind,) = entry.keys() & {"count", "values", "query", "update"}
    english, texts = entry["english"], entry[kind]
    equivalents = None if isinstance(texts, str) else name
    for spelling, text in texts.items() if equivalents else [("", texts)]:
        full_name, text = f"{name}-{spelling}".rstrip("-"), text.strip()
        if kind in ("count", "values"):
            counted = "*" if kind == "count" else "?v"
            yield counting(full_name, english, tags, text, equivalents, counted)
        else:
            timed, prepare = _with_prefixes(text), entry.get("prepare", "")
            yield FeatureQuery(full_name, english, tags, timed, None, equivalents, prepare)


def _with_prefixes(text: str) -> str:
    return f"PREFIX xsd: <{XSD}>\n{text}" if "xsd:" in text else text
