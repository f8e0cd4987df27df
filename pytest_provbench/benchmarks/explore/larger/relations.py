"""Checks that need no reference: a store's answers to related queries must fit together.

Each solution of a pattern makes a condition true, false or an error. So the counts under the
three filters add up to the whole, and BIND gives true as often as the first filter keeps a row.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pytest_provbench import Answer, Query, Verdict, literal
from pytest_provbench.answers.terms import Quad
from pytest_provbench.answers.values import number_of
from pytest_provbench.benchmarks.explore.example import (
    Example,
    FailedRequest,
    NoAnswer,
    NotJudged,
    Steps,
    Target,
)
from pytest_provbench.benchmarks.explore.larger.own_data import Sample
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql.edits import edits, value_edits
from pytest_provbench.benchmarks.explore.sparql.text import query_text
from pytest_provbench.benchmarks.explore.sparql.traits import names_of, tree_traits
from pytest_provbench.benchmarks.explore.sparql.validity import is_valid
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.parser import SparqlSyntaxError, parse_query
from pytest_provbench.sparql.scope import in_scope

_SAMPLES = (
    "SELECT ?s ?p ?o WHERE { ?s ?p ?o } LIMIT 10000",
    "SELECT ?s ?p ?o ?g WHERE { GRAPH ?g { ?s ?p ?o } } LIMIT 10000",
)
_CHANGING = {"RAND", "NOW", "UUID", "STRUUID", "BNODE", "SAMPLE", "GROUP_CONCAT", "SUM", "AVG"}
_TRUE, _FALSE = literal(True), literal(False)
_NAMES = ("all", "true", "false", "error", "bound_true")
RELATION = "?all must be ?true + ?false + ?error, and ?true must be ?bound_true."


def sample_of(target: Target) -> list[Quad]:
    """Some of the default graph, or if that is empty, of the named graphs."""
    for text in _SAMPLES:
        answer = target.query(Query(text))
        rows = [dict(zip(answer.variables, row, strict=True)) for row in answer.rows]
        quads = [(str(r["s"]), str(r["p"]), str(r["o"]), r.get("g")) for r in rows]
        if quads:
            return sorted(quads, key=str)
    return []


def relation_examples(sample: Sequence[Quad], seed: object) -> Iterator[RelationExample]:
    choose, near = RandomChoices.seeded(f"{seed} relations"), Sample(sample)
    while True:
        around = near.neighbourhood(choose)
        queries = around.queries(choose)
        pattern = queries.group(choose.pick((1, 2)))
        condition = t.Filter(queries.expressions.draw("truth", in_scope(pattern)))
        query = around.translated(t.QueryTree(t.Select(t.Group((pattern, condition)))))
        if (example := RelationExample(query)).is_settled:
            yield example


@dataclass(frozen=True)
class RelationExample(Example):
    query: t.QueryTree
    """Its pattern is a group and a filter."""
    _totals: list[int] = field(default_factory=list, compare=False)

    @cached_property
    def texts(self) -> list[str]:
        pattern, last = self.query.select.where.elements
        assert isinstance(pattern, t.Group)
        assert isinstance(last, t.Filter)
        test = last.condition
        is_error = t.Call("COALESCE", (t.Call("IF", (test, _FALSE, _FALSE)), _TRUE))
        parts = [(), *((t.Filter(each),) for each in (test, t.Call("!", (test,)), is_error))]
        counts = [
            (t.Group((*pattern.elements, *part)), t.Aggregate("COUNT", None)) for part in parts
        ]
        # COUNT passes over an unbound variable, so no filter is left for a planner to move.
        kept = t.Bind(t.Call("IF", (test, _TRUE, "?unbound")), "?kept")
        counts.append((t.Group((pattern, kept)), t.Aggregate("COUNT", "?kept")))
        return [
            query_text(replace(self.query, select=t.Select(where, (t.Bind(count, f"?{name}"),))))
            for name, (where, count) in zip(_NAMES, counts, strict=True)
        ]

    @property
    def is_settled(self) -> bool:
        """Nothing in it may differ from one execution to the next."""
        select, nodes = self.query.select, t.find(t.Syntax, self.query)
        shape = [type(element) for element in select.where.elements]
        if shape != [t.Group, t.Filter] or select != t.Select(select.where) or not is_valid(select):
            return False
        is_cut = any(
            n.limit is not None or n.offset or n.reduced for n in nodes if isinstance(n, t.Select)
        )
        if is_cut or any(n.name in _CHANGING for n in nodes if isinstance(n, t.Call | t.Aggregate)):
            return False
        try:
            return all(map(parse_query, self.texts))
        except SparqlSyntaxError:
            return False

    @property
    def feature(self) -> str:
        return "relations"

    @cached_property
    def traits(self) -> frozenset[str]:
        return names_of(tree_traits(self.query)) | {"relation"}

    @cached_property
    def size(self) -> tuple[int, ...]:
        return len(self.traits), len(t.walk(self.query)), len(repr(self.query))

    @property
    def has_rows(self) -> bool:
        """Only the store can say, so this is known once it was checked."""
        return any(self._totals)

    def variants(self) -> Iterator[RelationExample]:
        for where in (*edits(self.query.select.where), *value_edits(self.query.select.where)):
            yield RelationExample(replace(self.query, select=t.Select(where)))

    def check(self, target: Target) -> FailedRequest | None:
        counts = counts_of(self.texts, target)
        self._totals.append(counts[0])
        return broken_relation(self.texts, counts)

    def steps(self, fault: FailedRequest) -> Steps:
        return Steps(None, related=self.texts[1:], own_oracle=RELATION)


def counts_of(texts: Sequence[str], target: Target) -> list[int]:
    """Raises NotJudged unless each query is answered, as any may be too much on unknown data."""
    counts = []
    for text in texts:
        try:
            rows = target.query(Query(text)).rows
        except NoAnswer:
            raise NotJudged from None
        number = number_of(rows[0][0]) if len(rows) == 1 and rows[0][0] else None
        counts.append(int(number or 0))
    return counts


def broken_relation(texts: Sequence[str], counts: Sequence[int]) -> FailedRequest | None:
    total, true, false, error, bound_true = counts
    if total == true + false + error and true == bound_true:
        return None
    actual = Answer(_NAMES, [tuple(map(literal, counts))])
    problem = "the counts of related queries do not fit together"
    return FailedRequest(Query(texts[0]), None, actual, Verdict(_NAMES, 1, 1, problem=problem))
