"""Pairs the rows of an answer with solutions that admit them, as many as can be paired."""

from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, TypeAlias

from pytest_provbench.answers.compare import row_key
from pytest_provbench.answers.terms import Row
from pytest_provbench.answers.values import EXACT, Tolerance
from pytest_provbench.sparql.judge.cells import examples, fits, is_open, rough_forms, roughly
from pytest_provbench.sparql.judge.search import Steps
from pytest_provbench.sparql.judge.window import EqualSolutions

_STRICT = Tolerance(strict=True)
_QUICK_TRIES = 8
_ENOUGH_STRAYS = 20
_Shelves: TypeAlias = defaultdict[tuple[object, ...], list[EqualSolutions]]


@dataclass(eq=False)
class Given:
    """Rows of the answer that can stand in for each other."""

    row: Row
    ranks: range
    """The ranks that their places allow."""
    is_repeat: bool | None = None
    """Where it counts: whether they repeat an earlier row, and so must pair with repeats."""
    places: list[int] = field(default_factory=list)


class _Layout(NamedTuple):
    is_open: tuple[bool, ...]
    narrow_column: int | None
    """An open column that admits few enough terms to be looked up by."""


class KindIndex:
    """Finds the kinds of solution that admit a row, without trying them all."""

    def __init__(self, kinds: Iterable[EqualSolutions], tolerance: Tolerance, steps: Steps) -> None:
        """The kinds are in the order of their ranks."""
        self.tolerance, self.steps = tolerance, steps
        self.shelves: _Shelves = defaultdict(list)
        self.near: _Shelves = defaultdict(list)
        layouts: dict[_Layout, None] = {}
        for kind in kinds:
            column, forms = self._narrowest(kind)
            layouts[layout := _Layout(tuple(map(is_open, kind.row)), column)] = None
            example = examples(kind.row)
            closed = self._closed(example, layout)
            for form in forms:
                self.shelves[closed, form].append(kind)
            if any(layout.is_open):
                self.near[closed, _rough(example, layout)].append(kind)
        self.layouts = sorted(layouts, key=lambda layout: sum(layout.is_open))

    def admitting(self, given: Given) -> Iterator[EqualSolutions]:
        for shelf in self.likely_shelves(given.row, is_near=False):
            for place in _within(shelf, given.ranks):
                self.steps.take()
                if fits(shelf[place].row, given.row, self.tolerance):
                    yield shelf[place]

    def likely_shelves(self, row: Row, is_near: bool) -> Iterator[list[EqualSolutions]]:
        """With `is_near`, only those whose examples are much like the row."""
        for layout in self.layouts:
            closed, column = self._closed(row, layout), layout.narrow_column
            if is_near and any(layout.is_open):
                yield self.near.get((closed, _rough(row, layout)), [])
            else:
                yield self.shelves.get((closed, column is not None and roughly(row[column])), [])

    def _narrowest(self, kind: EqualSolutions) -> tuple[int | None, set[object]]:
        if self.tolerance in (EXACT, _STRICT):
            each = ((n, rough_forms(cell)) for n, cell in enumerate(kind.row) if is_open(cell))
            if known := [(column, forms) for column, forms in each if forms]:
                return min(known, key=lambda pair: len(pair[1]))
        return None, {False}

    def _closed(self, row: Row, layout: _Layout) -> tuple[object, ...]:
        closed = (term for term, hidden in zip(row, layout.is_open, strict=True) if not hidden)
        return layout, row_key(tuple(closed), self.tolerance)


def _rough(row: Row, layout: _Layout) -> tuple[object, ...]:
    return tuple(roughly(term) for term, hidden in zip(row, layout.is_open, strict=True) if hidden)


def _within(shelf: Sequence[EqualSolutions], ranks: range) -> range:
    start = bisect_left(shelf, ranks.start, key=lambda kind: kind.rank)
    return range(start, bisect_left(shelf, ranks.stop, key=lambda kind: kind.rank))


class Matching:
    """A largest matching, which pairs the required solutions before any other.

    Most rows pair with the first likely solution. Only for the rest are all edges sought, since
    with open cells there may be as many as rows times solutions.
    """

    def __init__(
        self,
        givens: Sequence[Given],
        kinds: Sequence[EqualSolutions],
        repeats: Iterable[EqualSolutions],
        tolerance: Tolerance,
        steps: Steps,
    ) -> None:
        self.tolerance, self.steps, self.repeats = tolerance, steps, set(repeats)
        self.unpaired = Counter({given: len(given.places) for given in givens})
        self.free = Counter({kind: len(kind.places) for kind in kinds})
        self.pairs: defaultdict[EqualSolutions, Counter[Given]] = defaultdict(Counter)
        self._index = KindIndex(kinds, tolerance, steps)
        self._edges: dict[Given, list[EqualSolutions]] = {}
        required = [kind for kind in kinds if kind.is_required]
        self._pair_quickly(required)
        if any(self.free[kind] for kind in required):
            self._pair_the_rest(only_required=True)
        self._pair_quickly([kind for kind in kinds if not kind.optional and self.free[kind]])
        self._pair_quickly([kind for kind in kinds if kind.optional])
        self._pair_the_rest(only_required=False)

    def edges(self, given: Given) -> list[EqualSolutions]:
        if given not in self._edges:
            admitting = (k for k in self._index.admitting(given) if self._agrees(given, k))
            self._edges[given] = sorted(admitting, key=lambda kind: (kind.rank, kind.optional))
        return self._edges[given]

    def kinds_by_place(self) -> list[EqualSolutions]:
        """For a matching that leaves no row of the answer unpaired."""
        found: defaultdict[Given, list[EqualSolutions]] = defaultdict(list)
        for kind, givens in self.pairs.items():
            for given, count in givens.items():
                found[given] += [kind] * count
        placed: dict[int, EqualSolutions] = {}
        for given, kinds in found.items():
            placed.update(zip(given.places, sorted(kinds, key=lambda k: k.places[0]), strict=True))
        return [placed[place] for place in range(len(placed))]

    def _agrees(self, given: Given, kind: EqualSolutions) -> bool:
        return given.is_repeat in (None, kind in self.repeats)

    def _pair(self, given: Given, kind: EqualSolutions, count: int) -> None:
        self.pairs[kind][given] += count
        self.unpaired[given] -= count
        self.free[kind] -= count

    def _pair_quickly(self, kinds: Sequence[EqualSolutions]) -> None:
        if not kinds or not any(self.unpaired.values()):
            return
        index = KindIndex(kinds, self.tolerance, self.steps)
        for is_near in (True, False):
            for given in +self.unpaired:
                for shelf in index.likely_shelves(given.row, is_near):
                    self._pair_from(shelf, given)

    def _pair_from(self, shelf: list[EqualSolutions], given: Given) -> None:
        """Takes the kinds that are used up off the shelf."""
        span = _within(shelf, given.ranks)
        place, left, misses = span.start, len(span), 0
        while left and self.unpaired[given] and misses < _QUICK_TRIES:
            kind, left = shelf[place], left - 1
            is_free = self.free[kind] and self._agrees(given, kind)
            if is_free and fits(kind.row, given.row, self.tolerance):
                self._pair(given, kind, min(self.unpaired[given], self.free[kind]))
            if self.free[kind]:
                place, misses = place + 1, misses + 1
            else:
                del shelf[place]

    def _pair_the_rest(self, only_required: bool) -> None:
        waiting = +self.unpaired
        # A store that is wrong throughout is not worth a search for each of its rows.
        strays = (given for given in islice(waiting, 2 * _ENOUGH_STRAYS) if not self.edges(given))
        if len(list(islice(strays, _ENOUGH_STRAYS))) == _ENOUGH_STRAYS:
            return
        hopeless: set[EqualSolutions] = set()
        for given in waiting:
            while self.unpaired[given] and self._augment(given, only_required, hopeless):
                pass

    def _augment(self, start: Given, only_required: bool, hopeless: set[EqualSolutions]) -> bool:
        """Makes room for a row by moving others on to solutions that admit them too."""
        reached_from: dict[EqualSolutions, Given] = {}
        holds: dict[Given, EqualSolutions | None] = {start: None}
        waiting = deque([start])
        while waiting:
            for kind in self.edges(given := waiting.popleft()):
                self.steps.take()
                if kind in reached_from or kind in hopeless:
                    continue
                if only_required and not kind.is_required:
                    continue
                reached_from[kind] = given
                if self.free[kind]:
                    self._shift(kind, reached_from, holds)
                    return True
                others = [other for other in +self.pairs[kind] if other not in holds]
                holds.update(dict.fromkeys(others, kind))
                waiting += others
        hopeless.update(reached_from)
        return False

    def _shift(
        self,
        end: EqualSolutions,
        reached_from: dict[EqualSolutions, Given],
        holds: dict[Given, EqualSolutions | None],
    ) -> None:
        kind: EqualSolutions | None = end
        while kind:
            self._pair(given := reached_from[kind], kind, 1)
            if kind := holds[given]:
                self._pair(given, kind, -1)
