"""Reads graph patterns and SELECT, and checks the scope of their variables."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from pytest_provbench.answers.terms import XSD, Row, Term
from pytest_provbench.sparql.grammar.expressions import STARTS_CONSTRAINT, ExpressionReader
from pytest_provbench.sparql.grammar.triples import STARTS_TRIPLE, Block
from pytest_provbench.sparql.scope import group_variables, in_scope, is_grouped
from pytest_provbench.sparql.tree import (
    Bind,
    Call,
    Element,
    Expression,
    Filter,
    Group,
    InGraph,
    Minus,
    Optional,
    Order,
    Select,
    Service,
    Union,
    Values,
    is_variable,
)

T = TypeVar("T")

_STARTS_GROUP_KEY = STARTS_CONSTRAINT | {"variable"}
_STARTS_SORT_KEY = _STARTS_GROUP_KEY | {"ASC", "DESC"}


class PatternReader(ExpressionReader):
    def __init__(self, text: str, base: str | None) -> None:
        super().__init__(text, base)
        self._pattern_labels: dict[str, Block] = {}

    def group(self) -> Group:
        allowed, self.allows_aggregates = self.allows_aggregates, False
        self.open("{")
        elements = (self.select(),) if self.kind == "SELECT" else self._elements()
        self.close("}")
        self.allows_aggregates = allowed
        return Group(elements)

    def select(self, before_where: Callable[[], None] = lambda: None) -> Select:
        self.expect("SELECT")
        distinct = self.accept("DISTINCT")
        reduced = not distinct and self.accept("REDUCED")
        start = self.place
        columns = [] if self.accept("*") else self._columns()
        before_where()
        self.accept("WHERE")
        select = self.modifiers(self.group())
        unique: dict[str, Bind | str] = {}
        for _, column in columns:
            unique.setdefault(column.variable if isinstance(column, Bind) else column, column)
        select = replace(select, columns=tuple(unique.values()), distinct=distinct, reduced=reduced)
        if not columns and is_grouped(select):
            raise self.error("SELECT * cannot be grouped. Name the columns.", start)
        self._check_columns(select, columns)
        return select

    def modifiers(self, where: Group) -> Select:
        """All that may follow the pattern of a query."""
        group_by: tuple[Bind | Expression, ...] = ()
        having: tuple[Expression, ...] = ()
        order_by: tuple[Order, ...] = ()
        if self.accept("GROUP"):
            self.expect("BY")
            group_by = self._one_or_more(self._group_key, _STARTS_GROUP_KEY)
        self.allows_aggregates = True
        if self.accept("HAVING"):
            having = self._one_or_more(self.constraint, STARTS_CONSTRAINT)
        if self.accept("ORDER"):
            self.expect("BY")
            order_by = self._one_or_more(self._sort_key, _STARTS_SORT_KEY)
        self.allows_aggregates = False
        counts: dict[str, int] = {}
        while (keyword := self.kind) in ("LIMIT", "OFFSET") and keyword not in counts:
            self.take()
            counts[keyword] = self._count()
        return Select(
            where,
            group_by=group_by,
            having=having,
            order_by=order_by,
            limit=counts.get("LIMIT"),
            offset=counts.get("OFFSET", 0),
            values=self._values() if self.accept("VALUES") else None,
        )

    def _elements(self) -> tuple[Element, ...]:
        elements: list[Element] = []
        bound: set[str] = set()
        searched = 0  # Only a BIND needs `bound`, so it is brought up to date there.
        block = Block(allows_paths=True, labels=self._pattern_labels)
        while self.kind != "}":
            if self.kind in STARTS_TRIPLE:
                elements += self.triples(block)
                continue
            if self.kind != "FILTER":  # All else ends a basic graph pattern.
                block = Block(allows_paths=True, labels=self._pattern_labels)
            if self.accept("BIND"):
                bound.update(in_scope(Group(tuple(elements[searched:]))))
                searched = len(elements)
                bind = self._assignment()
                self._check_new(bind.variable, bound, self.place - 2)
                elements.append(bind)
            else:
                elements.append(self._element())
            self.accept(".")
        return tuple(elements)

    def _element(self) -> Element:
        if self.kind == "{":
            groups = [self.group()]
            while self.accept("UNION"):
                groups.append(self.group())
            return Union(tuple(groups)) if len(groups) > 1 else groups[0]
        if self.accept("FILTER"):
            return Filter(self.constraint())
        if self.accept("OPTIONAL"):
            return Optional(self.group())
        if self.accept("MINUS"):
            return Minus(self.group())
        if self.accept("GRAPH"):
            return InGraph(self.variable_or_iri(), self.group())
        if self.accept("SERVICE"):
            silent = self.accept("SILENT")
            return Service(self.variable_or_iri(), self.group(), silent)
        if self.accept("VALUES"):
            return self._values()
        if self.kind == "SELECT":
            raise self.error("a subquery needs braces of its own: { SELECT ... }.")
        raise self.expected("a triple, a keyword such as FILTER or OPTIONAL, or '}'")

    def _assignment(self) -> Bind:
        self.open("(")
        expression = self.expression()
        self.expect("AS", "AS and a variable")
        variable = self.variable()
        self.close(")")
        return Bind(expression, variable)

    def _values(self) -> Values:
        start = self.place
        has_brackets = self.accept("(")
        variables = [] if has_brackets else [self.variable()]
        while has_brackets and not self.accept(")"):
            variables.append(self.variable())
        if len(set(variables)) < len(variables):
            raise self.error("VALUES names a variable twice.", start)
        rows = []
        self.open("{")
        while self.kind != "}":
            rows.append(self._row(len(variables)) if has_brackets else (self._value(),))
        self.close("}")
        return Values(tuple(variables), tuple(rows))

    def _row(self, width: int) -> Row:
        start, row = self.place, []
        self.open("(")
        while self.kind != ")":
            row.append(self._value())
        self.close(")")
        if len(row) != width:
            problem = f"this row needs one value for each variable: {width}, not {len(row)}."
            raise self.error(f"{problem} UNDEF leaves one unbound.", start)
        return tuple(row)

    def _value(self) -> Term | None:
        if self.accept("UNDEF"):
            return None
        if self.kind == "<<(":
            term = self.triple_term(allows_variables=False)
            assert isinstance(term, str), "it has no variable"
            return term
        return self.constant("an IRI, a literal or UNDEF")

    def _columns(self) -> list[tuple[int, Bind | str]]:
        """Each with its place, for errors that show only when the whole query is read."""
        columns: list[tuple[int, Bind | str]] = []
        self.allows_aggregates = True
        while self.kind in ("variable", "("):
            start = self.place
            columns.append((start, self._assignment() if self.kind == "(" else self.variable()))
        self.allows_aggregates = False
        if not columns or self.kind in STARTS_CONSTRAINT:
            raise self.expected("a column: ?name, or (expression AS ?name) in brackets")
        return columns

    def _check_columns(self, select: Select, columns: list[tuple[int, Bind | str]]) -> None:
        grouped = is_grouped(select)
        if not grouped and all(isinstance(column, str) for _, column in columns):
            return
        bound = set(group_variables(select) if grouped else in_scope(select.where))
        given = select.values.variables if select.values else ()
        for place, column in columns:
            if grouped:
                self._check_grouped(column, bound, given, place)
            if isinstance(column, Bind):
                self._check_new(column.variable, bound, place)
            bound.add(column.variable if isinstance(column, Bind) else column)

    def _check_grouped(
        self, column: Bind | str, bound: set[str], given: tuple[str, ...], place: int
    ) -> None:
        for variable in _outside_aggregates(
            column.expression if isinstance(column, Bind) else column
        ):
            if variable not in bound and variable not in given:
                problem = f"{variable} is not grouped. Add it to GROUP BY, or use an aggregate."
                raise self.error(problem, place)

    def _check_new(self, variable: str, bound: set[str], place: int) -> None:
        if variable in bound:
            raise self.error(f"{variable} is already in use here. Give AS a new variable.", place)

    def _group_key(self) -> Bind | Expression:
        if self.kind != "(":
            return self.variable() if self.kind == "variable" else self.constraint()
        self.open("(")
        expression = self.expression()
        key = Bind(expression, self.variable()) if self.accept("AS") else expression
        self.close(")")
        return key

    def _sort_key(self) -> Order:
        if self.kind in ("ASC", "DESC"):
            descending = self.take().upper() == "DESC"
            return Order(self.bracketed(), descending)
        return Order(self.variable() if self.kind == "variable" else self.constraint())

    def _one_or_more(self, read: Callable[[], T], starts: frozenset[str]) -> tuple[T, ...]:
        if self.kind not in starts and "variable" in starts:
            raise self.expected("a variable, a function call, or an expression in brackets")
        found = [read()]
        while self.kind in starts:
            found.append(read())
        return tuple(found)

    def _count(self) -> int:
        if self.kind != "number" or not self.tokens[self.place].isdecimal():
            raise self.expected("a whole number without a sign")
        return int(self.take().lstrip("0")[:30] or 0)  # No answer has more rows than that.


def _outside_aggregates(expression: Expression) -> list[str]:
    """Its variables. Those under a vendor's function are left out, as it may be an aggregate."""
    parts = [expression]
    for part in parts:
        if isinstance(part, Call) and not _is_extension(part):
            parts += part.arguments
    return [part for part in parts if isinstance(part, str) and is_variable(part)]


def _is_extension(call: Call) -> bool:
    return ":" in call.name and not call.name.startswith(f"<{XSD}")
