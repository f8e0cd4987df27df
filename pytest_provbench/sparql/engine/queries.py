"""Evaluates a whole query."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.terms import is_iri
from pytest_provbench.sparql.engine.budget import DEFAULT_BUDGET, WorkBudget
from pytest_provbench.sparql.engine.cells import Cells
from pytest_provbench.sparql.engine.dataset import choose_dataset
from pytest_provbench.sparql.engine.evaluation import Evaluation, Scope
from pytest_provbench.sparql.engine.joins import match_levels
from pytest_provbench.sparql.engine.operands import solve
from pytest_provbench.sparql.engine.ordering import (
    counting_rows,
    key_variables,
    keys_of,
    sort_rows,
)
from pytest_provbench.sparql.engine.plan import SelectPlan
from pytest_provbench.sparql.engine.quad_index import QuadIndex
from pytest_provbench.sparql.engine.ranks import possible_places
from pytest_provbench.sparql.engine.selects import enough_rows, select_rows
from pytest_provbench.sparql.engine.table import ABSENT, ABSENT_BY_DEFAULT, Bindings, concatenate
from pytest_provbench.sparql.functions import Context, aggregate, apply
from pytest_provbench.sparql.solutions import Chooser, Solutions, Undecided, Value
from pytest_provbench.sparql.tree import (
    Aggregate,
    Call,
    QueryTree,
    Service,
    variables_in,
    walk,
)

_CELLS_FOR_A_TUPLE = 10


def evaluate(
    query: QueryTree,
    data: QuadIndex,
    *,
    union: bool = False,
    definite: bool = False,
    chooser: Chooser | None = None,
    near: Answer | None = None,
    budget: int = DEFAULT_BUDGET,
    context: Context | None = None,
) -> Solutions:
    """The solutions from which every valid answer can be made. Raises Undecided.

    Args:
        union: Whether the default graph is the union of all graphs, unless the query has FROM.
        definite: Makes every choice arbitrarily, so that the result is one plain valid answer.
        chooser: Makes the choices of subqueries, SAMPLE and GROUP_CONCAT.
        near: An answer. A partial result then has all solutions that could be rows of it.
        budget: The limit of work, in which one cell of a table counts as one.
        context: For a caller that wants to see afterwards what the functions did.
    """
    allowance = WorkBudget(budget)
    cells = Cells(data, allowance, definite)
    dataset = choose_dataset(data, cells, query.from_graphs, query.from_named, union)
    context = context or Context(query.base)
    run = Evaluation(dataset, cells, allowance, context, solve, definite, chooser)
    with refusing_deep_nesting():
        refuse_extensions(query.select, run.context)
        return _solutions(query, Scope(run), near)


@contextmanager
def refusing_deep_nesting() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise Undecided("the query is nested too deeply for the reference evaluator") from None


def refuse_extensions(tree: object, context: Context) -> None:
    """Raises Undecided, even if no solution would reach the extension."""
    for part in walk(tree):
        if isinstance(part, Service):
            raise Undecided("the reference evaluator does not call a SERVICE")
        if isinstance(part, Call) and part.name.startswith("<") and len(part.name) > 2:
            apply(part.name, [None] * len(part.arguments), context)
        elif isinstance(part, Aggregate):
            aggregate(part.name, [])


def _solutions(query: QueryTree, scope: Scope, near: Answer | None) -> Solutions:
    run = scope.run
    plan = _plan(query, run)
    select, end = plan.select, plan.select.end
    table = None
    if query.form == "ASK":
        table = enough_rows(plan, scope, select.offset + 1)
    elif end is not None and not select.order_by and (query.form == "SELECT" or run.definite):
        table = enough_rows(plan, scope, end)
    is_partial = table is not None and query.form != "ASK"
    if table is not None and is_partial and near is not None:
        table = _with_rows_near(near, table, plan, scope)
        is_partial = table is not None
    if table is None:
        select, table = select_rows(plan, scope, None)
    table = sort_rows(plan, select, table, scope)
    if select.order_by and end is not None and table.size > end:
        first, _ = possible_places(keys_of(select, table), counting_rows(plan, table), run)
        table = table.where(first < end)
    return replace(_decode(table, plan, run), partial=is_partial)


def _plan(query: QueryTree, run: Evaluation) -> SelectPlan:
    """With the columns that the form of the query needs."""
    plan = run.planner.select(query.select)
    if query.form == "SELECT" or (query.form == "DESCRIBE" and not query.described):
        return plan
    needed = variables_in((query.template, query.described))
    return replace(plan, columns=tuple(v for v in plan.columns if v in needed))


def _with_rows_near(
    answer: Answer, table: Bindings, plan: SelectPlan, scope: Scope
) -> Bindings | None:
    """Adds the solutions that have the IRIs of a row of the answer. None if it has no such column.

    Literals and blank nodes do not serve, as a store may write them in another way.
    """
    columns = {}
    for at, name in enumerate(answer.variables):
        terms = [row[at] for row in answer.rows]
        if f"?{name}" in plan.certain and all(term and is_iri(term) for term in terms):
            columns[f"?{name}"] = scope.run.cells.ids_of(terms)
    if not columns:
        return None
    wanted = Bindings(columns, len(answer.rows)).distinct_terms(columns)
    _, found = select_rows(plan, scope, wanted)
    near, others = (match_levels(each, wanted, list(columns)) != ABSENT for each in (found, table))
    return concatenate([found.where(near), table.where(~others)])


def _decode(table: Bindings, plan: SelectPlan, run: Evaluation) -> Solutions:
    keys = key_variables(plan.select)
    variables = [*plan.columns, *keys]
    run.budget.spend_on_table(table.size, 2 * len(variables) + _CELLS_FOR_A_TUPLE)
    for variable in variables:
        run.cells.count_uses(table.column(variable))
    if choice := run.cells.choice_used_twice():
        run.mark_inexact(f"one choice is used more than once: {choice.reason}")
    is_open = table.has_doubt() or any((table.column(v) < 0).any() for v in variables)

    def rows(names: list[str]) -> list[tuple[Value, ...]]:
        columns = [run.cells.values(table.column(name)) for name in names]
        return list(zip(*columns, strict=True)) if names else [()] * table.size

    levels = table.levels()
    return Solutions(
        tuple(variable[1:] for variable in plan.columns),
        rows(list(plan.columns)),
        rows(keys) if keys else (),
        frozenset(np.flatnonzero(levels).tolist()),
        frozenset(np.flatnonzero(levels == ABSENT_BY_DEFAULT).tolist()),
        run.inexact if is_open else "",
    )
