"""Ways to make the choices within a query, in search of those that a store made."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.compare import row_key
from pytest_provbench.answers.terms import Row, Term, is_literal, text_of
from pytest_provbench.sparql.functions import sort_key

MOST_EVALUATIONS = 150
_MOST_TEXTS = 1000


def _key(term: Term | None) -> str | None:
    return row_key((term,))[0]


class LikeTheAnswer:
    """Prefers the candidates whose terms the store's answer holds.

    Of the others it takes the least, or the greatest: an ORDER BY and LIMIT may have hidden them.
    """

    def __init__(self, answer: Answer, takes_greatest: bool) -> None:
        self.takes_greatest = takes_greatest
        self.columns: defaultdict[str, set[str | None]] = defaultdict(set)
        for name, column in zip(answer.variables, zip(*answer.rows, strict=True), strict=False):
            self.columns[name] = set(map(_key, column))
        self.terms = set[str | None]().union(*self.columns.values())
        literals = dict.fromkeys(t for row in answer.rows for t in row if t and is_literal(t))
        self.texts = list(map(text_of, literals))[:_MOST_TEXTS]

    def choose(self, variables: Sequence[str], candidates: Sequence[Row], count: int) -> list[int]:
        if count == len(candidates):
            return self._as_in_a_text(
                [text_of(row[0]) if row and row[0] else "" for row in candidates]
            )
        columns = [self.columns.get(name.removeprefix("?"), self.terms) for name in variables]
        seen: set[Row] = set()
        preferences = []
        for row in candidates:
            held = sum(_key(term) in column for term, column in zip(row, columns, strict=True))
            preferences.append((-held, row in seen))
            seen.add(row)
        keys = [tuple(map(sort_key, row)) for row in candidates]
        places = sorted(range(len(keys)), key=keys.__getitem__, reverse=self.takes_greatest)
        return sorted(places, key=preferences.__getitem__)[:count]

    def _as_in_a_text(self, parts: Sequence[str]) -> list[int]:
        holders = (text for text in self.texts if all(part in text for part in parts))
        text = min(holders, key=len, default="")
        return sorted(range(len(parts)), key=lambda place: text.find(parts[place]))


class EveryChoice:
    """Makes other choices in each evaluation, until it has made all, or finds them too many."""

    def __init__(self) -> None:
        self.is_too_many = False
        self._path: list[int] = []
        self._sizes: list[int] = []

    def evaluations(self) -> Iterator[None]:
        """The caller evaluates the query once for each item."""
        for _ in range(MOST_EVALUATIONS):
            self._sizes = []
            yield
            if self.is_too_many or math.prod(self._sizes) > MOST_EVALUATIONS:
                break
            while self._path and self._path[-1] + 1 == self._sizes[len(self._path) - 1]:
                self._path.pop()
            if not self._path:
                return
            self._path[-1] += 1
        self.is_too_many = True

    def choose(self, variables: Sequence[str], candidates: Sequence[Row], count: int) -> list[int]:
        size, is_order = len(candidates), count == len(candidates)
        total = math.factorial(min(size, 10)) if is_order else math.comb(size, min(count, size))
        if total > 20 * MOST_EVALUATIONS:
            self.is_too_many = True
            return list(range(count))
        ways = (permutations if is_order else combinations)(range(size), count)
        distinct = list({tuple(candidates[place] for place in way): way for way in ways}.values())
        if len(self._path) == len(self._sizes):
            self._path.append(0)
        self._sizes.append(len(distinct))
        return list(distinct[self._path[len(self._sizes) - 1]])
