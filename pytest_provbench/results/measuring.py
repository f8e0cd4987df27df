"""Measurements for the gate: spread over time, repeated, and with calibrations of the machine."""

import os
import random
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from pytest_provbench.results.ratios import Times, typical
from pytest_provbench.results.sequential import LOOKS, StoppingRule

# A shared core changes its speed within tenths of a second, which ten quick rounds would miss.
_SHORTEST_SPAN, _INTERLEAVED_SPAN = 1.0, 0.5
_SERIES_SECONDS, _FEWEST_ROUNDS = 0.02, 3
_MOST_SERIES, _ENOUGH_CALIBRATIONS = 40, 8
_MOST_CORES = 4

PAUSES = (0.1, 0.3, 0.6, 1.0)
"""Seconds before each further measurement of a suspect, for a disturbance to pass."""


def calibrate() -> float:
    """Seconds for about a millisecond of work that no store has a part in, over several cores.

    Records keep this figure, so the work must stay the same within a format version.
    """
    seconds = []
    for _ in _on_several_cores():
        start = time.perf_counter()
        for _ in range(2):
            sorted({str(number * 7919 % 1009): number for number in range(1500)})
        seconds.append(time.perf_counter() - start)
    return statistics.geometric_mean(seconds)


def _on_several_cores() -> Iterator[None]:
    """Each core has a pace of its own, and the store may be on any."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    try:
        for core in random.SystemRandom().sample(sorted(allowed), min(len(allowed), _MOST_CORES)):
            with suppress(OSError):  # Some sandboxes forbid it.
                os.sched_setaffinity(0, {core})
            yield
    finally:
        with suppress(OSError):
            os.sched_setaffinity(0, allowed)


@dataclass
class Measurement:
    samples: list[float]
    calibrations: list[float] = field(default_factory=lambda: [calibrate()])

    @property
    def calibration(self) -> float:
        return typical(self.calibrations)

    @property
    def in_step(self) -> bool:
        """Whether the calibrations saw the same changes of pace as the samples."""
        return len(self.calibrations) >= _ENOUGH_CALIBRATIONS


def spread_out(
    first: Sequence[float], series: Callable[[int], list[float]], cases: int
) -> Measurement:
    """Add short series to the `first` rounds, each with a calibration, until a second is over."""
    measurement = Measurement(list(first))
    end = time.perf_counter() + _SHORTEST_SPAN - sum(first) * cases
    fitting = int(_SERIES_SECONDS / (statistics.median(first) * cases))
    rounds = min(len(first), max(_FEWEST_ROUNDS, fitting))
    while len(measurement.calibrations) < _MOST_SERIES and time.perf_counter() < end:
        measurement.samples += series(rounds)
        measurement.calibrations.append(calibrate())
    return measurement


def interleave(
    before: Callable[[], float], after: Callable[[], float], pairs: int, rule: StoppingRule
) -> Times:
    """Rounds of two stores in turn. Each goes first as often, so that a trend favours neither.

    A case that stays doubtful gets `pairs` rounds, and more if they are quick.
    """
    old: list[float] = []
    new: list[float] = []
    end = time.perf_counter() + _INTERLEAVED_SPAN
    while len(new) < pairs or (len(new) < LOOKS[-1] and time.perf_counter() < end):
        turns = [(old, before), (new, after)]
        if len(new) % 2:
            turns.reverse()
        for samples, one_round in turns:
            samples.append(one_round())
        if len(new) in LOOKS and rule.is_decided(Times(old, new, paired=True)):
            break
    return Times(old, new, paired=True)


def confirm(
    first: Times,
    measure: Callable[[], Times],
    rule: StoppingRule,
    pauses: Sequence[float],
    restart: Callable[[], None],
) -> list[Times]:
    """Measure a suspect again after each pause. Returns its measurements, or none if it is cleared.

    The last pause comes with a `restart`, because a process can be slow by chance for as long as it
    runs. If the first measurement is clearly slower, that step comes first, and it ends the series
    if it is clearly slower too.
    """
    if rule.is_beyond_doubt(first):
        return [first]
    taken, is_clear = [first], rule.is_clearly_slower(first)
    steps = [(seconds, number == len(pauses)) for number, seconds in enumerate(pauses, 1)]
    if is_clear:
        steps.reverse()
    for seconds, restarting in steps:
        if rule.is_cleared(taken):
            return []
        if restarting:
            restart()
        pause(seconds)
        taken.append(measure())
        if is_clear := is_clear and rule.is_clearly_slower(taken[-1]):
            return taken
    return [] if rule.is_cleared(taken) else taken


def pause(seconds: float) -> None:
    time.sleep(seconds)


def pooled(measurements: Sequence[Times]) -> Times:
    first = measurements[0]
    before = [s for times in measurements for s in times.before] if first.paired else first.before
    if all(times.in_step for times in measurements):
        drift = statistics.geometric_mean(times.drift for times in measurements)
        after = [sample * drift / times.drift for times in measurements for sample in times.after]
        return Times(before, after, drift=drift, in_step=True)
    after = [sample for times in measurements for sample in times.after]
    drift = max(1.0, statistics.median(times.drift for times in measurements))
    return Times(before, after, first.paired, drift)
