"""Parses queries and updates of SPARQL 1.1 and 1.2, with all their static checks.

It accepts what either version does, but for two things that the tests of 1.2 forbid and 1.1 gives
no meaning: an aggregate inside another, and a variable that VALUES names twice.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from pytest_provbench.sparql import lexer
from pytest_provbench.sparql.grammar.requests import RequestReader
from pytest_provbench.sparql.syntax_errors import SparqlLimitError, SparqlSyntaxError
from pytest_provbench.sparql.tree import QueryTree, UpdateTree

__all__ = [
    "SparqlLimitError",
    "SparqlSyntaxError",
    "check_syntax",
    "parse",
    "parse_query",
    "parse_update",
]

T = TypeVar("T")


def parse(text: str, base: str | None = None) -> QueryTree | UpdateTree:
    """The tree of a query or an update. Without any base, relative IRIs stay as they are.

    >>> parse("ASK { ?s a <Person> }", "http://example.org/").select.where.elements[0].object
    '<http://example.org/Person>'
    """
    return _read(RequestReader.query_or_update, text, base)


def parse_query(text: str, base: str | None = None) -> QueryTree:
    return _read(RequestReader.query, text, base)


def parse_update(text: str, base: str | None = None) -> UpdateTree:
    return _read(RequestReader.update, text, base)


def check_syntax(text: str) -> None:
    """Raise SparqlSyntaxError unless the text is SPARQL 1.2, also if it declares no version."""
    RequestReader(text, None).query_or_update()


def _read(rule: Callable[[RequestReader], T], text: str, base: str | None) -> T:
    """SPARQL 1.1 allows a `\\u` escape anywhere, and 1.2 only in strings and IRIs."""
    try:
        return rule(RequestReader(text, base))
    except SparqlLimitError:
        raise
    except SparqlSyntaxError:
        decoded = lexer.decode_bare_code_points(text)
        if decoded != text and "VERSION" not in map(lexer.kind_of, lexer.split(decoded)):
            with suppress(SparqlSyntaxError):  # Only the first error has its place in the text.
                return rule(RequestReader(decoded, base))
        raise
