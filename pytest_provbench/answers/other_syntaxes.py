"""TriX and RDF/JSON, which pyoxigraph does not read. Both raise ValueError."""

import json
from collections.abc import Iterable, Iterator
from typing import Any
from xml.parsers import expat

import pyoxigraph

from pytest_provbench.answers import limits
from pytest_provbench.answers.iris import resolve
from pytest_provbench.answers.terms import Quad, Term, blank, is_iri, is_node, triple_term
from pytest_provbench.support.text import shortened

_TRIX_TERMS = ("uri", "id", "plainLiteral", "typedLiteral")
_TRIX_CHILDREN = {
    "": ("TriX", "trix"),
    "TriX": ("graph",),
    "trix": ("graph",),
    "graph": ("uri", "id", "triple"),
    "triple": (*_TRIX_TERMS, "triple"),
}
_LANGUAGE = "http://www.w3.org/XML/1998/namespace lang"
_LONGEST_SHOWN = 80


def parse_trix(pieces: Iterable[str], base: str | None) -> Iterator[Quad]:
    """`pieces` have passed `limits.checked_xml`."""
    reader, parser = _TrixReader(base), expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text.append
    for number, piece in enumerate(pieces):
        try:
            parser.Parse(piece if number else piece.lstrip())
        except (ValueError, expat.ExpatError) as error:
            raise ValueError(f"not valid TriX: line {parser.CurrentLineNumber}: {error}") from None
        yield from reader.quads
        reader.quads.clear()


class _TrixReader:
    def __init__(self, base: str | None) -> None:
        self.quads: list[Quad] = []
        self.text: list[str] = []
        self._base, self._open = base, [""]
        self._attributes: dict[str, str] = {}
        self._graph: Term | None = None
        self._triples: list[list[Term]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(" ")[2]
        if name not in _TRIX_CHILDREN.get(self._open[-1], ()):
            raise ValueError(f"<{name}> cannot stand here")
        self._open.append(name)
        self._attributes = attributes
        self.text.clear()
        if name == "graph":
            self._graph = None
        elif name == "triple":
            self._triples.append([])
            if len(self._triples) > limits.DEEPEST:
                raise limits.too_deep()

    def end(self, _: str) -> None:
        name = self._open.pop()
        if name == "triple":
            terms = self._triples.pop()
            if len(terms) != 3 or not is_iri(terms[1]) or not is_node(terms[0]):
                raise ValueError("a <triple> needs a <uri> or <id>, a <uri>, and one more term")
            if self._triples:
                self._triples[-1].append(triple_term(*terms))
            else:
                self.quads.append((terms[0], terms[1], terms[2], self._graph))
        elif name in _TRIX_TERMS and self._triples:
            self._triples[-1].append(self._term(name))
        elif name in _TRIX_TERMS:
            self._graph = self._term(name)

    def _term(self, name: str) -> Term:
        text, attributes = "".join(self.text), self._attributes
        if name == "uri":
            return _iri(text.strip(), self._base)
        if name == "id":
            return _blank(text.strip())
        return _literal(text, attributes.get("datatype"), attributes.get(_LANGUAGE), self._base)


def parse_rdf_json(text: str, base: str | None) -> Iterator[Quad]:
    limits.check_json(text)
    place = ""
    try:
        # As pairs, because a subject or a predicate that comes twice must not be lost.
        for subject, properties in _pairs(json.loads(text, object_pairs_hook=tuple)):
            place = f"at {shortened(subject, _LONGEST_SHOWN)!r}: "
            node = _blank(subject[2:]) if subject.startswith("_:") else _iri(subject, base)
            for predicate, values in _pairs(properties):
                if not isinstance(values, list):
                    raise ValueError("expected a list of values for each predicate")
                for value in values:
                    yield node, _iri(predicate, base), _json_term(dict(_pairs(value)), base), None
    except ValueError as error:
        raise ValueError(f"not valid RDF/JSON: {place}{error}") from None


def _pairs(value: object) -> tuple[tuple[str, Any], ...]:
    if not isinstance(value, tuple):
        raise ValueError("expected an object")
    return value


def _json_term(value: dict[str, Any], base: str | None) -> Term:
    if all(isinstance(part, str) for part in value.values()):
        match value:
            case {"type": "uri", "value": text}:
                return _iri(text, base)
            case {"type": "bnode", "value": text}:
                return _blank(text.removeprefix("_:"))
            case {"type": "literal", "value": text}:
                return _literal(text, value.get("datatype"), value.get("lang"), base)
    raise ValueError('expected a "value" in quotes, with the "type" uri, bnode or literal')


def _blank(label: str) -> Term:
    """These syntaxes allow any label, and N-Quads does not."""
    return blank(f"x{label.encode().hex()}")


def _iri(text: str, base: str | None) -> Term:
    try:
        return str(pyoxigraph.NamedNode(resolve(text, base)))
    except ValueError as error:
        raise ValueError(f"{shortened(text, _LONGEST_SHOWN)!r} is no IRI: {error}") from None


def _literal(text: str, datatype: str | None, language: str | None, base: str | None) -> Term:
    quoted = str(pyoxigraph.Literal(text))
    if language:
        pyoxigraph.Literal("", language=language)  # It refuses a bad tag.
        return f"{quoted}@{language}"
    return f"{quoted}^^{_iri(datatype, base)}" if datatype else quoted
