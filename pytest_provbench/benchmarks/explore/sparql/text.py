"""A tree as SPARQL text: plain, for a bug report, or in a style, which is a set of `STYLES`."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass
from itertools import groupby

from pytest_provbench.answers.terms import is_literal, is_triple_term
from pytest_provbench.benchmarks.explore.sparql.spelling import SPELLINGS, respelt
from pytest_provbench.benchmarks.explore.sparql.terms import (
    braces,
    term_text,
    typed_text,
    with_prefixes,
)
from pytest_provbench.benchmarks.explore.sparql.triples_text import TriplesWriter
from pytest_provbench.sparql import tree as t

STYLES = (
    *SPELLINGS, "property-lists", "extra-semicolons", "anonymous-nodes", "keyword-a",
    "few-brackets", "extra-brackets", "signed-operands", "extra-dots", "few-dots", "no-where",
    "construct-where", "offset-first", "values-brackets", "quoted-numbers", "xsd-string",
)  # fmt: skip
STYLES_OF_1_2 = ("version", "reified", "annotations", "triple-brackets")
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=", "IN", "NOT IN")
_LEVELS = {"||": 1, "&&": 2, **dict.fromkeys(_COMPARISONS, 3), "+": 4, "-": 4, "*": 5, "/": 5}
_UNARY, _PRIMARY = 6, 7


def query_text(query: t.QueryTree, style: Set[str] = frozenset()) -> str:
    return request_text(Writer(style).query(query), style, query.base)


def request_text(body: str, style: Set[str] = frozenset(), base: str | None = None) -> str:
    """With the prologue that it needs."""
    prologue = with_prefixes(body).removesuffix(body)
    prologue += f"BASE <{base}>\n" if base else ""
    prologue += 'VERSION "1.2"\n' if "version" in style else ""
    return respelt(prologue, body + "\n", style)


@dataclass(frozen=True)
class Writer:
    style: Set[str] = frozenset()

    def query(self, query: t.QueryTree) -> str:
        select, clauses = query.select, self._clauses(query.select)
        head = self._projection(select) if query.form == "SELECT" else query.form
        if query.form == "DESCRIBE":
            head += f" {' '.join(map(self.term, query.described)) or '*'}"
            clauses = clauses if select.where.elements else clauses[1:]
        elif "construct-where" in self.style and _is_its_own_template(query):
            clauses[0] = f"WHERE {self.pattern(select.where)}"
        elif query.form == "CONSTRUCT":
            head += f" {self.pattern(t.Group(query.template))}"
        graphs = [f"FROM {self.term(name)}" for name in query.from_graphs]
        graphs += [f"FROM NAMED {self.term(name)}" for name in query.from_named]
        return "\n".join([head, *graphs, *clauses])

    def term(self, term: str | None) -> str:
        if term and is_literal(term) and term.endswith('"') and "xsd-string" in self.style:
            return f"{term}^^xsd:string"
        is_quoted = term and "quoted-numbers" in self.style and not is_triple_term(term)
        return typed_text(term) if term and is_quoted else term_text(term)

    def pattern(self, pattern: t.Element) -> str:
        match pattern:
            case t.Group((t.Select() as select,)):
                return self.pattern(select)
            case t.Group(elements):
                return braces(self._lines(elements))
            case t.Union(groups):
                return " UNION ".join(map(self.pattern, groups))
            case t.Optional(group) | t.Minus(group):
                return f"{type(pattern).__name__.upper()} {self.pattern(group)}"
            case t.InGraph(name, group):
                return f"GRAPH {self.term(name)} {self.pattern(group)}"
            case t.Filter(condition):
                text = self._constraint(condition)
                return f"FILTER{text}" if text.startswith("(") else f"FILTER {text}"
            case t.Bind():
                return f"BIND{self._column(pattern)}"
            case t.Values((variable,), rows) if "values-brackets" not in self.style:
                return f"VALUES {variable} {braces([' '.join(self.term(r[0]) for r in rows)])}"
            case t.Values(variables, rows):
                cells = " ".join(f"({' '.join(map(self.term, row))})" for row in rows)
                return f"VALUES ({' '.join(variables)}) {braces([cells])}"
            case t.Select():
                return braces([" ".join([self._projection(pattern), *self._clauses(pattern)])])
        raise AssertionError(f"the generators write no {pattern}")

    def _lines(self, elements: Iterable[t.Element]) -> Iterator[str]:
        for are_triples, run in groupby(elements, lambda e: isinstance(e, t.TriplePattern)):
            if are_triples:
                triples = [e for e in run if isinstance(e, t.TriplePattern)]
                *lines, last = TriplesWriter(triples, self.style, self.term).lines()
                yield from (*lines, last[:-2] if "few-dots" in self.style else last)
            else:
                dot = " ." if "extra-dots" in self.style else ""
                yield from (self.pattern(element) + dot for element in run)

    def _projection(self, select: t.Select) -> str:
        word = "DISTINCT " if select.distinct else "REDUCED " if select.reduced else ""
        return f"SELECT {word}{' '.join(map(self._column, select.columns)) or '*'}"

    def _column(self, column: t.Bind | t.Expression) -> str:
        if isinstance(column, t.Bind):
            return f"({self.expression(column.expression)} AS {column.variable})"
        return str(column) if t.is_variable(column) else self._constraint(column)

    def _clauses(self, select: t.Select) -> list[str]:
        where = self.pattern(select.where)
        clauses = {
            "GROUP BY": " ".join(map(self._column, select.group_by)),
            "HAVING": " ".join(map(self._constraint, select.having)),
            "ORDER BY": " ".join(map(self._sort_key, select.order_by)),
        }
        counts = [("LIMIT", select.limit), ("OFFSET", select.offset or None)]
        for keyword, count in counts[::-1] if "offset-first" in self.style else counts:
            clauses[keyword] = "" if count is None else str(count)
        lines = [where if "no-where" in self.style else f"WHERE {where}"]
        lines += [f"{keyword} {text}" for keyword, text in clauses.items() if text]
        return [*lines, self.pattern(select.values)] if select.values else lines

    def _sort_key(self, order: t.Order) -> str:
        is_bare = t.is_variable(order.key) or "few-brackets" in self.style
        if is_bare and not order.descending and "extra-brackets" not in self.style:
            return self._column(order.key)
        return f"{'DESC' if order.descending else 'ASC'}({self.expression(order.key)})"

    def _constraint(self, expression: t.Expression) -> str:
        text = self.expression(expression)
        is_call = not isinstance(expression, str) and _level(expression) == _PRIMARY
        is_bare = isinstance(expression, t.Exists) or (is_call and "few-brackets" in self.style)
        return text if is_bare and not text.startswith("<<") else f"({text})"

    def expression(self, expression: t.Expression) -> str:
        match expression:
            case str():
                return self.term(expression)
            case t.Exists(group, negated):
                return f"{'NOT ' if negated else ''}EXISTS {self.pattern(group)}"
            case t.Aggregate(name, argument, distinct, separator):
                inside = ("DISTINCT " if distinct else "") + self.expression(argument or "*")
                return f"{name}({inside}{f'; SEPARATOR={separator}' if separator else ''})"
            case t.Call("IN" | "NOT IN" as name, (first, *others)):
                members = ", ".join(map(self.expression, others))
                return f"{self._operand(first, _LEVELS[name] + 1)} {name} ({members})"
            case t.Call("TRIPLE", (s, p, str())) if self._fits_brackets(s, p):
                return f"<<( {' '.join(map(self.expression, expression.arguments))} )>>"
            case t.Call(name, arguments) if _level(expression) == _PRIMARY:
                return f"{term_text(name)}({', '.join(map(self.expression, arguments))})"
            case t.Call(name, (only,)):
                operand = self._operand(only, _PRIMARY)
                return f"{name}({operand})" if operand[0] in "+-.0123456789" else name + operand
        name, (first, second) = expression.name, expression.arguments
        left = self._operand(first, _LEVELS[name] + (name in _COMPARISONS))
        right = self._operand(second, _LEVELS[name] + 1)
        is_signed = "signed-operands" in self.style and name in "+-" and right[0].isdigit()
        return f"{left} {name}{'' if is_signed else ' '}{right}"

    def _fits_brackets(self, *parts: t.Expression) -> bool:
        are_plain = all(isinstance(p, str) and p[0] in "?<" and p[1] != "<" for p in parts)
        return are_plain and "triple-brackets" in self.style

    def _operand(self, expression: t.Expression, least: int) -> str:
        least = least if "few-brackets" in self.style else _PRIMARY
        text = self.expression(expression)
        return f"({text})" if _level(expression) < least or "extra-brackets" in self.style else text


def _is_its_own_template(query: t.QueryTree) -> bool:
    return bool(query.template) and query.template == query.select.where.elements


def _level(expression: t.Expression) -> int:
    if not isinstance(expression, t.Call) or expression.name not in (*_LEVELS, "!"):
        return _PRIMARY
    is_unary = len(expression.arguments) == 1 and expression.name in "+-!"
    return _UNARY if is_unary else _LEVELS[expression.name]
