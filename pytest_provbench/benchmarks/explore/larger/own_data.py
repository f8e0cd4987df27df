"""Random queries in the vocabulary of the user's own data."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from pytest_provbench.answers.data_files import bases_of, find_data
from pytest_provbench.answers.rdf import merged, read_quads
from pytest_provbench.answers.terms import Quad, Term, blanks_in, is_blank, is_triple_term
from pytest_provbench.benchmarks.explore.larger.connected_queries import ConnectedQueries
from pytest_provbench.benchmarks.explore.larger.medium_data import is_worth_asking
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.data import Data
from pytest_provbench.benchmarks.explore.sparql.edits import kind_of
from pytest_provbench.benchmarks.explore.sparql.examples import QueryExample
from pytest_provbench.sparql import tree as t

MOST_QUADS = 500_000
"""The search holds the data as Python objects, so that it can shrink it."""
_MOST_DROPPED_IN_A_ROW = 2_000
_FEATURES_BY_KIND = {"text": ("strings", "regex"), "number": ("numbers",), "time": ("dates",)}


def read_own_data(paths: Sequence[Path]) -> list[Quad]:
    """At most one quad more than `MOST_QUADS`."""
    files = find_data(paths)
    return list(islice(merged(map(read_quads, files, bases_of(files))), MOST_QUADS + 1))


@dataclass(frozen=True)
class Neighbourhood:
    """The predicates and values around one node, which stand in for those of random queries."""

    predicates: dict[Term, Term]
    terms: v.Terms
    graph: Term | None

    def queries(self, choose: RandomChoices) -> ConnectedQueries:
        offered = [f for kind in self.terms for f in _FEATURES_BY_KIND.get(kind, ())]
        extra = choose.some(offered, (0, 0, 1))
        return ConnectedQueries.mixing(choose, self.terms, [*extra, "filter"] if extra else [])

    def translated(self, query: t.QueryTree) -> t.QueryTree:
        theirs: t.QueryTree = t.substitute(query, self.predicates)
        return replace(theirs, from_graphs=(self.graph,) if self.graph else ())


class Sample:
    def __init__(self, quads: Sequence[Quad]) -> None:
        self._quads = quads
        self._about: defaultdict[tuple[Term, Term | None], list[Quad]] = defaultdict(list)
        for quad in quads:
            self._about[quad[0], quad[3]].append(quad)

    def neighbourhood(self, choose: RandomChoices) -> Neighbourhood:
        subject, _, _, graph = choose.pick(self._quads)
        near = self._about[subject, graph][:50]
        near += [quad for _, _, o, _ in near for quad in self._about.get((o, graph), ())[:10]]
        by_kind = defaultdict(list)
        for quad in near:
            by_kind["other" if is_triple_term(quad[2]) else kind_of(quad[2])].append(quad)
        predicates, terms = dict[Term, Term](), dict(v.TERMS)
        for kind, ours in v.PREDICATES.items():
            chosen = [choose.pick(by_kind[kind] or near) for _ in ours]
            predicates |= {our: quad[1] for our, quad in zip(ours, chosen, strict=True)}
            values = [q[2] for q in by_kind[kind] if q[1] in {quad[1] for quad in chosen}]
            if kind == "node":
                values.append(subject)
            if values := [value for value in values if not blanks_in(value)]:
                terms[kind] = choose.some(values, (4,))
        return Neighbourhood(predicates, terms, None if graph and is_blank(graph) else graph)


def own_examples(quads: Sequence[Quad], is_fixed: bool, seed: object) -> Iterator[QueryExample]:
    """Asks about the named graphs or about the default graph, whichever holds more.

    Where there are named graphs, SPARQL lets a store choose what its default graph shows.
    """
    named = [quad for quad in quads if quad[3]]
    if named and (is_fixed or 2 * len(named) >= len(quads)):
        quads = named
    elif named:
        quads = [quad for quad in quads if not quad[3]]
    choose, data = RandomChoices.seeded(f"{seed} own data"), Data(quads, is_fixed=is_fixed)
    sample, dropped = Sample(data.quads), 0
    while dropped < _MOST_DROPPED_IN_A_ROW:
        around, dropped = sample.neighbourhood(choose), dropped + 1
        example = QueryExample(around.translated(around.queries(choose).query()), data)
        if is_worth_asking(example, choose):
            dropped = 0
            yield example
