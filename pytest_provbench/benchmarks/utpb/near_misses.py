"""Small runs that a nearly right engine gets wrong. They depend on no scale and no seed.

- Sixteen runs are equal, or differ in just one node, edge, value or name. They reach each branch of
  `q20` to `q22`, and the edge of their window.
- Odd and nearly equal values test stored terms, `=` and `MAX`: language tags, time zones, fractions
  of a second, numbers past 32 and 53 bits, and a text of 70,000 characters.
- Two routes, cycles, an artifact without an edge, and counts at the thresholds test paths, negation
  and `HAVING`. Another graph about the same nodes tests `GRAPH`.
- A chain of 142 derivations, which gives over 10,000 rows, and one of 70 triggers show paths and
  answers that are cut short.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import pairwise

from pytest_provbench import Workload, literal
from pytest_provbench.answers.terms import XSD, Term
from pytest_provbench.benchmarks.utpb.dataset import UtpbDataset, vocabularies_of
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.template import NAMESPACE, Template
from pytest_provbench.opm.generation.vocabularies import Vocabulary
from pytest_provbench.opm.model import ERROR, OWN, Annotation, Edge, Graph, Kind, Node, Relation

USED, GENERATED, CONTROLLED = Relation.USED, Relation.GENERATED_BY, Relation.CONTROLLED_BY
TRIGGERED, DERIVED = Relation.TRIGGERED_BY, Relation.DERIVED_FROM
_DERIVATIONS = 142  # Their closure has just over 10,000 pairs.
_TRIGGERS = 70
_LONG = "A long text. " * 24


def _time(text: str) -> Term:
    return literal(f"2012-03-01T{text}", XSD + "dateTime")


_ODD_VALUES = (
    literal("colour", language="en-GB"),
    literal(""),
    literal(" padded  twice "),
    literal('a "quote", a back\\slash, a\ttab and a\r\nline break'),
    literal("<b>R&D</b> &amp; 100%"),
    literal("Zürich, 東京, \U0001d11e and e\u0301"),
    literal("0123456789" * 7000),
    literal("007"),
    literal("http://example.org/a-text"),
    literal("12 kg", OWN + "quantity"),
    literal(False),
    literal(-(2**31) - 1),
    literal(Decimal("-12345.6789012345678")),
    literal(1.2345678901234e-7),
    _time("10:00:00.123456+05:30"),
    _time("10:00:00"),
)
# For Q19, each is a derivation. Only the first four are between equal values.
_PAIRS = (
    (literal(7), literal(Decimal("7.0"))),
    (_time("12:00:00+02:00"), _time("10:00:00Z")),
    (literal("chat", language="fr"), literal("chat", language="fr")),
    (literal(_LONG + "a"), literal(_LONG + "a")),
    (literal(_LONG + "a"), literal(_LONG + "b")),
    (_time("10:00:00+02:00"), _time("10:00:00Z")),
    (_time("10:00:00.125Z"), _time("10:00:00Z")),
    (literal("chat", language="fr"), literal("chat", language="en")),
    (literal("chat", language="fr"), literal("chat")),
    (literal("Chat"), literal("chat")),
    (literal("chat "), literal("chat")),
    (literal("7"), literal(7)),
    (literal(2**24 + 1), literal(2**24)),
    (literal(2**53 + 1), literal(2**53)),
    (literal("9" * 20), literal(98)),
)


def _artifact(name: str, value: Term | None = None) -> Node:
    return Node(NAMESPACE + name, Kind.ARTIFACT, value)


def _process(name: str, pname: str | None = None, note: str | None = None) -> Node:
    notes = (Annotation(note, literal("no space left")),) if note else ()
    return Node(
        NAMESPACE + name, Kind.PROCESS, pname=pname and NAMESPACE + pname, annotations=notes
    )


def _edge(
    relation: Relation, effect: str, cause: str, role: str | None = None, account: str = "main"
) -> Edge:
    return Edge(relation, NAMESPACE + effect, NAMESPACE + cause, role, (NAMESPACE + account,))


def _run(name: str, parts: Iterable[Node | Edge]) -> Graph:
    parts = list(parts)
    nodes = (part for part in parts if isinstance(part, Node))
    return Graph.of(NAMESPACE + name, nodes, (part for part in parts if isinstance(part, Edge)))


def _one_fact_apart() -> Iterator[Graph]:
    """For Q20 to Q22: a run, its equal, and a run for each kind of fact that can differ."""
    base: list[Node | Edge] = [
        _artifact("input", literal(1)),
        _artifact("option", literal("fast")),
        _process("first", "_tool"),
        _edge(USED, "first", "input"),
        _edge(USED, "first", "option"),
        _edge(USED, "second", "middle"),
        _edge(GENERATED, "middle", "first"),
        _edge(CONTROLLED, "first", "_operator"),
        _edge(DERIVED, "output", "middle"),
    ]
    # Of two parts with one name, the first gives the value.
    changes: dict[str, list[Node | Edge]] = {
        "plain": [],
        "more-artifacts": [_artifact("spare")],
        "more-processes": [_process("spare")],
        "more-agents": [Node(NAMESPACE + "_visitor", Kind.AGENT)],
        "more-uses": [_edge(USED, "second", "input")],
        "more-generations": [_edge(GENERATED, "output", "second")],
        "more-controls": [_edge(CONTROLLED, "second", "_operator")],
        "more-triggers": [_edge(TRIGGERED, "second", "first")],
        "more-derivations": [_edge(DERIVED, "middle", "input")],
        "other-value": [_artifact("option", literal("Fast"))],
        "other-language": [_artifact("option", literal("fast", language="en"))],
        "other-datatype": [_artifact("input", literal("1"))],
        "other-number-type": [_artifact("input", literal(Decimal("1.0")))],
        "other-name": [_process("first", "_otherTool")],
        "last-in-window": [],
        "past-the-window": [],
    }
    return (_run(name, [*change, *base]) for name, change in changes.items())


def _values() -> Iterator[Node | Edge]:
    yield from (_artifact(f"odd{n}", value) for n, value in enumerate(_ODD_VALUES))
    for n, (effect, cause) in enumerate(_PAIRS):
        yield from (_artifact(f"effect{n}", effect), _artifact(f"cause{n}", cause))
        yield _edge(DERIVED, f"effect{n}", f"cause{n}")


def _negative() -> Iterator[Node]:
    numbers: tuple[int | Decimal, ...] = (-10, -2, Decimal("-2.5"), Decimal("-2.0"), -9)
    return (_artifact(f"number{n}", literal(number)) for n, number in enumerate(numbers))


def _tangle() -> Graph:
    """Two routes, a cycle through two accounts, and counts at the thresholds of Q15 to Q17."""
    parts: list[Node | Edge] = [
        _artifact("alone"),
        _process("_halted", note=ERROR),
        _process("_warned", note=OWN + "warning"),
        Node(NAMESPACE + "_idle", Kind.AGENT),
        *(_edge(DERIVED, f"_{a}", f"_{b}") for a, b in ("db", "dc", "ba", "ca")),
        _edge(DERIVED, "_a", "_d", account="other"),
        _edge(TRIGGERED, "_halted", "_warned"),
        _edge(TRIGGERED, "_warned", "_halted", account="other"),
        _edge(GENERATED, "_b", "_warned"),
        _edge(GENERATED, "_result", "_reader"),
        _edge(USED, "_reader", "_d", "left"),
        _edge(USED, "_reader", "_d", "Left"),
        _edge(USED, "_reader", "_source", "input"),
        _edge(USED, "_halted", "_source", "input"),
        _edge(CONTROLLED, "_reader", "_operator", "owner"),
        _edge(CONTROLLED, "_reader", "_operator", "runner"),
        _edge(CONTROLLED, "_halted", "_busy"),
        _edge(CONTROLLED, "_warned", "_busy"),
    ]
    main, other, third = (NAMESPACE + name for name in ("main", "other", "third"))
    graph = _run("tangle", parts)
    overlaps = ((other, main), (main, third))
    accounts = (*graph.accounts, third)
    return replace(graph, accounts=accounts, overlaps=overlaps, refinements=((main, third),))


def _decoy() -> Iterator[Node | Edge]:
    """Facts about the tangle's nodes, for an engine that strays from the graph that was named."""
    yield from (_artifact("_a", literal(10**18)), _process("_warned", "_tool", ERROR))
    yield from (_edge(DERIVED, "_a", "_source"), _edge(TRIGGERED, "_warned", "_stranger"))
    yield from (_edge(GENERATED, "_source", "_stranger"), _edge(USED, "_stranger", "_result"))
    yield _edge(CONTROLLED, "_stranger", "_idle")


def _chains() -> Iterator[Edge]:
    for relation, name, steps in ((DERIVED, "draft", _DERIVATIONS), (TRIGGERED, "step", _TRIGGERS)):
        names = (f"{name}{n}" for n in range(steps + 1))
        yield from (_edge(relation, effect, cause) for cause, effect in pairwise(names))
    yield _edge(GENERATED, "draft0", "writer")
    yield _edge(USED, "printer", f"draft{_DERIVATIONS}")


@cache
def _plan() -> GenerationPlan:
    compared = list(_one_fact_apart())
    graphs = [*compared, _run("decoy", _decoy()), _run("values", _values())]
    graphs += [_run("negative", _negative()), _tangle(), _run("chains", _chains())]
    templates = [Template(graph) for graph in graphs]
    return GenerationPlan(templates, [1] * len(templates), chosen_window=len(compared) - 1)


class NearMisses(UtpbDataset):
    def __init__(self, form: Vocabulary) -> None:
        super().__init__(f"{form.name}-near-misses", _plan(), form)
        self.disclosures = []
        self.vocabulary = None  # Or reports would set its sizes and times beside the others'.
        # The runs before these are there for the cross-graph queries.
        self.asked_templates = self.plan.templates[-4:]

    def identity(self) -> Mapping[str, object]:
        return {**super().identity(), "vocabulary": self.form.name}


def near_misses(workload: Workload) -> list[NearMisses]:
    """None beside data of the user's own."""
    is_own = workload.templates or workload.settings.get("utpb.settings")
    return [] if is_own else [NearMisses(form) for form in vocabularies_of(workload)]
