"""Writes a graph as OPMX.

OPMX has a document for each run, which is valid against the schema of 2010-10-12. A value's
datatype and language are its `encoding` and `xml:lang`, and an unknown role is `undefined`. A
refinement is an annotation of the coarser account with the key `pb:refinedBy`, and an error is one
with the key `pb:error`. A control character that XML 1.0 cannot hold becomes its Unicode picture,
such as ␛, in the data and in the answers.
"""

import re
from collections.abc import Iterable

from lxml import etree

from pytest_provbench.answers.terms import XSD, Term, literal, split_literal
from pytest_provbench.opm.model import (
    UNDEFINED_ROLE,
    WITH_ROLE,
    Annotation,
    Edge,
    Graph,
    Node,
    Relation,
    Time,
)
from pytest_provbench.opm.opmx.names import LANGUAGE, OPMX, REFINED_BY, SECTIONS
from pytest_provbench.opm.safe_xml import Element
from pytest_provbench.support.errors import InputError

_XML_ID = re.compile(r"[^\W\d][\w.-]*")
_PICTURES = {code: 0x2400 + code for code in range(0x20) if chr(code) not in "\t\n\r"}
_STAND_INS = _PICTURES | dict.fromkeys((0xFFFE, 0xFFFF), 0xFFFD)


def xml_text(text: str) -> str:
    """XML 1.0 cannot hold most control characters, so each becomes its picture, such as ␛."""
    return text.translate(_STAND_INS)


def write_opmx(graph: Graph, base: str) -> str:
    """Write a graph as OPM XML.

    Each identifier must be `base` and an XML id. The document holds only the id.
    """

    def xml_id(identifier: str) -> str:
        if identifier.startswith(base) and _XML_ID.fullmatch(name := identifier[len(base) :]):
            return name
        raise InputError(f"{identifier} is not {base} followed by an XML id. Rename it.")

    graph = graph.mapped(xml_id)
    root = etree.Element(f"{{{OPMX}}}opmGraph", id=graph.id, nsmap={None: OPMX})  # type: ignore[dict-item]
    accounts = _add(root, "accounts")
    for account in graph.accounts:
        finer = (literal(fine) for coarse, fine in graph.refinements if coarse == account)
        _annotate(_add(accounts, "account", id=account), (Annotation(REFINED_BY, f) for f in finer))
    for pair in graph.overlaps:
        _refer(_add(accounts, "overlaps"), pair)
    for kind, name in SECTIONS.items():
        section = _add(root, name)
        for node in graph.nodes_of(kind):
            _write_node(section, node)
    dependencies = _add(root, "dependencies")
    for edge in graph.edges:
        _write_edge(dependencies, edge)
    _annotate(root, graph.annotations)
    text = etree.tostring(root, encoding="unicode", pretty_print=True)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'


def _add(parent: Element, tag: str, **attributes: str | None) -> Element:
    given = {name: xml_text(text) for name, text in attributes.items() if text is not None}
    return etree.SubElement(parent, f"{{{OPMX}}}{tag}", given)


def _refer(parent: Element, accounts: Iterable[str]) -> None:
    for account in accounts:
        _add(parent, "account", ref=account)


def _write_node(section: Element, node: Node) -> None:
    element = _add(section, node.kind.lower(), id=node.id)
    _refer(element, node.accounts)
    # The schema wants a property even in the short forms of an annotation.
    for name, text in (("label", node.label), ("pname", node.pname)):
        if text:
            _write_property(_add(element, name, value=text), OPMX + name, literal(text))
    if node.value:
        value = _add(element, "value", encoding=split_literal(node.value).datatype)
        _write_property(value, OPMX + "value", node.value)
        _write_text(_add(value, "content"), node.value)
    _annotate(element, node.annotations)


def _write_edge(dependencies: Element, edge: Edge) -> None:
    element = _add(dependencies, edge.relation)
    _add(element, "effect", ref=edge.effect)
    if edge.relation in WITH_ROLE:
        _add(element, "role", value=edge.role or UNDEFINED_ROLE)
    _add(element, "cause", ref=edge.cause)
    _refer(element, edge.accounts)
    first = "startTime" if edge.relation is Relation.CONTROLLED_BY else "time"
    _write_time(element, first, edge.time)
    _write_time(element, "endTime", edge.end)
    _annotate(element, edge.annotations)


def _write_time(edge: Element, tag: str, time: Time | None) -> None:
    if time and time.exact:
        _add(edge, tag, exactlyAt=time.earliest)
    elif time:
        _add(edge, tag, noEarlierThan=time.earliest, noLaterThan=time.latest)


def _annotate(element: Element, annotations: Iterable[Annotation]) -> None:
    for key, value in annotations:
        _write_property(_add(element, "annotation"), key, value)


def _write_property(annotation: Element, key: str, value: Term) -> None:
    # Not xsi:type, which knows only XML Schema's types, and makes an ill-formed value invalid.
    datatype = split_literal(value).datatype
    encoding = None if datatype == XSD + "string" else datatype
    _write_text(_add(_add(annotation, "property", key=key), "value", encoding=encoding), value)


def _write_text(element: Element, value: Term) -> None:
    text, _, language = split_literal(value)
    element.text = xml_text(text)
    if language:
        element.set(LANGUAGE, language)
