"""Functions on terms (SPARQL 1.1 Query, 17.4.2), with 1.2's on directions and triple terms."""

import re
from collections.abc import Callable
from functools import partial

from pytest_provbench.answers.iris import NOT_IN_IRI, is_absolute, resolve
from pytest_provbench.answers.terms import RDF, split_triple, triple_term
from pytest_provbench.sparql.open_values import Unknown, one_of
from pytest_provbench.sparql.solutions import Value
from pytest_provbench.sparql.xsd.operands import NOT_LITERALS, Operand, boolean, operand, string

_LANGUAGE = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")
_DOUBTFUL_IN_IRI = re.compile(r"%(?![0-9A-Fa-f]{2})|#[^#]*#|[\[\]\x7f-\x9f]")
_BAD_IRI = "a store need not check an IRI in full"


def make_iri(source: Operand, base: str | None) -> Value:
    if source.kind != "string":
        return source.term if source.kind == "iri" else None
    if NOT_IN_IRI.search(source.text):
        return None
    text = resolve(source.text, base)
    if not is_absolute(text):
        return Unknown(None, "a store chooses the base of a relative IRI if the query has none")
    return one_of((f"<{text}>", None), _BAD_IRI) if _DOUBTFUL_IN_IRI.search(text) else f"<{text}>"


def _of_literal(compute: Callable[[Operand], Value]) -> Callable[[Operand], Value]:
    return lambda term: None if term.kind in NOT_LITERALS else compute(term)


def _with_datatype(text: Operand, datatype: Operand) -> Value:
    if text.kind != "string" or datatype.kind != "iri":
        return None
    if datatype.text in (RDF + "langString", RDF + "dirLangString"):
        return None
    return operand(f"{text.term}^^{datatype.term}").term


def _with_language(text: Operand, language: Operand, direction: Operand | None = None) -> Value:
    if text.kind != "string" or language.kind != "string" or not _LANGUAGE.fullmatch(language.text):
        return None
    if direction is None:
        return f"{text.term}@{language.text.lower()}"
    if direction.term not in ('"ltr"', '"rtl"'):
        return None
    return f"{text.term}@{language.text.lower()}--{direction.text}"


def _triple(subject: Operand, predicate: Operand, value: Operand) -> Value:
    if subject.kind not in ("iri", "blank") or predicate.kind != "iri":
        return None
    return triple_term(subject.term, predicate.term, value.term)


def _part(place: int, triple: Operand) -> Value:
    return split_triple(triple.term)[place] if triple.kind == "triple" else None


OF_TYPE_ALONE: dict[str, Callable[..., Value]] = {
    "ISIRI": lambda term: boolean(term.kind == "iri"),
    "ISBLANK": lambda term: boolean(term.kind == "blank"),
    "ISLITERAL": lambda term: boolean(term.kind not in NOT_LITERALS),
    "ISNUMERIC": lambda term: boolean(term.kind == "number"),
    "ISTRIPLE": lambda term: boolean(term.kind == "triple"),
    "HASLANG": lambda term: boolean(term.tag),
    "HASLANGDIR": lambda term: boolean("--" in term.tag),
    "LANG": _of_literal(lambda term: string(term.tag.partition("--")[0])),
    "LANGDIR": _of_literal(lambda term: string(term.tag.partition("--")[2])),
    "DATATYPE": _of_literal(lambda term: f"<{term.datatype}>"),
}
TERM_FUNCTIONS: dict[str, Callable[..., Value]] = {
    **OF_TYPE_ALONE,
    "SAMETERM": lambda a, b: boolean(a.term == b.term),
    "STR": lambda term: None if term.kind in ("blank", "triple") else string(term.text),
    "STRDT": _with_datatype,
    "STRLANG": _with_language,
    "STRLANGDIR": _with_language,
    "TRIPLE": _triple,
    "SUBJECT": partial(_part, 0),
    "PREDICATE": partial(_part, 1),
    "OBJECT": partial(_part, 2),
}
