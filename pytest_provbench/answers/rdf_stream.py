"""An RDF file of any size as quads, with each term as it is written."""

import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO, cast

import pyoxigraph

from pytest_provbench.answers import limits
from pytest_provbench.answers.other_syntaxes import parse_rdf_json, parse_trix
from pytest_provbench.answers.rdf import LARGEST_FILE, RDF_FORMATS, parse_quads, syntax_of
from pytest_provbench.answers.spelling import Marks
from pytest_provbench.answers.terms import Quad
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import GIGABYTE, format_suffix, read_text
from pytest_provbench.support.progress import Progress
from pytest_provbench.support.text import shortened
from pytest_provbench.support.text_stream import ending_with, text_pieces

LARGEST_STREAM = 64 * GIGABYTE
_OTHER_ENDINGS = {
    ".turtle": ".ttl",
    ".ntriples": ".nt",
    ".nquads": ".nq",
    ".rdfs": ".rdf",
    ".rdfxml": ".rdf",
    ".json-ld": ".jsonld",
}
DATA_SUFFIXES = (*RDF_FORMATS, ".trix", ".rj", ".json", *_OTHER_ENDINGS)
_Format = pyoxigraph.RdfFormat
_TRIX = re.compile(
    r"\s*+(?:<\?.*?\?>\s*+|<!--.*?-->\s*+|<!\w[^>]*>\s*+)*+<(?:\w+:)?(?i:trix)[\s>]", re.DOTALL
)
_QUADS_AT_A_TIME = 1000
_LONGEST_MESSAGE = 300


def stream_quads(path: Path, base: str | None, state: Progress | None = None) -> Iterator[Quad]:
    """Only the two syntaxes in JSON are read whole, and so have a lower limit."""
    suffix = _OTHER_ENDINGS.get(format_suffix(path), format_suffix(path))
    try:
        if suffix in (".jsonld", ".json", ".rj"):
            yield from _from_json(read_text(path, LARGEST_FILE), suffix, str(path), base)
            return
        pieces = text_pieces(path, LARGEST_STREAM, state)
        start = next(pieces)
        pieces = chain([start], pieces)
        if suffix == ".trix" or (suffix == ".xml" and _TRIX.match(start)):
            yield from parse_trix(_checked(pieces, _Format.RDF_XML), base)
            return
        syntax = syntax_of(suffix, start)
        try:
            yield from _parse(_checked(pieces, syntax), syntax, base)
        except SyntaxError as error:
            message = shortened(_fault_in(path, syntax, base) or error.msg, _LONGEST_MESSAGE)
            raise InputError(f"{path}: not valid {syntax.name}: {message}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        raise InputError(f"{path}: a term is longer than the limit of 16 MB. Shorten it.") from None


def _from_json(text: str, suffix: str, source: str, base: str | None) -> Iterator[Quad]:
    if suffix == ".rj" or (suffix == ".json" and not re.search(r'"@\w+"\s*:', text)):
        return parse_rdf_json(text, base)
    return parse_quads(text, ".jsonld", source, base, as_written=True)


def _checked(pieces: Iterable[str], syntax: _Format) -> Iterator[str]:
    if syntax == _Format.RDF_XML:
        return limits.checked_xml(ending_with("<", pieces))
    return limits.checked_turtle(ending_with("\n", pieces))


def _parse(pieces: Iterable[str], syntax: _Format, base: str | None) -> Iterator[Quad]:
    marks = Marks(syntax)
    quads = pyoxigraph.parse(_as_file(map(marks.added, pieces)), syntax, base_iri=base)
    # Printing whole quads and splitting the lines is much quicker than asking for each term.
    while lines := "\n".join(map(str, islice(quads, _QUADS_AT_A_TIME))):
        yield from map(_split, marks.removed(lines).split("\n"))


def _split(line: str) -> Quad:
    """A quad as pyoxigraph prints it. Only its object can hold a space."""
    subject, predicate, rest = line.split(" ", 2)
    value, _, graph = rest.rpartition(" ")
    if not value or '"' in graph or graph == ")>>":
        return subject, predicate, rest, None
    return subject, predicate, value, graph


def _fault_in(path: Path, syntax: _Format, base: str | None) -> str | None:
    """Reads the file again without marks, for the error in the user's own words and columns."""
    line = 0

    def by_line(pieces: Iterable[str]) -> Iterator[str]:
        """The parser of RDF/XML names no place, so we note how far it has read."""
        nonlocal line
        ends = 0
        for part in chain.from_iterable(piece.splitlines(keepends=True) for piece in pieces):
            line, ends = ends + 1, ends + part.endswith("\n")
            yield part

    pieces = _checked(text_pieces(path, LARGEST_STREAM), syntax)
    if syntax == _Format.RDF_XML:
        pieces = by_line(pieces)
    try:
        deque(pyoxigraph.parse(_as_file(pieces), syntax, base_iri=base), 0)
    except SyntaxError as error:
        return f"line {line}: {error.msg}" if line else error.msg
    return None


class _PieceFile(io.RawIOBase):
    def __init__(self, pieces: Iterable[str]) -> None:
        self._pieces, self._piece = filter(None, pieces), io.BytesIO()

    def read(self, size: int = -1, /) -> bytes:
        if data := self._piece.read(size):
            return data
        self._piece = io.BytesIO(next(self._pieces, "").encode())
        return self._piece.read(size)


def _as_file(pieces: Iterable[str]) -> IO[bytes]:
    return cast("IO[bytes]", _PieceFile(pieces))
