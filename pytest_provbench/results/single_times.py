"""Times that a run takes only once: loads, cold times and the rates of a mixed workload.

They are too few for a statistical test, so only a large change counts.
"""

import statistics
from dataclasses import dataclass

from pytest_provbench.results.ratios import FEWEST_SAMPLES
from pytest_provbench.results.record import Change, Finding, Result
from pytest_provbench.support.units import format_seconds

CHANCE = 2.0
"""A single time can double by chance, so the threshold is multiplied by this."""
# What no ordinary disturbance explains, where nothing can be measured again.
_SURE_RATIO, _SURE_SECONDS = 10.0, 0.25
# A workload's measurements name its rates, and the facts that must be equal to compare them.
# Records of the first release do not, and have these.
_RELEASED_GATE = {
    "rates": ["query_rate", "editorial_rate"],
    "settings": [
        "aggregation_agents", "editorial_agents", "offered_query_rate", "offered_editorial_rate",
        "parameter_sets", "locust_workers", "changed_definitions", "replaced_data",
    ],
}  # fmt: skip
_RELEASED_UNITS = {"editorial_rate": "edit"}


def _gate_keys(result: Result, kind: str) -> list[str]:
    return list(result.measurements.get("gate", _RELEASED_GATE)[kind])


def is_single(result: Result) -> bool:
    """Whether the test has few samples by its nature, and not for want of rounds."""
    if result.phase == "warm":
        return bool(result.first_executions) and len(result.samples) == 1
    return result.phase != "cold" or len(result.samples) < FEWEST_SAMPLES


def by_first_executions(old: Result, new: Result) -> bool:
    """Whether only one of two runs found a result cache, and both timed a first execution.

    A query near the limit of what counts as cached must not look slower for crossing it.
    """
    differ = old.first_executions != new.first_executions
    return differ and bool(old.first_execution and new.first_execution)


def single_times(result: Result) -> dict[str, float]:
    """Seconds, by what they measure. A rate counts as the time for each request."""
    if result.phase == "cold" and result.case_medians:
        return {f"the cold time of {case}": time for case, time in result.case_medians.items()}
    if result.samples:
        return {"the time": statistics.median(result.samples)}
    return {name: 1 / rate for name, rate in rates_of(result).items() if rate > 0}


def rates_of(result: Result) -> dict[str, float]:
    """A workload's rates, each by the name of its inverse."""
    rates = {}
    for key in _gate_keys(result, "rates"):
        if isinstance(rate := result.measurements.get(key), float):
            unit = _RELEASED_UNITS.get(key) or key.removesuffix("_rate").replace("_", " ")
            rates[f"the time per {unit}"] = rate
    return rates


@dataclass(frozen=True)
class SingleChange:
    """The measure of a test that grew the most."""

    name: str
    before: float
    after: float

    @classmethod
    def between(cls, old: Result, new: Result) -> "SingleChange | None":
        """None if the two measured nothing in the same way."""
        if old.statements != new.statements:
            return None
        if any(old.facts.get(key) != new.facts.get(key) for key in _gate_keys(old, "settings")):
            return None
        before, after = single_times(old), single_times(new)
        if by_first_executions(old, new):
            assert old.first_execution and new.first_execution
            return cls("the time of a first execution", old.first_execution, new.first_execution)
        changes = [cls(name, before[name], after[name]) for name in after if name in before]
        period = new.facts.get("seconds")
        for name, rate in rates_of(new).items():
            # No request ended within the period, so each took at least that long.
            if rate == 0 and name in before and isinstance(period, int | float):
                changes.append(cls(f"{name} or more", before[name], period))
        return max(changes, key=lambda change: change.ratio, default=None)

    @property
    def ratio(self) -> float:
        return self.after / self.before

    def finding(self, test_id: str, change: Change, remark: str) -> Finding:
        times = f"{format_seconds(self.before)} → {format_seconds(self.after)}"
        detail = f"{self.ratio:.2f}× {self.name}, {times}; {remark}"
        return Finding(test_id, change, detail, self.before, self.after, self.ratio)

    def without_measuring_again(self, result: Result, threshold: float) -> Finding | None:
        if self.ratio <= CHANCE * threshold:
            return None
        is_sure = self.after - self.before > _SURE_SECONDS or not result.samples
        if is_sure and self.ratio > _SURE_RATIO:
            return self.finding(result.id, "slower", "too much for chance, though measured once")
        return self.finding(result.id, "unconfirmed", "it was measured once")
