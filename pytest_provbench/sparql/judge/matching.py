"""Pairs as many rows of an answer as possible with solutions that admit them."""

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
_MOST_UNMATCHABLE = 20
_Buckets: TypeAlias = defaultdict[tuple[object, ...], list[EqualSolutions]]


@dataclass(eq=False)
class EqualRows:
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


class SolutionIndex:
    """Finds the kinds of solution that admit a row, without trying them all."""

    def __init__(self, kinds: Iterable[EqualSolutions], tolerance: Tolerance, steps: Steps) -> None:
        """The kinds are in the order of their ranks."""
        self.tolerance, self.steps = tolerance, steps
        self.buckets: _Buckets = defaultdict(list)
        self.near: _Buckets = defaultdict(list)
        layouts: dict[_Layout, None] = {}
        for kind in kinds:
            column, forms = self._narrowest(kind)
            layouts[layout := _Layout(tuple(map(is_open, kind.row)), column)] = None
            example = examples(kind.row)
            closed = self._closed(example, layout)
            for form in forms:
                self.buckets[closed, form].append(kind)
            if any(layout.is_open):
                self.near[closed, _rough(example, layout)].append(kind)
        self.layouts = sorted(layouts, key=lambda layout: sum(layout.is_open))

    def admitting(self, row_group: EqualRows) -> Iterator[EqualSolutions]:
        for bucket in self.likely_buckets(row_group.row, is_near=False):
            for place in _within(bucket, row_group.ranks):
                self.steps.take()
                if fits(bucket[place].row, row_group.row, self.tolerance):
                    yield bucket[place]

    def likely_buckets(self, row: Row, is_near: bool) -> Iterator[list[EqualSolutions]]:
        """With `is_near`, only those whose examples are much like the row."""
        for layout in self.layouts:
            closed, column = self._closed(row, layout), layout.narrow_column
            if is_near and any(layout.is_open):
                yield self.near.get((closed, _rough(row, layout)), [])
            else:
                yield self.buckets.get((closed, column is not None and roughly(row[column])), [])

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


def _within(bucket: Sequence[EqualSolutions], ranks: range) -> range:
    start = bisect_left(bucket, ranks.start, key=lambda kind: kind.rank)
    return range(start, bisect_left(bucket, ranks.stop, key=lambda kind: kind.rank))


class Matching:
    """A maximum bipartite matching, which pairs the required solutions before any other.

    Most rows pair with the first likely solution. Only for the rest are all edges sought, since
    with open cells there may be as many as rows times solutions.
    """

    def __init__(
        self,
        row_groups: Sequence[EqualRows],
        kinds: Sequence[EqualSolutions],
        repeats: Iterable[EqualSolutions],
        tolerance: Tolerance,
        steps: Steps,
    ) -> None:
        self.tolerance, self.steps, self.repeats = tolerance, steps, set(repeats)
        self.unpaired = Counter({row_group: len(row_group.places) for row_group in row_groups})
        self.free = Counter({kind: len(kind.places) for kind in kinds})
        self.pairs: defaultdict[EqualSolutions, Counter[EqualRows]] = defaultdict(Counter)
        self._index = SolutionIndex(kinds, tolerance, steps)
        self._edges: dict[EqualRows, list[EqualSolutions]] = {}
        required = [kind for kind in kinds if kind.is_required]
        self._pair_quickly(required)
        if any(self.free[kind] for kind in required):
            self._pair_the_rest(only_required=True)
        self._pair_quickly([kind for kind in kinds if not kind.optional and self.free[kind]])
        self._pair_quickly([kind for kind in kinds if kind.optional])
        self._pair_the_rest(only_required=False)

    def edges(self, row_group: EqualRows) -> list[EqualSolutions]:
        if row_group not in self._edges:
            admitting = (k for k in self._index.admitting(row_group) if self._agrees(row_group, k))
            self._edges[row_group] = sorted(admitting, key=lambda kind: (kind.rank, kind.optional))
        return self._edges[row_group]

    def kinds_by_place(self) -> list[EqualSolutions]:
        """For a matching that leaves no row of the answer unpaired."""
        found: defaultdict[EqualRows, list[EqualSolutions]] = defaultdict(list)
        for kind, row_groups in self.pairs.items():
            for row_group, count in row_groups.items():
                found[row_group] += [kind] * count
        placed: dict[int, EqualSolutions] = {}
        for row_group, kinds in found.items():
            placed.update(
                zip(row_group.places, sorted(kinds, key=lambda k: k.places[0]), strict=True)
            )
        return [placed[place] for place in range(len(placed))]

    def _agrees(self, row_group: EqualRows, kind: EqualSolutions) -> bool:
        return row_group.is_repeat in (None, kind in self.repeats)

    def _pair(self, row_group: EqualRows, kind: EqualSolutions, count: int) -> None:
        self.pairs[kind][row_group] += count
        self.unpaired[row_group] -= count
        self.free[kind] -= count

    def _pair_quickly(self, kinds: Sequence[EqualSolutions]) -> None:
        if not kinds or not any(self.unpaired.values()):
            return
        index = SolutionIndex(kinds, self.tolerance, self.steps)
        for is_near in (True, False):
            for row_group in +self.unpaired:
                for bucket in index.likely_buckets(row_group.row, is_near):
                    self._pair_from(bucket, row_group)

    def _pair_from(self, bucket: list[EqualSolutions], row_group: EqualRows) -> None:
        """Pairs the rows with the first kinds that fit, and removes the kinds that are used up."""
        span = _within(bucket, row_group.ranks)
        place, left, misses = span.start, len(span), 0
        while left and self.unpaired[row_group] and misses < _QUICK_TRIES:
            kind, left = bucket[place], left - 1
            is_free = self.free[kind] and self._agrees(row_group, kind)
            if is_free and fits(kind.row, row_group.row, self.tolerance):
                self._pair(row_group, kind, min(self.unpaired[row_group], self.free[kind]))
            if self.free[kind]:
                place, misses = place + 1, misses + 1
            else:
                del bucket[place]

    def _pair_the_rest(self, only_required: bool) -> None:
        waiting = +self.unpaired
        # A store that is wrong throughout is not worth a search for each of its rows.
        unmatchable = (
            row_group
            for row_group in islice(waiting, 2 * _MOST_UNMATCHABLE)
            if not self.edges(row_group)
        )
        if len(list(islice(unmatchable, _MOST_UNMATCHABLE))) == _MOST_UNMATCHABLE:
            return
        dead_ends: set[EqualSolutions] = set()
        for row_group in waiting:
            while self.unpaired[row_group] and self._augment(row_group, only_required, dead_ends):
                pass

    def _augment(
        self, start: EqualRows, only_required: bool, dead_ends: set[EqualSolutions]
    ) -> bool:
        """Seeks an augmenting path: pairs a row by moving others to solutions that also fit."""
        reached_from: dict[EqualSolutions, EqualRows] = {}
        holds: dict[EqualRows, EqualSolutions | None] = {start: None}
        waiting = deque([start])
        while waiting:
            for kind in self.edges(row_group := waiting.popleft()):
                self.steps.take()
                if kind in reached_from or kind in dead_ends:
                    continue
                if only_required and not kind.is_required:
                    continue
                reached_from[kind] = row_group
                if self.free[kind]:
                    self._shift(kind, reached_from, holds)
                    return True
                others = [other for other in +self.pairs[kind] if other not in holds]
                holds.update(dict.fromkeys(others, kind))
                waiting += others
        dead_ends.update(reached_from)
        return False

    def _shift(
        self,
        end: EqualSolutions,
        reached_from: dict[EqualSolutions, EqualRows],
        holds: dict[EqualRows, EqualSolutions | None],
    ) -> None:
        kind: EqualSolutions | None = end
        while kind:
            self._pair(row_group := reached_from[kind], kind, 1)
            if kind := holds[row_group]:
                self._pair(row_group, kind, -1)
