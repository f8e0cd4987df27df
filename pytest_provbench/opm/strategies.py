"""Hypothesis strategies for small legal graphs, which shrink towards one artifact.

They have diamonds, chains, several accounts, missing values and roles, and trigger cycles.
"""

from datetime import UTC, datetime
from decimal import Decimal
from itertools import combinations
from typing import TypeVar

from hypothesis import strategies as st

from pytest_provbench.answers.terms import Term, literal
from pytest_provbench.opm import legality
from pytest_provbench.opm.model import (
    ERROR,
    OWN,
    Annotation,
    Edge,
    Graph,
    Kind,
    Node,
    Relation,
    Time,
)

_T = TypeVar("_T")
_DECIMALS = (Decimal("2.5"), Decimal("-0.25"))
_AWKWARD = ("", " padded ", 'a "quote"', "back\\slash", "two\nlines", "<a & 'b'>", "é😀", "10")
texts = st.sampled_from(("a", "b", *_AWKWARD))
values: st.SearchStrategy[Term] = st.one_of(
    st.sampled_from([*map(literal, (0, 1, 9, 10, -3)), *map(literal, _DECIMALS)]),
    texts.map(literal),
    st.sampled_from([literal(True), literal(1.5e3), literal(datetime(2012, 1, 1, tzinfo=UTC))]),
    st.just(literal("a", language="en")),
)
"""Few, so that they repeat. No two spell the same value, so stores that normalize agree."""

_ROLES = st.sampled_from((None, "in", "out", "a 'b' & c"))
_START, _END = "2012-01-01T08:00:00Z", "2012-01-01T09:30:00Z"
# These all allow the same instant, so no choice among them runs against causality.
_TIMES = st.sampled_from((None, Time.at(_START), Time(_START, _END), Time(None, _END)))


@st.composite
def legal_graphs(
    draw: st.DrawFn,
    namespace: str = "urn:example:",
    values: st.SearchStrategy[Term] = values,
    most: int = 6,
) -> Graph:
    """At most `most` artifacts and as many processes. Local names are also XML ids."""

    def named(stem: str, limit: int, least: int = 0) -> list[str]:
        return [f"{namespace}{stem}{n}" for n in range(draw(st.integers(least, limit)))]

    artifacts, processes, agents = named("a", most, 1), named("p", most), named("agent", 2)
    accounts = named("account", 3)
    some_accounts = _some(accounts).map(tuple)
    keys = st.sampled_from((ERROR, OWN + "note"))
    notes = st.lists(st.builds(Annotation, keys, values), max_size=1).map(tuple)
    labels, pnames = st.none() | texts, st.sampled_from((None, "urn:tool:x", "urn:tool:y"))

    def node(id: str, kind: Kind) -> Node:
        value = draw(st.none() | values) if kind is Kind.ARTIFACT else None
        pname = draw(pnames) if kind is Kind.PROCESS else None
        return Node(id, kind, value, draw(labels), pname, draw(some_accounts), draw(notes))

    def edge(relation: Relation, effect: str, cause: str) -> Edge:
        with_role = relation not in (Relation.TRIGGERED_BY, Relation.DERIVED_FROM)
        role = draw(_ROLES) if with_role else None
        end = draw(_TIMES) if relation is Relation.CONTROLLED_BY else None
        return Edge(relation, effect, cause, role, draw(some_accounts), draw(_TIMES), end)

    kinds = {Kind.ARTIFACT: artifacts, Kind.PROCESS: processes, Kind.AGENT: agents}
    nodes = [node(id, kind) for kind, ids in kinds.items() for id in ids]
    candidates = {
        Relation.USED: [(p, a) for p in processes for a in artifacts],
        Relation.CONTROLLED_BY: [(p, agent) for p in processes for agent in agents],
        Relation.TRIGGERED_BY: [(p, q) for p in processes for q in processes],
        Relation.DERIVED_FROM: [(b, a) for a, b in combinations(artifacts, 2)],
    }
    edges = [
        edge(relation, *pair)
        for relation, pairs in candidates.items()
        if pairs
        for pair in draw(st.lists(st.sampled_from(pairs), max_size=most + 2))
    ]
    generated = draw(_some(artifacts)) if processes else []
    for artifact in generated:
        edges.append(edge(Relation.GENERATED_BY, artifact, draw(st.sampled_from(processes))))
    graph = Graph.of(namespace + "graph", nodes, edges, accounts)
    pairs = [(a, b) for a in accounts for b in accounts if a != b]
    overlaps = draw(_some([pair for pair in pairs if legality.overlap(graph, *pair)]))
    refinements = draw(_some([(a, b) for a, b in pairs if legality.refines(graph, b, a)]))
    return Graph.of(graph.id, nodes, edges, accounts, overlaps, refinements)


def _some(items: list[_T]) -> st.SearchStrategy[list[_T]]:
    return st.lists(st.sampled_from(items), unique=True) if items else st.just([])
