"""The matches of a list of triple patterns, as flat tuples that are cheap to join."""

from collections.abc import Mapping, Sequence, Set
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from pytest_provbench.benchmarks.tripleprov.store.lineage import Lineage, Matched
from pytest_provbench.benchmarks.tripleprov.store.plans import Pattern
from pytest_provbench.sparql.tree import is_variable

Solution: TypeAlias = tuple[dict[str, int], Lineage]


class Matches(NamedTuple):
    """A row is its matched triples, end to end. So it holds both its values and its lineage."""

    places: Mapping[str, int]
    """Where in a row each variable's value stands."""
    rows: Sequence[tuple[Any, ...]]

    @classmethod
    def of(cls, pattern: Pattern, triples: Sequence[Matched]) -> "Matches":
        places: dict[str, int] = {}
        for place, part in enumerate(pattern):
            if is_variable(part) and (first := places.setdefault(part, place)) != place:
                triples = [triple for triple in triples if triple[first] == triple[place]]
        return cls(places, triples)

    def values(self, variable: str) -> Set[int]:
        return set(map(itemgetter(self.places[variable]), self.rows))

    def join(self, other: "Matches") -> "Matches":
        if self is NO_PATTERN:
            return other
        width = len(self.rows[0]) if self.rows else 0
        places = {name: width + place for name, place in other.places.items()} | {**self.places}
        shared = [name for name in other.places if name in self.places]
        if not shared:
            return Matches(places, [row + more for row in self.rows for more in other.rows])
        own_key = itemgetter(*[self.places[name] for name in shared])
        keys = list(map(itemgetter(*[other.places[name] for name in shared]), other.rows))
        single = dict(zip(keys, other.rows, strict=True))
        if len(single) == len(keys):  # The usual case, which needs no list for each key.
            pairs = zip(self.rows, map(single.get, map(own_key, self.rows)), strict=True)
            return Matches(places, [row + more for row, more in pairs if more])
        table: dict[object, list[tuple[Any, ...]]] = {}
        for key, row in zip(keys, other.rows, strict=True):
            table.setdefault(key, []).append(row)
        rows = [row + more for row in self.rows for more in table.get(own_key(row), ())]
        return Matches(places, rows)

    def solutions(self, with_lineage: bool) -> list[Solution]:
        places = self.places.items()
        if not with_lineage:
            return [({name: row[place] for name, place in places}, ()) for row in self.rows]
        # Zipping one iterator with itself cuts a row into its triples.
        return [
            (
                {name: row[place] for name, place in places},
                tuple(zip(*[iter(row)] * 4, strict=True)),
            )
            for row in self.rows
        ]


NO_PATTERN = Matches({}, [()])
"""An empty list of patterns has one match, which binds nothing."""
