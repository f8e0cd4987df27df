"""Makes a graph from any format one that every vocabulary can write and every store can load."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from urllib.parse import quote

import pyoxigraph

from pytest_provbench.answers.terms import RDF, Term, literal, split_literal
from pytest_provbench.opm.model import ENDS, OWN, Annotation, Edge, Graph, Kind, Node, Time
from pytest_provbench.opm.remarks import NOT_A_TIME, Remarks
from pytest_provbench.opm.times import date_time

_LANGUAGE = re.compile(r"[a-z]{2,3}(?:-[a-z0-9]{2,8})*")


def one_kind_each(
    nodes: Iterable[Node], edges: Iterable[Edge], remarks: Remarks
) -> tuple[list[Node], list[Edge], dict[str, str]]:
    """PROV lets an agent be an entity too, and OPM does not: it becomes a node of each kind.

    Also returns the identifier that each new one came from.
    """
    kinds: dict[str, Kind] = {}
    origins: dict[str, str] = {}

    def name(id: str, kind: Kind) -> str:
        if kinds.setdefault(id, kind) is kind:
            return id
        remarks.add("a node of two kinds, which OPM forbids, became one of each", id)
        origins[new := f"{id}-as-{kind.lower()}"] = id
        return new

    nodes = [n if (id := name(n.id, n.kind)) == n.id else replace(n, id=id) for n in nodes]
    renamed = []
    for edge in edges:
        effect, cause = map(name, (edge.effect, edge.cause), ENDS[edge.relation])
        same = (effect, cause) == (edge.effect, edge.cause)
        renamed.append(edge if same else replace(edge, effect=effect, cause=cause))
    return nodes, renamed, origins


def repaired(graph: Graph, remarks: Remarks) -> Graph:
    def accounts(ids: Iterable[str]) -> tuple[str, ...]:
        """A bundle is an entity too, but an account is no artifact."""
        return tuple(f"{id}-as-account" if id in graph.nodes else id for id in ids)

    def pairs(old: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
        return [(first, second) for first, second in map(accounts, old)]

    def notes(annotations: Iterable[Annotation]) -> tuple[Annotation, ...]:
        return tuple(Annotation(_key(key), _literal(value, remarks)) for key, value in annotations)

    nodes, edges, _ = one_kind_each(graph.nodes.values(), graph.edges, remarks)
    nodes = [
        n if not (n.value or n.accounts or n.annotations) else Node(
            n.id, n.kind, n.value and _literal(n.value, remarks), n.label, n.pname,
            accounts(n.accounts), notes(n.annotations),
        )
        for n in nodes
    ]  # fmt: skip
    edges = [
        e if _is_sound(e) else Edge(
            e.relation, e.effect, e.cause, e.role, accounts(e.accounts),
            _time(e.time, remarks), _time(e.end, remarks), notes(e.annotations),
        )
        for e in edges
    ]  # fmt: skip
    return Graph.of(
        graph.id, nodes, edges, accounts(graph.accounts),
        pairs(graph.overlaps), pairs(graph.refinements), notes(graph.annotations),
    )  # fmt: skip


def _is_sound(edge: Edge) -> bool:
    """Whether it plainly needs no repair, and so no copy."""
    times = (time for time in (edge.time, edge.end) if time)
    return not (edge.accounts or edge.annotations) and all(
        time.earliest and time.exact and date_time(time.earliest) == time.earliest for time in times
    )


def _time(time: Time | None, remarks: Remarks) -> Time | None:
    if time is None:
        return None
    bounds = [text and date_time(text) for text in time]
    for text, bound in zip(time, bounds, strict=True):
        if text and not bound:
            remarks.add(NOT_A_TIME, text)
    return Time(*bounds) if any(bounds) else None


def _literal(term: Term, remarks: Remarks) -> Term:
    text, datatype, language = split_literal(term)
    if _LANGUAGE.fullmatch(language) if language else _is_datatype(datatype):
        return literal(text, datatype, language)
    remarks.add("a literal with a faulty language or datatype became plain text", term)
    return literal(text)


def _is_datatype(text: str) -> bool:
    return _is_iri(text) and text != RDF + "langString"


def _key(text: str) -> str:
    return text if _is_iri(text) else OWN + quote(text, safe="")


@cache
def _is_iri(text: str) -> bool:
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True
