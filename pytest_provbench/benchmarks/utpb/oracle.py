"""The right answers, as plain functions of the model. No store and no vocabulary plays a part.

Each returns its rows once, whatever roles and accounts repeat an edge.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import combinations

from pytest_provbench import Expected, iri, literal
from pytest_provbench.answers.terms import XSD, Term
from pytest_provbench.answers.values import number_of, value_key
from pytest_provbench.opm import inference
from pytest_provbench.opm.generation.template import name_within_template as _name
from pytest_provbench.opm.model import ONE_STEP, Graph, Kind, Pair, Relation
from pytest_provbench.support.grouping import group


def _resources(variables: str, rows: Iterable[Sequence[str | None]]) -> Expected:
    return Expected.rows(variables, [tuple(cell and iri(cell) for cell in row) for row in rows])


def _dependencies(pairs: Iterable[Pair]) -> Expected:
    return _resources("effect cause", sorted(pairs))


def graph_identifiers(identifiers: Iterable[str]) -> Expected:
    return _resources("graph", ([identifier] for identifier in identifiers))


def stated(relation: Relation) -> Callable[[Graph], Expected]:
    return lambda graph: _dependencies(graph.pairs(relation))


def inferred(rule: Callable[[Graph], set[Pair]]) -> Callable[[Graph], Expected]:
    return lambda graph: _dependencies(rule(graph))


def artifacts(graph: Graph) -> Expected:
    rows = [(iri(node.id), node.value) for node in graph.nodes_of(Kind.ARTIFACT)]
    return Expected.rows("artifact value", rows)


def artifacts_with_annotations(graph: Graph) -> Expected:
    """In OPMO, an artifact with annotations shows their values in place of its own."""
    rows = [
        (iri(node.id), value)
        for node in graph.nodes_of(Kind.ARTIFACT)
        for value in [value for _, value in node.annotations] or (node.value,)
    ]
    return Expected.rows("artifact value", rows)


def inputs_and_outputs(graph: Graph) -> Expected:
    """An input is used and never generated. An output is generated and never used."""
    used = {artifact for _, artifact in graph.pairs(Relation.USED)}
    generated = {artifact for artifact, _ in graph.pairs(Relation.GENERATED_BY)}
    return _sides(used, generated)


def ends_of_lineage(graph: Graph) -> Expected:
    """As in `q09`, but a derivation also counts as a use and as a generation."""
    derived = graph.pairs(Relation.DERIVED_FROM)
    artifacts = {node.id for node in graph.nodes_of(Kind.ARTIFACT)}
    causes = {cause for _, cause in graph.pairs(Relation.USED) | derived}
    effects = {effect for effect, _ in graph.pairs(Relation.GENERATED_BY) | derived}
    return _sides(causes & artifacts, effects & artifacts)


def _sides(causes: set[str], effects: set[str]) -> Expected:
    sides = {"input": causes - effects, "output": effects - causes}
    rows = [(iri(a), literal(side)) for side, found in sides.items() for a in sorted(found)]
    return Expected.rows("artifact side", rows)


def processes(graph: Graph) -> Expected:
    rows = [
        (iri(node.id), node.pname and literal(node.pname, XSD + "anyURI"))
        for node in graph.nodes_of(Kind.PROCESS)
    ]
    return Expected.rows("process name", rows)


def halted_processes(graph: Graph) -> Expected:
    return _resources("process", [[n.id] for n in graph.nodes_of(Kind.PROCESS) if n.error])


def overlapping_accounts(graph: Graph) -> Expected:
    """Each declared pair comes once, in the order of its identifiers."""
    pairs = {(min(pair), max(pair)) for pair in graph.overlaps if pair[0] != pair[1]}
    return _resources("first second", sorted(pairs))


def refinements(graph: Graph) -> Expected:
    return _resources("account refinement", graph.refinements)


def agents(graph: Graph) -> Expected:
    controlled: defaultdict[str, list[str | None]] = defaultdict(list)
    for process, agent in sorted(graph.pairs(Relation.CONTROLLED_BY)):
        controlled[agent].append(process)
    rows = [(n.id, p) for n in graph.nodes_of(Kind.AGENT) for p in controlled[n.id] or [None]]
    return _resources("agent process", rows)


def busy_agents(graph: Graph) -> Expected:
    """Each comes with the number of its processes."""
    counts = Counter(agent for _, agent in graph.pairs(Relation.CONTROLLED_BY))
    rows = [(iri(agent), literal(n)) for agent, n in sorted(counts.items()) if n >= 2]
    return Expected.rows("agent processes", rows)


def _uses_by_role(graph: Graph) -> Counter[tuple[str, str]]:
    """How many processes used each artifact in each known role."""
    return Counter((edge.cause, edge.role) for edge in graph.edges_of(Relation.USED) if edge.role)


def used_in_several_roles(graph: Graph) -> Expected:
    roles = Counter(artifact for artifact, _ in _uses_by_role(graph))
    return _resources("artifact", [[artifact] for artifact, n in roles.items() if n >= 2])


def used_in_one_role_by_several(graph: Graph) -> Expected:
    rows = [(iri(a), literal(role)) for (a, role), n in _uses_by_role(graph).items() if n >= 2]
    return Expected.rows("artifact role", rows)


def _values(graph: Graph) -> dict[str, Term]:
    return {node.id: node.value for node in graph.nodes.values() if node.value}


def largest_values(graph: Graph) -> Expected:
    """A text of digits is not a number."""
    values = _values(graph)
    numbers: dict[str, Decimal] = {
        artifact: number
        for artifact, value in values.items()
        if (number := number_of(value)) is not None and not number.is_nan()
    }
    largest = max(numbers.values(), default=None)
    rows = [(iri(a), values[a]) for a, number in numbers.items() if number == largest]
    return Expected.rows("artifact value", rows)


def derived_with_same_value(graph: Graph) -> Expected:
    """They are one derivation apart. Numbers are equal by value, and NaN equals nothing."""
    keys = {
        artifact: value_key(value)
        for artifact, value in _values(graph).items()
        if not (number_of(value) or Decimal()).is_nan()
    }
    derived = graph.pairs(Relation.DERIVED_FROM)
    return _dependencies((a, b) for a, b in derived if a in keys and keys[a] == keys.get(b))


def trigger_closure(graph: Graph) -> Expected:
    """Each trigger is stated, or implied by a use of what another process generated."""
    triggers = inference.eliminate_artifacts(graph).pairs(Relation.TRIGGERED_BY)
    return _dependencies(inference.closure(triggers))


def ancestors(graph: Graph, artifact: str) -> Expected:
    return _reached(graph.pairs(Relation.DERIVED_FROM), artifact)


def descendants(graph: Graph, artifact: str) -> Expected:
    return _reached(((b, a) for a, b in graph.pairs(Relation.DERIVED_FROM)), artifact)


def _reached(steps: Iterable[Pair], start: str) -> Expected:
    following, found, waiting = group(steps, lambda step: step[0]), set[str](), [start]
    while waiting:
        new = {end for _, end in following.get(waiting.pop(), ())} - found
        found |= new
        waiting += new
    return _resources("other", ([other] for other in sorted(found)))


def common_processes(graphs: Sequence[Graph]) -> Expected:
    """The set of values must not be empty. Values are the same if they are the same literal."""
    inputs = {graph.id: _values_used(graph) for graph in graphs}
    rows = [
        (iri(first), iri(second), literal(process))
        for first, second in combinations(sorted(inputs), 2)
        for process, values in inputs[first].items()
        if inputs[second].get(process) == values
    ]
    return Expected.rows("first second process", rows)


def _values_used(graph: Graph) -> Mapping[str, set[Term]]:
    values, used = _values(graph), defaultdict(set)
    for process, artifact in sorted(graph.pairs(Relation.USED)):
        if artifact in values:
            used[_name(process)].add(values[artifact])
    return used


def same_structure(graphs: Sequence[Graph]) -> Expected:
    """They have the same nodes and one-step edges."""
    return _matching({graph.id: _structure(graph) for graph in graphs})


def same_structure_and_meaning(graphs: Sequence[Graph]) -> Expected:
    """They also have the same values and persistent names."""
    return _matching({graph.id: _structure(graph) | _meaning(graph) for graph in graphs})


def _structure(graph: Graph) -> set[tuple[str, ...]]:
    """The nodes and the one-step edges, without roles, accounts or times."""
    edges = {(r, _name(effect), _name(cause)) for r in ONE_STEP for effect, cause in graph.pairs(r)}
    return {*edges, *((node.kind, _name(node.id)) for node in graph.nodes.values())}


def _meaning(graph: Graph) -> set[tuple[str, ...]]:
    """The values and the persistent names."""
    return {
        (kind, _name(node.id), text)
        for node in graph.nodes.values()
        for kind, text in (("value", node.value), ("pname", node.pname))
        if text
    }


def _matching(facts: Mapping[str, set[tuple[str, ...]]]) -> Expected:
    pairs = combinations(sorted(facts), 2)
    return _resources("first second", [(a, b) for a, b in pairs if facts[a] == facts[b]])
