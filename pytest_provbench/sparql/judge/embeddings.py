"""The ways in which the triples of one solution can be found in a store's graph."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from pytest_provbench.answers.terms import (
    Term,
    Triple,
    blanks_in,
    is_blank,
    is_node,
    is_triple_term,
    split_triple,
)
from pytest_provbench.answers.values import Tolerance, value_key
from pytest_provbench.sparql.judge.cells import Cells, admits
from pytest_provbench.sparql.judge.search import Steps
from pytest_provbench.sparql.open_values import OneOf
from pytest_provbench.sparql.solutions import OpenValue, Value
from pytest_provbench.sparql.templates import triples_of
from pytest_provbench.sparql.tree import TriplePattern

_Bound: TypeAlias = dict[Term, Term]
_OPEN = "<\0{}>"
"""Stands for the open value in a column. As an IRI, it is legal anywhere in a triple."""


class Embedding(NamedTuple):
    triples: frozenset[int]
    """Positions in the store's graph."""
    blanks: tuple[tuple[Term, Term], ...]
    """Each blank node of the data, with the store's name for it."""
    new: tuple[Term, ...]
    """The store's blank nodes that stand for those of the template."""
    values: tuple[tuple[OpenValue, Term], ...]


class GraphIndex:
    def __init__(self, triples: Sequence[Triple], tolerance: Tolerance, steps: Steps) -> None:
        self.triples, self.tolerance, self.steps = triples, tolerance, steps
        self.by_term: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
        for number, triple in enumerate(triples):
            for place, term in enumerate(triple):
                self.by_term[place, value_key(term, tolerance)].append(number)

    def embeddings(
        self, template: Sequence[TriplePattern], variables: Sequence[str], row: Cells
    ) -> list[Embedding]:
        opens = {_OPEN.format(n): cell for n, cell in enumerate(row) if isinstance(cell, OpenValue)}
        found: dict[Embedding, None] = {}
        for terms in product(*map(self._readings, range(len(row)), row)):
            self.steps.take()
            patterns = list(dict.fromkeys(triples_of(template, variables, [terms])))
            ours = {node for term in terms if term for node in blanks_in(term)}
            for numbers, bound in self._join(patterns, {}, opens):
                blanks = {node: name for node, name in bound.items() if node not in opens}
                if len(set(blanks.values())) == len(blanks):
                    embedding = Embedding(
                        frozenset(numbers),
                        tuple((node, name) for node, name in blanks.items() if node in ours),
                        tuple(name for node, name in blanks.items() if node not in ours),
                        tuple((opens[mark], bound[mark]) for mark in opens if mark in bound),
                    )
                    found[embedding] = None
        return list(found)

    def _readings(self, column: int, cell: Value) -> list[Term | None]:
        """A value that may be missing, or illegal in a triple, drops the triples that use it."""
        if not isinstance(cell, OpenValue):
            return [cell]
        if isinstance(cell, OneOf):
            return [reading for value in cell.options for reading in self._readings(column, value)]
        readings: list[Term | None] = [_OPEN.format(column)]
        if cell.example and not is_node(cell.example):
            readings.append(cell.example)
        return [*readings, None] if cell.admits(None, self.tolerance) else readings

    def _join(
        self, patterns: list[Triple], bound: _Bound, opens: dict[str, OpenValue]
    ) -> Iterator[tuple[tuple[int, ...], _Bound]]:
        if not patterns:
            yield (), bound
            return
        choices = [self._candidates(pattern, bound) for pattern in patterns]
        best = min(range(len(patterns)), key=lambda place: len(choices[place]))
        rest = patterns[:best] + patterns[best + 1 :]
        for number in choices[best]:
            self.steps.take()
            more = dict(bound)
            if self._unify(patterns[best], self.triples[number], more, opens):
                for numbers, whole in self._join(rest, more, opens):
                    yield (number, *numbers), whole

    def _candidates(self, pattern: Triple, bound: _Bound) -> Sequence[int]:
        lists: list[Sequence[int]] = [range(len(self.triples))]
        for place, term in enumerate(pattern):
            if term in bound or not ("\0" in term or blanks_in(term)):
                key = value_key(bound.get(term, term), self.tolerance)
                lists.append(self.by_term.get((place, key), ()))
        return min(lists, key=len)

    def _unify(
        self, pattern: Triple, triple: Triple, bound: _Bound, opens: dict[str, OpenValue]
    ) -> bool:
        for ours, theirs in zip(pattern, triple, strict=True):
            if ours in opens:
                fits = admits(opens[ours], theirs, self.tolerance)
                fits = fits and bound.setdefault(ours, theirs) == theirs
            elif is_blank(ours):
                fits = is_blank(theirs) and bound.setdefault(ours, theirs) == theirs
            elif is_triple_term(ours) and is_triple_term(theirs):
                fits = self._unify(split_triple(ours), split_triple(theirs), bound, opens)
            else:
                fits = value_key(ours, self.tolerance) == value_key(theirs, self.tolerance)
            if not fits:
                return False
        return True
