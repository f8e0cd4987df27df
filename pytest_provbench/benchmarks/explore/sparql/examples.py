"""A query with its data, as an example for the search."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pytest_provbench import Answer, Expected
from pytest_provbench.answers.terms import Quad, is_blank
from pytest_provbench.benchmarks.explore.example import (
    Example,
    FailedRequest,
    NoAnswer,
    NotJudged,
    Steps,
    Target,
    without_parts,
)
from pytest_provbench.benchmarks.explore.sparql.data import LARGE, Data
from pytest_provbench.benchmarks.explore.sparql.edits import (
    edits,
    rank,
    simpler_terms,
    value_edits,
)
from pytest_provbench.benchmarks.explore.sparql.features import last_of, weight_of
from pytest_provbench.benchmarks.explore.sparql.isolation import isolated_calls, stored_aggregates
from pytest_provbench.benchmarks.explore.sparql.oracle import Oracle
from pytest_provbench.benchmarks.explore.sparql.text import query_text
from pytest_provbench.benchmarks.explore.sparql.traits import (
    Traits,
    features_of,
    names_of,
    query_traits,
    shown_call,
    style_traits,
)
from pytest_provbench.benchmarks.explore.sparql.two_readings import has_two_readings
from pytest_provbench.benchmarks.explore.sparql.validity import is_valid
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.parser import SparqlSyntaxError
from pytest_provbench.sparql.scope import in_scope
from pytest_provbench.sparql.solutions import Undecided


@dataclass(frozen=True)
class QueryExample(Example):
    query: t.QueryTree
    data: Data
    style: frozenset[str] = frozenset()

    @cached_property
    def text(self) -> str:
        return query_text(self.query, self.style)

    @cached_property
    def oracle(self) -> Oracle:
        # A function may or may not keep a type such as xsd:int, and so may a store.
        return Oracle(
            self.text,
            self.data.index,
            "derived-integer" not in self.traits | self.data.value_traits,
        )

    @property
    def expected(self) -> Expected:
        return self.oracle.expected

    @cached_property
    def is_settled(self) -> bool:
        query = self.query
        has_columns = query.form != "SELECT" or in_scope(query.select)
        if not (has_columns and is_valid(query)) or has_two_readings(query, self.data, self.traits):
            return False
        try:
            return bool(self.oracle)
        except (SparqlSyntaxError, Undecided):
            return False

    @cached_property
    def _traits(self) -> Traits:
        return query_traits(self.query) | self.data.traits | style_traits(self.style)

    @cached_property
    def traits(self) -> frozenset[str]:
        return names_of(self._traits)

    @cached_property
    def features(self) -> frozenset[str]:
        return features_of(self._traits)

    @property
    def feature(self) -> str:
        return last_of(self.features)

    @cached_property
    def size(self) -> tuple[int, ...]:
        parts, quads = t.walk(self.query), self.data.quads
        nodes = sum(isinstance(part, t.Syntax) for part in parts)
        leaves = [part for part in parts if isinstance(part, str)]
        leaves += self.data.terms if len(quads) <= LARGE else ()
        counts = len(self._traits), nodes, len(quads), len(parts), sum(map(rank, leaves))
        return 0, weight_of(self.features), *counts

    @property
    def has_rows(self) -> bool:
        return bool(self.expected.window) and self.expected.answer != Answer.boolean(False)

    def variants(self) -> Iterator[QueryExample]:
        """Those on the same data come first, since loading costs more than asking."""
        query, quads = self.query, self.data.quads
        for fewer_styles in without_parts(tuple(sorted(self.style))):
            yield replace(self, style=frozenset(fewer_styles))
        is_shown = shown_call(query) is not None
        for edit in edits(query):
            if not is_shown or shown_call(edit):
                yield replace(self, query=edit)
        for name in sorted(set(filter(is_blank, t.find(str, query)))):
            variable = "?" + name[2:].replace("-", "_")
            yield replace(self, query=t.substitute(query, {name: variable}))
        if self.data.is_fixed:
            return
        yield from (self._on(stored, other) for other, stored in stored_aggregates(query))
        leaves = set(t.find(str, query))
        yield self._on(quad for quad in quads if quad[1] in leaves)
        graphs = sorted(self.data.graphs)
        plain = replace(_without_graphs(query), from_graphs=(), from_named=())
        if graphs:
            for kept in [graphs, *([name] for name in graphs[:3])]:
                yield self._on(((s, p, o, None) for s, p, o, g in quads if g in kept), plain)
        yield from map(self._on, without_parts(quads, most=2 * LARGE))

    def value_variants(self) -> Iterator[QueryExample]:
        if not self.data.is_fixed and len(self.data.quads) <= LARGE:
            for term in self.data.terms:
                for simpler in simpler_terms(term):
                    quads = t.substitute(self.data.quads, {term: simpler})
                    yield self._on(quads, t.substitute(self.query, {term: simpler}))
        for term in dict.fromkeys(leaf for leaf in t.find(str, self.query) if leaf[:1] in '"<'):
            if len(term) <= 2:  # An operator, or the empty text.
                continue
            for simpler in simpler_terms(term):
                yield replace(self, query=t.substitute(self.query, {term: simpler}))
        yield from (replace(self, query=edit) for edit in value_edits(self.query))

    def _on(self, quads: Iterable[Quad], query: t.QueryTree | None = None) -> QueryExample:
        return replace(self, query=query or self.query, data=Data(quads))

    def excerpts(self) -> Iterator[QueryExample]:
        for query, quads in dict.fromkeys(isolated_calls(self.query, self.data.terms[:LARGE])):
            if not self.data.is_fixed:
                yield self._on(quads, query)
            elif not quads:
                yield replace(self, query=query)

    def check(self, target: Target) -> FailedRequest | None:
        try:
            if not self.data.is_fixed:
                target.replace(self.data.quads)
        except NoAnswer as error:
            return self.oracle.fault(error)
        fault = self.oracle.check(target)
        if fault and fault.kind == "time-out" and len(self.data.quads) > LARGE:
            raise NotJudged  # On much data, a simple store may honestly need that long.
        if fault and fault.verdict and not fault.detail and shown_call(self.query):
            return replace(fault, detail=_what_it_gave(fault))
        return fault

    def steps(self, fault: FailedRequest) -> Steps:
        return Steps(None if self.data.is_fixed else self.data.quads)


def _what_it_gave(fault: FailedRequest) -> str:
    assert isinstance(fault.actual, Answer)
    assert fault.expected
    if not any(map(any, fault.actual.rows)):
        return "no-value"
    return "wrong-value" if any(map(any, fault.expected.answer.rows)) else "value-for-error"


def _without_graphs(tree: Any) -> Any:
    if isinstance(tree, t.InGraph):
        return _without_graphs(tree.group)
    if isinstance(tree, t.Syntax):
        return replace(tree, **{name: _without_graphs(part) for name, part in vars(tree).items()})
    return tuple(map(_without_graphs, tree)) if isinstance(tree, tuple) else tree
