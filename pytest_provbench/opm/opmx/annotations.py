"""Reads annotations: embedded or apart, in full or in short, and in the syntax of the drafts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pytest_provbench.answers.terms import literal, text_of
from pytest_provbench.opm.model import Annotation, Kind, Node
from pytest_provbench.opm.opmx.fields import (
    attribute,
    children,
    key_iri,
    literal_in,
    reference,
    tag_of,
)
from pytest_provbench.opm.opmx.names import OPMX
from pytest_provbench.opm.remarks import Remarks
from pytest_provbench.opm.safe_xml import Element

_SHORT_FORMS = ("label", "type", "pname", "profile", "value")
ANNOTATION_TAGS = frozenset({"annotation", *_SHORT_FORMS})
_STANDARD_KEY = re.compile(
    r"http://openprovenance\.org/model/(?:opmx|v1\.1(?:\.a)?)#(label|type|pname|profile|value)"
)
# The drafts named the subject by its kind.
_SUBJECTS = ("localsubject", "externalsubject", "artifact", "process", "agent", "dependency")


class AnnotationReader:
    def __init__(self, apart: Iterable[Element], remarks: Remarks) -> None:
        """`apart` are those that name their subject. Without one, they are about the graph."""
        self._remarks = remarks
        self._apart: defaultdict[str | None, list[Element]] = defaultdict(list)
        for annotation in apart:
            named = [*children(annotation, *_SUBJECTS)]
            named += (child for child in children(annotation, "annotation") if not len(child))
            self._apart[reference(named[0]) if named else None].append(annotation)

    def of(self, subject: Element) -> Iterator[Annotation]:
        found = [child for child in subject if tag_of(child) in ANNOTATION_TAGS]
        found += self._apart.pop((attribute(subject, "id") or "").strip(), ())
        if tag_of(subject) == "opmgraph":
            found += self._apart.pop(None, ())
        for annotation in found:
            yield from self._read(annotation)

    def remark_on_unclaimed(self) -> None:
        for annotations in self._apart.values():
            for annotation in annotations:
                self._remarks.add_at(annotation, "an annotation of no node or edge was left out")

    def _read(self, annotation: Element) -> Iterator[Annotation]:
        tag, parts = tag_of(annotation), {tag_of(child) for child in annotation}
        if tag == "value" and not _is_structured(annotation):
            if _has_content(annotation):
                yield Annotation(OPMX + tag, literal_in(annotation))
            return
        if "account" in parts:
            self._remarks.add_at(annotation, "the accounts of an annotation were left out")
        if parts & (ANNOTATION_TAGS - {"value"}):
            self._remarks.add_at(annotation, "an annotation of an annotation was left out")
        properties = [*self._properties(annotation)]
        if tag == "value":
            for content in children(annotation, "content"):
                own = literal_in(content, attribute(annotation, "encoding"))
                properties = _with_short_form(properties, Annotation(OPMX + tag, own))
        elif tag != "annotation":
            text = attribute(annotation, "value") or (annotation.text or "").strip()
            if text:
                properties = _with_short_form(properties, Annotation(OPMX + tag, literal(text)))
        elif not properties:
            self._remarks.add_at(annotation, "an annotation without a property was left out")
        yield from properties

    def _properties(self, annotation: Element) -> Iterator[Annotation]:
        for element in children(annotation, "property"):
            key = attribute(element, "key", "uri", "name")
            values = [*children(element, "value")]
            if key is None:  # In the drafts, the key is its text and the value stands beside it.
                key, values = element.text or "", values or [*children(annotation, "value")]
            elif not values:
                values = [element]
            if not key.strip() or not values:
                self._remarks.add_at(element, "a property without a key or a value was left out")
                continue
            standard = _STANDARD_KEY.fullmatch(key := key_iri(key))
            for value in values:
                yield Annotation(OPMX + standard[1] if standard else key, literal_in(value))


def _is_structured(value: Element) -> bool:
    """Whether it has OPM's own parts. Before v1.1, a value held any text or XML directly."""
    namespace = value.tag[: -len("value")]
    return any(part.tag.startswith(namespace) for part in children(value, "content", "property"))


def _has_content(value: Element) -> bool:
    """Whether an element holds a value.

    The older schemas require a value, so an empty one without a type stands for none.
    """
    typed = attribute(value, "type", "encoding") is not None
    return typed or len(value) > 0 or bool((value.text or "").strip())


def _with_short_form(properties: list[Annotation], short: Annotation) -> list[Annotation]:
    """A short form's properties only repeat it, in whichever of OPM's namespaces."""
    repeats = ("#" + short.key.removeprefix(OPMX), "#encoding")
    return [short, *(other for other in properties if not other.key.endswith(repeats))]


def described(node: Node, annotations: Iterable[Annotation]) -> Node:
    """The first label, persistent name and value become the node's own. The rest stay as notes."""
    label = pname = value = None
    rest = []
    for annotation in annotations:
        if annotation.key == OPMX + "label" and not label:
            label = text_of(annotation.value)
        elif annotation.key == OPMX + "pname" and not pname:
            pname = text_of(annotation.value)
        elif annotation.key == OPMX + "value" and not value and node.kind is Kind.ARTIFACT:
            value = annotation.value
        else:
            rest.append(annotation)
    return replace(node, value=value, label=label, pname=pname, annotations=tuple(rest))
