"""The OPM Vocabulary, and how we write it.

OPMV has one triple for each edge, so roles and accounts are lost. Values are `rdf:value`, and
labels `rdfs:label`. Of times it keeps the exact ones of use, generation and control. For what it
lacks we add `pb:persistentName`, `pb:error`, and multi-step edges such as `pb:usedStar`.
"""

from collections.abc import Iterator
from dataclasses import replace

from pytest_provbench.answers.terms import (
    RDF,
    RDF_TYPE,
    RDFS,
    XSD,
    Namespace,
    Term,
    Triple,
    iri,
    is_literal,
    literal,
    text_of,
)
from pytest_provbench.opm.model import (
    ERROR,
    MULTI_STEP,
    OWN,
    Annotation,
    Edge,
    Graph,
    Kind,
    Node,
    Relation,
    Time,
)
from pytest_provbench.opm.triples import Triples, identifier, stated

OPMV = Namespace("http://purl.org/net/opmv/ns#")
_TIME = Namespace("http://www.w3.org/2006/time#")
_LABEL, _VALUE = iri(RDFS + "label"), iri(RDF + "value")
_VALUE_IN_THE_PAPER = iri(RDF + "label")
_PNAME = iri(OWN + "persistentName")
_SUBPROPERTIES = {
    Relation.DERIVED_FROM: [OPMV["wasEncodedBy"]],
    Relation.CONTROLLED_BY: [OPMV["wasPerformedBy"]],
}


def _property(relation: Relation) -> Term:
    return iri(OWN + relation) if relation in MULTI_STEP else OPMV[relation]


def write_opmv(graph: Graph) -> list[Triple]:
    """The graph's triples, each once."""
    triples: list[Triple] = []
    for node in graph.nodes.values():
        triples += stated(
            iri(node.id),
            (RDF_TYPE, OPMV[node.kind]),
            (_LABEL, node.label and literal(node.label)),
            (_VALUE, node.value),
            (_PNAME, node.pname and literal(node.pname, XSD + "anyURI")),
            (iri(ERROR), node.error),
        )
    triples += ((iri(e.effect), _property(e.relation), iri(e.cause)) for e in graph.edges)
    for number, ((subject, name, process), text) in enumerate(_instants(graph).items(), 1):
        instant = iri(f"{graph.id}-instant{number}")
        triples.append((iri(subject), OPMV[name], instant))
        triples += stated(
            instant,
            (_TIME["inXSDDateTime"], literal(text, XSD + "dateTime")),
            (OPMV["withRespectOf"], process and iri(process)),
        )
    return list(dict.fromkeys(triples))


_Event = tuple[str, str, str | None]
"""The node that has the time, the property, and the process that it is with respect to."""


def _events(edge: Edge) -> list[_Event]:
    """What the edge's `time` and `end` are the times of."""
    match edge.relation:
        case Relation.USED:
            return [(edge.cause, "wasUsedAt", edge.effect)]
        case Relation.GENERATED_BY:
            return [(edge.effect, "wasGeneratedAt", edge.cause)]
        case Relation.CONTROLLED_BY:
            return [(edge.effect, "wasStartedAt", None), (edge.effect, "wasEndedAt", None)]
    return []


def _instants(graph: Graph) -> dict[_Event, str]:
    return {
        event: time.earliest
        for edge in graph.edges
        for event, time in zip(_events(edge), (edge.time, edge.end), strict=False)
        if time and time.exact and time.earliest
    }


def read_nodes(triples: Triples) -> Iterator[Node]:
    for kind in Kind:
        for term in triples.typed(OPMV[kind]):
            values = triples.all(term, _VALUE, _VALUE_IN_THE_PAPER) if kind is Kind.ARTIFACT else []
            errors = filter(is_literal, triples.all(term, iri(ERROR)))
            yield Node(
                identifier(term),
                kind,
                next(filter(is_literal, values), None),
                triples.text(term, _LABEL),
                triples.text(term, _PNAME),
                annotations=tuple(Annotation(ERROR, error) for error in errors),
            )


def read_edges(triples: Triples) -> Iterator[Edge]:
    times: dict[_Event, Time] = {}
    for name in ("wasUsedAt", "wasGeneratedAt", "wasStartedAt", "wasEndedAt"):
        for subject, at in triples.pairs(OPMV[name]):
            if text := text_of(at) if is_literal(at) else triples.text(at, _TIME["inXSDDateTime"]):
                process = triples.one(at, OPMV["withRespectOf"])
                times[identifier(subject), name, process and identifier(process)] = Time.at(text)
    for relation in Relation:
        for effect, cause in triples.links(_property(relation), *_SUBPROPERTIES.get(relation, [])):
            edge = Edge(relation, identifier(effect), identifier(cause))
            found = [times.get(e) or times.get((e[0], e[1], None)) for e in _events(edge)]
            time, end, *_ = *found, None, None
            yield replace(edge, time=time, end=end)
