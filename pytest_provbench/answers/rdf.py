"""RDF files as quads. Reading never opens a network connection."""

import re
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path

import pyoxigraph

from pytest_provbench.answers import limits
from pytest_provbench.answers.pyoxigraph_results import term_of
from pytest_provbench.answers.spelling import Marked
from pytest_provbench.answers.terms import (
    Quad,
    Term,
    blank,
    is_blank,
    map_leaves,
    nquad,
)
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, atomic_writer, format_suffix, read_text

_Format = pyoxigraph.RdfFormat
RDF_FORMATS = {
    ".ttl": _Format.TURTLE,
    ".n3": _Format.TURTLE,  # What people save as N3 is Turtle.
    ".nt": _Format.N_TRIPLES,
    ".nq": _Format.N_QUADS,
    ".trig": _Format.TRIG,
    ".rdf": _Format.RDF_XML,
    ".owl": _Format.RDF_XML,
    ".xml": _Format.RDF_XML,
    ".jsonld": _Format.JSON_LD,
}
LARGEST_FILE = 512 * MEGABYTE
_CHECKS = {_Format.RDF_XML.name: limits.check_xml, _Format.JSON_LD.name: limits.check_json}


def read_quads(path: Path, base: str | None = None, *, as_written: bool = False) -> Iterator[Quad]:
    """A user's RDF file, in the syntax that its ending names.

    `as_written` keeps `^^xsd:string` and the capitals of language tags, for data that goes to a
    store. Two such terms may be equal although their texts differ.
    """
    if (suffix := format_suffix(path)) not in RDF_FORMATS:
        raise InputError(f"{path}: not an RDF file. Name it with one of {', '.join(RDF_FORMATS)}.")
    text = read_text(path, LARGEST_FILE)
    return parse_quads(text, suffix, str(path), base, as_written=as_written)


def parse_quads(
    text: str,
    suffix: str,
    source: str,
    base: str | None = None,
    lenient: bool = False,
    *,
    as_written: bool = False,
) -> Iterator[Quad]:
    """RDF text in the syntax of `suffix`. Errors name `source`."""
    syntax = syntax_of(suffix, text)
    check = _CHECKS.get(syntax.name, limits.check_turtle)
    try:
        check(text)
    except ValueError as error:
        raise InputError(f"{source}: {error}.") from None
    try:
        yield from (_parse_as_written if as_written else _parse)(text, syntax, base, lenient)
    except SyntaxError as error:
        raise InputError(f"{source}: not valid {syntax.name}: {error.msg}") from None


def syntax_of(suffix: str, start: str) -> _Format:
    if suffix == ".owl" and not re.match(r"\s*<(?:[?!]|[\w.:-]+\s)", start):
        return _Format.TURTLE  # Ontologies have this ending in either syntax.
    return RDF_FORMATS[suffix]


def _parse(text: str, syntax: _Format, base: str | None, lenient: bool) -> Iterator[Quad]:
    return map(_terms, pyoxigraph.parse(text, syntax, base_iri=base, lenient=lenient))


def _parse_as_written(
    text: str, syntax: _Format, base: str | None, lenient: bool
) -> Iterator[Quad]:
    try:
        marked = Marked(text, syntax, base)
        quads = _parse(marked.text, syntax, base, lenient)
        yield from map(marked.restored, quads) if marked.is_needed else quads
    except SyntaxError:
        deque(_parse(text, syntax, base, lenient), 0)  # For the error in the user's own words.
        raise


def merged(documents: Iterable[Iterable[Quad]]) -> Generator[Quad, None, None]:
    """The quads of several documents, with blank nodes renumbered so that no two share one."""
    numbers: dict[Term, int] = {}
    taken = 0

    def renamed(term: Term) -> Term:
        if not is_blank(term):
            return term
        return blank(f"b{numbers.setdefault(term, taken + len(numbers))}")

    for quads in documents:
        for quad in quads:
            s, p, o, g = quad
            if s[0] == "_" or "_:" in o or (g and g[0] == "_"):
                yield renamed(s), p, map_leaves(o, renamed), g and renamed(g)
            else:
                yield quad
        taken += len(numbers)
        numbers.clear()


def read_nquads(path: Path) -> Iterator[Quad]:
    """Streams an N-Quads file that we wrote."""
    return map(_terms, pyoxigraph.parse(path=path, format=_Format.N_QUADS, lenient=True))


def parse_nquads(lines: bytes) -> Iterator[Quad]:
    """The same for some lines of such a file."""
    return map(_terms, pyoxigraph.parse(lines, _Format.N_QUADS, lenient=True))


def read_nquads_as_written(path: Path) -> Iterator[Quad]:
    """The same, with each term spelt as in the file, to pass it on to a store."""
    with path.open(encoding="utf-8", newline="\n") as file:
        while lines := file.readlines(MEGABYTE):
            yield from _parse_as_written("".join(lines), _Format.N_QUADS, None, True)


def write_nquads(path: Path, quads: Iterable[Quad]) -> None:
    with atomic_writer(path) as file:
        file.writelines(nquad(quad).encode() for quad in quads)


def _terms(quad: pyoxigraph.Quad) -> Quad:
    graph = quad.graph_name
    name = None if isinstance(graph, pyoxigraph.DefaultGraph) else str(graph)
    return str(quad.subject), str(quad.predicate), term_of(quad.object), name
