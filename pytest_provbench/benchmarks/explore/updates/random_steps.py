"""The rules of the state machine: each draws an operation that suits the store's state."""

from collections.abc import Sequence

from pytest_provbench.answers.terms import Term, is_blank
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.random_queries import Queries
from pytest_provbench.benchmarks.explore.updates import operations as op
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.scope import in_scope

RULES = ("data", "delete-where", "modify", "with", "using", "graphs")
_IN_PATTERNS = (
    "join", "filter", "optional", "union", "bind", "values", "minus", "exists", "subquery",
)  # fmt: skip


def random_operation(
    choose: RandomChoices, rule: str, state: op.State, in_default: bool, terms: v.Terms
) -> op.Operation:
    """With `in_default` it works on the default graph alone, and otherwise on named graphs."""
    graphs: Sequence[Term | None] = [None] if in_default else v.GRAPHS
    match rule:
        case "data":
            fresh = [(*v.random_triple(choose, terms), choose.pick(graphs)) for _ in range(3)]
            quads = choose.some([*fresh, *choose.some(state, [3])], (1, 2, 3))
            return op.QuadData(choose.pick(("INSERT", "DELETE")), quads)
        case "delete-where":
            patterns = Queries(choose, set(), "", terms)
            names = graphs if in_default else [*graphs, "?g"]
            triples = [patterns.triple() for _ in range(choose.pick((1, 1, 2)))]
            return op.DeleteWhere(_in_graphs(choose, triples, names))
        case "graphs" if in_default:
            verb = choose.pick(("CLEAR", "DROP", "CLEAR", "DROP", "MOVE"))
            return op.Manage(verb, None, (None,) if verb == "MOVE" else (), choose.chance(3))
        case "graphs":
            verb = choose.pick(("ADD", "COPY", "MOVE", "CLEAR", "DROP", "CREATE"))
            source, destination = choose.pick(graphs), (choose.pick(graphs),)
            copies = verb in ("ADD", "COPY", "MOVE")
            return op.Manage(verb, source, destination if copies else (), choose.chance(5))
    return _modify(choose, "modify" if in_default else rule, graphs, terms)


def _modify(
    choose: RandomChoices, rule: str, graphs: Sequence[Term | None], terms: v.Terms
) -> op.DeleteInsert:
    with_graph = (
        choose.pick(graphs) if rule == "with" or (rule == "using" and choose.chance(3)) else None
    )
    using = choose.some(v.GRAPHS, (1, 2, 0)) if rule == "using" else ()
    named = choose.some(v.GRAPHS, (0, 1, 2) if using else (1, 2)) if rule == "using" else ()
    features = set(choose.some(_IN_PATTERNS, (0, 1, 2)))
    if any(map(is_blank, terms["node"])):
        features.add("blank-nodes")
    terms = {**terms, "node": [term for term in terms["node"] if not is_blank(term)]}
    patterns = Queries(choose, features | {"graph"} if named else features, "", terms)
    patterns.no_default_graph = not (using or rule == "with" or None in graphs)
    where = patterns.group(1)
    scope = in_scope(where)
    targets = [*graphs, *(name for name in scope if v.KIND_OF[name] == "graph")]
    if with_graph:  # Most templates then write to the graph that WITH names.
        targets += [None] * 6

    def template() -> op.Template:
        triples = t.find(t.TriplePattern, where)
        matched = choose.some(triples, (1, 2)) if choose.chance(5) else ()
        return _in_graphs(choose, matched or patterns.template(scope), targets)

    clauses = choose.pick(("delete insert", "delete insert", "delete", "insert"))
    delete, insert = (template() if name in clauses else () for name in ("delete", "insert"))
    return op.DeleteInsert(where, delete, insert, with_graph, using, named)


def _in_graphs(
    choose: RandomChoices, triples: Sequence[t.TriplePattern], names: Sequence[str | None]
) -> op.Template:
    return tuple(
        (str(x.subject), str(x.predicate), str(x.object), choose.pick(names)) for x in triples
    )
