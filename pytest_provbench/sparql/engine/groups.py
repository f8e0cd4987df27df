"""Evaluates a group from its first element to its last: joins, OPTIONAL, MINUS and BIND."""

from dataclasses import replace

import numpy as np

from pytest_provbench.sparql.engine.arrays import Ints, unique
from pytest_provbench.sparql.engine.equalities import find_equality, join_where_equal
from pytest_provbench.sparql.engine.evaluation import Scope, restriction
from pytest_provbench.sparql.engine.expressions import compute, keep_where
from pytest_provbench.sparql.engine.filters import Filters
from pytest_provbench.sparql.engine.join_order import join_all
from pytest_provbench.sparql.engine.joins import close, join, minus, shared_variables
from pytest_provbench.sparql.engine.plan import GroupPlan, Joins, MinusStep, OptionalStep, Pattern
from pytest_provbench.sparql.engine.planner import bound_by
from pytest_provbench.sparql.engine.table import (
    ABSENT,
    CERTAIN,
    UNBOUND,
    Bindings,
    concatenate,
    least_levels,
)
from pytest_provbench.sparql.tree import Bind


def solve_group(group: GroupPlan, scope: Scope, wanted: Bindings | None) -> Bindings:
    filters = Filters(group, scope)
    table = Bindings.unit()
    first_row = None
    for number, step in enumerate(group.steps):
        if isinstance(step, Bind):
            # Successive BINDs see the same solution, and so the same BNODE("name").
            first_row = scope.run.number_rows(table.size) if first_row is None else first_row
            table = bind(step, table, scope, first_row)
        elif isinstance(step, Joins):
            tables = [table] if number else _starting_tables(step, scope)
            tables += _restrictions(step, wanted, filters, scope, table)
            table = join_all(step.operands, tables, filters, scope)
        elif isinstance(step, OptionalStep):
            table = _optional(table, step.group, scope)
        elif isinstance(step, MinusStep):
            table = minus(table, scope.solve_for(step.group, table), scope.variables, scope.run)
        if not table.size:
            return table
        later = group.steps[number + 1 :]
        if later and not isinstance(step, Bind):
            first_row = None
        # A filter between two BINDs would change the numbers of the rows.
        between_binds = later and isinstance(step, Bind) and isinstance(later[0], Bind)
        if later and filters.waiting and not between_binds:
            settled = group.variables.difference(*map(bound_by, later))
            table = filters.apply(table, filters.ready(table, settled))
    table = filters.apply(table, filters.waiting)
    kept = group.variables | scope.variables
    return table.project(variable for variable in table.columns if variable in kept)


def _starting_tables(joins: Joins, scope: Scope) -> list[Bindings]:
    """Those that give each solution the columns of its scope."""
    tables = [scope.outer] if scope.outer else []
    binds_graph = any(isinstance(each, Pattern) and not each.graph for each in joins.operands)
    if scope.graph_variable and not binds_graph:
        tables.append(scope.graphs())
    return tables


def _restrictions(
    joins: Joins, wanted: Bindings | None, filters: Filters, scope: Scope, so_far: Bindings
) -> list[Bindings]:
    """Tables of distinct terms for variables that the joins are sure to bind anyway."""
    new = (joins.certain | scope.variables).difference(so_far.columns)
    tables = []
    if wanted is not None and not new.isdisjoint(wanted.columns):
        if new.issuperset(wanted.columns):
            tables.append(wanted)
        elif narrowed := restriction(wanted, joins.certain | scope.variables):
            tables.append(narrowed)
    for condition in filters.waiting:
        if condition.allowed and condition.allowed[0] in new & joins.certain:
            variable, iris = condition.allowed
            ids = unique(scope.run.cells.ids_of(iris))
            tables.append(Bindings({variable: ids}, len(ids)))
    return tables


def bind(step: Bind, table: Bindings, scope: Scope, first_row: int) -> Bindings:
    return assign(table, step.variable, compute(step.expression, table, scope, first_row), scope)


def assign(table: Bindings, variable: str, ids: Ints, scope: Scope) -> Bindings:
    """Binds a variable. If it has a term already, as under EXISTS, the two must be the same."""
    if variable not in table.columns:
        return table.with_columns({variable: ids})
    new = scope.run.planner.new_variable()
    table = close(table.with_columns({new: ids}), [variable, new], scope.run)
    old, ids = table.columns[variable], table.columns[new]
    table = table.with_columns({variable: np.maximum(old, ids)}).without(new)
    return table.where((old == ids) | (old == UNBOUND) | (ids == UNBOUND))


def _optional(left: Bindings, group: GroupPlan, scope: Scope) -> Bindings:
    run = scope.run
    # A filter that does not depend on the left side can be applied within the right one.
    known = group.certain | scope.variables
    after = [
        condition
        for condition in group.conditions
        if condition.is_volatile or not known.issuperset(condition.variables & left.columns.keys())
    ]
    inner = replace(group, conditions=[c for c in group.conditions if c not in after])
    right = scope.solve_for(inner, left)
    if not right.size:
        return left
    left = close(left, shared_variables(left, right), run)
    row = run.planner.new_variable()
    numbered = Bindings({**left.columns, row: np.arange(left.size, dtype=np.int32)}, left.size)
    equated = find_equality(after, numbered, right)
    if equated and scope.variables.issuperset(shared_variables(left, right)):
        matches = join_where_equal(numbered, right, equated, run)
    else:
        matches = join(numbered, right, run)
    for condition in after:
        matches = keep_where(condition.expression, matches, scope)
    rows = matches.column(row)
    matched = least_levels(matches.doubt, rows, left.size)
    if matches.doubt is not None and ((matched != CERTAIN) & (matched != ABSENT)).any():
        run.mark_inexact("whether a row is extended by OPTIONAL depends on the store")
    if left.doubt is not None:
        matches = matches.restrict(left.doubt[rows])
    return concatenate([matches.without(row), left.restrict(ABSENT - matched)])
