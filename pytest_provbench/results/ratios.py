"""The ratio of two sets of times, its significance and its interval.

Noise multiplies, so all is done on logarithms. Neighbouring rounds are correlated, so a test sees
the medians of consecutive batches. SciPy takes a second to import, and so it is imported late.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

ERROR_RATE = 0.05
"""For all the tests of a run together, by Bonferroni's correction."""
FEWEST_SAMPLES = 3

_TRIM = 0.2
_BATCHES, _LONGEST_BATCH = 10, 10
_CLOCK_NOISE = 1e-3
# The scatter between two runs is assumed where too few tests show it. It is capped, because real
# changes to many queries look like scatter.
_FEWEST_FOR_SCATTER, _USUAL_SCATTER, _MOST_SCATTER = 8, 0.12, 0.2


@dataclass(frozen=True)
class Estimate:
    ratio: float
    low: float
    high: float
    p_value: float

    @property
    def significant(self) -> bool:
        return self.p_value < ERROR_RATE


@dataclass(frozen=True)
class Times:
    """Seconds in the order of measuring."""

    before: Sequence[float]
    after: Sequence[float]
    paired: bool = False
    """Each of `after` was taken right beside the same one of `before`."""
    drift: float = 1.0
    """How many times as long the machine itself took. Every ratio is divided by it."""
    in_step: bool = False
    """The drift is known so well that it can reveal a change, and not only excuse one."""

    @property
    def testable(self) -> bool:
        return min(len(self.before), len(self.after)) >= FEWEST_SAMPLES

    @property
    def ratio(self) -> float:
        return self.raw_ratio / self.drift

    @property
    def apparent_ratio(self) -> float:
        """The ratio that decides whether there is a change to explain."""
        return self.ratio if self.in_step else self.raw_ratio

    @property
    def raw_ratio(self) -> float:
        if self.paired:
            return math.exp(statistics.fmean(self._differences()))
        return typical(self.after) / typical(self.before)

    def estimate(self, tests: int, scatter: float = 0.0) -> Estimate:
        """One of `tests`. `scatter` is the least standard error to believe of the log ratio."""
        from scipy import stats

        if self.paired:
            found = stats.ttest_1samp(_jittered(self._differences()), 0.0)
        else:
            after, before = (_jittered(_batches(_logs(side))) for side in (self.after, self.before))
            found = stats.ttest_ind(after, before, trim=_TRIM)
        interval = found.confidence_interval(1 - ERROR_RATE / tests)
        shift = math.log(self.ratio)
        error = (interval.high - interval.low) / 2 / stats.t.isf(ERROR_RATE / tests / 2, found.df)
        # The samples must show the change, and it must stand out from the scatter of runs.
        models = [stats.t(found.df, scale=max(error, _CLOCK_NOISE))]
        models += [stats.norm(scale=scatter)] if scatter else []
        reach = min(100.0, max(model.isf(ERROR_RATE / tests / 2) for model in models))
        p_value = min(1.0, 2 * tests * max(float(model.sf(abs(shift))) for model in models))
        return Estimate(self.ratio, math.exp(shift - reach), math.exp(shift + reach), p_value)

    def paired_reach(self, chance: float) -> float:
        """The true ratio is this many times larger only by `chance`, and the same for smaller."""
        from scipy.special import stdtrit

        differences = self._differences()
        error = max(statistics.stdev(differences) / math.sqrt(len(differences)), _CLOCK_NOISE)
        return math.exp(min(100.0, -stdtrit(len(differences) - 1, chance) * error))

    def _differences(self) -> list[float]:
        return _batches(_logs([b / a for a, b in zip(self.before, self.after, strict=True)]))


def typical(samples: Sequence[float]) -> float:
    """The geometric mean of the batches, without the quickest and the slowest fifth."""
    logs = sorted(_batches(_logs(samples)))
    cut = int(_TRIM * len(logs))
    return math.exp(statistics.fmean(logs[cut : len(logs) - cut]))


def scatter_between_runs(ratios: Sequence[float], *, measured_again: bool = False) -> float:
    """The standard deviation of the tests' log ratios, read from their lower half.

    Neither a few regressions nor a slowdown of every query moves it.
    """
    if len(ratios) < _FEWEST_FOR_SCATTER:
        return _USUAL_SCATTER  # Real runs show this much even when they are measured again.
    lower, middle, _ = statistics.quantiles(_logs(ratios), n=4)
    scatter = min(_MOST_SCATTER, (middle - lower) / statistics.NormalDist().inv_cdf(0.75))
    # Measuring again removes the new run's half of the variance, but not the baseline's.
    return scatter / math.sqrt(2) if measured_again else scatter


def _logs(numbers: Sequence[float]) -> list[float]:
    return [math.log(number) for number in numbers]


def _batches(values: Sequence[float]) -> list[float]:
    count = max(min(len(values), _BATCHES), len(values) // _LONGEST_BATCH)
    edges = [len(values) * number // count for number in range(count + 1)]
    return [statistics.median(values[start:end]) for start, end in pairwise(edges)]


def _jittered(values: Sequence[float]) -> list[float]:
    """Makes equal samples differ, since SciPy warns about them and gives no interval."""
    return [value + number * 1e-9 for number, value in enumerate(values)]
