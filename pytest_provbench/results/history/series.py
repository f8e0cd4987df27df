"""Turns records into series: one figure of one test, over the runs in which it is comparable."""

import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pytest_provbench.results.findings import same_test
from pytest_provbench.results.grouping import name_of, place
from pytest_provbench.results.measures import INSTRUCTIONS, TIME, Measure, measures
from pytest_provbench.results.record import Result, RunRecord, Unit
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.grouping import group

_RECENT_RUNS = 5
_FEWEST_FOR_A_MEAN = 3


@dataclass(frozen=True)
class Point:
    run: int
    """The record's place among all, oldest first."""
    value: float
    pace: float | None = None
    """The time of the machine's fixed piece of work in that run."""


@dataclass(frozen=True)
class Series:
    id: str
    title: str
    """The same on every store and in every phase."""
    store: str
    suite: str
    phase: str
    measure: str
    unit: Unit
    points: Sequence[Point]
    is_mean: bool = False


def in_order(records: Sequence[RunRecord]) -> list[RunRecord]:
    """Oldest first. A record that was given twice would pass for two runs that agree."""
    kept: list[RunRecord] = []
    for record in sorted(records, key=lambda record: record.started):
        if record not in kept:
            kept.append(record)
    return kept


def since_commit(records: Sequence[RunRecord], commit: str) -> list[RunRecord]:
    """From the first run of a commit on. A hash may be shortened."""
    commits = [record.commit or "" for record in records]
    if commit not in commits:
        fitting = {c.removesuffix("-dirty"): c for c in commits[::-1] if c.startswith(commit)}
        if len(fitting) != 1:
            many = (
                "several commits of the records start" if fitting else "no record's commit starts"
            )
            raise InputError(f"{many} with {commit!r}. Give one as provbench history names it.")
        [commit] = fitting.values()
    return list(records[commits.index(commit) :])


def runs_of_tests(records: Sequence[RunRecord]) -> dict[str, list[tuple[int, Result]]]:
    """Each test's results with the places of their records, but for those of other data."""
    found = ((run, result) for run, record in enumerate(records) for result in record.results)
    tests = {}
    for test_id, runs in group(found, lambda pair: pair[1].id).items():
        last = next((result for _, result in runs[::-1] if result.fingerprint), runs[-1][1])
        tests[test_id] = [(run, result) for run, result in runs if same_test(result, last)]
    return tests


def series_of(records: Sequence[RunRecord]) -> list[Series]:
    """The mean of each suite's warm queries, and then each test."""
    paces = [record.calibration for record in records]
    found = []
    for test_id, runs in runs_of_tests(records).items():
        figures = ((run, result, measure) for run, result in runs for measure in measures(result))
        for name, taken in group(figures, lambda figure: figure[2].name).items():
            conditions = [_conditions(records[run], result, m) for run, result, m in taken]
            # Hosted runners alternate between a few processors. A tie goes to the newest.
            usual = statistics.mode(conditions[::-1][:_RECENT_RUNS])
            _, last, measure = taken[-1]
            points = [
                Point(run, figure.median, paces[run] if measure.unit == "seconds" else None)
                for (run, _, figure), its in zip(taken, conditions, strict=True)
                if its == usual
            ]
            title = f"{place(last)}: {name_of(last)}"
            where = (last.store, last.suite, last.phase)
            found.append(Series(test_id, title, *where, name, measure.unit, points))
    return [*_means(found), *found]


def _conditions(record: RunRecord, result: Result, measure: Measure) -> tuple[str, ...]:
    """What must be equal for two figures to stand in one series."""
    keys = ["architecture", *(["processor", "cores"] if measure.unit == "seconds" else [])]
    return (str(result.counted_by), *(str(record.machine.get(key)) for key in keys))


def _means(series: Sequence[Series]) -> Iterator[Series]:
    """They show a change of every query that is too small to see in any one.

    A mean is of the same queries in every run, so that a query that comes or goes is no step.
    """
    warm = (s for s in series if s.phase == "warm" and s.measure in (TIME, INSTRUCTIONS))
    for (store, suite, name), found in group(warm, lambda s: (s.store, s.suite, s.measure)).items():
        runs = Counter(_runs(one) for one in found).most_common(1)[0][0]
        members = [one for one in found if _runs(one) == runs]
        if len(members) >= _FEWEST_FOR_A_MEAN:
            points = [
                Point(at[0].run, statistics.geometric_mean(p.value for p in at), at[0].pace)
                for at in zip(*(one.points for one in members), strict=True)
            ]
            title = f"{suite}: the mean of its queries"
            test_id = f"{suite} on {store}: the mean of {len(members)} warm queries"
            yield Series(test_id, title, store, suite, "warm", name, found[0].unit, points, True)


def _runs(series: Series) -> tuple[int, ...]:
    return tuple(point.run for point in series.points)
