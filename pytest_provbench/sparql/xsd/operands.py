"""A term as functions see it: its kind and its value."""

from functools import lru_cache
from typing import Any, NamedTuple

from pytest_provbench.answers.lexical_forms import BOOLEANS, DURATION_TYPES
from pytest_provbench.answers.terms import RDF, XSD, Term, literal, split_literal
from pytest_provbench.sparql.xsd.numbers import RANKS, read_number
from pytest_provbench.sparql.xsd.times import (
    MOMENT_TYPES,
    read_duration,
    read_moment,
)

TRUE, FALSE = literal(True), literal(False)
NOT_LITERALS = ("blank", "iri", "triple")
STRINGS = ("string", "tagged")


class Operand(NamedTuple):
    term: Term
    kind: str
    """One of NOT_LITERALS, STRINGS or MOMENT_TYPES; `number`, `boolean` or `duration`; `invalid`
    for a lexical form that its datatype lacks; or `other` for a datatype that is not known."""
    value: Any
    text: str
    datatype: str = ""
    tag: str = ""
    """The language with its base direction, as in `en--ltr`."""
    rank: int = -1
    """That of a number."""


@lru_cache(maxsize=1 << 16)
def operand(term: Term) -> Operand:
    if term[0] != '"':
        if term[0] == "_" or term[1] == "<":
            return Operand(term, "blank" if term[0] == "_" else "triple", term, term)
        text = term[1:-1]
        return Operand(term, "iri", text, text)
    end = term.rindex('"')
    text = split_literal(term).text if "\\" in term else term[1:end]
    if term.startswith("@", end + 1):
        tag = term[end + 2 :].lower()
        datatype = RDF + ("dirLangString" if "--" in tag else "langString")
        return Operand(term, "tagged", text, text, datatype, tag)
    datatype = term[end + 4 : -1]
    if not datatype or datatype == XSD + "string":
        return Operand(term[: end + 1], "string", text, text, XSD + "string")
    name = type_name(datatype)
    kind, value = _read(text, name)
    if value is None:
        return Operand(term, "invalid", text, text, datatype)
    return Operand(term, kind, value, text, datatype, "", RANKS.get(name, -1))


def _read(text: str, name: str) -> tuple[str, Any]:
    if name in RANKS:
        return "number", read_number(text, name)
    if name in MOMENT_TYPES:
        return name, read_moment(text, name)
    if name == "boolean":
        return name, BOOLEANS.get(text)
    if name == "dateTimeStamp":
        moment = read_moment(text, "dateTime")
        return "dateTime", moment if moment and moment.zone is not None else None
    if name in DURATION_TYPES:
        return "duration", read_duration(text, name)
    return "other", text


def type_name(datatype: str) -> str:
    """The name of a datatype of XML Schema, and nothing for any other."""
    return datatype[len(XSD) :] if datatype.startswith(XSD) else ""


def boolean(value: object) -> Term:
    return TRUE if value else FALSE


def string(text: str, tag: str = "") -> Term:
    is_plain = text.isprintable() and '"' not in text and "\\" not in text
    quoted = f'"{text}"' if is_plain else literal(text)
    return f"{quoted}@{tag}" if tag else quoted


def typed(text: str, name: str) -> Term:
    return f"{string(text)}^^<{XSD}{name}>"
