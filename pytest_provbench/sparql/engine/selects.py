"""Evaluates the pattern, grouping and expressions of a SELECT, but not its order or limit."""

from collections.abc import Iterator

import numpy as np

from pytest_provbench.sparql.engine.evaluation import Scope, restriction
from pytest_provbench.sparql.engine.grouping import group
from pytest_provbench.sparql.engine.groups import bind
from pytest_provbench.sparql.engine.joins import join
from pytest_provbench.sparql.engine.lookups import Lookup
from pytest_provbench.sparql.engine.ordering import counting_rows
from pytest_provbench.sparql.engine.plan import Joins, Pattern, SelectPlan, is_free
from pytest_provbench.sparql.engine.planner import values_plan
from pytest_provbench.sparql.engine.table import Bindings
from pytest_provbench.sparql.tree import Bind, Select

_SHARE_WORTH_TRYING = 4


def select_rows(plan: SelectPlan, scope: Scope, wanted: Bindings | None) -> tuple[Select, Bindings]:
    """The solutions before projection, and the SELECT with variables in place of aggregates."""
    select = plan.select
    values = scope.solve(values_plan(select.values)) if select.values else None
    if wanted is None and not plan.is_grouped:
        wanted = restriction(values, plan.where.certain)
    table = scope.solve(plan.where, wanted)
    if plan.is_grouped:
        select, table = group(select, table, scope)
    if values is not None:
        table = join(table, values, scope.run)
    first_row = scope.run.number_rows(table.size)
    for column in select.columns:
        if isinstance(column, Bind):
            table = bind(column, table, scope, first_row)
    return select, table


def enough_rows(plan: SelectPlan, scope: Scope, count: int) -> Bindings | None:
    """Some of the solutions of a SELECT without order, of which at least `count` are certain.

    It tries ever more terms for one variable. None if finding all solutions would be as quick.
    """
    lookups = [] if plan.is_grouped or scope.variables else list(_lookups(plan, scope))
    if not lookups:
        return None
    lookup, variable = min(lookups, key=lambda pair: pair[0].size)
    tried = max(count + count // 2, 8)
    while tried * _SHARE_WORTH_TRYING < lookup.size:
        wanted = lookup.sample(tried, spread=False).distinct_terms([variable])
        _, table = select_rows(plan, scope, wanted)
        found = int(np.count_nonzero(counting_rows(plan, table)))
        if found >= count:
            return table
        tried *= max(2, 2 * count // found) if found else 16
    return None


def _lookups(plan: SelectPlan, scope: Scope) -> Iterator[tuple[Lookup, str]]:
    """The group's first triple patterns, each with its first variable."""
    joins = plan.where.steps[0]
    assert isinstance(joins, Joins)
    for pattern in joins.operands:
        if isinstance(pattern, Pattern) and (free := list(filter(is_free, pattern.leaves))):
            yield Lookup(pattern, scope), free[0]
