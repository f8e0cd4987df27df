"""Writes PROV-O.

In PROV-O, each edge is one direct triple. It is also written in qualified form if it has a role, a
time, an account or an annotation. Left out are intervals, the times of triggers and derivations,
all but the first value of an annotation's key, and annotations whose key is a property that the
mapping itself uses.
"""

from collections.abc import Iterable, Iterator, Mapping

from pytest_provbench.answers.terms import RDF_TYPE, XSD, Term, Triple, iri, literal
from pytest_provbench.opm.model import (
    MULTI_STEP,
    Annotation,
    Edge,
    Graph,
    Node,
    Relation,
    Time,
)
from pytest_provbench.opm.prov.names import CLASSES, FORMS, LABEL, OURS, PROV, TIMED
from pytest_provbench.opm.triples import stated

_Statement = tuple[Term, Term | None]
_RESERVED = {
    *(term for form in FORMS.values() for term in form),
    *(PROV[name] for name in ("value", "hadRole", "atTime")),
    *(OURS[name] for name in ("persistentName", "ordinal", "account", "overlaps", "refines")),
    *(OURS[relation] for relation in MULTI_STEP),
    RDF_TYPE,
    LABEL,
}
"""An annotation with such a key would pass for part of the graph."""


def write_prov(graph: Graph, every_value: bool = False) -> list[Triple]:
    """The graph's triples, each once. Influences and roles are named after the graph.

    Of an annotation's key it keeps only the first value, unless asked. In a template, two values
    could be replaced by one text, and an instance would lack a triple.
    """
    triples = list(stated(iri(graph.id), *_annotations(graph.annotations, every_value)))
    for account in map(iri, graph.accounts):
        triples += stated(account, (RDF_TYPE, PROV["Bundle"]), (RDF_TYPE, OURS["Account"]))
    triples += ((iri(first), OURS["overlaps"], iri(second)) for first, second in graph.overlaps)
    triples += ((iri(fine), OURS["refines"], iri(coarse)) for coarse, fine in graph.refinements)
    for node in graph.nodes.values():
        triples += _node(node, every_value)
    triples += _starts_and_ends(graph)
    texts = dict.fromkeys(edge.role for edge in graph.edges if edge.role)
    roles = {text: iri(f"{graph.id}-role{number}") for number, text in enumerate(texts, 1)}
    for text, role in roles.items():
        triples += stated(role, (RDF_TYPE, PROV["Role"]), (LABEL, literal(text)))
    triples += _edges(graph, roles, every_value)
    return list(dict.fromkeys(triples))


def _node(node: Node, every_value: bool) -> Iterator[Triple]:
    return stated(
        iri(node.id),
        (RDF_TYPE, CLASSES[node.kind]),
        (LABEL, node.label and literal(node.label)),
        (PROV["value"], node.value),
        (OURS["persistentName"], node.pname and literal(node.pname, XSD + "anyURI")),
        *((OURS["account"], iri(account)) for account in node.accounts),
        *_annotations(node.annotations, every_value),
    )


def _starts_and_ends(graph: Graph) -> Iterator[Triple]:
    """OPM has a start and an end for each agent of a process. PROV has one for the activity."""
    found: dict[tuple[Term, Term], Term] = {}
    for edge in graph.edges_of(Relation.CONTROLLED_BY):
        for name, time in (("startedAtTime", edge.time), ("endedAtTime", edge.end)):
            if instant := _instant(time):
                found.setdefault((iri(edge.effect), PROV[name]), instant)
    return ((*place, instant) for place, instant in found.items())


def _edges(graph: Graph, roles: Mapping[str, Term], every_value: bool) -> Iterator[Triple]:
    details = [_details(edge, roles, every_value) for edge in graph.edges]
    # A direct triple stands for its qualified forms, so a bare edge beside them needs its own.
    qualified = {edge.key[:3] for edge, said in zip(graph.edges, details, strict=True) if said}
    for number, (edge, said) in enumerate(zip(graph.edges, details, strict=True), 1):
        effect, cause = iri(edge.effect), iri(edge.cause)
        if edge.relation in MULTI_STEP:
            yield effect, OURS[edge.relation], cause
            continue
        form = FORMS[edge.relation]
        yield effect, form.direct, cause
        if edge.key[:3] in qualified:
            yield effect, form.qualified, (influence := iri(f"{graph.id}-edge{number}"))
            yield from stated(influence, (RDF_TYPE, form.influence), (form.cause, cause), *said)


def _details(edge: Edge, roles: Mapping[str, Term], every_value: bool) -> list[_Statement]:
    said = [
        (PROV["hadRole"], edge.role and roles[edge.role]),
        (PROV["atTime"], _instant(edge.time) if edge.relation in TIMED else None),
        *((OURS["account"], iri(account)) for account in edge.accounts),
        *_annotations(edge.annotations, every_value),
    ]
    return [statement for statement in said if statement[1]]


def _instant(time: Time | None) -> Term | None:
    return (
        time.earliest and literal(time.earliest, XSD + "dateTime") if time and time.exact else None
    )


def _annotations(annotations: Iterable[Annotation], every_value: bool) -> list[_Statement]:
    kept: dict[object, _Statement] = {}
    for key, value in annotations:
        if iri(key) not in _RESERVED:
            kept.setdefault((key, value) if every_value else key, (iri(key), value))
    return list(kept.values())
