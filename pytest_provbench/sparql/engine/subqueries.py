"""Evaluates a subquery. Rows that its LIMIT may keep or drop are marked as doubtful."""

from dataclasses import replace
from typing import Any

import numpy as np

from pytest_provbench.sparql.engine.arrays import Ints, number_rows, sort_with_order
from pytest_provbench.sparql.engine.budget import CALL, STEP
from pytest_provbench.sparql.engine.duplicates import (
    doubt_open_rows,
    doubt_repeats,
    first_of_each,
    has_open_cell,
    merge_equal_rows,
)
from pytest_provbench.sparql.engine.evaluation import Evaluation, Scope, restriction
from pytest_provbench.sparql.engine.ordering import (
    counting_rows,
    keys_of,
    sort_rows,
)
from pytest_provbench.sparql.engine.plan import SelectPlan
from pytest_provbench.sparql.engine.ranks import possible_places
from pytest_provbench.sparql.engine.selects import enough_rows, select_rows
from pytest_provbench.sparql.engine.table import (
    ABSENT,
    ABSENT_BY_DEFAULT,
    CERTAIN,
    PRESENT_BY_DEFAULT,
    Bindings,
    concatenate,
)
from pytest_provbench.sparql.tree import Bind, Select

_CUT = "the LIMIT or OFFSET of a subquery cuts among rows that have no fixed order"


def solve_subquery(plan: SelectPlan, scope: Scope, wanted: Bindings | None) -> Bindings:
    run, select = scope.run, plan.select
    assigned = {column.variable for column in select.columns if isinstance(column, Bind)}
    seen = plan.variables - assigned | {scope.graph_variable or ""}
    scope = replace(scope, outer=restriction(scope.outer, seen))
    columns = [*plan.columns, *scope.variables.difference(plan.columns)]
    end = select.end
    table = None
    if run.definite and end is not None and not select.order_by:
        table = enough_rows(plan, scope, end)
    if table is None:
        wanted = restriction(wanted, plan.restrictable | scope.variables)
        select, table = select_rows(plan, scope, wanted)
    if plan.is_sliced:
        parts = [_slice(plan, select, part, scope) for part in _split(table, scope)]
        return concatenate(parts).project(columns)
    table = table.project(columns)
    if select.distinct:
        return doubt_open_rows(merge_equal_rows(table, run), columns, run)
    return doubt_repeats(table, columns) if select.reduced and not run.definite else table


def _split(table: Bindings, scope: Scope) -> list[Bindings]:
    """The rows of each graph and outer solution, which are sliced apart."""
    if not scope.variables or not table.size:
        return [table]
    first, numbers = number_rows([table.column(v) for v in sorted(scope.variables)], table.size)
    scope.run.budget.spend(len(first) * STEP * 8)
    ordered, order = sort_with_order(numbers)
    bounds = ordered.searchsorted(np.arange(1, len(first)))
    return [table.take(rows) for rows in np.split(order, bounds)]


def _slice(plan: SelectPlan, select: Select, table: Bindings, scope: Scope) -> Bindings:
    run = scope.run
    table = sort_rows(plan, select, table, scope)
    end = table.size if select.end is None else min(select.end, table.size)
    window = range(min(select.offset, end), end)
    if not window:
        return Bindings({}, 0)
    if run.definite:
        if select.distinct:
            table = table.where(counting_rows(plan, table))
        return table.take(np.arange(table.size)[window.start : window.stop])
    if select.distinct:
        table = doubt_open_rows(_without_later_repeats(plan, select, table, run), plan.columns, run)
    elif select.reduced:
        table = doubt_repeats(table, plan.columns)
    first, last = possible_places(keys_of(select, table), counting_rows(plan, table), run)
    # The places that the rows have if the store does as the examples do.
    is_usual = table.levels() <= PRESENT_BY_DEFAULT
    place = is_usual.cumsum() - 1
    is_usual &= (place >= window.start) & (place < window.stop)
    levels = np.where(is_usual, np.int32(PRESENT_BY_DEFAULT), np.int32(ABSENT_BY_DEFAULT))
    levels[(first >= window.start) & (last < window.stop)] = CERTAIN
    levels[(first >= window.stop) | (last < window.start)] = ABSENT
    if len(unsure := ((levels != CERTAIN) & (levels != ABSENT)).nonzero()[0]):
        rows = table.take(unsure)
        levels[unsure] = _settle_ties(plan, rows, first[unsure], last[unsure], levels[unsure], run)
    table = table.restrict(levels)
    if select.distinct:
        table = merge_equal_rows(table.project([*plan.columns, *scope.variables]), run)
    return table


def _without_later_repeats(
    plan: SelectPlan, select: Select, table: Bindings, run: Evaluation
) -> Bindings:
    """Under DISTINCT, a row that has several sort keys stands where the earliest puts it."""
    is_first = first_of_each(table, plan.columns, np.ones(table.size, dtype=bool))
    if is_first.all():
        return table
    first, last = possible_places(keys_of(select, table), table.levels() == CERTAIN, run)
    distinct, numbers = number_rows([table.column(v) for v in plan.columns], table.size)
    leader = distinct[numbers]
    is_later = (table.levels()[leader] == CERTAIN) & (last[leader] < first)
    is_later &= ~has_open_cell(table, plan.columns)
    if (is_later | is_first).all():
        return table.where(is_first)
    run.mark_inexact(_CUT)
    # A repeat that may come first stays, as a row that the usual order does not have.
    levels = np.where(is_first, np.int32(CERTAIN), np.int32(ABSENT_BY_DEFAULT))
    levels[leader[~is_first & ~is_later]] = PRESENT_BY_DEFAULT
    return table.restrict(np.where(is_later, ABSENT, levels))


def _settle_ties(
    plan: SelectPlan, rows: Bindings, first: Ints, last: Ints, levels: Ints, run: Evaluation
) -> Ints:
    """Decides among rows at a cut, if they are all the same or there is a chooser."""
    levels = levels.copy()
    ends = np.maximum.accumulate(last)
    starts = np.minimum.accumulate(first[::-1])[::-1]
    for tie in np.split(np.arange(rows.size), (starts[1:] > ends[:-1]).nonzero()[0] + 1):
        tied = rows.take(tie)
        columns = [tied.column(variable) for variable in plan.columns]
        is_plain = not tied.has_doubt() and not has_open_cell(tied, plan.columns).any()
        is_plain &= int(last[tie].max() - first[tie].min()) < len(tie)
        is_free = not np.ptp(first[tie]) and not np.ptp(last[tie])
        is_usual = levels[tie] == PRESENT_BY_DEFAULT
        if is_plain and not any(np.ptp(column) for column in columns):
            levels[tie] = np.where(is_usual, CERTAIN, ABSENT)
        elif is_plain and is_free and run.chooser:
            run.budget.spend(len(tie) * CALL)
            candidates: list[Any] = list(zip(*map(run.cells.values, columns), strict=True))
            names = [variable[1:] for variable in plan.columns]
            levels[tie] = ABSENT
            levels[tie[run.chooser.choose(names, candidates, int(is_usual.sum()))]] = CERTAIN
        else:
            run.mark_inexact(_CUT)
    return levels
