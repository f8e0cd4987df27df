"""Each call of a query as a query of its own, so that a function's bug is one finding."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from pytest_provbench.answers.terms import Quad, Term, is_blank
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.edits import kind_of
from pytest_provbench.sparql import tree as t

_UNBOUND = "?unbound"
_MOST_CASES = 9


def showing(call: t.Expression, *patterns: t.Element, base: str | None = None) -> t.QueryTree:
    return t.QueryTree(t.Select(t.Group((*patterns, t.Bind(call, "?r"))), ("?r",)), base=base)


def isolated_calls(
    query: t.QueryTree, stored: Sequence[Term]
) -> Iterator[tuple[t.QueryTree, tuple[Quad, ...]]]:
    """Queries with their data: the innermost call first, on constants and then on stored terms."""
    given = [term for values in t.find(t.Values, query) for term in t.find(str, values.rows)]
    given += [b.expression for b in t.find(t.Bind, query) if isinstance(b.expression, str)]
    terms = [term for term in dict.fromkeys([*given, *stored]) if not t.is_variable(term)]
    if t.find(t.Aggregate, query):
        terms += v.TERMS["number"][:3]
    calls = [_without_aggregates(call) for call in reversed(t.find(t.Call, query))]
    cases = [
        (call, values)
        for call in calls
        if not t.find(t.Exists, call)
        for values in _assignments(sorted(t.variables_in(call)), terms)
    ]
    for call, values in cases:
        if not any(map(is_blank, values.values())):
            yield showing(t.substitute(call, values), base=query.base), ()
    for call, values in cases:
        names = {name: f"?v{n}" for n, name in enumerate(values, 1) if values[name] != _UNBOUND}
        triples = [(v.named(new[1:])[0], new, values[name]) for name, new in names.items()]
        patterns = (t.TriplePattern("?s", predicate, name) for predicate, name, _ in triples)
        data = tuple((v.TERMS["node"][0], predicate, term, None) for predicate, _, term in triples)
        yield showing(t.substitute(call, values | names), *patterns, base=query.base), data


def stored_aggregates(query: t.QueryTree) -> Iterator[tuple[t.QueryTree, tuple[Quad, ...]]]:
    """Each aggregate of a constant, as one of that term in the data."""
    for aggregate in t.find(t.Aggregate, query):
        if isinstance(term := aggregate.argument, str) and not t.is_variable(term):
            column = t.Bind(replace(aggregate, argument="?o"), "?r")
            where = t.Group((t.TriplePattern("?x", v.LINKS[0], "?o"),))
            yield (
                t.QueryTree(t.Select(where, (column,))),
                ((v.TERMS["node"][0], v.LINKS[0], term, None),),
            )


def _assignments(names: Sequence[str], terms: Sequence[Term]) -> Iterator[dict[str, Term]]:
    def candidates(name: str) -> list[Term]:
        alike = [term for term in terms if kind_of(term) == kind_of(name)]
        return [*(alike or terms), _UNBOUND]

    for values in islice(product(*map(candidates, names)), _MOST_CASES):
        yield dict(zip(names, values, strict=True))


def _without_aggregates(expression: t.Expression) -> t.Expression:
    """An aggregate has much the same values as its argument, or else is a small number."""
    if isinstance(expression, t.Aggregate):
        return "?m" if expression.name == "COUNT" else expression.argument or "?m"
    if isinstance(expression, t.Call):
        return t.Call(expression.name, tuple(map(_without_aggregates, expression.arguments)))
    return expression
