"""Joins the operands of a group, choosing each next one by counting its matches in the data."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import inf, prod
from typing import TypeAlias

import numpy as np

from pytest_provbench.sparql.engine.equalities import find_equality, join_where_equal
from pytest_provbench.sparql.engine.evaluation import Scope
from pytest_provbench.sparql.engine.filters import Filters
from pytest_provbench.sparql.engine.joins import count_matches, join
from pytest_provbench.sparql.engine.lookups import Lookup
from pytest_provbench.sparql.engine.plan import (
    GraphPlan,
    GroupPlan,
    JoinOperand,
    Joins,
    PathPattern,
    Pattern,
    SelectPlan,
    UnionPlan,
    ValuesPlan,
    is_free,
)
from pytest_provbench.sparql.engine.table import Bindings

_SAMPLE_ROWS = 128
_STARTS_TRIED = 3
_GROWTH_OF_NESTED = 2.0
"""A guess, since the matches of a nested pattern cannot be counted without solving it."""


class _Solved:
    """An operand whose solutions are at hand."""

    def __init__(self, table: Bindings, scope: Scope) -> None:
        self._table, self._run = table, scope.run
        self.variables = frozenset(table.columns)
        self.size = table.size

    def sample(self, size: int, *, spread: bool) -> Bindings:
        return _sample(self._table)

    def count_matches(self, table: Bindings) -> float:
        return count_matches(self._table, table)

    def join(self, table: Bindings) -> Bindings:
        return join(table, self._table, self._run)


@dataclass(eq=False)
class _Nested:
    """An operand that is solved when its turn comes, for the rows that there are by then."""

    operand: JoinOperand
    scope: Scope

    def __post_init__(self) -> None:
        self.variables = self.operand.variables | self.scope.variables
        self.size = inf if self.scope.outer else _guess_size(self.operand, self.scope)

    def count_matches(self, table: Bindings) -> float:
        return table.size * _GROWTH_OF_NESTED

    def join(self, table: Bindings) -> Bindings:
        return join(table, self.scope.solve_for(self.operand, table), self.scope.run)


_Source: TypeAlias = Lookup | _Solved | _Nested


def join_all(
    operands: Sequence[JoinOperand], tables: Sequence[Bindings], filters: Filters, scope: Scope
) -> Bindings:
    """The join of patterns and of tables that are already solved."""
    sources: list[_Source] = [_Solved(table, scope) for table in tables]
    sources += (Lookup(each, scope) for each in operands if isinstance(each, Pattern))
    for operand in operands:
        if not isinstance(operand, Pattern) and all(source.size for source in sources):
            sources.append(_prepare(operand, scope))
    if not all(source.size for source in sources):
        return Bindings({}, 0)
    parts = []
    while sources:
        parts.append(_join_connected(sources, filters))
        if not parts[-1].size:
            return parts[-1]
    return _combine(parts or [Bindings.unit()], filters, scope)


def _prepare(operand: JoinOperand, scope: Scope) -> _Source:
    """Solves at once what would gain little from waiting, and so learns its size."""
    match operand:
        case PathPattern(start=start, end=end) if {start, end} & scope.variables:
            assert scope.outer
            return _Solved(scope.solve_for(operand, scope.outer), scope)
        case PathPattern(start=start, end=end) if not (is_free(start) and is_free(end)):
            if not scope.graph_variable:
                return _Solved(scope.solve(operand), scope)
        case ValuesPlan():
            return _Solved(scope.solve(operand), scope)
        case SelectPlan() if not operand.restrictable:
            return _Solved(scope.solve(operand), scope)
    return _Nested(operand, scope)


def _guess_size(operand: JoinOperand, scope: Scope) -> float:
    match operand:
        case Pattern():
            return Lookup(operand, scope).size + 1
        case Joins():
            return min((_guess_size(each, scope) for each in operand.operands), default=1)
        case GroupPlan(steps=[Joins() as joins, *_]):
            return _guess_size(joins, scope)
        case UnionPlan():
            return sum(_guess_size(branch, scope) for branch in operand.branches)
        case SelectPlan():
            return _guess_size(operand.where, scope)
        case GraphPlan(name=name):
            return _guess_size(operand.group, Scope(scope.run, name))
        case ValuesPlan():
            return len(operand.values.rows) + 1
        case PathPattern(start=start, end=end) if not (is_free(start) and is_free(end)):
            return _SAMPLE_ROWS
    return inf


def _join_connected(sources: list[_Source], filters: Filters) -> Bindings:
    """Takes from the list one operand, and all that shared variables connect it with."""
    source = _choose_start(sources)
    table = Bindings.unit()
    while True:
        sources.remove(source)
        table = source.join(table)
        ready = filters.ready(table)
        table = filters.apply(table, (condition for condition in ready if condition.is_cheap))
        connected = [each for each in sources if not each.variables.isdisjoint(table.columns)]
        costly = [condition for condition in ready if not condition.is_cheap]
        if not connected or not table.size:
            return filters.apply(table, costly)
        if len(connected) == 1 and not costly:
            source = connected[0]
            continue
        growth, source = _choose_next(_sample(table), connected)
        # A filter that calls a function for each row waits for the joins that leave fewer rows.
        if growth >= 1:
            table = filters.apply(table, costly)


def _choose_start(sources: list[_Source]) -> _Source:
    """Looks one join ahead, as a small operand may match nearly all rows of its neighbours."""
    smallest = sorted(sources, key=lambda source: source.size)
    if len(sources) <= 2:
        return smallest[0]
    best, least = smallest[0], inf
    for source in smallest[:_STARTS_TRIED]:
        if source.size >= least:
            break
        others = [s for s in sources if s is not source and s.variables & source.variables]
        growth = 0.0
        if isinstance(source, _Nested):
            growth = 1
        elif others:
            growth = _choose_next(source.sample(_SAMPLE_ROWS, spread=True), others)[0]
        if (cost := source.size * (1 + growth)) < least:
            best, least = source, cost
    return best


def _choose_next(sample: Bindings, connected: list[_Source]) -> tuple[float, _Source]:
    """The least factor by which an operand changes the number of rows, and that operand."""
    best, least = connected[0], inf
    for source in sorted(connected, key=lambda source: source.size):
        bound = sample.project(v for v in source.variables if sample.has_terms(v))
        matches = source.count_matches(bound) if bound.columns else sample.size * source.size
        growth = matches / max(sample.size, 1)
        if growth < least:
            best, least = source, growth
        if least < 0.5:
            break
    return least, best


def _sample(table: Bindings) -> Bindings:
    if table.size <= _SAMPLE_ROWS:
        return table
    return table.take(np.arange(_SAMPLE_ROWS) * table.size // _SAMPLE_ROWS)


def _combine(parts: list[Bindings], filters: Filters, scope: Scope) -> Bindings:
    """Joins tables that share no variable: by a FILTER's equality, or else each with each."""
    run = scope.run
    while len(parts) > 1:
        parts.sort(key=lambda part: part.size)
        for one, other in combinations(range(len(parts)), 2):
            if equated := find_equality(filters.waiting, parts[one], parts[other]):
                table = join_where_equal(parts[one], parts[other], equated, run)
                break
        else:
            if not filters.waiting and not scope.variables:
                run.budget.check_table(prod(part.size for part in parts), len(parts))
            one, other = 0, 1
            table = join(parts[one], parts[other], run)
        del parts[other]
        parts[one] = filters.apply(table, filters.ready(table))
    return parts[0]
