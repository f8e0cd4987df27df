"""A query or an update as a tree, close to how it was written.

Its leaves are texts: terms as in `answers.terms`, and variables written as `?name`. IRIs are
resolved, and abbreviations such as lists and annotations are spelt out as triples. A blank node
acts as a variable that is never projected in a pattern, and is new for each solution in a
template.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, TypeVar

from pytest_provbench.answers.terms import Row, Term

T = TypeVar("T")


@dataclass(frozen=True)
class Syntax:
    """Any part of the tree that is not a leaf."""


@dataclass(frozen=True)
class PropertyPath(Syntax):
    operator: str
    """One of `^ / | * + ?`, or `!` for a set of predicates, each plain or under `^`, to avoid."""
    steps: tuple[PropertyPath | Term, ...]


@dataclass(frozen=True)
class Call(Syntax):
    name: str
    """An operator, a built-in function in capitals, or the IRI of a cast or an extension.

    `+` and `-` have one argument or two. `IN` and `NOT IN` have the tested value first.
    """
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Exists(Syntax):
    group: Group
    negated: bool = False


@dataclass(frozen=True)
class Aggregate(Syntax):
    name: str
    """In capitals, or the IRI of an extension."""
    argument: Expression | None
    """None is the star of COUNT(*)."""
    distinct: bool = False
    separator: Term | None = None


@dataclass(frozen=True)
class TriplePattern(Syntax):
    """As a subject or an object, it is a triple term with a variable or a blank node in it."""

    subject: str | TriplePattern
    predicate: PropertyPath | str
    object: str | TriplePattern


@dataclass(frozen=True)
class Group(Syntax):
    elements: tuple[Element, ...]


@dataclass(frozen=True)
class Union(Syntax):
    groups: tuple[Group, ...]


@dataclass(frozen=True)
class Optional(Syntax):
    group: Group


@dataclass(frozen=True)
class Minus(Syntax):
    group: Group


@dataclass(frozen=True)
class InGraph(Syntax):
    name: str
    group: Group


@dataclass(frozen=True)
class Service(Syntax):
    name: str
    group: Group
    silent: bool = False


@dataclass(frozen=True)
class Filter(Syntax):
    condition: Expression


@dataclass(frozen=True)
class Bind(Syntax):
    """BIND in a group, and `(expression AS ?variable)` in SELECT and GROUP BY."""

    expression: Expression
    variable: str


@dataclass(frozen=True)
class Values(Syntax):
    variables: tuple[str, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Order(Syntax):
    key: Expression
    descending: bool = False


@dataclass(frozen=True)
class Select(Syntax):
    where: Group
    columns: tuple[Bind | str, ...] = ()
    """None at all is the star."""
    distinct: bool = False
    group_by: tuple[Bind | Expression, ...] = ()
    having: tuple[Expression, ...] = ()
    order_by: tuple[Order, ...] = ()
    limit: int | None = None
    offset: int = 0
    values: Values | None = None
    reduced: bool = False

    @property
    def end(self) -> int | None:
        """The position after the last row that OFFSET and LIMIT keep. None without a LIMIT."""
        return None if self.limit is None else self.offset + self.limit


@dataclass(frozen=True)
class QueryTree(Syntax):
    select: Select
    """The pattern and the modifiers. Only a SELECT has columns."""
    form: Literal["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"] = "SELECT"
    template: tuple[TriplePattern, ...] = ()
    from_graphs: tuple[Term, ...] = ()
    from_named: tuple[Term, ...] = ()
    described: tuple[str, ...] = ()
    """The IRIs and variables after DESCRIBE. None at all is the star."""
    base: str | None = None
    """For the function IRI."""


@dataclass(frozen=True)
class QuadPattern(Syntax):
    triple: TriplePattern
    graph: str | None = None


@dataclass(frozen=True)
class Modify(Syntax):
    """DELETE and INSERT in all their forms. With DATA, the pattern is empty."""

    delete: tuple[QuadPattern, ...] = ()
    insert: tuple[QuadPattern, ...] = ()
    where: Group = Group(())
    with_graph: Term | None = None
    using: tuple[Term, ...] = ()
    using_named: tuple[Term, ...] = ()
    base: str | None = None


@dataclass(frozen=True)
class GraphOperation(Syntax):
    keyword: Literal["LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"]
    operands: tuple[str, ...]
    """In the order written. Each is an IRI, or `DEFAULT`, `NAMED` or `ALL`."""
    silent: bool = False


@dataclass(frozen=True)
class UpdateTree(Syntax):
    operations: tuple[Modify | GraphOperation, ...]


Expression: TypeAlias = Call | Exists | Aggregate | str
"""A triple term that is not constant is a `Call` of TRIPLE."""
Element: TypeAlias = (
    TriplePattern | Group | Union | Optional | Minus | InGraph | Service | Filter | Bind | Values
    | Select
)  # fmt: skip


def is_variable(leaf: object) -> bool:
    return isinstance(leaf, str) and leaf.startswith("?") and len(leaf) > 1


def walk(tree: object, stop_at: type | tuple[type, ...] = ()) -> list[Any]:
    """Every part and leaf, level by level. It does not enter parts of the types `stop_at`."""
    found: list[Any] = [tree]
    for part in found:
        if isinstance(part, tuple):
            found += part
        elif isinstance(part, Syntax) and not isinstance(part, stop_at):
            found += vars(part).values()
    return found


def find(kind: type[T], tree: object, stop_at: type | tuple[type, ...] = ()) -> list[T]:
    return [part for part in walk(tree, stop_at) if isinstance(part, kind)]


def variables_in(tree: object, stop_at: type | tuple[type, ...] = ()) -> set[str]:
    return set(filter(is_variable, walk(tree, stop_at)))


def substitute(tree: Any, leaves: Mapping[str, str]) -> Any:
    if isinstance(tree, Syntax):
        return replace(tree, **{k: substitute(part, leaves) for k, part in vars(tree).items()})
    if isinstance(tree, tuple):
        return tuple(substitute(part, leaves) for part in tree)
    return leaves.get(tree, tree)
