"""Whether OFFSET and LIMIT explain which solutions an answer leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pytest_provbench.sparql.judge.cells import Cells, examples, is_open
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.judge.precedence import Frontier
from pytest_provbench.sparql.judge.search import Steps


@dataclass(eq=False)
class EqualSolutions:
    """A kind of solution: solutions that can stand in for each other."""

    row: Cells
    keys: Cells
    rank: int
    optional: bool
    is_required: bool
    """Every valid answer has them all."""
    places: list[int] = field(default_factory=list)
    """Their positions in the pool."""


class LeftOut(NamedTuple):
    kind: EqualSolutions
    copies: int
    may_vanish: bool
    """A right store may not have had them at all, or dropped them as repeats."""
    may_be_skipped: bool = True


class WindowFault(NamedTuple):
    problem: str
    missing: Sequence[EqualSolutions] = ()
    is_sure: bool = True


def window_fault(
    pool: Pool, kept: Sequence[tuple[int, Cells]], rest: Sequence[LeftOut], steps: Steps
) -> WindowFault | None:
    """`kept` has the rank and the sort keys of each solution that the answer holds."""
    select = pool.select
    first, last = min((r for r, _ in kept), default=0), max((r for r, _ in kept), default=0)
    latest = Frontier(select, steps, (k for r, k in kept if r == last and r in pool.mixed))
    earliest = Frontier(select, steps, (k for r, k in kept if r == first and r in pool.mixed), -1)
    is_full = len(kept) == select.limit
    must_skip: list[LeftOut] = []
    may_skip: list[LeftOut] = []
    missing: list[LeftOut] = []
    for left in rest:
        steps.take()
        rank, keys = left.kind.rank, left.kind.keys
        is_late = bool(kept) and (rank > first or (rank == first and earliest.passes(keys)))
        is_early = not is_full or rank < last or (rank == last and latest.passes(keys))
        can_skip = left.may_be_skipped and not is_late and select.offset > 0
        if can_skip:
            may_skip.append(left)
        if is_early and not left.may_vanish:
            (must_skip if can_skip else missing).append(left)
    # The answer does not show the rows that OFFSET skipped, nor which rows were repeats of them.
    hidden = [left.kind for left in rest if select.offset and left.kind.places[0] in pool.alike]
    rows = [pool.rows[place] for kind in hidden for place in kind.places]
    is_open_how_many = any(is_open(cell) for row in rows for cell in row)
    is_sure = not is_open_how_many and len(set(rows)) == len(rows)
    if missing:
        is_sure |= not {left.kind for left in missing} <= set(hidden)
        return WindowFault("", [left.kind for left in missing for _ in range(left.copies)], is_sure)
    if _count(pool, must_skip, select.distinct or select.reduced) > select.offset:
        return WindowFault("it leaves out more rows than OFFSET skips", (), is_sure)
    if kept and _count(pool, may_skip, select.distinct) < select.offset:
        return WindowFault("it has rows that OFFSET skips", (), not is_open_how_many)
    return None


def _count(pool: Pool, skipped: Sequence[LeftOut], alike_count_once: bool) -> int:
    count, rows = 0, set()
    for left in skipped:
        if alike_count_once and left.kind.places[0] in pool.alike:
            rows.add(examples(pool.rows[left.kind.places[0]]))
        else:
            count += left.copies
    return count + len(rows)
