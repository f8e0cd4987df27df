"""Reads the small parts of OPM XML, in each spelling that schemas and systems have used."""

import re
from collections.abc import Iterator
from copy import deepcopy
from functools import lru_cache
from urllib.parse import quote

from lxml import etree

from pytest_provbench.answers.iris import NOT_IN_IRI, is_absolute
from pytest_provbench.answers.terms import RDF, XSD, Term, literal
from pytest_provbench.opm.model import OWN
from pytest_provbench.opm.opmx.names import LANGUAGE
from pytest_provbench.opm.safe_xml import Element, local_name

_LANGUAGE_TAG = re.compile(r"[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*")


def tag_of(element: Element) -> str:
    """An element's tag, in lower case and without a namespace."""
    return _folded(element.tag)


@lru_cache(maxsize=1024)
def _folded(name: str) -> str:
    return local_name(name).lower()


def children(element: Element, *tags: str) -> Iterator[Element]:
    return (child for child in element if tag_of(child) in tags)


def attribute(element: Element, *names: str) -> str | None:
    """The value of the first of these attributes that an element has. Give lower-case names."""
    if (exact := element.get(names[0])) is not None:
        return exact
    found = {_folded(name): str(text) for name, text in element.items()}
    return next((found[name] for name in names if name in found), None)


def reference(element: Element) -> str:
    """The id that an element points to. Before v1.1 the attribute was `id`."""
    return (attribute(element, "ref", "id", "idref", "value") or element.text or "").strip()


def _is_iri(text: str) -> bool:
    return is_absolute(text) and not NOT_IN_IRI.search(text)


def key_iri(text: str) -> str:
    """A property that is named by a plain word goes into our namespace."""
    text = text.strip()
    return text if _is_iri(text) else OWN + quote(text, safe="")


def literal_in(element: Element, encoding: str | None = None) -> Term:
    """Nested XML becomes its text."""
    if len(element):
        parts = (part for child in element for part in (_markup(child), child.tail or ""))
        return literal("".join(part.strip() for part in (element.text or "", *parts)))
    text, language = element.text or "", element.get(LANGUAGE, "")
    if _LANGUAGE_TAG.fullmatch(language):
        return literal(text, language=language)
    if datatype := _schema_type(element):
        return literal(text if datatype == XSD + "string" else text.strip(), datatype)
    encoding = re.sub(r"^xsd?:", XSD, encoding or attribute(element, "encoding") or "")
    typed = _is_iri(encoding) and encoding != RDF + "langString"
    return literal(text, encoding if typed else None)


def _schema_type(element: Element) -> str | None:
    prefix, _, name = (attribute(element, "type") or "").strip().rpartition(":")
    usual = XSD if prefix in ("xs", "xsd") else ""
    namespace = element.nsmap.get(prefix or None, usual) if name.isalnum() else ""
    return XSD + name if namespace.rstrip("#") == XSD.rstrip("#") else None


def _markup(element: Element) -> str:
    """Without indentation, or the declarations of namespaces that it does not use."""
    copy = deepcopy(element)
    for part in copy.iter():
        part.text, part.tail = (t if t and t.strip() else None for t in (part.text, part.tail))
    etree.cleanup_namespaces(copy)
    return etree.tostring(copy, encoding="unicode", with_tail=False)


def execution_name(record: Element) -> str | None:
    """The step's name in a workflow system's own record of it, such as VisTrails' moduleExec."""
    if tag_of(record) == "name":
        return (record.text or "").strip() or None
    return attribute(record, "modulename", "groupname", "name", "label")


def execution_error(record: Element) -> str | None:
    failed = attribute(record, "completed") == "-1"
    return attribute(record, "error") or ("failed" if failed else None)
