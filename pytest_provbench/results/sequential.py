"""When the rounds taken so far are enough: few for a clear case, and more for a doubtful one.

A test that runs its course is held to a two-sided level, and so uses half of `ERROR_RATE` for false
alarms. The other half is divided among all the early looks. Stopping to pass a test uses none.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pytest_provbench.results.ratios import ERROR_RATE, Times
from pytest_provbench.results.single_times import CHANCE

LOOKS = (4, 6, 10, 16, 24, 40, 64, 100)
"""The numbers of paired rounds at which a measurement may end."""
_MOST_MEASUREMENTS = 5
_ALL_LOOKS = len(LOOKS) * _MOST_MEASUREMENTS
_CHANCE_OF_A_MISS = 0.01
_LONGEST_DISTURBANCE = 5.0


@dataclass(frozen=True)
class StoppingRule:
    threshold: float
    tests: int = 1
    """How many share the error rate."""
    margin: float = 1.0
    """A clear slowdown is this many times the threshold."""

    def is_decided(self, times: Times) -> bool:
        """Whether further pairs would add nothing to a measurement."""
        if times.ratio > self.threshold:
            return self.is_clearly_slower(times)
        if times.ratio < 1 / self.threshold:
            return times.ratio * times.paired_reach(self._level) < 1
        return times.ratio * times.paired_reach(_CHANCE_OF_A_MISS) < self.threshold

    def differs(self, times: Times) -> bool:
        """Whether the ratio lies beyond the threshold, in either direction."""
        return not 1 / self.threshold <= times.ratio <= self.threshold

    def is_clearly_slower(self, times: Times) -> bool:
        limit = self.threshold * self.margin
        if min(times.ratio, times.apparent_ratio) <= limit:
            return False
        if times.paired:
            return times.ratio / times.paired_reach(self._level) > limit
        return times.estimate(self.tests * _ALL_LOOKS).low > limit

    def is_beyond_doubt(self, times: Times) -> bool:
        """Whether it is too large for chance, and was seen for longer than a disturbance lasts."""
        lasting = times.paired and sum(times.after) > _LONGEST_DISTURBANCE
        return lasting and replace(self, margin=CHANCE * self.margin).is_clearly_slower(times)

    def is_cleared(self, taken: Sequence[Times]) -> bool:
        """Whether one measurement is well within the threshold, or two are within it."""
        ratios = [times.apparent_ratio for times in taken]
        within = sum(ratio <= self.threshold for ratio in ratios)
        return min(ratios) <= math.sqrt(self.threshold) or within > 1

    @property
    def _level(self) -> float:
        return ERROR_RATE / 2 / self.tests / _ALL_LOOKS
