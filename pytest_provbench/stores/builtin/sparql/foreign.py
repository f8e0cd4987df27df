"""Tells whether a query could match the data that was in a store before us.

One that cannot is sent as it would be to an empty store, without a list of our graphs.
Wherever there is doubt, the answer is that it could.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from pytest_provbench.answers.iris import is_absolute
from pytest_provbench.answers.terms import Term, is_blank, is_iri
from pytest_provbench.sparql import tree
from pytest_provbench.sparql.parser import SparqlSyntaxError, parse_query

MOST_FOREIGN_TRIPLES = 10_000


class _Pattern(NamedTuple):
    """A triple pattern or a path."""

    iris: tuple[tuple[Term | None, Term | None, Term | None], ...]
    """Of each triple that it needs. None stands for anything else, and matches every term."""
    variables: frozenset[object] = frozenset()
    subject: object = None
    """The variable in the subject's place, unless this is a path."""


class _PatternGroup(NamedTuple):
    """What is between a pair of braces. Each of its solutions matches all of `patterns`."""

    patterns: list[_Pattern]
    inner: list[tuple["_PatternGroup", int]]
    """Each with how many of the first `patterns` its solutions are joined to."""


_ANYTHING = _Pattern(((None, None, None),))


class ForeignData:
    def __init__(self, triples: Sequence[Sequence[Term | None]]) -> None:
        self._subjects = {s for s, _, _ in triples if s and s[0] == "<"}
        self._matched = {
            (subject, predicate, value)
            for s, p, o in triples
            for subject in (s, None)
            for predicate in (p, None)
            for value in (o, None)
        }
        self._matched.update(_ANYTHING.iris)  # Also where the store has only empty graphs.
        self.apart = True
        """Our data mentions none of its subjects, so no join leads from ours to it."""

    def note_ours(self, quad: Sequence[Term | None]) -> None:
        if not self._subjects.isdisjoint(quad):
            self.apart = False

    def could_match(self, query: str) -> bool:
        return self._could_match(_parse(query), frozenset())

    def _could_match(self, group: _PatternGroup, ours: Set[object]) -> bool:
        """`ours` are variables that are joined to terms of our own data."""
        ours, doubtful = set(ours), group.patterns
        while doubtful:
            safe = [
                pattern
                for pattern in doubtful
                if self._matched.isdisjoint(pattern.iris)
                or (self.apart and pattern.subject in ours)
            ]
            if not safe:
                return True
            ours |= _variables(safe)
            doubtful = [pattern for pattern in doubtful if pattern not in safe]
        return any(
            self._could_match(inner, _variables(group.patterns[:joined]))
            for inner, joined in group.inner
        )


def _variables(patterns: Iterable[_Pattern]) -> set[object]:
    return {variable for pattern in patterns for variable in pattern.variables}


@lru_cache(maxsize=4096)
def _parse(query: str) -> _PatternGroup:
    try:
        parsed = parse_query(query)
    except SparqlSyntaxError:  # A vendor's own syntax, say.
        return _PatternGroup([_ANYTHING], [])
    return _PatternGroup([_ANYTHING], []) if parsed.form == "DESCRIBE" else _apart(parsed.select)


def _apart(part: tree.Syntax) -> _PatternGroup:
    """For a query, a subquery or an expression: nothing outside is joined to its patterns."""
    groups = tree.find(tree.Group, part, stop_at=tree.Group)
    return _PatternGroup([], [(_group(group), 0) for group in groups])


def _group(written: tree.Group) -> _PatternGroup:
    group = _PatternGroup([], [])
    for element in written.elements:
        joined = len(group.patterns)
        match element:
            case tree.TriplePattern():
                group.patterns.append(_pattern(element))
            case tree.Optional():
                group.inner.append((_group(element.group), joined))
            case tree.Union():
                group.inner.extend((_group(branch), joined) for branch in element.groups)
            case tree.Group((tree.Select() as subquery,)):
                # Its own patterns are judged apart. What they bind is joined to the rest.
                group.inner.append((_apart(subquery), 0))
                bound = _variables(map(_pattern, _own_triples(subquery.where)))
                group.patterns.append(_Pattern((), frozenset(bound.intersection(subquery.columns))))
            case tree.Group():
                group.inner.append((_group(element), joined))
            case tree.Service():
                group.patterns.append(_ANYTHING)
            case tree.InGraph() if not _own_triples(element.group):
                # It has a solution in every graph, whatever that holds.
                group.patterns.append(_ANYTHING)
            case _:
                group.inner.append((_apart(element), 0))
    return group


def _own_triples(group: tree.Group) -> list[tree.TriplePattern]:
    return [element for element in group.elements if isinstance(element, tree.TriplePattern)]


def _pattern(triple: tree.TriplePattern) -> _Pattern:
    s, p, o = triple.subject, triple.predicate, triple.object
    ends = (term for term in (s, o) if isinstance(term, str))
    variables = frozenset(term for term in ends if tree.is_variable(term) or is_blank(term))
    if isinstance(p, tree.PropertyPath):
        return _Pattern(tuple((None, step, None) for step in _steps(p)), variables)
    return _Pattern(((_iri(s), _iri(p), _iri(o)),), variables, s if s in variables else None)


def _steps(path: tree.PropertyPath | Term) -> Iterator[Term | None]:
    """The predicates of a path. A path of length zero matches every node, as a variable does."""
    if isinstance(path, tree.PropertyPath) and path.operator in ("|", "/", "^", "+"):
        for step in path.steps:
            yield from _steps(step)
    else:
        yield _iri(path)


def _iri(term: object) -> Term | None:
    # A relative one depends on the server's base.
    return term if isinstance(term, str) and is_iri(term) and is_absolute(term[1:]) else None
