"""Provenance polynomials: ⊕ adds alternative sources, and ⊗ multiplies those that are joined.

A variable is a context, as in `<a> ⊗ (<a> ⊕ <b>)`, or a whole quad, as in `[<s> <p> "o" <a>]`.
"""

import hashlib
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from pytest_provbench.answers.terms import Term

DEFAULT_CONTEXT = "<urn:provbench:default-graph>"
"""The context of triples that name none."""
_PLUS, _TIMES = "⊕", "⊗"
_PRIME = 2**127 - 1
_DEEPEST = 50
_CONTEXT = r"<[^<>\s]*>|_:[^\s()\[\]⊕⊗]+"
_TOKEN = re.compile(rf'{_CONTEXT}|\[(?:<<\(|<[^<>\s]*>|"(?:[^"\\]|\\.)*"|[^\]"<])+\]|\S')


@dataclass(frozen=True, eq=False)
class Polynomial:
    """The sources of a row: ⊗ joins those that it needs together, and ⊕ lists alternatives.

    Alternatives are the contexts of one triple, or the equal rows that DISTINCT merged. An
    unmatched OPTIONAL adds no factor. A polynomial is kept in factors, since multiplying out can
    take exponential space. Two are equal when they multiply out alike.

    Args:
        operator: What combines the parts.
        parts: Variables, and further polynomials.
    """

    operator: Literal["⊕", "⊗"]
    parts: tuple["Polynomial | str", ...]

    @classmethod
    def sum(cls, parts: Iterable["Polynomial | str"]) -> "Polynomial":
        """The `parts` as alternatives."""
        return cls("⊕", tuple(parts))

    @classmethod
    def product(cls, parts: Iterable["Polynomial | str"]) -> "Polynomial":
        """The `parts` as needed together."""
        return cls("⊗", tuple(parts))

    @classmethod
    def parse(cls, text: str) -> "Polynomial":
        """The inverse of `str`. Raises ValueError."""
        tokens = ["", *reversed(_TOKEN.findall(text))]
        polynomial = _read_sum(tokens, 0)
        if tokens[-1]:
            raise ValueError(f"not a polynomial: {tokens[-1]} is out of place")
        return polynomial

    @property
    def variables(self) -> frozenset[str]:
        """The contexts or quads that it names."""
        found = ([part] if isinstance(part, str) else part.variables for part in self.parts)
        return frozenset().union(*found)

    def evaluate(self, value_of: Callable[[str], int]) -> int:
        """With 1 for a trusted variable and 0 for others, it counts the row's trusted proofs."""
        values = (value_of(p) if isinstance(p, str) else p.evaluate(value_of) for p in self.parts)
        return sum(values) if self.operator == _PLUS else math.prod(values)

    @cached_property
    def fingerprint(self) -> int:
        """Its value at a fixed random point. Two that differ share it with odds near 2^-120."""
        return self.evaluate(_coordinate) % _PRIME

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __str__(self) -> str:
        operator, texts = self._flat()
        return f" {operator} ".join(sorted(texts)) or ("0" if operator == _PLUS else "1")

    def __repr__(self) -> str:
        return f"Polynomial.parse({str(self)!r})"

    def _flat(self) -> tuple[str, list[str]]:
        """The outermost operator that has several operands, and their texts."""
        if len(self.parts) == 1 and isinstance(self.parts[0], Polynomial):
            return self.parts[0]._flat()
        texts: list[str] = []
        for part in self.parts:
            operator, inner = (self.operator, [part]) if isinstance(part, str) else part._flat()
            if operator == self.operator or len(inner) == 1:
                texts += inner
            else:
                texts.append(f"({part})" if operator == _PLUS and inner else str(part))
        return self.operator, texts


def quad_variable(subject: Term, predicate: Term, object_: Term, context: Term) -> str:
    return f"[{subject} {predicate} {object_} {context}]"


def context_of(variable: str) -> Term:
    """The source that a variable of either level names."""
    return variable[variable.rindex(" ") + 1 : -1] if variable.startswith("[") else variable


@lru_cache(maxsize=1 << 14)
def _coordinate(variable: str) -> int:
    return int.from_bytes(hashlib.blake2b(variable.encode(), digest_size=16).digest())


def _read_sum(tokens: list[str], depth: int) -> Polynomial:
    """`tokens` is in reverse, above an empty one that marks the end."""
    products = [[_read_factor(tokens, depth)]]
    while tokens[-1] in (_PLUS, _TIMES):
        if tokens.pop() == _PLUS:
            products.append([])
        products[-1].append(_read_factor(tokens, depth))
    return Polynomial.sum(map(Polynomial.product, products))


def _read_factor(tokens: list[str], depth: int) -> Polynomial | str:
    token = tokens.pop()
    if token == "(":
        if depth == _DEEPEST:
            raise ValueError(f"a polynomial may nest {_DEEPEST} brackets at most")
        inner = _read_sum(tokens, depth + 1)
        if tokens.pop() != ")":
            raise ValueError("not a polynomial: a bracket is not closed")
        return inner
    if token in ("0", "1"):
        return Polynomial.sum(()) if token == "0" else Polynomial.product(())
    if len(token) < 2 or (token[0] == "[" and " " not in token):
        raise ValueError(f"not a polynomial: {token or 'its end'} is out of place")
    return token
