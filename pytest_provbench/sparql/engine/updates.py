"""Applies an update to the data (SPARQL 1.1 Update, section 3)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pytest_provbench.answers.terms import (
    Quad,
    Term,
    is_blank,
    is_node,
    map_leaves,
)
from pytest_provbench.sparql.engine.arrays import Mask
from pytest_provbench.sparql.engine.budget import CALL, DEFAULT_BUDGET, WorkBudget
from pytest_provbench.sparql.engine.cells import Cells
from pytest_provbench.sparql.engine.dataset import choose_dataset
from pytest_provbench.sparql.engine.evaluation import Evaluation, Scope
from pytest_provbench.sparql.engine.operands import solve
from pytest_provbench.sparql.engine.quad_index import DEFAULT_GRAPH, QuadIndex
from pytest_provbench.sparql.engine.queries import refuse_extensions, refusing_deep_nesting
from pytest_provbench.sparql.engine.relation import GRAPH
from pytest_provbench.sparql.functions import Context
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.sparql.templates import instantiate
from pytest_provbench.sparql.tree import (
    GraphOperation,
    Modify,
    QuadPattern,
    UpdateTree,
    variables_in,
)
from pytest_provbench.support.errors import InputError


def apply_update(
    update: UpdateTree, data: QuadIndex, *, union: bool = False, budget: int = DEFAULT_BUDGET
) -> None:
    """Changes the data in place, or not at all if an operation fails. Choices are arbitrary."""
    before = data.statements
    allowance = WorkBudget(budget)
    try:
        with refusing_deep_nesting():
            for operation in update.operations:
                if isinstance(operation, Modify):
                    _modify(operation, data, union, allowance)
                else:
                    _manage_graphs(operation, data)
    except BaseException:
        data.statements = before
        raise


def _modify(modify: Modify, data: QuadIndex, union: bool, budget: WorkBudget) -> None:
    cells = Cells(data, budget, definite=True)
    dataset = choose_dataset(data, cells, modify.using, modify.using_named, union)
    if modify.with_graph and not modify.using and not modify.using_named:
        dataset = replace(dataset, default_graphs=frozenset({cells.id_of(modify.with_graph)}))
    run = Evaluation(dataset, cells, budget, Context(modify.base), solve, definite=True)
    refuse_extensions(modify.where, run.context)
    table = Scope(run).solve(run.plan(modify.where))
    patterns = len(modify.delete) + len(modify.insert)
    budget.spend_on_table(table.size * patterns, 4 + CALL // 10)
    variables = variables_in((modify.delete, modify.insert))
    columns = {variable: table.column(variable).tolist() for variable in variables}
    # A blank node that BNODE made is new to the data, also beside those of earlier updates.
    made: defaultdict[Term, Term] = defaultdict(data.new_blank_node)

    def stored(term: Term) -> Term:
        return made[term] if is_blank(term) and term not in data.ids else term

    deleted: list[Quad] = []
    inserted: list[Quad] = []
    for row in range(table.size):
        solution: dict[str, Term | None] = {}
        for variable, ids in columns.items():
            term = cells.example(ids[row])
            solution[variable] = term and map_leaves(term, stored)
        deleted += _instantiate(modify.delete, solution, modify.with_graph, data)
        inserted += _instantiate(modify.insert, solution, modify.with_graph, data)
    if deleted:
        data.remove_ids(data.encode(deleted))
    data.add(inserted)


def _instantiate(
    template: Sequence[QuadPattern],
    solution: Mapping[str, Term | None],
    default_graph: Term | None,
    data: QuadIndex,
) -> Iterator[Quad]:
    """Leaves out a quad with an unbound variable, or with a term where RDF does not allow it."""
    blank_nodes: defaultdict[str, Term] = defaultdict(data.new_blank_node)
    for pattern in template:
        triple = instantiate(pattern.triple, solution, blank_nodes.__getitem__)
        if triple is None:
            continue
        if pattern.graph is None:
            yield *triple, default_graph
        elif (graph := solution.get(pattern.graph, pattern.graph)) and is_node(graph):
            yield *triple, graph


def _manage_graphs(operation: GraphOperation, data: QuadIndex) -> None:
    """An empty graph is not recorded, so it is no error to name one that does not exist."""
    keyword, operands = operation.keyword, operation.operands
    if keyword == "LOAD":
        if operation.silent:
            return
        raise Undecided("the reference evaluator does not LOAD documents")
    statements = data.statements
    in_source = _in_graphs(operands[0], data)
    if keyword == "CREATE":
        if in_source.any() and not operation.silent:
            raise InputError(f"CREATE fails: the graph {operands[0]} exists. Add SILENT.")
    elif keyword in ("CLEAR", "DROP"):
        data.statements = statements.where(~in_source)
    elif operands[0] != operands[1]:
        if operands[0] != "DEFAULT" and not in_source.any() and operation.silent:
            return
        copies = np.column_stack(statements.where(in_source).columns)
        copies[:, GRAPH] = DEFAULT_GRAPH if operands[1] == "DEFAULT" else data.ids[operands[1]]
        if keyword != "ADD":
            dropped = _in_graphs(operands[1], data) | (in_source & (keyword == "MOVE"))
            data.statements = statements.where(~dropped)
        data.add_ids(copies)


def _in_graphs(target: str, data: QuadIndex) -> Mask:
    graphs = data.statements.columns[GRAPH]
    if target == "ALL":
        return np.ones(len(graphs), dtype=bool)
    if target == "NAMED":
        return np.not_equal(graphs, DEFAULT_GRAPH)
    return np.equal(graphs, DEFAULT_GRAPH if target == "DEFAULT" else data.ids.get(target, -1))
