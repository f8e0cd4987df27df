"""DESCRIBE, whose answer the specification leaves to the store."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import cast

from pytest_provbench.answers.answer import Answer, Expected, first_valid
from pytest_provbench.answers.compare import Verdict, compare, row_key
from pytest_provbench.answers.terms import Row, Term, Triple, is_blank, is_node
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.sparql.engine import QuadIndex, evaluate
from pytest_provbench.sparql.judge.cells import Cells
from pytest_provbench.sparql.judge.judgement import Judgement
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.tree import Group, QueryTree, Select, TriplePattern, Values

CAVEAT = (
    "a store chooses what DESCRIBE says, so it was only checked that each triple is in the data, "
    "and that each resource that has triples is mentioned"
)
_ANY_TRIPLE = TriplePattern("?s", "?p", "?o")


def description(query: QueryTree, pool: Pool, data: QuadIndex, union: bool) -> Expected:
    """The triples of each resource, and of the blank nodes that they lead to."""
    rows = first_valid(pool.expected()).rows
    waiting = seen = dict.fromkeys(_resources(query, pool, rows))
    triples: list[Triple] = []
    while waiting:
        found = _triples_of(waiting, query, data, union)
        triples += found
        waiting = dict.fromkeys(o for _, _, o in found if is_blank(o) and o not in seen)
        seen = seen | waiting
    return Expected.graph(triples)


def judge_description(
    query: QueryTree, pool: Pool, data: QuadIndex, union: bool, answer: Answer, tolerance: Tolerance
) -> Judgement:
    if answer.form != "graph":
        return Judgement.of(compare(description(query, pool, data, union), answer, tolerance))
    triples = cast(Sequence[Triple], answer.rows)
    unexpected: Sequence[Row] = _not_in_data(triples, data, tolerance)
    if not _resources(query, pool, pool.rows if pool.sizes[-1] else []) and not pool.open_columns:
        unexpected = triples
    terms = row_key(tuple({term for triple in triples for term in triple}), tolerance)
    missing = _unmentioned(query, pool, data, union, terms, tolerance)
    count = len(triples) + len(missing) - len(unexpected)
    verdict = Verdict(answer.variables, count, len(triples), missing, unexpected)
    return replace(Judgement.of(verdict), caveat=CAVEAT if verdict.right else "")


def _resources(query: QueryTree, pool: Pool, rows: Sequence[Cells]) -> list[Term]:
    named = query.described or [f"?{name}" for name in pool.variables]
    columns = [place for place, name in enumerate(pool.variables) if f"?{name}" in named]
    cells = dict.fromkeys([*named, *(row[column] for row in rows for column in columns)])
    return [cell for cell in cells if isinstance(cell, str) and is_node(cell)]


def _triples_of(
    resources: Iterable[Term], query: QueryTree, data: QuadIndex, union: bool
) -> Sequence[Triple]:
    """Those of the query's default graph."""
    values = Values(("?s",), tuple((resource,) for resource in resources))
    select = Select(Group((values, _ANY_TRIPLE)), ("?s", "?p", "?o"))
    lookup = QueryTree(select, from_graphs=query.from_graphs, from_named=query.from_named)
    return cast(Sequence[Triple], evaluate(lookup, data, union=union).rows)


def _not_in_data(triples: Sequence[Triple], data: QuadIndex, tolerance: Tolerance) -> list[Triple]:
    @cache
    def about(subject: Term) -> set[Row]:
        return {row_key(triple, tolerance) for triple in data.triples_about(subject)}

    @cache
    def using(predicate: Term) -> set[Row]:
        pattern = Group((Values(("?p",), ((predicate,),)), _ANY_TRIPLE))
        rows = evaluate(QueryTree(Select(pattern, ("?s", "?p", "?o"))), data, union=True).rows
        return {row_key(row, tolerance) for row in cast(Sequence[Triple], rows) if is_blank(row[0])}

    return [
        triple
        for triple in triples
        if row_key(triple, tolerance)
        not in (using(triple[1]) if is_blank(triple[0]) else about(triple[0]))
    ]


def _unmentioned(
    query: QueryTree, pool: Pool, data: QuadIndex, union: bool, terms: Row, tolerance: Tolerance
) -> list[Triple]:
    """A triple of each resource that every valid answer describes, and this one does not.

    Where a limit leaves a choice, enough of the tied solutions must be described.
    """
    mentioned = set(terms)
    resources = _resources(query, pool, pool.rows if pool.sizes[-1] else [])
    absent = [term for term in resources if row_key((term,), tolerance)[0] not in mentioned]
    lacking = {triple[0]: triple for triple in _triples_of(absent, query, data, union)}
    missing: dict[Triple, None] = {}
    described, spare = 0, []
    for place, row in enumerate(pool.rows):
        rank = pool.ranks[place]
        if not pool.room(rank):
            continue
        triples = [lacking[term] for term in _resources(query, pool, [row]) if term in lacking]
        if not triples:
            described += 1
        elif pool.is_whole(rank) and place not in pool.optional:
            missing.update(dict.fromkeys(triples))
        else:
            spare.append(triples[0])
    return list(missing or dict.fromkeys(spare[: max(0, pool.sizes[0] - described)]))
