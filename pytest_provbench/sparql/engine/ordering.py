"""ORDER BY, which under a LIMIT keeps only the rows that can come early enough."""

import numpy as np

from pytest_provbench.sparql.engine.arrays import Mask
from pytest_provbench.sparql.engine.duplicates import first_of_each, has_open_cell, merge_equal_rows
from pytest_provbench.sparql.engine.evaluation import Evaluation, Scope
from pytest_provbench.sparql.engine.expressions import compute
from pytest_provbench.sparql.engine.magnitudes import IRI, NUMBER, STRING
from pytest_provbench.sparql.engine.plan import SelectPlan
from pytest_provbench.sparql.engine.ranks import Key, usual_order
from pytest_provbench.sparql.engine.table import CERTAIN, Bindings
from pytest_provbench.sparql.tree import Select

_WORTHWHILE_ROWS = 16


def key_variables(select: Select) -> list[str]:
    return [f"#key{number}" for number in range(len(select.order_by))]


def keys_of(select: Select, table: Bindings) -> list[Key]:
    pairs = zip(key_variables(select), select.order_by, strict=True)
    return [Key(table.column(variable), order.descending) for variable, order in pairs]


def sort_rows(plan: SelectPlan, select: Select, table: Bindings, scope: Scope) -> Bindings:
    """The projected rows with their keys, in one valid order. `select` has no aggregates left."""
    end = select.end
    variables = key_variables(select)
    for variable, order in zip(variables, select.order_by, strict=True):
        table = table.with_columns({variable: compute(order.key, table, scope)})
        if variable == variables[0] and end and table.size > 2 * end + _WORTHWHILE_ROWS:
            table = _shortlist(plan, table, keys_of(select, table)[0], end, scope.run)
    table = table.project([*plan.columns, *scope.variables, *variables])
    if select.distinct:
        table = merge_equal_rows(table, scope.run)
    if variables and table.size > 1:
        table = table.take(usual_order(keys_of(select, table), scope.run))
    return table


def counting_rows(plan: SelectPlan, table: Bindings) -> Mask:
    """The rows that are sure to take a place of their own in the answer."""
    counts: Mask = table.levels() == CERTAIN
    if plan.select.distinct or plan.select.reduced:
        return first_of_each(table, plan.columns, counts & ~has_open_cell(table, plan.columns))
    return counts


def _shortlist(plan: SelectPlan, table: Bindings, key: Key, end: int, run: Evaluation) -> Bindings:
    """Drops rows whose first key is sure to come after `end` others, without sorting them."""
    kinds, sizes = run.cells.measure(key.ids)
    kind = np.bincount(kinds).argmax()
    is_of_kind = (kinds == kind) & (key.ids > 0)
    if kind in (IRI, STRING):
        sizes[is_of_kind] = run.cells.text_ranks(key.ids[is_of_kind])
    elif kind < NUMBER:
        return table
    sizes = -sizes if key.is_descending else sizes
    candidates = sizes[is_of_kind]
    tried = end
    while tried < len(candidates):
        is_early = sizes <= np.partition(candidates, tried - 1)[tried - 1]
        if np.count_nonzero(counting_rows(plan, table.where(is_early & is_of_kind))) >= end:
            return table.where(is_early | ~is_of_kind)
        tried *= 4
    return table
