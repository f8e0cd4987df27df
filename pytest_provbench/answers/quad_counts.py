"""Counts distinct quads by their hashes, in at most 16 bytes for each."""

import json
from array import array
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path
from typing import Self

from pytest_provbench.answers.terms import (
    XSD,
    Quad,
    Term,
    is_literal,
    is_triple_term,
    map_leaves,
)
from pytest_provbench.answers.values import value_key
from pytest_provbench.support.files import atomic_writer, write_text

_QUADS_AT_A_TIME = 1000
_STRING = f"^^<{XSD}string>"


@dataclass(frozen=True)
class QuadCounts:
    """A store may keep `1` and `01` as one term or as two, so such data has no exact count."""

    statements: int
    in_named_graphs: int | None
    least_in_default_graph: int

    def save_beside(self, nquads: Path) -> None:
        write_text(nquads.with_suffix(".quad-counts.json"), json.dumps(asdict(self)))

    @classmethod
    def saved_beside(cls, nquads: Path) -> Self | None:
        try:
            return cls(**json.loads(nquads.with_suffix(".quad-counts.json").read_bytes()))
        except FileNotFoundError:
            return None


class _Hashes:
    def __init__(self) -> None:
        self.of_nodes = array("q")
        """Quads whose object is an IRI or a blank node, and so has one spelling."""
        self.of_spellings, self.of_values = array("q"), array("q")

    def distinct(self) -> tuple[int, int]:
        """As written, and by value."""
        nodes = _distinct(self.of_nodes)
        return nodes + _distinct(self.of_spellings), nodes + _distinct(self.of_values)


class QuadCounter:
    def __init__(self) -> None:
        self._named, self._default = _Hashes(), _Hashes()

    def add(self, quads: Iterable[Quad]) -> None:
        for quad in quads:
            s, p, o, g = quad
            hashes = self._named if g else self._default
            if is_literal(o) or is_triple_term(o):
                hashes.of_spellings.append(hash(quad))
                hashes.of_values.append(hash((s, p, map_leaves(o, _value), g)))
            else:
                hashes.of_nodes.append(hash(quad))

    def counts(self) -> QuadCounts:
        named, named_by_value = self._named.distinct()
        default, default_by_value = self._default.distinct()
        exact = named if named == named_by_value else None
        return QuadCounts(named + default, exact, default_by_value)


def write_counted(file: Path, quads: Iterable[Quad]) -> QuadCounts:
    """Write the quads as N-Quads, and count them on the way."""
    counter, remaining = QuadCounter(), iter(quads)
    with atomic_writer(file) as output:
        while batch := list(islice(remaining, _QUADS_AT_A_TIME)):
            counter.add(batch)
            lines = [f"{s} {p} {o} {g} .\n" if g else f"{s} {p} {o} .\n" for s, p, o, g in batch]
            output.write("".join(lines).encode())
    return counter.counts()


def _value(term: Term) -> str:
    """Like `value_key`, but quick for texts, which are most literals."""
    text, quote, suffix = term.rpartition('"')
    if suffix in ("", _STRING):
        return text + quote
    return text + quote + suffix.lower() if suffix[0] == "@" else value_key(term)


def _distinct(hashes: "array[int]") -> int:
    if not hashes:
        return 0
    import numpy

    ordered = numpy.frombuffer(hashes, numpy.int64)
    ordered.sort()
    return 1 + int(numpy.count_nonzero(ordered[1:] != ordered[:-1]))
