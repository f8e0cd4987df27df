"""The graph in RDF quads, whether they are OPMV, OPMO, PROV-O or a mixture."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pytest_provbench.answers.terms import RDF_TYPE, Quad, is_blank, is_literal, text_of
from pytest_provbench.opm import opmo
from pytest_provbench.opm.model import ONE_STEP, Edge, Graph
from pytest_provbench.opm.opmo import OPMO
from pytest_provbench.opm.opmv import OPMV
from pytest_provbench.opm.prov import reader as prov
from pytest_provbench.opm.prov.names import PROV
from pytest_provbench.opm.remarks import NO_END, TO_A_LITERAL, Remarks
from pytest_provbench.opm.traces.dialects import standard
from pytest_provbench.opm.traces.names import BASE, last_part
from pytest_provbench.opm.traces.repairs import one_kind_each
from pytest_provbench.opm.traces.tracked_triples import TrackedTriples
from pytest_provbench.opm.triples import identifier

_MEMBERSHIP = {OPMO[name] for name in ("hasAccount", "hasDependency", "hasConstituent")}


def read_rdf(quads: list[Quad], remarks: Remarks) -> tuple[str, Graph]:
    """The names of its vocabularies, and the graph. It empties `quads`, to free their memory."""
    for place, quad in enumerate(quads):
        quads[place] = standard(quad)
    vocabularies, triples = _vocabularies(quads), TrackedTriples(quads)
    blanks = {identifier(t): t for s, _, o, _ in quads for t in (s, o) if is_blank(t)}
    quads.clear()
    whole = opmo.read_opmo(triples, BASE + "graph")
    declared = [*opmo.read_nodes(triples), *prov.read_nodes(triples)]
    edges = _combined(whole.edges, [*prov.read_edges(triples, remarks)])
    accounts = [*whole.accounts, *prov.read_accounts(triples)]
    nodes, edges, origins = one_kind_each(declared, edges, remarks)
    graph = Graph.of(whole.id, nodes, edges, accounts, whole.overlaps, whole.refinements)

    typed, described = {node.id for node in declared}, []
    for node in graph.nodes.values():
        origin = origins.get(node.id, node.id)
        term = blanks.get(origin) or f"<{origin}>"
        if origin not in typed:
            remarks.add("a node without an OPM or PROV type was typed by its edges", node.id)
            read = opmo.read_node(triples, term, node.kind)
            node = read if read.id == node.id else replace(read, id=node.id)
        node = prov.described(node, term, triples)
        if notes := triples.annotations(term, types=True):
            node = replace(node, annotations=(*node.annotations, *notes))
        described.append(node)
    if len(triples.typed(OPMO["OPMGraph"])) > 1 or (whole.edges and triples.several_graphs):
        remarks.add("several graphs were merged into one")
    _remark_on_the_rest(triples, remarks)
    del triples, blanks
    graph = replace(graph, nodes={}, annotations=whole.annotations).extended(described)
    return vocabularies, graph


def _combined(first: Sequence[Edge], second: Sequence[Edge]) -> list[Edge]:
    """A file may state an edge in two vocabularies, and give its role in just one."""

    def beside(edges: Sequence[Edge], others: Sequence[Edge]) -> Iterator[Edge]:
        roles = {other.key[:3]: other.role for other in others if other.role}
        for edge in edges:
            role = None if edge.role or not roles else roles.get(edge.key[:3])
            yield replace(edge, role=role) if role else edge

    return [*beside(first, second), *beside(second, first)]


def _vocabularies(quads: Sequence[Quad]) -> str:
    terms = {value if predicate == RDF_TYPE else predicate for _, predicate, value, _ in quads}
    names = {"OPMO": OPMO, "OPMV": OPMV, "PROV-O": PROV}
    used = [name for name, n in names.items() if any(t.startswith(f"<{n.prefix}") for t in terms)]
    return " and ".join(name for name in used if name != "OPMV" or "OPMO" not in used)


def _remark_on_the_rest(triples: TrackedTriples, remarks: Remarks) -> None:
    for term in _edges_without_ends(triples):
        remarks.add(NO_END, identifier(term))
    left_out: Counter[str] = Counter()
    for subject, predicate, value in triples.unread():
        if triples.is_link(predicate):
            example = f"{identifier(subject)} {text_of(predicate)} {value}"
            remarks.add(TO_A_LITERAL, example)
        elif predicate == RDF_TYPE:
            if not value.startswith(f"<{PROV.prefix}"):
                left_out[f"a {last_part(text_of(value))}"] += 1
        elif predicate not in _MEMBERSHIP:
            left_out[last_part(text_of(predicate))] += 1
    remarks.add_counts("statements that OPM has no place for were left out", left_out)


def _edges_without_ends(triples: TrackedTriples) -> Iterator[str]:
    for name in map(opmo.class_name, ONE_STEP):
        for term in triples.typed(OPMO[name]):
            ends = (triples.one(term, OPMO[end + name], OPMO[end]) for end in ("effect", "cause"))
            if not all(end and not is_literal(end) for end in ends):
                yield term
