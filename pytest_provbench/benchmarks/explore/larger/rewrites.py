"""Ways to write a query's outermost pattern that cannot change its solutions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile

from pytest_provbench.answers.terms import is_iri
from pytest_provbench.benchmarks.explore.sparql.vocabulary import named
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.scope import in_scope

_Triples = Sequence[t.TriplePattern]
_FIXED = "?fixed"
(_ABSENT,) = named("absent")


def _with_variable(
    triples: _Triples, binding: Callable[[str], t.Element], is_first: bool = False
) -> list[t.Element]:
    """A variable takes the place of the first IRI that is a subject or an object."""
    ends = (end for triple in triples for end in (triple.subject, triple.object))
    constant = next((end for end in ends if isinstance(end, str) and is_iri(end)), None)
    if constant is None or t.find(t.PropertyPath, tuple(triples)):
        return list(triples)

    def replaced(end: str | t.TriplePattern) -> str | t.TriplePattern:
        return _FIXED if end == constant else end

    free = [t.TriplePattern(replaced(x.subject), x.predicate, replaced(x.object)) for x in triples]
    return [binding(constant), *free] if is_first else [*free, binding(constant)]


def _values(constant: str) -> t.Values:
    return t.Values((_FIXED,), ((constant,),))


def _inverted(triple: t.TriplePattern) -> t.TriplePattern:
    if t.is_variable(triple.predicate):
        return triple
    return t.TriplePattern(triple.object, t.PropertyPath("^", (triple.predicate,)), triple.subject)


def _in_union(triples: _Triples) -> Sequence[t.Element]:
    """All but the first become a branch. The other branch has a predicate that no data has."""
    first, *others = triples
    if not others:
        return triples
    no_match = replace(others[0], predicate=_ABSENT)
    return [first, t.Union((t.Group(tuple(others)), t.Group((no_match,))))]


REWRITES: dict[str, Callable[[_Triples], Sequence[t.Element]]] = {
    "triples-reversed": lambda triples: triples[::-1],
    "triples-rotated": lambda triples: [*triples[1::2], *triples[::2]],
    "triples-in-groups": lambda triples: [t.Group((triple,)) for triple in triples],
    "triple-in-subquery": lambda triples: [*triples[:-1], t.Select(t.Group((triples[-1],)))],
    "triples-in-union": _in_union,
    "inverse-paths": lambda triples: [*map(_inverted, triples)],
    "iri-as-filter": lambda triples: _with_variable(
        triples, lambda constant: t.Filter(t.Call("=", (_FIXED, constant)))
    ),
    "iri-as-values-first": lambda triples: _with_variable(triples, _values, is_first=True),
    "iri-as-values-last": lambda triples: _with_variable(triples, _values),
}
"""Each rewrites the triples with which the pattern starts."""


def rewritten(query: t.QueryTree, name: str) -> t.QueryTree:
    """The query itself, if the rewrite does not apply."""
    select, elements = query.select, query.select.where.elements
    leading = takewhile(lambda element: isinstance(element, t.TriplePattern), elements)
    triples = t.find(t.TriplePattern, tuple(leading), stop_at=t.TriplePattern)
    if not triples or query.form != "SELECT":
        return query
    where = t.Group((*REWRITES[name](triples), *elements[len(triples) :]))
    if where == select.where:
        return query
    columns = select.columns or in_scope(select)
    return replace(query, select=replace(select, where=where, columns=columns))
