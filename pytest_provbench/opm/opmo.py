"""The OPM Ontology, and how we write it.

In OPMO, edges are resources with `effectUsed`, `causeUsed` and the like, and nothing of a graph is
lost. A value is an `opmo:avalue` with an `opmo:content`, a persistent name is `opmo:pname`, and an
error is an annotation with the key `pb:error`. For what it lacks we add `pb:overlaps` and
`pb:refines`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from pytest_provbench.answers.terms import (
    RDF_TYPE,
    XSD,
    Namespace,
    Term,
    Triple,
    iri,
    is_literal,
    literal,
)
from pytest_provbench.opm import opmv
from pytest_provbench.opm.model import (
    MULTI_STEP,
    ONE_STEP,
    OWN,
    WITH_ROLE,
    Annotation,
    Edge,
    Graph,
    Kind,
    Node,
    Pair,
    Relation,
    Time,
)
from pytest_provbench.opm.opmv import OPMV
from pytest_provbench.opm.triples import (
    Triples,
    as_literal,
    identifier,
    role_text,
    stated,
)

OPMO = Namespace("http://openprovenance.org/model/opmo#")
_OVERLAPS, _REFINES = iri(OWN + "overlaps"), iri(OWN + "refines")


def class_name(relation: Relation) -> str:
    return relation[0].upper() + relation[1:]


def write_opmo(graph: Graph) -> list[Triple]:
    """The graph's triples, each once. Edges and their parts are named after the graph."""
    whole = iri(graph.id)
    triples = [(whole, RDF_TYPE, OPMO["OPMGraph"])]
    triples += _write_annotations(whole, graph.id, graph.annotations)
    for account in map(iri, graph.accounts):
        triples += [(whole, OPMO["hasAccount"], account), (account, RDF_TYPE, OPMO["Account"])]
    triples += ((iri(first), _OVERLAPS, iri(second)) for first, second in graph.overlaps)
    triples += ((iri(fine), _REFINES, iri(coarse)) for coarse, fine in graph.refinements)
    for number, node in enumerate(graph.nodes.values(), 1):
        triples.append((whole, OPMO[f"has{node.kind}"], iri(node.id)))
        triples += _write_node(node, f"{graph.id}-node{number}")
    for number, edge in enumerate(graph.edges, 1):
        if edge.relation in MULTI_STEP:
            triples.append((iri(edge.effect), OPMO[edge.relation], iri(edge.cause)))
        else:
            triples.append((whole, OPMO["hasDependency"], iri(name := f"{graph.id}-edge{number}")))
            triples += _write_edge(edge, name)
    return list(dict.fromkeys(triples))


def _part(owner: Term, link: str, name: str, kind: str, **fields: Term | None) -> Iterator[Triple]:
    yield owner, OPMO[link], iri(name)
    statements = ((OPMO[field], value) for field, value in fields.items())
    yield from stated(iri(name), (RDF_TYPE, OPMO[kind]), *statements)


def _write_node(node: Node, stem: str) -> Iterator[Triple]:
    yield from stated(
        subject := iri(node.id),
        (RDF_TYPE, OPMV[node.kind]),
        (OPMO["label"], node.label and literal(node.label)),
        (OPMO["pname"], node.pname and literal(node.pname, XSD + "anyURI")),
        *((OPMO["account"], iri(account)) for account in node.accounts),
    )
    if node.value:
        yield from _part(subject, "avalue", f"{stem}-value", "AValue", content=node.value)
    yield from _write_annotations(subject, stem, node.annotations)


def _write_edge(edge: Edge, name: str) -> Iterator[Triple]:
    kind = class_name(edge.relation)
    yield from stated(
        subject := iri(name),
        (RDF_TYPE, OPMO[kind]),
        (OPMO[f"effect{kind}"], iri(edge.effect)),
        (OPMO[f"cause{kind}"], iri(edge.cause)),
        *((OPMO["account"], iri(account)) for account in edge.accounts),
    )
    if edge.role:
        yield from _part(subject, "role", f"{name}-role", "Role", value=literal(edge.role))
    first = "startTime" if edge.relation is Relation.CONTROLLED_BY else "time"
    for link, time in ((first, edge.time), ("endTime", edge.end)):
        if time:
            earliest, latest = (text and literal(text, XSD + "dateTime") for text in time)
            bounds = {"noEarlierThan": earliest, "noLaterThan": latest}
            fields = {"exactlyAt": earliest} if time.exact else bounds
            yield from _part(subject, link, f"{name}-{link}", "OTime", **fields)
    yield from _write_annotations(subject, name, edge.annotations)


def _write_annotations(owner: Term, stem: str, notes: Iterable[Annotation]) -> Iterator[Triple]:
    for number, (key, value) in enumerate(notes, 1):
        name = f"{stem}-annotation{number}"
        yield from _part(owner, "annotation", name, "Annotation")
        yield from _part(
            iri(name), "property", f"{name}-property", "Property", key=iri(key), value=value
        )


def read_opmo(triples: Triples, id: str) -> Graph:
    """Read a graph from OPMO triples.

    Also reads plain OPMV edges, which some systems mix in. `id` serves if the graph has none.
    """
    whole = next(iter(triples.typed(OPMO["OPMGraph"])), iri(id))
    edges = list(_read_edges(triples))
    reified = {(edge.relation, edge.effect, edge.cause) for edge in edges}
    edges += (e for e in opmv.read_edges(triples) if (e.relation, e.effect, e.cause) not in reified)
    for relation in MULTI_STEP:
        edges += (Edge(relation, *pair) for pair in _read_pairs(triples, OPMO[relation]))
    return Graph.of(
        identifier(whole),
        read_nodes(triples),
        edges,
        map(identifier, triples.typed(OPMO["Account"])),
        _read_pairs(triples, _OVERLAPS),
        [(coarse, fine) for fine, coarse in _read_pairs(triples, _REFINES)],
        _read_annotations(triples, whole),
    )


def _read_pairs(triples: Triples, predicate: Term) -> list[Pair]:
    return [(identifier(first), identifier(second)) for first, second in triples.links(predicate)]


def _resources(triples: Triples, subject: Term, *names: str) -> tuple[str, ...]:
    terms = triples.all(subject, *(OPMO[name] for name in names))
    return tuple(dict.fromkeys(identifier(term) for term in terms if not is_literal(term)))


def read_nodes(triples: Triples) -> Iterator[Node]:
    """The nodes that the triples declare. One may come more than once."""
    for kind in Kind:
        members = [member for _, member in triples.links(OPMO[f"has{kind}"])]
        for term in dict.fromkeys(triples.typed(OPMV[kind]) + members):
            yield read_node(triples, term, kind)
    yield from opmv.read_nodes(triples)


def read_node(triples: Triples, term: Term, kind: Kind) -> Node:
    content = triples.one(triples.one(term, OPMO["avalue"]), OPMO["content"])
    return Node(
        identifier(term),
        kind,
        content and as_literal(content) if kind is Kind.ARTIFACT else None,
        triples.text(term, OPMO["label"]),
        triples.text(term, OPMO["pname"]),
        _resources(triples, term, "account"),
        _read_annotations(triples, term),
    )


def _read_edges(triples: Triples) -> Iterator[Edge]:
    for relation in ONE_STEP:
        kind = class_name(relation)
        untyped = [term for term, _ in triples.links(OPMO[f"effect{kind}"])]
        for term in dict.fromkeys(triples.typed(OPMO[kind]) + untyped):
            role = triples.one(term, OPMO["role"]) if relation in WITH_ROLE else None
            text = role and role_text(triples, role, OPMO["value"], OPMO["label"])
            edge = Edge(
                relation, "", "", text, _resources(triples, term, "account"),
                _read_time(triples, term, "time", "startTime"),
                _read_time(triples, term, "endTime"),
                _read_annotations(triples, term),
            )  # fmt: skip
            for effect in _resources(triples, term, f"effect{kind}", "effect"):
                for cause in _resources(triples, term, f"cause{kind}", "cause"):
                    yield replace(edge, effect=effect, cause=cause)


def _read_time(triples: Triples, edge: Term, *links: str) -> Time | None:
    term = triples.one(edge, *(OPMO[link] for link in links))
    time = Time(
        triples.text(term, OPMO["exactlyAt"], OPMO["noEarlierThan"]),
        triples.text(term, OPMO["exactlyAt"], OPMO["noLaterThan"]),
    )
    return time if any(time) else None


def _read_annotations(triples: Triples, owner: Term) -> tuple[Annotation, ...]:
    return tuple(
        Annotation(key, as_literal(value))
        for annotation in triples.all(owner, OPMO["annotation"])
        for pair in triples.all(annotation, OPMO["property"])
        for key in _resources(triples, pair, "key")
        for value in triples.all(pair, OPMO["value"])
    )
