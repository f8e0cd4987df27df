"""The solutions that an answer may hold, and where DISTINCT, OFFSET and LIMIT let them stand."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple, Self

from pytest_provbench.answers.answer import Answer, Expected
from pytest_provbench.answers.terms import Row
from pytest_provbench.sparql.judge.cells import Cells, examples, is_open
from pytest_provbench.sparql.judge.precedence import ranks_of
from pytest_provbench.sparql.solutions import OpenValue, Solutions
from pytest_provbench.sparql.tree import Select


class TiedRows(NamedTuple):
    """The rows of one rank, and the positions among all solutions that they can take."""

    least: int
    most: int
    earliest: int
    latest_end: int


@dataclass(frozen=True)
class Pool:
    """Solutions in one valid order. The sets hold positions in `rows`."""

    select: Select
    variables: tuple[str, ...]
    rows: Sequence[Cells]
    keys: Sequence[Cells]
    """Empty without ORDER BY."""
    ranks: Sequence[int]
    """Every row comes before all rows of a higher rank."""
    mixed: Set[int] = frozenset()
    """The ranks whose rows are not just ties: some of them may have to precede others."""
    optional: Set[int] = frozenset()
    absent_by_default: Set[int] = frozenset()
    repeats: Set[int] = frozenset()
    """The optional rows that are so only because REDUCED may drop them."""
    alike: Set[int] = frozenset()
    """The rows that DISTINCT or REDUCED may drop, depending on what else the store chose."""
    seen_as: Sequence[Cells] = field(default=(), repr=False)
    """The rows as a format that loses something shows them, if the answer is in one."""

    @classmethod
    def of(cls, solutions: Solutions, select: Select) -> Self:
        keys = solutions.sort_keys if select.order_by else ()
        ranks, mixed = ranks_of(keys, select) if keys else ([0] * len(solutions.rows), set())
        doubt = solutions.doubtful, solutions.absent_by_default
        pool = cls(select, solutions.variables, solutions.rows, keys, ranks, mixed, *doubt)
        return pool._with_repeats_settled() if select.distinct or select.reduced else pool

    @cached_property
    def open_columns(self) -> set[int]:
        if set(map(type, chain.from_iterable(self.rows))) <= {str, type(None)}:
            return set()
        return {place for row in self.rows for place, cell in enumerate(row) if is_open(cell)}

    @property
    def is_plain(self) -> bool:
        """Whether a store chooses nothing but the order of ties."""
        return not (self.mixed or self.optional or self.alike or self.open_columns)

    @cached_property
    def runs(self) -> list[TiedRows]:
        most = Counter(self.ranks)
        unsure = Counter(self.ranks[place] for place in {*self.optional, *self.alike})
        sizes = [most[rank] for rank in range(max(most, default=-1) + 1)]
        least = [size - unsure[rank] for rank, size in enumerate(sizes)]
        return list(map(TiedRows, least, sizes, accumulate(least, initial=0), accumulate(sizes)))

    @cached_property
    def sizes(self) -> range:
        """How many rows an answer can have, at the widest."""
        least = sum(run.least for run in self.runs)
        return range(len(self._window(least)), len(self._window(len(self.rows))) + 1)

    @property
    def is_cut(self) -> bool:
        """Whether OFFSET or LIMIT can take a row away."""
        return self.sizes[-1] < len(self.rows)

    def room(self, rank: int) -> int:
        """The most rows of a rank that an answer can have."""
        run = self.runs[rank]
        window = self._window(run.latest_end)
        return max(0, min(run.most, window.stop - max(window.start, run.earliest)))

    def is_whole(self, rank: int) -> bool:
        """Whether neither OFFSET nor LIMIT can take a row of this rank away."""
        run = self.runs[rank]
        return run.earliest >= self.select.offset and (
            self._window(run.latest_end).stop == run.latest_end
        )

    def ranks_at(self, place: int) -> range:
        """The ranks that the answer's row at this place can have."""
        position = self.select.offset + place
        first = bisect_right(self.runs, position, key=lambda run: run.latest_end)
        return range(first, bisect_right(self.runs, position, key=lambda run: run.earliest))

    def unordered(self) -> Self:
        select = replace(self.select, order_by=())
        return replace(self, select=select, keys=(), ranks=[0] * len(self.rows), mixed=frozenset())

    def expected(self, absent: Set[int] | None = None) -> Expected:
        """The answers of a store that gives the examples, and lacks the `absent` rows."""
        absent = self.absent_by_default if absent is None else absent
        shown = self.seen_as or self.rows
        rows: Sequence[Row] = list(map(examples, shown)) if self.open_columns else shown  # type: ignore[assignment]
        ranks = self._finer_ranks() if self.mixed else self.ranks
        if absent or self.alike:
            kept = [place for place in range(len(rows)) if place not in absent]
            if self.select.distinct:
                kept = sorted({examples(self.rows[p]): p for p in reversed(kept)}.values())
            rows, ranks = [rows[place] for place in kept], [ranks[place] for place in kept]
        answer, select = Answer(self.variables, rows), self.select
        return Expected(answer, ranks if self.keys else None, select.offset, select.limit)

    def _window(self, count: int) -> range:
        return range(count)[self.select.offset : self.select.end]

    def _finer_ranks(self) -> list[int]:
        """Within a mixed rank, the rows keep the order that they have here."""
        ranks = [0]
        for place in range(1, len(self.rows)):
            rank = self.ranks[place]
            is_tie = rank == self.ranks[place - 1] and (
                rank not in self.mixed or self.keys[place] == self.keys[place - 1]
            )
            ranks.append(ranks[-1] + (not is_tie))
        return ranks

    def _with_repeats_settled(self) -> Self:
        """A row that surely follows a copy of itself goes under DISTINCT, and may under REDUCED."""
        first: dict[Cells, int] = {}
        repeats = set()
        for place, row in enumerate(self.rows):
            if self.open_columns and any(isinstance(cell, OpenValue) for cell in row):
                continue
            if (earlier := first.get(row)) is None:
                if place not in self.optional:
                    first[row] = place
            elif self._may_stand_for(earlier, place):
                repeats.add(place)
        kept = [place for place in range(len(self.rows)) if place not in repeats]
        pool = replace(self, alike=self._alike(kept))
        if self.select.distinct:
            return pool._only(kept) if repeats else pool
        return replace(pool, optional={*self.optional, *repeats}, repeats=repeats)

    def _may_stand_for(self, earlier: int, later: int) -> bool:
        rank = self.ranks[earlier]
        is_mixed = rank == self.ranks[later] and rank in self.mixed
        return not is_mixed or self.keys[earlier] == self.keys[later]

    def _alike(self, places: Sequence[int]) -> set[int]:
        closed = [c for c in range(len(self.variables)) if c not in self.open_columns]
        parts = [self.rows[place] for place in places]
        if self.open_columns:
            parts = [tuple(row[column] for column in closed) for row in parts]
        counts = Counter(parts)
        return {place for place, part in zip(places, parts, strict=True) if counts[part] > 1}

    def _only(self, kept: Sequence[int]) -> Self:
        def moved(places: Set[int]) -> set[int]:
            return {new for new, old in enumerate(kept) if old in places}

        return replace(
            self,
            rows=[self.rows[place] for place in kept],
            keys=[self.keys[place] for place in kept] if self.keys else (),
            ranks=[self.ranks[place] for place in kept],
            optional=moved(self.optional),
            absent_by_default=moved(self.absent_by_default),
            alike=moved(self.alike),
        )
