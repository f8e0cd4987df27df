"""Times a test's query further, for the record and for the gate, while its data is at hand."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import pytest

from pytest_provbench.plugin.bench import Bench
from pytest_provbench.plugin.run import RESULT, Run
from pytest_provbench.plugin.settings import STANDARD_ROUNDS
from pytest_provbench.results.comparison import Baseline
from pytest_provbench.results.findings import change_of_time, same_test
from pytest_provbench.results.measuring import (
    PAUSES,
    Measurement,
    confirm,
    interleave,
    pooled,
    spread_out,
)
from pytest_provbench.results.ratios import FEWEST_SAMPLES, Times, scatter_between_runs
from pytest_provbench.results.record import Finding, Result
from pytest_provbench.results.thresholds import Thresholds
from pytest_provbench.running.trial import Trial
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.progress import progress
from pytest_provbench.support.text import first_line

# Once this many tests are slower the run has failed for sure, and the rest are confirmed briefly.
_ENOUGH_REGRESSIONS = 3
_BRIEF_PAUSES = (0.0, 0.0)


class _NotComparable(Exception):
    pass


class Stopwatch:
    """Every further round is checked like the first."""

    def __init__(self, run: Run) -> None:
        self.run = run

    def steady(self, bench: Bench) -> None:
        """Add what a later comparison needs to a result."""
        self._measure(bench, bench.result)

    def again(self, bench: Bench) -> Result:
        """A copy of the result, with new times."""
        result: Result = replace(bench.result, samples=[])
        self._measure(bench, result)
        return result

    def _measure(self, bench: Bench, result: Result) -> None:
        assert bench.measured
        trial, settings, cold = bench.measured[1], self.run.settings, result.phase == "cold"
        if not result.samples:
            result.samples = (
                trial.cold(settings.cold_rounds) if cold else trial.warm(settings.rounds)
            )
        if cold or settings.rounds < STANDARD_ROUNDS:  # With fewer, the user is in a hurry.
            measurement = Measurement(result.samples)
        else:
            measurement = spread_out(result.samples, trial.warm, len(trial.queries))
        result.further_samples = measurement.samples[len(result.samples) :]
        result.calibration = measurement.calibration
        # A store with all its data in our folder runs on this machine, and so at its pace.
        result.in_step = measurement.in_step and bench.subject.driver.store.disposable


class Judge:
    """Decides, test by test, whether the time is a regression."""

    def __init__(self, run: Run, thresholds: Thresholds) -> None:
        self.run, self.thresholds = run, thresholds
        self.judged: dict[str, Finding | None] = {}
        self._tests = 1
        self._first_ratios: list[float] = []
        self._restarted: set[str] = set()

    def expect(self, items: list[pytest.Item], labels: set[str]) -> None:
        """The correction counts every selected test that could turn out slower."""
        results = [item.stash[RESULT] for item in items if RESULT in item.stash]
        self._tests = max(1, sum(r.store in labels and self._can_judge(r) for r in results))
        self._restarted = {result.store for result in results if result.phase == "cold"}

    def _can_judge(self, result: Result) -> bool:
        settings = self.run.settings
        rounds = settings.cold_rounds if result.phase == "cold" else settings.rounds
        limited = math.isfinite(self.thresholds.of(result.id))
        return limited and rounds >= FEWEST_SAMPLES and result.phase != "load"

    def against_record(self, baseline: Baseline, bench: Bench) -> None:
        result = bench.result
        old = baseline.counterpart(result)
        if not (old and same_test(old, result) and self._can_judge(result)):
            return

        def times(new: Result) -> Times:
            return baseline.times(old, new, self.run.record.machine, new.calibration)

        def again() -> Times:
            return times(Stopwatch(self.run).again(bench))

        if (first := times(result)).testable:
            self._first_ratios.append(first.apparent_ratio)
            self.judged[result.id] = self._confirm(result, first, again, [bench])

    def against_store(self, label: str, bench: Bench) -> None:
        assert bench.measured
        result, (question, trial) = bench.result, bench.measured
        if result.store == label or not self._can_judge(result):
            return
        if self.run.stores.language(label) != bench.language:
            return
        cold, settings = result.phase == "cold", self.run.settings
        try:
            if bench.subject.driver.changed:
                raise _NotComparable("the test wrote its own data, so rounds cannot be interleaved")
            with _blaming(label):
                other = bench.on(label)
                other.needs(*["restart"] * cold)
                theirs = other.trial(question)
            if not same_test(other.result, result):
                raise _NotComparable(f"its fingerprint differs: {label} has other data or queries")

            def their_round() -> float:
                with _blaming(label):
                    return _one_round(theirs, cold)

            def again() -> Times:
                pairs = settings.cold_rounds if cold else max(settings.rounds, STANDARD_ROUNDS)
                return interleave(their_round, partial(_one_round, trial, cold), pairs)

            with progress(f"{question.name} on {label} and {result.store} in turn", every=15):
                first = again()
            threshold = self.thresholds.of(result.id)
            if first.ratio < 1:
                finding = change_of_time(result.id, first, threshold, self._tests)
            else:
                finding = self._confirm(result, first, again, [other, bench])
        except _NotComparable as reason:
            finding = Finding(result.id, "not-compared", str(reason))
        self.judged[result.id] = finding

    def _confirm(
        self, result: Result, first: Times, again: Callable[[], Times], benches: list[Bench]
    ) -> Finding | None:
        threshold = self.thresholds.of(result.id)
        slower = sum(bool(f and f.change == "slower") for f in self.judged.values())
        thorough = slower < _ENOUGH_REGRESSIONS

        def restart() -> None:
            # In a run without cold tests, a restart would slow the warm tests that follow.
            if thorough and result.store in self._restarted:
                for bench in benches:
                    if bench.can("restart"):
                        bench.subject.driver.restart()

        with progress(f"measuring {result.question} on {result.store} again"):
            taken = confirm(first, again, threshold, PAUSES if thorough else _BRIEF_PAUSES, restart)
        if not taken:
            return None
        # Measuring again removes the new run's half of the variance between runs, but not the
        # baseline's. Paired rounds have neither.
        scatter = 0.0 if first.paired else scatter_between_runs(self._first_ratios) / math.sqrt(2)
        finding = change_of_time(result.id, pooled(taken), threshold, self._tests, scatter)
        if finding:
            finding.detail += f"; measured {len(taken)} times{', interleaved' * first.paired}"
        return finding


def _one_round(trial: Trial, cold: bool) -> float:
    return (trial.cold(1) if cold else trial.warm(1))[0]


@contextmanager
def _blaming(label: str) -> Iterator[None]:
    """What goes wrong in the baseline store is no fault of the store under test."""
    try:
        yield
    except (ProvbenchError, pytest.skip.Exception) as error:
        reason = first_line(str(error))
        raise _NotComparable(f"{label} gave no time to compare with: {reason}") from None
