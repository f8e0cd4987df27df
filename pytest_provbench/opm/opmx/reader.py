"""Reads OPM XML of any version, valid or not. Order, namespaces and letter case do not count."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from pytest_provbench.answers.terms import literal, text_of
from pytest_provbench.opm.model import (
    ENDS,
    ERROR,
    MULTI_STEP,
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
from pytest_provbench.opm.opmx import fields
from pytest_provbench.opm.opmx.annotations import ANNOTATION_TAGS, AnnotationReader, described
from pytest_provbench.opm.opmx.fields import attribute, children, reference, tag_of
from pytest_provbench.opm.opmx.names import REFINED_BY, SECTIONS
from pytest_provbench.opm.remarks import NOT_A_TIME, Remarks
from pytest_provbench.opm.safe_xml import Element, local_name, parse_xml
from pytest_provbench.opm.times import date_time
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import read_text

_KINDS = {kind.lower(): kind for kind in Kind}
_RELATIONS = {relation.lower(): relation for relation in Relation} | {
    relation.lower().replace("star", "_"): relation for relation in MULTI_STEP
}
_SECTIONS = {*SECTIONS.values(), "accounts", "dependencies", "causaldependencies", "annotations"}
_STARTS, _ENDS = ("time", "starttime", "start"), ("endtime", "end")
_ACCOUNT = "Account"


class GraphWithRemarks(NamedTuple):
    graph: Graph
    remarks: tuple[str, ...]
    """A sentence for each kind of thing that was repaired or left out."""


def read_opmx(path: Path, base: str = "") -> GraphWithRemarks:
    """Read a file of OPM XML.

    Each identifier is `base` and an id. A graph without an id is named after its file.
    """
    return parse_opmx(parse_xml(read_text(path), str(path)), str(path), base, path.stem)


def find_graphs(root: Element) -> list[Element]:
    """The root, or the graphs inside a wrapper such as a service's response."""
    if tag_of(root) == "opmgraph":
        return [root]
    return [element for element in root.iter() if tag_of(element) == "opmgraph"]


def parse_opmx(root: Element, source: str, base: str = "", name: str = "graph") -> GraphWithRemarks:
    """`root` comes from `parse_xml`. `name` serves if the graph has no id."""
    graphs = find_graphs(root)
    if not graphs:
        raise InputError(f"{source}: <{local_name(root.tag)}> holds no <opmGraph>. Give OPM XML.")
    if len(graphs) > 1:
        raise InputError(f"{source}: holds {len(graphs)} graphs. Put each in a file of its own.")
    reader = _OpmxReader(graphs[0], base)
    return GraphWithRemarks(reader.graph(name), reader.remarks.sentences())


class _OpmxReader:
    def __init__(self, root: Element, base: str) -> None:
        self._root, self._base, self.remarks = root, base, Remarks()
        self._parts: defaultdict[str, list[Element]] = defaultdict(list)
        self._declared: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()
        self._collect(root)
        self._notes = AnnotationReader(self._parts["annotation"], self.remarks)

    def graph(self, name: str) -> Graph:
        nodes = [(element, self._declare(element)) for element in self._parts["node"]]
        accounts = [(element, self._declare(element)) for element in self._parts["account"]]
        graph = Graph.of(
            self._iri((attribute(self._root, "id") or "").strip() or name),
            self._nodes(nodes),
            self._edges(),
            (account for _, account in accounts),
            self._overlaps(),
            (pair for account in accounts for pair in self._refinements(*account)),
            self._notes.of(self._root),
        )
        self._notes.remark_on_unclaimed()
        return graph

    def _collect(self, parent: Element) -> None:
        """Sorts the elements by what they are, in whichever section they stand."""
        for element in parent:
            tag = tag_of(element)
            if tag in _SECTIONS:
                self._collect(element)
            elif tag in _KINDS or tag in _RELATIONS:
                self._parts["node" if tag in _KINDS else "edge"].append(element)
            elif tag in ("account", "overlaps"):
                self._parts[tag].append(element)
            elif tag not in ANNOTATION_TAGS:
                self.remarks.add_unexpected(element)
            elif parent is not self._root:
                self._parts["annotation"].append(element)

    def _iri(self, id: str) -> str:
        return self._base + re.sub(r"[^\w.:/-]+", lambda m: quote(m[0]), id) if self._base else id

    def _declare(self, element: Element) -> str:
        kind = _KINDS.get(tag_of(element), _ACCOUNT)
        if not (id := (attribute(element, "id", "ref") or "").strip()):
            self.remarks.add_at(element, "a node or account without an id was given one")
            id = f"unnamed-{kind.lower()}-{len(self._declared) + 1}"
        if (kind, id) in self._declared:
            self.remarks.add_at(element, "a repeated declaration was merged into the first")
            return self._declared[kind, id]
        return self._name(kind, id, element)

    def _name(self, kind: str, id: str, element: Element) -> str:
        identifier = self._iri(id)
        if kind != _ACCOUNT:
            while identifier in self._taken:
                self.remarks.add_at(element, "nodes of different kinds with one id were told apart")
                identifier += f"-{kind.lower()}"
            self._taken.add(identifier)
        self._declared[kind, id] = identifier
        return identifier

    def _resolve(self, kind: str, id: str, element: Element) -> str:
        for spelling in (id, id.removeprefix("#")):
            if known := self._declared.get((kind, spelling)):
                return known
        if kind != _ACCOUNT and self._iri(id) in self._taken:
            self.remarks.add_at(element, "an edge that ends in the wrong kind of node was kept")
            return self._iri(id)
        self.remarks.add_at(element, f"an undeclared {kind.lower()} was added")
        return self._name(kind, id, element)

    def _accounts(self, element: Element) -> tuple[str, ...]:
        ids = ((reference(child), child) for child in children(element, "account"))
        return tuple(self._resolve(_ACCOUNT, id, child) for id, child in ids if id)

    def _expect(self, element: Element, *tags: str) -> None:
        for child in element:
            if (tag := tag_of(child)) not in tags and tag not in ANNOTATION_TAGS:
                self.remarks.add_unexpected(child)
        if any(local_name(str(name)).lower() not in ("id", "type") for name in element.attrib):
            self.remarks.add_at(element, "an unexpected attribute was left out")

    def _nodes(self, declared: list[tuple[Element, str]]) -> Iterator[Node]:
        for element, identifier in declared:
            self._expect(element, "account")
            node = Node(identifier, _KINDS[tag_of(element)], accounts=self._accounts(element))
            node = described(node, self._notes.of(element))
            yield node if node.kind is Kind.ARTIFACT else _with_own_value(node, element)

    def _edges(self) -> Iterator[Edge]:
        seen: set[object] = set()
        for element in self._parts["edge"]:
            if edge := self._edge(element):
                if edge.key in seen:
                    self.remarks.add_at(
                        element, "an edge was merged into one with its ends and role"
                    )
                seen.add(edge.key)
                yield edge

    def _edge(self, element: Element) -> Edge | None:
        relation = _RELATIONS[tag_of(element)]
        ends = [[*map(reference, children(element, end))] for end in ("effect", "cause")]
        if not all(len(ids) == 1 and ids[0] for ids in ends):
            self.remarks.add_at(element, "an edge without one effect and one cause was left out")
            return None
        (effect,), (cause,) = ends
        kinds = ENDS[relation]
        effect, cause = (
            self._resolve(*end, element) for end in zip(kinds, (effect, cause), strict=True)
        )
        with_role, controlled = relation in WITH_ROLE, relation is Relation.CONTROLLED_BY
        if relation in MULTI_STEP:
            if len(element) > len(ends):
                self.remarks.add_at(element, "all but the ends of a multi-step edge was left out")
            return Edge(relation, effect, cause)
        optional = ["role"] if with_role else []
        if controlled:
            optional += _ENDS
        self._expect(element, "effect", "cause", "account", *_STARTS, *optional)
        return Edge(
            relation,
            effect,
            cause,
            self._role(element) if with_role else None,
            self._accounts(element),
            self._time(element, _STARTS),
            self._time(element, _ENDS) if controlled else None,
            tuple(self._notes.of(element)),
        )

    def _only(self, element: Element, tags: tuple[str, ...]) -> Element | None:
        first = next(found := children(element, *tags), None)
        for extra in found:
            self.remarks.add_unexpected(extra)
        return first

    def _role(self, edge: Element) -> str | None:
        if (role := self._only(edge, ("role",))) is None:
            return None
        if len(role):
            self.remarks.add_at(role, "what is said about a role was left out")
        return attribute(role, "value") or (role.text or "").strip() or None

    def _time(self, edge: Element, tags: tuple[str, ...]) -> Time | None:
        if (time := self._only(edge, tags)) is None:
            return None
        given = {tag_of(child): child.text for child in time}
        bounds: list[str | None] = []
        for name in ("noearlierthan", "nolaterthan"):
            text = attribute(time, "exactlyat", name) or given.get("exactlyat") or given.get(name)
            text = text or (time.text or "").strip()
            bounds.append(date_time(text) if text else None)
            if text and not bounds[-1]:
                self.remarks.add_at(time, NOT_A_TIME)
        return Time(*bounds) if any(bounds) else None

    def _overlaps(self) -> Iterator[Pair]:
        for element in self._parts["overlaps"]:
            match self._accounts(element):
                case (first, second):
                    yield first, second
                case _:
                    self.remarks.add_at(
                        element, "an overlap of other than two accounts was left out"
                    )

    def _refinements(self, element: Element, account: str) -> Iterator[Pair]:
        self._expect(element)
        for key, value in self._notes.of(element):
            if key == REFINED_BY:
                yield account, self._resolve(_ACCOUNT, text_of(value), element)
            else:
                self.remarks.add_at(element, "what is said about an account was left out")


def _with_own_value(node: Node, element: Element) -> Node:
    """Before v1.1, a process or an agent had a value: its name, or a record of its execution."""
    for value in children(element, "value"):
        if not len(value):
            node = replace(node, label=node.label or (value.text or "").strip() or None)
        for record in value:
            node = replace(node, label=node.label or fields.execution_name(record))
            if error := fields.execution_error(record):
                note = Annotation(ERROR, literal(error))
                node = replace(node, annotations=(*node.annotations, note))
    return node
