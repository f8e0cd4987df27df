"""Finds the steps of one series, with ruptures, and decides whether they add up to a change.

Noise multiplies, so all is done on logarithms. The libraries are slow to import.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pytest_provbench.results.history.series import Point
from pytest_provbench.support.errors import ProvbenchError

LASTING_RUNS = 3
FEWEST_RUNS = 2 * LASTING_RUNS
ERROR_RATE = 0.05
"""For all the series together, by Bonferroni's correction."""

_WINDOW = 2 * LASTING_RUNS - 1
_LEAST_NOISE = 1e-3
_OUTLYING = 3.0
_PENALTY = 3.0
_MOST_CORRELATION = 0.8


class RupturesMissing(ProvbenchError):
    """ruptures does not declare the newest Pythons, so it is not installed on them."""


@dataclass(frozen=True)
class Step:
    run: int
    """The first run of the new level."""
    previous: int
    """The last run of the old one."""
    ratio: float


@dataclass(frozen=True)
class Shift:
    """From an earlier level to the present one."""

    before: float
    after: float
    steps: Sequence[Step]

    @property
    def ratio(self) -> float:
        return self.after / self.before


def lasting_shift(points: Sequence[Point], threshold: float, series: int) -> Shift | None:
    """The rise from the lowest level, or else the fall from the highest.

    `series` is how many are tested together, for Bonferroni's correction.
    """
    logs = [math.log(point.value) for point in points]
    least = math.log(threshold)
    if max(logs) - min(logs) <= least:
        return None
    parts = _segments(logs)
    levels = [statistics.median(logs[part]) for part in parts]
    for sign in (1, -1):
        first = min(range(len(parts)), key=lambda number: sign * levels[number])
        change = sign * (levels[-1] - levels[first])
        holds = all(sign * (log - levels[first]) > change / 2 for log in logs[-LASTING_RUNS:])
        if change <= least or not holds:
            continue
        views = [logs, *_without_the_machine(points, parts[first], parts[-1], sign * least)]
        if all(
            sign * (statistics.median(view[parts[-1]]) - statistics.median(view[parts[first]]))
            > least
            and _p_value(view, parts, first) * series < ERROR_RATE
            for view in views
        ):
            steps = [
                Step(points[part.start].run, points[part.start - 1].run, math.exp(new - old))
                for part, (old, new) in zip(
                    parts[first + 1 :], pairwise(levels[first:]), strict=True
                )
            ]
            return Shift(math.exp(levels[first]), math.exp(levels[-1]), steps)
    return None


def _segments(logs: Sequence[float]) -> list[slice]:
    import numpy

    try:
        import ruptures
    except ImportError:
        raise RupturesMissing(
            "finding steps needs ruptures, which is missing. "
            "Run pip install --ignore-requires-python ruptures."
        ) from None
    noise = _noise(logs)
    signal = (numpy.array(_without_outliers(logs)) - logs[0]) / noise
    search = ruptures.KernelCPD("linear", min_size=LASTING_RUNS).fit(signal)
    ends = search.predict(pen=_PENALTY * math.log(len(logs)))
    return [slice(int(start), int(end)) for start, end in pairwise([0, *ends])]


def _noise(logs: Sequence[float]) -> float:
    """A standard deviation from neighbouring runs, which neither steps nor a slope inflate."""
    differences = [later - earlier for earlier, later in pairwise(logs)]
    slope = statistics.median(differences)
    sizes = sorted(abs(difference - slope) for difference in differences)
    # The smaller four fifths of such sizes have a mean of 0.79 standard deviations.
    return max(_LEAST_NOISE, statistics.fmean(sizes[: len(sizes) * 4 // 5]) / 0.79)


def _without_outliers(logs: Sequence[float]) -> list[float]:
    """Hampel's filter: one or two disturbed runs are replaced, and a step stays where it is."""
    reach, kept = _OUTLYING * _noise(logs), []
    for at, log in enumerate(logs):
        start = min(max(0, at - _WINDOW // 2), len(logs) - _WINDOW)
        middle = statistics.median(logs[start : start + _WINDOW])
        kept.append(log if abs(log - middle) <= reach else middle)
    return kept


def _without_the_machine(
    points: Sequence[Point], old: slice, new: slice, least: float
) -> list[list[float]]:
    """The series divided by the calibration, if that moved the same way. Otherwise nothing."""
    paces = [math.log(point.pace) for point in points if point.pace]
    if len(paces) < len(points):
        return []
    if (statistics.median(paces[new]) - statistics.median(paces[old])) / least < 0.5:
        return []
    return [[math.log(point.value) - pace for point, pace in zip(points, paces, strict=True)]]


def _p_value(logs: Sequence[float], parts: Sequence[slice], first: int) -> float:
    """That two levels differ, or that there is a slope: steps in quick succession make one.

    The levels were chosen for differing, so the p-value is multiplied by the choices.
    """
    from scipy import stats

    kept = _without_outliers(logs)
    means = [statistics.fmean(kept[part]) for part in parts]
    residuals = [x - mean for part, mean in zip(parts, means, strict=True) for x in kept[part]]
    freedom = len(logs) - len(parts)
    noise = max(math.hypot(*residuals) / math.sqrt(freedom), _noise(logs)) * _inflation(residuals)
    error = noise * math.sqrt(1 / len(kept[parts[first]]) + 1 / len(kept[parts[-1]]))
    of_levels = 2 * stats.t.sf(abs(means[-1] - means[first]) / error, freedom)
    choices = (len(logs) - FEWEST_RUNS + 1) * (len(parts) - 1)
    of_slope = _p_value_of_slope(logs[parts[first].start :])
    return 2 * float(min(of_levels * choices, of_slope * len(parts)))


def _p_value_of_slope(logs: Sequence[float]) -> float:
    from scipy import stats

    line = stats.linregress(range(len(logs)), logs)
    residuals = [log - line.intercept - line.slope * at for at, log in enumerate(logs)]
    error = max(line.stderr, _LEAST_NOISE / len(logs)) * _inflation(residuals)
    return float(2 * stats.t.sf(abs(line.slope) / error, len(logs) - 2))


def _inflation(residuals: Sequence[float]) -> float:
    """How much an error grows because a run resembles the one before it."""
    squares = sum(residual**2 for residual in residuals)
    correlation = sum(a * b for a, b in pairwise(residuals)) / squares if squares else 0.0
    correlation = min(max(0.0, correlation), _MOST_CORRELATION)
    return math.sqrt((1 + correlation) / (1 - correlation))
