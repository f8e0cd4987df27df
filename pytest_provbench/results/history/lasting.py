"""The lasting changes in a series of records."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pytest_provbench.results.history.series import Series, runs_of_tests, series_of
from pytest_provbench.results.history.steps import FEWEST_RUNS, LASTING_RUNS, Shift, lasting_shift
from pytest_provbench.results.measures import MEMORY, is_verified
from pytest_provbench.results.record import Result, RunRecord, Unit
from pytest_provbench.results.resources import has_grown
from pytest_provbench.results.thresholds import Thresholds
from pytest_provbench.support.progress import progress

DEFAULT_THRESHOLDS: dict[Unit, str] = {"seconds": "5%", "instructions": "2%", "bytes": "10%"}


@dataclass(frozen=True)
class LastingChange:
    series: Series
    shift: Shift

    @property
    def is_worse(self) -> bool:
        return self.shift.ratio > 1


@dataclass(frozen=True)
class LastingFailure:
    """A test that passed, and has failed in every run since."""

    result: Result
    run: int
    previous: int


@dataclass(frozen=True)
class History:
    records: Sequence[RunRecord]
    judged: Sequence[Series]
    too_short: Sequence[Series]
    changes: Sequence[LastingChange]
    """The worst first."""
    failures: Sequence[LastingFailure]

    @property
    def worse(self) -> int:
        return len(self.failures) + sum(change.is_worse for change in self.changes)

    @property
    def has_evidence(self) -> bool:
        """A load that was judged says nothing about the queries."""
        phases = {series.phase for series in self.judged}
        return "warm" in phases or (
            bool(phases) and all(series.phase != "warm" for series in self.too_short)
        )


def find_changes(records: Sequence[RunRecord], thresholds: Sequence[str] = ()) -> History:
    """The `records` are oldest first."""
    limits = {unit: Thresholds([usual, *thresholds]) for unit, usual in DEFAULT_THRESHOLDS.items()}
    wanted = [s for s in series_of(records) if math.isfinite(limits[s.unit].of(s.id))]
    judged = [series for series in wanted if len(series.points) >= FEWEST_RUNS]
    changes = []
    with progress("looking for steps", len(judged)) as state:
        for series in judged:
            shift = lasting_shift(series.points, limits[series.unit].of(series.id), len(judged))
            if shift and (series.measure != MEMORY or _is_beyond_the_allocator(shift)):
                changes.append(LastingChange(series, shift))
            state.done += 1
    changes.sort(key=lambda c: (not c.is_worse, not c.series.is_mean, -c.shift.ratio))
    too_short = [series for series in wanted if len(series.points) < FEWEST_RUNS]
    return History(records, judged, too_short, changes, list(_failures(records)))


def _is_beyond_the_allocator(shift: Shift) -> bool:
    less, more = sorted([round(shift.before), round(shift.after)])
    return has_grown(less, more, 1)


def _failures(records: Sequence[RunRecord]) -> Iterator[LastingFailure]:
    """A wrong answer counts at once. An error or a time-out may be the machine's."""
    for runs in runs_of_tests(records).values():
        passes = [number for number, (_, result) in enumerate(runs) if is_verified(result)]
        if not passes or runs[-1][1].own_outcome != "failed":
            continue
        failed = [run for run, result in runs[passes[-1] :] if result.own_outcome == "failed"]
        last = runs[-1][1]
        if last.has_wrong_answer or len(failed) >= LASTING_RUNS:
            yield LastingFailure(last, failed[0], runs[passes[-1]][0])
