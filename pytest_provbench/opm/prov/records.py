"""Has the `prov` package parse a document, and gives its records as PROV-O.

The package is strict, so each format's module first repairs what real systems get wrong.
"""

import gc
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import count
from sys import intern
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from prov import Error as ProvError
from prov.constants import PROV_N_MAP
from prov.identifier import Identifier
from prov.model import Literal, ProvDocument, ProvRecord

from pytest_provbench.answers.terms import RDF_TYPE, XSD, Quad, Term, Triple, blank, iri, literal
from pytest_provbench.opm.prov.names import FORMS, LABEL, PROV
from pytest_provbench.opm.prov.reader import NODE_CLASSES
from pytest_provbench.opm.remarks import NO_END, Remarks
from pytest_provbench.opm.traces.json_values import as_text
from pytest_provbench.opm.traces.names import BASE, encoded, undeclared_namespace
from pytest_provbench.opm.triples import identifier
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.text import shortened

LOOSE_PREFIX, LOOSE = "provbench-loose", "urn:provbench:loose:"
"""The package refuses many a real name, so names pass through it encoded in this namespace."""

_FORMS = {each.influence: each for each in FORMS.values()}
_EVENTS = {PROV[name]: PROV[f"qualified{name}"] for name in ("Start", "End")}
_PROPERTIES = {
    PROV["type"]: RDF_TYPE,
    PROV["label"]: LABEL,
    PROV["role"]: PROV["hadRole"],
    PROV["location"]: PROV["atLocation"],
    PROV["time"]: PROV["atTime"],
    PROV["startTime"]: PROV["startedAtTime"],
    PROV["endTime"]: PROV["endedAtTime"],
    PROV["plan"]: PROV["hadPlan"],
    PROV["activity"]: PROV["hadActivity"],
    PROV["generation"]: PROV["hadGeneration"],
    PROV["usage"]: PROV["hadUsage"],
}
_NODE_CLASSES = {name for names in NODE_CLASSES.values() for name in names}
_TEXT = PROV.prefix + "InternationalizedString"
_LONGEST_CAUSE = 300
_BLOCK = "-provbench-block-"
_BLOCK_NUMBER = re.compile(rf"{_BLOCK}\d+")
_LINE = re.compile(r"(?<=\bline )\d+")
RECORDS_IN_A_PIECE = 1000
UNKNOWN = "-"
"""PROV-N's marker for an argument that is not known. Converters copy it into other formats."""


def block_name(bundle: str, number: int) -> str:
    """The package takes one block for each bundle, so each gets a name of its own until parsed."""
    return f"{bundle}{_BLOCK}{number}"


def resolved(name: str, namespaces: Mapping[str | None, str], remarks: Remarks) -> str:
    """Any name, as one that the package takes. None is the prefix of the default namespace."""
    prefix, colon, local = (name := name.strip()).partition(":")
    if not colon:
        name = (namespaces.get(None) or BASE) + name
    elif prefix != "_":
        namespace = namespaces.get(prefix or None) or undeclared_namespace(prefix, remarks)
        # XML names this namespace without its last character.
        name = (XSD if namespace == XSD[:-1] else namespace) + local
    return _loose(name)


@lru_cache(maxsize=4096)
def _loose(name: str) -> str:
    return f"{LOOSE_PREFIX}:{quote(name, safe='', errors='replace')}"


class DocumentPart(NamedTuple):
    """Some of a document's records, as a whole document."""

    text: str
    lines_before: int = 0
    """What to add to a line's number, to find that line in the user's file."""


def parse_pieces(
    pieces: Iterable[DocumentPart], format: str, source: str, remarks: Remarks, **options: Any
) -> list[Quad]:
    """The package's model takes some fifty times a text's size, so it holds one piece at a time.

    `format` is the package's name for it.
    """
    influences = (blank(f"influence{number}") for number in count())
    quads: list[Quad] = []
    for piece in pieces:
        quads += _quads(_parsed(piece, format, source, remarks, options), influences, remarks)
        gc.collect(0)  # The model is full of cycles, and automatic collection is off meanwhile.
    return quads


def _quads(document: ProvDocument, influences: Iterator[Term], remarks: Remarks) -> Iterator[Quad]:
    for bundle in (document, *document.bundles):
        name = _BLOCK_NUMBER.sub("", _term(bundle.identifier)) if bundle.identifier else None
        for record in bundle.get_records():
            for subject, predicate, value in _triples(record, next(influences), remarks):
                yield subject, predicate, value, name


def _parsed(
    piece: DocumentPart, format: str, source: str, remarks: Remarks, options: Mapping[str, Any]
) -> ProvDocument:
    with warnings.catch_warnings(record=True) as skipped:
        warnings.simplefilter("always")
        try:
            document = ProvDocument.deserialize(content=piece.text, format=format, **options)
        except (ProvError, ValueError, SyntaxError) as error:
            cause = shortened(_as_given(error, piece), _LONGEST_CAUSE).rstrip(".")
            raise InputError(f"{source}: not valid PROV: {cause}. Correct the file.") from None
    for warning in skipped:
        if warning.category.__module__.startswith("prov."):
            example = _as_given(warning.message, piece)
            remarks.add("something that is not valid PROV was passed over", example)
    return document


def _as_given(message: object, piece: DocumentPart) -> str:
    text = _BLOCK_NUMBER.sub("", str(message))
    text = _LINE.sub(lambda line: str(int(line[0]) + piece.lines_before), text, count=1)
    return re.sub(rf"{LOOSE_PREFIX}:([\w%.~-]*)", lambda name: unquote(name[1]), text)


def _triples(record: ProvRecord, influence: Term, remarks: Remarks) -> Iterator[Triple]:
    kind, given = _term(record.get_type()), list(record.formal_attributes)
    if record.is_element():
        subject = _term(record.identifier)
        yield subject, RDF_TYPE, kind
    else:
        subject = influence
        effect, cause = (value and _term(value) for _, value in given[:2])
        keyword = PROV_N_MAP[record.get_type()]
        if kind in _FORMS and not effect:
            remarks.add(NO_END, f"{keyword} from nothing to {identifier(cause or UNKNOWN)}")
            return
        if kind not in _FORMS:
            yield effect or influence, iri(f"{PROV.prefix}{keyword}"), cause or influence
            if effect and kind in _EVENTS and (time := given[-1][1]):
                yield effect, _EVENTS[kind], influence
                yield influence, PROV["atTime"], _term(time)
            return
        yield effect, _FORMS[kind].qualified, influence
        if cause:
            yield influence, _FORMS[kind].cause, cause
        del given[:2]
    for name, value in (*given, *record.extra_attributes):
        # The record says what kind of node it is, whatever its prov:type.
        if value is not None and (term := _term(value)) not in _NODE_CLASSES:
            yield subject, _PROPERTIES.get(key := _term(name), key), intern(term)


def _term(value: Any) -> Term:
    if isinstance(value, Identifier):
        return _resource(value.uri)
    if not isinstance(value, Literal):
        return literal(as_text(value) if isinstance(value, str) else value)
    text = as_text(value.value)
    if value.langtag:
        return f"{literal(text)}@{value.langtag}"
    datatype = _term(value.datatype)[1:-1] if value.datatype else XSD + "string"
    return literal(text, None if datatype == _TEXT else datatype)


@lru_cache(maxsize=4096)
def _resource(uri: str) -> Term:
    name = unquote(uri.removeprefix(LOOSE)) if uri.startswith(LOOSE) else uri
    return intern(encoded(name) if name.startswith("_:") else iri(encoded(name)))
