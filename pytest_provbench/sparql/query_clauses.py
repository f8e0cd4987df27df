"""What a SPARQL text says about its answer: the form, the columns, the order and the limit.

It reads tokens, and no grammar, so that a vendor's extensions and invalid texts pass through.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pytest_provbench.answers.answer import Form
from pytest_provbench.answers.iris import is_absolute, resolve
from pytest_provbench.sparql import lexer

_FORMS: dict[str, Form] = {
    "SELECT": "rows",
    "ASK": "boolean",
    "CONSTRUCT": "graph",
    "DESCRIBE": "graph",
}
_AFTER_ORDER = ("LIMIT", "OFFSET", "VALUES")


class Piece(NamedTuple):
    """A token, or a whole group in brackets."""

    tokens: tuple[str, ...]
    start: int
    end: int

    @property
    def word(self) -> str:
        return self.tokens[0].upper()


@dataclass(frozen=True)
class SortKey:
    column: str
    """The column that holds its value, or would hold it if the query projected it."""
    descending: bool
    projection: str
    """What a SELECT clause needs in order to have that column."""


class QueryClauses:
    """The clauses of a query that shape its answer: form, columns, order, offset and limit.

    Only the outermost query counts. A subquery's order and limit do not show in the answer.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self._tokens = pieces_of(text)
        self._pieces = list(grouped(self._tokens))
        self._words = [piece.word for piece in self._pieces]
        self.keyword = next((word for word in self._words if word in _FORMS), None)
        self.form: Form | None = _FORMS.get(self.keyword or "")
        """None for an update, or a text that is no query."""
        self.distinct, self.reduced = "DISTINCT" in self._words, "REDUCED" in self._words
        self.offset, self.limit = self._number("OFFSET") or 0, self._number("LIMIT")

    @cached_property
    def columns(self) -> tuple[str, ...] | None:
        """The variables that the query projects, or None for `SELECT *`."""
        names = [_variable(p.tokens[-2] if p.word == "(" else p.tokens[0]) for p in self._selected]
        return tuple(dict.fromkeys(filter(None, names))) or None

    @cached_property
    def order(self) -> tuple[SortKey, ...]:
        if "ORDER" not in self._words or self.form != "rows":
            return ()
        aliases = {
            _normalized(piece.tokens[1:-3]): _variable(piece.tokens[-2])
            for piece in self._selected
            if piece.word == "("
        }
        keys: list[SortKey] = []
        pieces = iter(self._until(self._words.index("ORDER") + 2, _AFTER_ORDER))
        for first in pieces:
            parts = [first]
            while not _variable(first.word) and parts[-1].word not in "({":  # A call's arguments.
                parts.append(next(pieces, Piece(("(",), first.end, first.end)))
            parts = parts[1:] if first.word in ("ASC", "DESC") else parts
            expression = _normalized(tuple(token for part in parts for token in part.tokens))
            name = _variable(expression[0]) if len(expression) == 1 else None
            if name := name or aliases.get(expression):
                projection = f"?{name}"
            else:
                name = f"sort_key_{len(keys) + 1}"
                projection = f"({self.text[parts[0].start : parts[-1].end]} AS ?{name})"
            keys.append(SortKey(name, first.word == "DESC", projection))
        return tuple(keys)

    @cached_property
    def hidden_keys(self) -> tuple[SortKey, ...]:
        """The sort keys that an answer does not show."""
        if self.columns is None:
            return tuple(key for key in self.order if key.projection.startswith("("))
        return tuple(key for key in self.order if key.column not in self.columns)

    @property
    def needs_base(self) -> bool:
        """Whether it has a relative IRI, or could make one."""
        return self.has_any("IRI", "URI") or any(_is_relative(t.word) for t in self._tokens)

    @property
    def answer_variables(self) -> set[str]:
        """The names that the columns of its answer may have."""
        if self.columns:
            return {*self.columns, *(key.column for key in self.hidden_keys)}
        tokens = (piece.tokens[0] for piece in self._tokens)
        return {token[1:] for token in tokens if lexer.kind_of(token) == "variable"}

    def has_any(self, *words: str) -> bool:
        """Whether one of these keywords, in capitals, or operators stands anywhere in it."""
        return any(piece.word in words for piece in self._tokens)

    def in_full(self, most: int | None = None) -> str:
        """The query without OFFSET and LIMIT, and with a column for each hidden sort key.

        `most` takes the place of an OFFSET or LIMIT that it had.
        """
        text, limit = self.text, f" LIMIT {most} " if most else ""
        for place in reversed(range(len(self._words) - 1)):
            if self.form == "rows" and self._words[place] in ("LIMIT", "OFFSET"):
                start, end = self._pieces[place].start, self._pieces[place + 1].end
                text, limit = text[:start] + limit + text[end:], ""
        if self.columns and self.hidden_keys:  # `SELECT *` takes no further column.
            end = self._selected[-1].end
            added = " ".join(dict.fromkeys(key.projection for key in self.hidden_keys))
            text = f"{text[:end]} {added}{text[end:]}"
        return text

    def filtered(self, condition: str) -> str:
        """The query, with a FILTER round its whole pattern."""
        text, groups = self.text, [piece for piece in self._pieces if piece.word == "{"]
        if "VALUES" in self._words:
            groups.pop()
        if not groups:
            return text
        start, end = groups[-1].start, groups[-1].end
        pattern = f"{{ {text[start:end]} FILTER({condition}) }}"
        before = text[:start]
        if self.keyword == "CONSTRUCT" and len(groups) == 1:  # Its pattern is its template too.
            place = self._pieces[self._words.index("CONSTRUCT")].end
            before = f"{text[:place]} {text[start:end]}{text[place:start]}"
        return before + pattern + text[end:]

    def operands(self, *keywords: str) -> list[str]:
        """The IRI or variable after each of these keywords, at any depth. IRIs come resolved."""
        base, prefixes, found = "", {}, []
        skipped = ("SILENT", "NAMED", "GRAPH")
        tokens = [
            piece.tokens[0]
            for piece in self._tokens
            if piece.word in keywords or piece.word not in skipped
        ]
        for word, operand, third in zip(tokens, tokens[1:], [*tokens[2:], ""], strict=False):
            if word.upper() == "BASE":
                base = _resolved(operand, base)
            elif word.upper() == "PREFIX":
                prefixes[operand] = _resolved(third, base)
            elif word.upper() in keywords:
                prefix, colon, local = operand.partition(":")
                if operand.startswith("<"):
                    found.append(_resolved(operand, base))
                elif colon or _variable(operand):
                    found.append(prefixes.get(prefix + colon, prefix) + local.replace("\\", ""))
        return found

    @cached_property
    def _selected(self) -> list[Piece]:
        if self.keyword != "SELECT":
            return []
        pieces = self._until(self._words.index("SELECT") + 1, ("FROM", "WHERE", "{"))
        return [p for p in pieces if p.word != "(" or len(p.tokens) > 3]

    def _until(self, start: int, ends: tuple[str, ...]) -> list[Piece]:
        places = (p for p in range(start, len(self._words)) if self._words[p] in ends)
        return self._pieces[start : next(places, None)]

    def _number(self, keyword: str) -> int | None:
        for word, number in zip(self._words, self._words[1:], strict=False):
            if word == keyword and number.isdecimal():
                return int(number.lstrip("0")[:30] or 0)
        return None


def pieces_of(text: str) -> list[Piece]:
    """A piece for each token."""
    return [Piece((m[1],), *m.span(1)) for m in lexer.matches(text) if m[1].strip()]


def grouped(tokens: list[Piece]) -> Iterator[Piece]:
    """The same tokens, with each outermost group in brackets as one piece."""
    depth = start = 0
    for place, token in enumerate(tokens):
        start = start if depth else place
        depth = max(0, depth + (token.word in "({") - (token.word in ")}"))
        if not depth:
            words = tuple(part.tokens[0] for part in tokens[start : place + 1])
            yield Piece(words, tokens[start].start, token.end)


def _variable(token: str) -> str | None:
    return token[1:] or None if token[0] in "?$" else None


def _normalized(tokens: tuple[str, ...]) -> tuple[str, ...]:
    """An expression without its outer brackets, and with one spelling for keywords and `$`."""
    outer = 0
    while len(tokens) > 2 * outer + 2 and (tokens[outer], tokens[~outer]) == ("(", ")"):
        outer += 1
    tokens = tokens[outer : len(tokens) - outer]
    return tuple(t.upper() if t.isidentifier() else re.sub(r"^\$", "?", t) for t in tokens)


def _resolved(token: str, base: str) -> str:
    return resolve(lexer.decode_code_points(token[1:-1]), base)


def _is_relative(token: str) -> bool:
    return lexer.kind_of(token) == "iri" and not is_absolute(token[1:])
