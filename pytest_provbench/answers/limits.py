"""Refuses text that would make a native parser overflow its stack or fill the memory."""

import re
import sys
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import accumulate
from xml.parsers import expat

from pytest_provbench.answers.terms import STRING
from pytest_provbench.support.files import MEGABYTE

DEEPEST = 100
DEEPEST_XML = 1000
_EXPANSION = 10

_JSON_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_TURTLE_PIECE = re.compile(rf"(<<|>>)|\\.|<[^<>\s]*+>|\#.*|{STRING}")
_LONG_QUOTES = ('"""', "'''")
_ENTITY = re.compile(r"""<!ENTITY(?:\s+([^\s%"'<>]+)\s+("[^"<]*"|'[^'<]*')\s*>)?""")
_REFERENCE = re.compile(r"&([^\s&;#]++);")


def check_json(text: str) -> None:
    """Like the other checks, it raises ValueError."""
    brackets = re.findall(r"[\[\]{}]", _JSON_STRING.sub("", text))
    if max(accumulate(1 if mark in "[{" else -1 for mark in brackets), default=0) > DEEPEST:
        raise too_deep()


def check_turtle(text: str) -> None:
    if text.count("<<") > DEEPEST:
        deque(checked_turtle([text]), 0)


def checked_turtle(pieces: Iterable[str]) -> Iterator[str]:
    """Passes on pieces that end with their lines.

    Triple terms are the only nesting that costs stack, in Turtle and its relatives.
    """
    depth, open_quotes = 0, ""
    for piece in pieces:
        text, open_quotes = open_quotes + piece, ""
        if any(mark in text for mark in ("<<", ">>", *_LONG_QUOTES)):
            for token in _TURTLE_PIECE.finditer(text):
                if token[1]:
                    depth += 1 if token[1] == "<<" else -1
                    if depth > DEEPEST:
                        raise too_deep()
                elif token.end() == len(text) and token[0].startswith(_LONG_QUOTES):
                    open_quotes = token[0][:3]
        yield piece


class _Entities:
    """Ontologies abbreviate namespaces with entities, so those that stay small are allowed."""

    def __init__(self) -> None:
        self._sizes: dict[str, int] = {}
        self._room = MEGABYTE

    def check(self, piece: str) -> None:
        self._room += _EXPANSION * len(piece)
        for name, value in _ENTITY.findall(piece):
            if not name:
                raise ValueError("it declares an XML entity that is not plain text. Write it out")
            self._sizes[name] = min(self._sizes.get(name, 0) + self._expanded(value), sys.maxsize)
        self._room -= self._expanded(piece) if self._sizes else len(piece)
        if self._room < 0:
            raise ValueError(f"its XML entities grow it over {_EXPANSION} times. Write them out")

    def _expanded(self, part: str) -> int:
        uses = Counter(_REFERENCE.findall(part))
        return len(part) + sum(count * self._sizes.get(name, 0) for name, count in uses.items())


def check_xml(text: str) -> None:
    deque(checked_xml([text]), 0)


def checked_xml(pieces: Iterable[str]) -> Iterator[str]:
    """Passes on pieces that end with `<`, but refuses XML that is truncated or nested too deeply.

    The RDF/XML parser takes a truncated file for a whole one, and slows down with depth.
    """
    depth, entities, cut_off = 0, _Entities(), ""

    def step(change: int) -> None:
        nonlocal depth
        depth += change
        if depth > DEEPEST_XML:
            raise too_deep(DEEPEST_XML)

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda *_: step(-1)
    try:
        for piece in pieces:
            entities.check(cut_off + piece)
            parser.Parse(piece if cut_off else piece.lstrip())
            cut_off = "<"
            yield piece
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise ValueError(f"not valid XML: {error}") from None


def too_deep(limit: int = DEEPEST) -> ValueError:
    return ValueError(f"it is nested deeper than the limit of {limit} levels. Flatten it")
