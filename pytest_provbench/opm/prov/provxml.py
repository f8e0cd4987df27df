"""PROV-XML, also with foreign elements, unqualified attributes and undeclared prefixes."""

import re
from collections.abc import Iterator
from typing import cast

from lxml import etree
from prov.constants import (
    ADDITIONAL_N_MAP,
    PROV_ATTRIBUTE_LITERALS,
    PROV_ATTRIBUTE_QNAMES,
    PROV_N_MAP,
)

from pytest_provbench.answers.terms import Quad
from pytest_provbench.opm.opmx.names import LANGUAGE
from pytest_provbench.opm.prov.names import PROV
from pytest_provbench.opm.prov.records import (
    LOOSE,
    LOOSE_PREFIX,
    RECORDS_IN_A_PIECE,
    UNKNOWN,
    DocumentPart,
    block_name,
    parse_pieces,
    resolved,
)
from pytest_provbench.opm.remarks import NOT_A_TIME, Remarks
from pytest_provbench.opm.safe_xml import Element, local_name, parse_xml
from pytest_provbench.opm.times import date_time
from pytest_provbench.opm.traces.names import BASE, undeclared_namespace

_PROV = f"{{{PROV.prefix}}}"
_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
_RECORDS = {_PROV + word for word in (*PROV_N_MAP.values(), *ADDITIONAL_N_MAP.values())}
_BUNDLES = {_PROV + word for word in ("bundle", "bundleContent")}
_TIMES = {_PROV + name.localpart for name in PROV_ATTRIBUTE_LITERALS}
_REFERENCES = {_PROV + name.localpart for name in PROV_ATTRIBUTE_QNAMES}
_NAME_TYPES = ("QName", "QUALIFIED_NAME", "QualifiedName")


def find_documents(root: Element) -> list[Element]:
    """The root, or the documents inside a wrapper such as a service's response."""
    return [e for e in root.iter() if re.search(r"(?:/ns/prov#}|^prov:)document$", str(e.tag))]


def parse_prov_xml(document: Element, source: str, remarks: Remarks) -> list[Quad]:
    """It empties `document`, to free its memory."""
    text = _with_declarations(document, remarks)
    document.clear()
    document = parse_xml(text, source)
    del text
    _repair_container(document, remarks)
    pieces = (DocumentPart(etree.tostring(part, encoding="unicode")) for part in _parts(document))
    return parse_pieces(pieces, "xml", source, remarks)


def _parts(container: Element) -> Iterator[Element]:
    """Containers into which the records of a repaired one are moved, a few at a time."""

    def holding(children: list[Element]) -> Element:
        namespaces = cast("dict[str, str]", container.nsmap)  # Its stubs forget the key None.
        part = etree.Element(container.tag, nsmap=namespaces)
        part.attrib.update(container.items())
        part.extend(children)
        return part

    records = [child for child in container if child.tag != _PROV + "bundleContent"]
    while records:
        yield holding(records[:RECORDS_IN_A_PIECE])
        del records[:RECORDS_IN_A_PIECE]
    for bundle in list(container):
        yield from (holding([part]) for part in _parts(bundle))


def _with_declarations(document: Element, remarks: Remarks) -> str:
    """Its text, on the same lines. An element cannot be given namespaces once it is made."""
    names = (str(name) for element in document.iter() for name in (element.tag, *element.attrib))
    prefixes = {name.partition(":")[0] for name in names if ":" in name and name[0] not in "{:"}
    added = {prefix: undeclared_namespace(prefix, remarks) for prefix in sorted(prefixes)}
    added[LOOSE_PREFIX] = LOOSE
    declarations = "".join(f' xmlns:{p}="{n}"' for p, n in added.items() if p not in document.nsmap)
    text = etree.tostring(document, encoding="unicode", with_tail=False)
    text = re.sub(r"<[^\s/>]+", lambda start: start[0] + declarations, text, count=1)
    text = text.replace('="https://www.w3.org/ns/prov#"', f'="{PROV.prefix}"')
    first_line = cast("int | None", document.sourceline) or 1
    return "\n" * (first_line - 1) + text


def _repair_container(container: Element, remarks: Remarks) -> None:
    for number, element in enumerate(list(container)):
        if element.tag in _BUNDLES and any(child.tag in _RECORDS for child in element):
            element.tag = _PROV + "bundleContent"
            _repair_names(element, remarks)
            if name := element.get(_PROV + "id"):
                element.set(_PROV + "id", block_name(name, number))
            _repair_container(element, remarks)
        elif element.tag in _RECORDS:
            _repair_names(element, remarks)
            for attribute in list(element):
                _repair_attribute(attribute, element, remarks)
        else:
            remarks.add("an element that is no PROV record was left out", _place(element))
            container.remove(element)


def _repair_names(element: Element, remarks: Remarks) -> None:
    for name in ("id", "ref"):
        text = element.attrib.pop(name, "") or element.get(_PROV + name)
        if text:
            element.set(_PROV + name, resolved(str(text), element.nsmap, remarks))
    if datatype := element.get(_TYPE):
        element.set(_TYPE, resolved(datatype, element.nsmap, remarks))


def _repair_attribute(attribute: Element, record: Element, remarks: Remarks) -> None:
    text, datatype = attribute.text or "", local_name(attribute.get(_TYPE, ""))
    named = attribute.get(_PROV + "ref") or attribute.get("ref") or text
    if attribute.tag in _REFERENCES and not len(attribute) and named.strip() in ("", UNKNOWN):
        record.remove(attribute)
    elif attribute.tag in _TIMES:
        attribute.attrib.clear()
        attribute.text = date_time(text)
        if not attribute.text:
            remarks.add(NOT_A_TIME, _place(attribute))
            record.remove(attribute)
    elif datatype in _NAME_TYPES or (attribute.tag in _REFERENCES and text.strip()):
        attribute.attrib.pop(_TYPE, "")
        attribute.set(_PROV + "ref", attribute.get(_PROV + "ref") or text)
    elif len(attribute) and attribute[0].get(_PROV + "ref") is None:
        remarks.add("XML inside an attribute was left out", _place(attribute))
        record.remove(attribute)
    elif attribute.get(LANGUAGE):
        attribute.attrib.pop(_TYPE, "")
    elif datatype and not datatype.lower().endswith("string"):
        attribute.text = text.strip()
    for element in attribute.iter():
        _repair_names(element, remarks)
    if not attribute.tag.startswith("{"):
        attribute.tag = f"{{{BASE}}}{attribute.tag.replace(':', '_')}"
    for name in set(attribute.attrib) - {_PROV + "ref", _TYPE, LANGUAGE}:
        remarks.add("an XML attribute that PROV lacks was left out", _place(attribute))
        del attribute.attrib[name]


def _place(element: Element) -> str:
    return f"<{local_name(element.tag)}> on line {element.sourceline}"
