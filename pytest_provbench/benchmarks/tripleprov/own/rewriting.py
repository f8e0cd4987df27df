"""A user's provenance-enabled query in plain SPARQL, written from its tree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby
from typing import TypeAlias, cast
from urllib.parse import quote

from pytest_provbench.answers.terms import is_blank
from pytest_provbench.benchmarks.tripleprov.entities import own
from pytest_provbench.benchmarks.tripleprov.own.queries import OwnQuery
from pytest_provbench.benchmarks.tripleprov.rewriting import with_from
from pytest_provbench.sparql import tree
from pytest_provbench.sparql.scope import in_scope
from pytest_provbench.support.errors import ProvbenchError

_Patterns: TypeAlias = Sequence[tree.TriplePattern]


class NotRewritable(ProvbenchError):
    """Plain SPARQL cannot ask this of the triples of several graphs. The text says why."""


class OwnRewriting:
    """The same three texts as `Rewriting` gives for the suite's queries."""

    def __init__(self, name: str, provenance: OwnQuery, workload: OwnQuery) -> None:
        self._provenance, self._workload = provenance.select, workload
        self._view = own(f"view/{quote(name, safe='')}")
        self._taken = tree.variables_in((provenance.select, workload.select))
        self._numbers = count()

    def guarded_query(self) -> str:
        return _Writer(self._guarded).select(self._without_blank_nodes(self._workload.select))

    def materialization(self) -> str:
        context, *triple = (self._new_variable() for _ in range(4))
        copied = " ".join(triple)
        return (
            f"INSERT {{ GRAPH {self._view} {{ {copied} }} }} WHERE {{\n"
            f"{self._allowed(context)}\nGRAPH {context} {{ {copied} }}\n}}\n"
        )

    def view_query(self) -> str:
        return with_from(self._workload.text, self._view)

    def _guarded(self, patterns: _Patterns) -> str:
        contexts = [self._new_variable() for _ in patterns]
        lines = [*map(_in_graph, contexts, patterns), *map(self._allowed, contexts)]
        return self._once(patterns, "\n".join(lines))

    def _in_any_graph(self, patterns: _Patterns) -> str:
        return "\n".join(_in_graph(self._new_variable(), pattern) for pattern in patterns)

    def _once(self, patterns: _Patterns, body: str) -> str:
        """DISTINCT makes a triple match once, however many contexts assert it."""
        variables = " ".join(sorted(tree.variables_in(tuple(patterns)))) or self._new_variable()
        return f"{{ SELECT DISTINCT {variables} WHERE {{\n{body}\n}} }}"

    def _allowed(self, context: str) -> str:
        """The provenance query with new variables, of which it selects `context`.

        Virtuoso 7.2 loses rows when this has a DISTINCT, so it has one only where repeats count.
        """
        select = self._without_blank_nodes(self._provenance)
        select = replace(select, columns=select.columns or in_scope(select))
        names = {name: self._new_variable() for name in sorted(tree.variables_in(select))}
        names[in_scope(select)[0]] = context
        is_cut = any(s.limit is not None or s.offset for s in tree.find(tree.Select, select))
        if is_cut or tree.find(tree.Aggregate, select):
            writer = _Writer(lambda patterns: self._once(patterns, self._in_any_graph(patterns)))
        else:
            writer, select = _Writer(self._in_any_graph), replace(select, distinct=False)
        return f"{{ {writer.select(tree.substitute(select, names))} }}"

    def _without_blank_nodes(self, select: tree.Select) -> tree.Select:
        """A blank node cannot join two graphs' patterns, so it becomes a variable."""
        blanks = {leaf for leaf in tree.walk(select) if isinstance(leaf, str) and is_blank(leaf)}
        if not blanks:
            return select
        for aggregate in tree.find(tree.Aggregate, select):
            if aggregate.distinct and aggregate.argument is None:
                raise NotRewritable("COUNT(DISTINCT *) would count the query's blank nodes")
        if any(not inner.columns for inner in tree.find(tree.Select, select.where)):
            raise NotRewritable("SELECT * in a subquery would select the query's blank nodes")
        named = replace(select, columns=select.columns or in_scope(select))
        names = {blank: self._new_variable() for blank in sorted(blanks)}
        return cast(tree.Select, tree.substitute(named, names))

    def _new_variable(self) -> str:
        return next(name for n in self._numbers if (name := f"?v{n}") not in self._taken)


def _in_graph(graph: str, pattern: tree.TriplePattern) -> str:
    return f"GRAPH {graph} {{ {_plain([pattern])} }}"


def _plain(patterns: _Patterns) -> str:
    if tree.find(tree.PropertyPath, tuple(patterns)):
        raise NotRewritable("a property path cannot be followed from one graph into another")
    return " . ".join(" ".join(map(_term, (p.subject, p.predicate, p.object))) for p in patterns)


def _term(part: object) -> str:
    return f"<<( {_plain([part])} )>>" if isinstance(part, tree.TriplePattern) else str(part)


class _Writer:
    """Writes a tree as text, and leaves each run of triple patterns to `patterns`."""

    def __init__(self, patterns: Callable[[_Patterns], str]) -> None:
        self._patterns = patterns

    def select(self, select: tree.Select) -> str:
        return " ".join(self._clauses(select))

    def _clauses(self, select: tree.Select) -> Iterator[str]:
        yield "SELECT DISTINCT" if select.distinct else "SELECT"
        yield " ".join(map(self._expression, select.columns)) or "*"
        yield f"WHERE {self._element(select.where)}"
        if select.group_by:
            yield "GROUP BY " + " ".join(map(self._expression, select.group_by))
        if select.having:
            yield "HAVING " + " ".join(f"({self._expression(e)})" for e in select.having)
        if select.order_by:
            yield "ORDER BY"
        for order in select.order_by:
            yield f"{'DESC' if order.descending else 'ASC'}({self._expression(order.key)})"
        if select.limit is not None:
            yield f"LIMIT {select.limit}"
        if select.offset:
            yield f"OFFSET {select.offset}"
        if select.values:
            yield self._element(select.values)

    def _element(self, element: tree.Element) -> str:
        match element:
            case tree.Group((tree.Select() as subquery,)):
                return self._element(subquery)
            case tree.Group(elements):
                return "{{\n{}\n}}".format("\n".join(self._lines(elements)))
            case tree.Select():
                return f"{{ {self.select(element)} }}"
            case tree.Union(groups):
                return " UNION ".join(map(self._element, groups))
            case tree.Optional(group):
                return f"OPTIONAL {self._element(group)}"
            case tree.Minus(group):
                return f"MINUS {self._element(group)}"
            case tree.InGraph(name, group):
                return f"GRAPH {name} {_Writer(_plain)._element(group)}"
            case tree.Filter(condition):
                return f"FILTER ({self._expression(condition)})"
            case tree.Bind():
                return f"BIND {self._expression(element)}"
            case tree.Values(variables, rows):
                cells = (" ".join(term or "UNDEF" for term in row) for row in rows)
                return f"VALUES ({' '.join(variables)}) {{ {' '.join(f'({c})' for c in cells)} }}"
        raise NotRewritable(f"it has a {type(element).__name__}")

    def _lines(self, elements: Sequence[tree.Element]) -> Iterator[str]:
        for is_pattern, run in groupby(elements, lambda e: isinstance(e, tree.TriplePattern)):
            if is_pattern:
                yield self._patterns([e for e in run if isinstance(e, tree.TriplePattern)])
            else:
                yield from map(self._element, run)

    def _expression(self, expression: tree.Expression | tree.Bind) -> str:
        match expression:
            case tree.Bind(inner, variable):
                return f"({self._expression(inner)} AS {variable})"
            case tree.Exists(group, negated):
                return f"{'NOT ' if negated else ''}EXISTS {self._element(group)}"
            case tree.Aggregate(name, argument, distinct, separator):
                inside = "*" if argument is None else self._expression(argument)
                end = f"; SEPARATOR={separator}" if separator else ""
                return f"{name}({'DISTINCT ' if distinct else ''}{inside}{end})"
            case tree.Call(name, arguments):
                return _call(name, list(map(self._expression, arguments)))
        return expression


def _call(name: str, arguments: list[str]) -> str:
    if name in ("IN", "NOT IN"):
        return f"({arguments[0]} {name} ({', '.join(arguments[1:])}))"
    if name[0].isalpha() or (name.startswith("<") and name.endswith(">")):
        return f"{name}({', '.join(arguments)})"
    return f"({name} {arguments[0]})" if len(arguments) == 1 else f"({f' {name} '.join(arguments)})"
