"""Checks the rules that concern several rows at once, after each row is paired with a solution."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from pytest_provbench.answers.blank_nodes import Placed, has_blank, renaming_exists
from pytest_provbench.answers.compare import row_key
from pytest_provbench.answers.terms import Row, blanks_in
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.sparql.judge.cells import (
    Cells,
    examples,
    fits,
    generated_fault,
    is_open,
    is_proven,
)
from pytest_provbench.sparql.judge.matching import EqualRows, SolutionIndex
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.judge.precedence import Frontier, first_misplaced, must_precede
from pytest_provbench.sparql.judge.search import Steps
from pytest_provbench.sparql.judge.window import EqualSolutions, LeftOut, window_fault
from pytest_provbench.sparql.solutions import OpenValue


class Fault(NamedTuple):
    problem: str
    missing: Sequence[EqualSolutions] = ()
    unexpected: Sequence[Row] = ()
    is_sure: bool = True
    is_final: bool = False
    """No other pairing can mend it."""


@dataclass
class Pairing:
    """Checks a pairing, which is given as `chosen`: the kind of solution for each row."""

    pool: Pool
    kinds: Sequence[EqualSolutions]
    rows: Sequence[Row]
    key_columns: Sequence[int | None]
    tolerance: Tolerance
    steps: Steps

    def fault(self, chosen: Sequence[EqualSolutions]) -> Fault | None:
        self.steps.take(len(chosen))
        if problem := generated_fault(self._open_cells(chosen), self.tolerance):
            return Fault(problem, is_final=True)
        keys = list(map(self._keys, chosen, self.rows))
        if place := self._first_misplaced(chosen, keys):
            return Fault(f"wrong order: row {place + 1} is out of place")
        kept = [(kind.rank, key) for kind, key in zip(chosen, keys, strict=True)]
        if fault := window_fault(self.pool, kept, self._left_out(chosen), self.steps):
            is_final = not self.pool.keys and self._lacks_outright(fault.missing)
            return Fault(fault.problem, fault.missing, (), fault.is_sure, is_final)
        if not self._can_rename(chosen):
            blanks = list(filter(has_blank, self.rows))
            return Fault("no renaming of blank nodes makes the rows equal", (), blanks)
        return None

    def is_inexact(self, chosen: Sequence[EqualSolutions]) -> bool:
        return not all(is_proven(*pair, self.tolerance) for pair in self._open_cells(chosen))

    def _open_cells(
        self, chosen: Sequence[EqualSolutions]
    ) -> Iterator[tuple[OpenValue, str | None]]:
        for kind, row in zip(chosen, self.rows, strict=True):
            for column in self.pool.open_columns:
                if isinstance(cell := kind.row[column], OpenValue):
                    yield cell, row[column]

    def _keys(self, kind: EqualSolutions, row: Row) -> Cells:
        """Where the answer shows what the store chose for an open key, that must be in order."""
        return tuple(
            row[column] if column is not None and is_open(key) else key
            for key, column in zip(kind.keys, self.key_columns, strict=False)
        )

    def _first_misplaced(
        self, chosen: Sequence[EqualSolutions], keys: Sequence[Cells]
    ) -> int | None:
        start = 0
        for end, (kind, after) in enumerate(pairwise([*chosen, None]), 1):
            if kind and (after is None or after.rank != kind.rank):
                if kind.rank in self.pool.mixed and (
                    place := first_misplaced(keys[start:end], self.pool.select, self.steps)
                ):
                    return start + place
                if after and after.rank < kind.rank:
                    return end
                start = end
        return None

    def _left_out(self, chosen: Sequence[EqualSolutions]) -> list[LeftOut]:
        rest = list(self._unchosen(chosen))
        if not self.pool.select.offset or not self.pool.mixed:
            return rest
        # OFFSET skips no row that must follow one which it does not skip.
        late = (r.kind for r in rest if not r.may_be_skipped and not r.kind.optional)
        keys = (kind.keys for kind in late if kind.rank == chosen[0].rank and kind.keys)
        first = Frontier(self.pool.select, self.steps, keys, -1)
        return [r._replace(may_be_skipped=False) if first.passes(r.kind.keys) else r for r in rest]

    def _unchosen(self, chosen: Sequence[EqualSolutions]) -> Iterator[LeftOut]:
        used = Counter(chosen)
        rest = [kind for kind in self.kinds if used[kind] < len(kind.places)]
        duplicated = self._duplicated_places(
            [kind for kind in rest if kind.places[0] in self.pool.alike], chosen
        )
        shown = {row_key(row, self.tolerance) for row in self.rows} if duplicated else set()
        for kind in rest:
            copies = len(kind.places) - used[kind]
            if (place := duplicated.get(kind)) is None:
                yield LeftOut(kind, copies, kind.optional)
            else:
                # Of equal rows the first stays, so this one must be able to follow the other.
                is_repeat = not any(self.precedes(kind, k) for k in self._run_to(chosen, place))
                may_differ = not self.pool.select.distinct or (
                    any(map(is_open, kind.row))
                    and row_key(examples(kind.row), self.tolerance) not in shown
                )
                yield LeftOut(kind, copies, kind.optional or is_repeat, may_differ)

    def _duplicated_places(
        self, kinds: Sequence[EqualSolutions], chosen: Sequence[EqualSolutions]
    ) -> dict[EqualSolutions, int]:
        """For each kind, the place of the first row of the answer that it may be equal to."""
        duplicated: dict[EqualSolutions, int] = {}
        if kinds:
            index = SolutionIndex(kinds, self.tolerance, self.steps)
            for place, row in enumerate(self.rows):
                for kind in index.admitting(EqualRows(row, range(len(self.pool.runs)))):
                    if kind not in duplicated and self._may_be_equal(kind, chosen[place]):
                        duplicated[kind] = place
        return duplicated

    def _may_be_equal(self, one: EqualSolutions, other: EqualSolutions) -> bool:
        """Whether DISTINCT may take the two for equal. It compares terms, and not values."""
        rows = (self.pool.rows[kind.places[0]] for kind in (one, other))
        return all(a == b or is_open(a) or is_open(b) for a, b in zip(*rows, strict=True))

    def _run_to(self, chosen: Sequence[EqualSolutions], place: int) -> Iterator[EqualSolutions]:
        rank = chosen[place].rank
        while place >= 0 and chosen[place].rank == rank:
            self.steps.take()
            yield chosen[place]
            place = place - 1 if rank in self.pool.mixed else -1

    def precedes(self, one: EqualSolutions, other: EqualSolutions) -> bool:
        if one.rank != other.rank or one.rank not in self.pool.mixed:
            return one.rank < other.rank
        return must_precede(one.keys, other.keys, self.pool.select)

    def _lacks_outright(self, missing: Sequence[EqualSolutions]) -> bool:
        """Whether a solution that every answer has, at least as a repeat, fits no row."""
        return not self.pool.is_cut and any(
            not any(fits(kind.row, row, self.tolerance) for row in self.rows)
            for kind in missing[:3]
        )

    def _can_rename(self, chosen: Sequence[EqualSolutions]) -> bool:
        """Blank nodes in open cells are left aside: those cells admit any."""
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(chosen))}

        def blanks(kind: EqualSolutions, row: Row) -> Placed:
            closed = (t for t, cell in zip(row, kind.row, strict=True) if t and not is_open(cell))
            return numbers[kind], tuple(node for term in closed for node in blanks_in(term))

        theirs = [placed for placed in map(blanks, chosen, self.rows) if placed[1]]
        if not theirs:
            return True
        rows = self.pool.rows
        ours = [blanks(kind, examples(rows[place])) for kind in numbers for place in kind.places]
        self.steps.take(10 * len(ours))
        return renaming_exists(theirs, [placed for placed in ours if placed[1]])
