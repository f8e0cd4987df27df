"""Between our terms and rdflib's nodes, which both reasoners work on."""

from collections.abc import Iterable, Iterator
from functools import cache

from rdflib.term import BNode, Literal, Node, URIRef

from pytest_provbench.answers.terms import (
    XSD,
    Term,
    Triple,
    blank,
    is_blank,
    is_iri,
    literal,
    split_literal,
)


def to_term(node: Node) -> Term:
    if isinstance(node, Literal):
        return literal(str(node), node.datatype and str(node.datatype), node.language)
    return blank(str(node)) if isinstance(node, BNode) else f"<{node}>"


def to_node(term: Term) -> Node:
    if is_iri(term):
        return URIRef(term[1:-1])
    if is_blank(term):
        return BNode(term[2:])
    text, datatype, language = split_literal(term)
    if language or datatype == XSD + "string":
        return Literal(text, language)
    return Literal(text, datatype=datatype, normalize=False)


def to_nodes(triples: Iterable[Triple]) -> Iterator[tuple[Node, Node, Node]]:
    node = cache(to_node)
    return ((node(s), node(p), node(o)) for s, p, o in triples)


def to_terms(triples: Iterable[tuple[Node, Node, Node]]) -> Iterator[Triple]:
    return ((to_term(s), to_term(p), to_term(o)) for s, p, o in triples)
