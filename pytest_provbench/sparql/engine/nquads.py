"""Reads N-Quads in blocks of lines, without the parser of any store under test."""

import re
from collections.abc import Iterator
from pathlib import Path

from pytest_provbench.answers.terms import (
    XSD,
    Term,
    is_triple_term,
    literal,
    map_leaves,
    split_literal,
    triple_term,
)
from pytest_provbench.sparql.lexer import decode_code_points
from pytest_provbench.support.errors import InputError

_BLOCK_CHARACTERS = 1 << 20
_MAX_NESTING = 100

_IRI = r"<(?!<)[^>\n]*+>"
_NODE = rf'{_IRI}|_:[^\s<>".()#]++(?:\.++[^\s<>".()#]++)*+'
_LITERAL = rf'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"(?:\^\^{_IRI}|@[A-Za-z0-9-]++)?'
_USUAL_LINE = re.compile(
    rf"^({_NODE}) ({_IRI}) ({_NODE}|{_LITERAL}) (?:({_NODE}) )?\.$", re.MULTILINE
)
_TOKEN = re.compile(rf"<<\(|\)>>|{_NODE}|{_LITERAL}|#.*|\S")
_STATEMENT = re.compile(r'[<_]<[<_"(][<_]?\.')
_TRIPLE_TERM = re.compile(r'[<_]<[<_"(]')
_TYPED_STRING = f"^^<{XSD}string>"


def read_blocks(path: Path) -> Iterator[list[tuple[str, ...]]]:
    """Statements with their terms as written. The default graph is the empty text."""
    lines_before = 0
    try:
        with path.open(encoding="utf-8-sig") as file:
            while block := file.read(_BLOCK_CHARACTERS):
                block = (block + file.readline()).removesuffix("\n")
                lines = block.count("\n") + 1
                statements = _USUAL_LINE.findall(block)
                if len(statements) != lines:
                    statements = list(_read_lines(block, path, lines_before))
                lines_before += lines
                yield statements
    except UnicodeDecodeError:
        raise InputError(f"{path} is not N-Quads: it is not in UTF-8.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _read_lines(block: str, path: Path, lines_before: int) -> Iterator[tuple[str, ...]]:
    for number, line in enumerate(block.split("\n"), lines_before + 1):
        if usual := _USUAL_LINE.match(line):
            yield usual.groups("")
        elif tokens := [token for token in _TOKEN.findall(line) if token[0] != "#"]:
            if line.lstrip().startswith("VERSION"):
                continue
            terms = _join_triple_terms(tokens)
            if not _STATEMENT.fullmatch(_shape(terms)):
                raise InputError(f"{path}, line {number}, is not a statement of N-Quads.")
            yield (*terms[:-1], "")[:4]


def _join_triple_terms(tokens: list[str]) -> list[str]:
    if tokens.count("<<(") > _MAX_NESTING:
        return []
    terms: list[str] = []
    for token in tokens:
        if (
            token == ")>>"
            and terms[-4:-3] == ["<<("]
            and _TRIPLE_TERM.fullmatch(_shape(terms[-3:]))
        ):
            terms[-4:] = [triple_term(*terms[-3:])]
        else:
            terms.append(token)
    return terms


def _shape(tokens: list[str]) -> str:
    """One character for each token, which tells its kind."""

    def kind(token: str) -> str:
        if token == "<<(" or (len(token) == 1 and token != "."):
            return "?"
        return "(" if is_triple_term(token) else token[0]

    return "".join(map(kind, tokens))


def canonical(term: Term) -> Term:
    """The one spelling that the evaluator uses for a term."""
    if term[0] == '"':
        if "\\" in term or not term.isprintable():
            end = term.rindex('"') + 1
            term = literal(split_literal(term[:end]).text) + decode_code_points(term[end:])
        if term[-1] == ">":
            return term.removesuffix(_TYPED_STRING)
        if term[-1] != '"':
            text, _, tag = term.rpartition("@")
            return f"{text}@{tag.lower()}"
        return term
    if term[1] == "<":
        return map_leaves(term, canonical)
    return decode_code_points(term) if "\\" in term else term
