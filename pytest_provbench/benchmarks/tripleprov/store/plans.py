"""A parsed query. Variables are written `?name`, and every other text is a term."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from pytest_provbench.answers.terms import Term
from pytest_provbench.sparql.tree import is_variable

Pattern: TypeAlias = tuple[str, str, str]
Expression: TypeAlias = Callable[[Mapping[str, Term]], Term | None]
"""Gives None for what SPARQL calls an error."""


@dataclass(frozen=True)
class Star:
    """The patterns that share a subject. One molecule answers them all."""

    subject: str
    pairs: tuple[tuple[str, str], ...]
    variables: frozenset[str]


@dataclass(frozen=True)
class Basic:
    stars: tuple[Star, ...]


@dataclass(frozen=True)
class Join:
    left: "Node"
    right: "Node"


@dataclass(frozen=True)
class LeftJoin:
    left: "Node"
    right: "Node"
    conditions: tuple[Expression, ...]


@dataclass(frozen=True)
class UnionNode:
    branches: tuple["Node", ...]


@dataclass(frozen=True)
class FilterNode:
    inner: "Node"
    conditions: tuple[Expression, ...]


Node: TypeAlias = Basic | Join | LeftJoin | UnionNode | FilterNode


@dataclass(frozen=True)
class SelectQuery:
    where: Node
    variables: tuple[str, ...]
    distinct: bool
    order: tuple[tuple[Expression, bool], ...]
    """Each key, and whether it descends."""
    offset: int
    limit: int | None


def basic(patterns: list[Pattern]) -> Basic:
    """Patterns with a constant object come first in their star, as they fail soonest."""
    stars = []
    for subject in dict.fromkeys(pattern[0] for pattern in patterns):
        pairs = [(p, o) for s, p, o in patterns if s == subject]
        pairs.sort(key=lambda pair: (is_variable(pair[1]), is_variable(pair[0])))
        parts = [subject, *(part for pair in pairs for part in pair)]
        stars.append(Star(subject, tuple(pairs), frozenset(filter(is_variable, parts))))
    return Basic(tuple(stars))
