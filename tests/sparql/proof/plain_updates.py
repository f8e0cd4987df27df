"""The plain model, with one of updates, run as a store on the tests of a manifest."""

from dataclasses import replace

from pytest_provbench.answers.answer import Answer, first_valid
from pytest_provbench.answers.terms import is_iri
from pytest_provbench.answers.values import EXACT
from pytest_provbench.benchmarks.explore.sparql.vocabulary import GRAPHS
from pytest_provbench.benchmarks.explore.updates import operations as op
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.model.algebra import PlainDataset, answer, instantiate
from pytest_provbench.sparql.model.errors import Unspecified
from pytest_provbench.sparql.model.fragment import require_fragment
from pytest_provbench.sparql.parser import parse_query, parse_update


def judged(entries):
    """The names of the tests by outcome."""
    outcomes = {"right": [], "wrong": [], "unspecified": []}
    for entry in entries:
        try:
            actual, (case,) = run(entry), entry.question().cases
            outcome = "right" if case.compare(case.oracle(), actual, EXACT).right else "wrong"
        except Unspecified:
            outcome = "unspecified"
        outcomes[outcome].append(entry.name)
    return outcomes


def run(entry):
    if entry.kind == "query":
        expected = answer(parse_query(entry.text), entry.quads())
        return first_valid(expected)
    state = tuple(entry.quads())
    for operation in operations_of(entry.text):
        state = applied(operation, state)
    return Answer(("s", "p", "o", "g"), state)


def operations_of(text):
    """An update as explore's operations. The tree no longer tells how DELETE was spelt."""
    require_fragment(tree := parse_update(text))
    return tuple(operation(part, "DELETE WHERE" in text) for part in tree.operations)


def operation(part, is_delete_where):
    if isinstance(part, t.GraphOperation):
        if part.keyword == "LOAD" or {"NAMED", "ALL"} & set(part.operands):
            raise Unspecified("explore draws no such operation")
        graph, *destination = (name if is_iri(name) else None for name in part.operands)
        return op.Manage(part.keyword, graph, tuple(destination), part.silent)
    delete, insert = (
        tuple((*vars(quad.triple).values(), quad.graph) for quad in template)
        for template in (part.delete, part.insert)
    )
    plain = not (delete and insert) and not (part.with_graph or part.using or part.using_named)
    if plain and not part.where.elements and not t.variables_in(part):
        return op.QuadData("DELETE" if delete else "INSERT", delete or insert)
    if plain and delete and is_delete_where:
        return op.DeleteWhere(delete)
    return op.DeleteInsert(
        part.where, delete, insert, part.with_graph, part.using, part.using_named
    )


def applied(operation, state):
    """Raises Unspecified where conforming stores may differ."""
    match operation:
        case op.QuadData("INSERT", quads):
            return changed(state, inserted=quads)
        case op.QuadData("DELETE", quads):
            return changed(state, deleted=quads)
        case op.DeleteWhere(quads):
            patterns = ((t.TriplePattern(s, p, o), graph) for s, p, o, graph in quads)
            where = tuple(t.InGraph(g, t.Group((each,))) if g else each for each, g in patterns)
            return modified(op.DeleteInsert(t.Group(where), quads), state)
        case op.DeleteInsert():
            return modified(operation, state)
    if not operation.is_settled(state):
        raise Unspecified("a store may keep or drop a graph that is empty")
    verb, destination = operation.verb, operation.destination
    if verb == "CREATE" or destination == (operation.graph,):
        return state
    emptied = {"ADD": (), "COPY": destination}.get(verb, operation.graphs)
    copies = [(s, p, o, to) for s, p, o, g in state if g == operation.graph for to in destination]
    return changed(state, [quad for quad in state if quad[3] in emptied], copies)


def changed(state, deleted=(), inserted=()):
    return tuple(dict.fromkeys([*(quad for quad in state if quad not in deleted), *inserted]))


def modified(operation, state):
    query, default = operation.as_query(), operation.with_graph
    require_fragment(query)
    if default and not (operation.using or operation.using_named) and t.find(t.InGraph, query):
        raise Unspecified("which named graphs WITH leaves in sight")
    dataset = PlainDataset.of(state, query.from_graphs, query.from_named)
    solutions = dataset.evaluate(operation.where)
    if not query.from_graphs and not query.from_named:
        emptied = {name: () for name in GRAPHS if name not in dataset.named}
        wider = replace(dataset, named={**dataset.named, **emptied})
        if wider.evaluate(operation.where) != solutions:
            raise Unspecified("a store may keep or drop a graph that is empty")
    templates = (operation.delete, operation.insert)
    return changed(state, *(list(filled(quads, solutions, default)) for quads in templates))


def filled(template, solutions, default):
    for solution in solutions:
        for s, p, o, name in template:
            graph = solution.get(name, name) if name else default
            if graph is None or is_iri(graph):
                triples = instantiate((t.TriplePattern(s, p, o),), [solution])
                yield from ((*triple, graph) for triple in triples)
