"""RDF terms, held as their N-Triples text: cheap to make, hash, sort and send."""

import re
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from pytest_provbench.answers.iris import NOT_IN_IRI
from pytest_provbench.support.errors import InputError

Term: TypeAlias = str
Row: TypeAlias = tuple[Term | None, ...]
"""One solution. None stands for an unbound variable."""
Triple: TypeAlias = tuple[Term, Term, Term]
Quad: TypeAlias = tuple[Term, Term, Term, Term | None]
"""Subject, predicate, object, and graph. None stands for the default graph."""

XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
RDF_TYPE = f"<{RDF}type>"

STRING = (
    r'''"""(?:[^"\\]|\\[\s\S]|"(?!""))*+(?:""")?|"(?:[^"\\\n]|\\.)*+"?'''
    r"|'''(?:[^'\\]|\\[\s\S]|'(?!''))*+(?:''')?|'(?:[^'\\\n]|\\.)*+'?"
)
"""Matches a string of SPARQL or Turtle in linear time, even one that is never closed."""

_NAMED_ESCAPES = {"\b": "b", "\t": "t", "\n": "n", "\f": "f", "\r": "r", '"': '"', "\\": "\\"}
_ESCAPES = {code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F)} | {
    ord(character): "\\" + name for character, name in _NAMED_ESCAPES.items()
}
_UNESCAPES = {name: character for character, name in _NAMED_ESCAPES.items()}
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.DOTALL)
_LANGUAGE = re.compile(r"[A-Za-z]+(?:--?[A-Za-z0-9]+)*")
_IN_TRIPLE = re.compile(r'<<\(|<[^>]*+>|"(?:[^"\\]|\\.)*+"[^ ]*+|[^ ]++', re.DOTALL)


def iri(text: str) -> Term:
    """The term for an IRI. Text that could break out of a query raises InputError.

    Args:
        text: The IRI, without angle brackets.

    >>> iri("http://example.org/ada")
    '<http://example.org/ada>'
    """
    if bad := NOT_IN_IRI.search(text):
        raise InputError(f"{text!r} is not an IRI: percent-encode its {bad[0]!r}.")
    return f"<{text}>"


class Namespace:
    """`OPMV["used"]` is that property's term."""

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self._terms: dict[str, Term] = {}

    def __getitem__(self, name: str) -> Term:
        return self._terms.get(name) or self._terms.setdefault(name, iri(self.prefix + name))


def blank(label: str) -> Term:
    return f"_:{label}"


def literal(
    value: str | bool | int | float | Decimal | datetime,
    datatype: str | None = None,
    language: str | None = None,
    direction: str | None = None,
) -> Term:
    """The term for a literal, as N-Triples text.

    Args:
        value: Its value, whose Python type gives the datatype unless one is named.
        datatype: The IRI of its datatype, without angle brackets.
        language: Its language tag, such as `en`.
        direction: The base direction of a text with a language: `ltr` or `rtl`.

    >>> literal(7)
    '"7"^^<http://www.w3.org/2001/XMLSchema#integer>'
    >>> literal("chat", language="fr")
    '"chat"@fr'
    >>> literal("salaam", language="ar", direction="rtl")
    '"salaam"@ar--rtl'
    """
    text, natural = _lexical_form(value)
    quoted = f'"{text.translate(_ESCAPES)}"'
    if direction:
        if direction not in ("ltr", "rtl") or not language:
            raise InputError(f"{direction!r} is no direction. Give ltr or rtl, and a language.")
        language = f"{language.partition('--')[0]}--{direction}"
    if language:
        if not _LANGUAGE.fullmatch(language):
            raise InputError(f"{language!r} is not a language tag. Write it as en or en-GB.")
        return f"{quoted}@{language.lower()}"
    datatype = datatype or XSD + natural
    return quoted if datatype == XSD + "string" else f"{quoted}^^{iri(datatype)}"


def _lexical_form(value: str | bool | int | float | Decimal | datetime) -> tuple[str, str]:
    match value:
        case str():
            return value, "string"
        case bool():
            return str(value).lower(), "boolean"
        case int():
            return str(value), "integer"
        case float():
            return repr(value).replace("inf", "INF").replace("nan", "NaN"), "double"
        case Decimal():
            return f"{value:f}", "decimal"
        case datetime():
            return value.isoformat().replace("+00:00", "Z"), "dateTime"
    raise TypeError(f"{type(value).__name__} has no RDF literal")


class Literal(NamedTuple):
    text: str
    datatype: str
    language: str | None
    """All that follows the `@`, as in `ar--rtl`, so that `literal(*parts)` loses nothing."""

    @property
    def tag(self) -> str | None:
        """The language without the base direction."""
        return self.language and self.language.partition("--")[0]

    @property
    def direction(self) -> str | None:
        return (self.language or "").partition("--")[2] or None


def split_literal(term: Term) -> Literal:
    end = term.rindex('"')
    text, suffix = term[1:end], term[end + 1 :]
    if "\\" in text:
        text = _ESCAPE.sub(_unescape, text)
    if suffix.startswith("@"):
        datatype = "dirLangString" if "--" in suffix else "langString"
        return Literal(text, RDF + datatype, suffix[1:].lower())
    return Literal(text, suffix[3:-1] or XSD + "string", None)


def _unescape(match: re.Match[str]) -> str:
    code = match[1] or match[2]
    return chr(int(code, 16)) if code else _UNESCAPES.get(match[3], match[3])


def triple_term(subject: Term, predicate: Term, value: Term) -> Term:
    return f"<<( {subject} {predicate} {value} )>>"


def split_triple(term: Term) -> Triple:
    """The subject, predicate and object of a triple term."""
    parts, depth, start = [], 0, 0
    for piece in _IN_TRIPLE.finditer(term, 4, len(term) - 4):
        if not depth:
            start = piece.start()
        depth += (piece[0] == "<<(") - (piece[0] == ")>>")
        if not depth:
            parts.append(term[start : piece.end()])
    subject, predicate, value = parts
    return subject, predicate, value


def leaves_of(term: Term) -> list[Term]:
    """The IRIs, blank nodes and literals in a triple term, at any depth, or the term itself."""
    if not is_triple_term(term):
        return [term]
    return [piece for piece in _IN_TRIPLE.findall(term) if piece not in ("<<(", ")>>")]


def map_leaves(term: Term, change: Callable[[Term], Term]) -> Term:
    """The term, with `change` applied to each of `leaves_of(term)`."""
    if not is_triple_term(term):
        return change(term)
    return " ".join(p if p in ("<<(", ")>>") else change(p) for p in _IN_TRIPLE.findall(term))


def blanks_in(term: Term) -> list[Term]:
    """The term if it is a blank node, or the blank nodes in it if it is a triple term."""
    return list(filter(is_blank, leaves_of(term))) if "_:" in term else []


def is_triple_term(term: Term) -> bool:
    return term.startswith("<<")


def is_iri(term: Term) -> bool:
    return term.startswith("<") and not term.startswith("<<")


def is_blank(term: Term) -> bool:
    return term.startswith("_:")


def is_node(term: Term) -> bool:
    """Whether it is an IRI or a blank node, and so can be a subject or name a graph."""
    return is_iri(term) or is_blank(term)


def is_literal(term: Term) -> bool:
    return term.startswith('"')


def text_of(term: Term) -> str:
    """An IRI without brackets, a literal's lexical form, or any other term as it is."""
    if is_literal(term):
        return split_literal(term).text
    return term[1:-1] if is_iri(term) else term


def nquad(quad: Quad) -> str:
    """One line of N-Quads."""
    return " ".join(term for term in quad if term) + " .\n"
