"""Measures a suspect test again while its data is at hand, and decides whether it is slower."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import pytest

from pytest_provbench.plugin.further_rounds import add_further_rounds
from pytest_provbench.plugin.hooks import Measured
from pytest_provbench.plugin.run import Run
from pytest_provbench.plugin.settings import STANDARD_ROUNDS
from pytest_provbench.results import measuring
from pytest_provbench.results.comparison import Baseline
from pytest_provbench.results.findings import (
    by_single_times,
    change_of_time,
    has_enough_regressions,
    same_test,
    timed_alike,
    with_unverified_times,
)
from pytest_provbench.results.measuring import (
    PAUSES,
    confirm,
    interleave,
    pause,
    pooled,
)
from pytest_provbench.results.ratios import FEWEST_SAMPLES, Times, scatter_between_runs
from pytest_provbench.results.record import Finding, Result
from pytest_provbench.results.sequential import StoppingRule
from pytest_provbench.results.single_times import CHANCE, SingleChange, is_single
from pytest_provbench.results.thresholds import Thresholds
from pytest_provbench.running.query_runner import QueryRunner
from pytest_provbench.running.warm_up import warm_up
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.progress import progress
from pytest_provbench.support.text import first_line
from pytest_provbench.support.units import plural

_BRIEF_PAUSES = (0.0, 0.0)
# In a round this long, it does not matter that the other store has emptied the processor's caches.
_LONG_ROUND = 0.02


class _NotComparable(Exception):
    """Its message says why the two stores' times cannot be compared."""


class SlowdownDetector:
    """Decides, test by test, whether the time is a regression."""

    def __init__(self, run: Run, thresholds: Thresholds) -> None:
        self.run, self.thresholds = run, thresholds
        self.judged: dict[str, Finding | None] = {}
        self._tests = 1
        self._first_ratios: list[float] = []
        self._started_together: set[tuple[str, str | None]] = set()

    def expect(self, results: Sequence[Result]) -> None:
        """Count the selected tests that could turn out slower, for Bonferroni's correction."""
        self._tests = max(1, sum(map(self._can_judge, results)))

    def _can_judge(self, result: Result) -> bool:
        settings = self.run.settings
        rounds = settings.cold_rounds if result.phase == "cold" else settings.rounds
        limited = math.isfinite(self.thresholds.of(result.id))
        return limited and rounds >= FEWEST_SAMPLES and result.phase != "load"

    def against_record(self, baseline: Baseline, measured: Measured) -> None:
        result = measured.result
        old = baseline.counterpart(result)
        if not (old and same_test(old, result) and timed_alike(old, result)):
            return
        if by_single_times(old, result):
            self._judge_single(
                measured, old, partial(baseline.drift, machine=self.run.record.machine)
            )
            return
        if not self._can_judge(result):
            return

        def times(new: Result) -> Times:
            return baseline.times(old, new, self.run.record.machine, new.calibration)

        def again() -> Times:
            runner, settings = measured.runner, self.run.settings
            if runner is None:
                new = measured.repeat(result.store)
            elif result.phase == "cold":
                new = replace(result, samples=runner.cold(settings.cold_rounds))
            else:
                rounds = FEWEST_SAMPLES if rule.is_clearly_slower(first) else settings.rounds
                new = replace(result, samples=runner.warm(rounds))
            add_further_rounds(self.run, measured, new)
            return times(new)

        # Two runs can differ by far more than their rounds show.
        rule = StoppingRule(self.thresholds.of(result.id), self._tests, CHANCE)
        if (first := times(result)).testable:
            self._first_ratios.append(first.apparent_ratio)
            restart = partial(_restart, measured.store)
            self.judged[result.id] = self._confirm(result, first, again, rule, restart)

    def against_store(self, label: str, measured: Measured) -> None:
        result = measured.result
        try:
            if measured.runner and measured.store.changed:
                raise _NotComparable("the test wrote its own data, so rounds cannot be interleaved")
            if is_single(result):
                self._single_against_store(label, measured)
            elif self._can_judge(result):
                in_turn = self._interleaved if measured.runner else self._series_in_turn
                self.judged[result.id] = in_turn(label, measured)
        except _NotComparable as reason:
            self.judged[result.id] = Finding(result.id, "not-compared", str(reason))

    def _single_against_store(self, label: str, measured: Measured) -> None:
        def theirs() -> Result:
            with _on_baseline_store(label):
                return measured.repeat(label)

        result = measured.result
        if not math.isfinite(self.thresholds.of(result.id)):
            return
        old = with_unverified_times(self.run.result_on(label, result) or theirs())
        if same_test(old, result):
            self._judge_single(measured, old, lambda calibration: 1.0, theirs)

    def _judge_single(
        self,
        measured: Measured,
        old: Result,
        drift: Callable[[float], float],
        old_again: Callable[[], Result] | None = None,
    ) -> None:
        """A suspect is slower only if it is far over the threshold in every measurement."""
        result, threshold = measured.result, self.thresholds.of(measured.result.id)
        if not math.isfinite(threshold) or not (change := SingleChange.between(old, result)):
            return
        limit, changes = CHANCE * threshold, [change]
        self.judged[result.id] = None
        with progress(f"measuring {result.question or result.phase} on {result.store} again"):
            for seconds in self._pauses():
                ratio = changes[-1].ratio
                if ratio <= limit or ratio <= limit * drift(measuring.calibrate()):
                    return
                pause(seconds)
                before = old_again() if old_again else old
                changes.append(
                    SingleChange.between(before, measured.repeat(result.store)) or change
                )
        least = min(changes, key=lambda change: change.ratio)
        if least.ratio > limit:
            remark = f"the least of {len(changes)} measurements; the limit is {limit:g}×"
            self.judged[result.id] = least.finding(result.id, "slower", remark)

    def _pauses(self) -> Sequence[float]:
        return _BRIEF_PAUSES if has_enough_regressions(self.judged) else PAUSES

    def _interleaved(self, label: str, measured: Measured) -> Finding | None:
        result, ours, settings = measured.result, measured.runner, self.run.settings
        assert ours and measured.runner_on
        cold = result.phase == "cold"
        with _on_baseline_store(label):
            theirs = measured.runner_on(label)
        if theirs.fingerprint(normalized=True) != ours.fingerprint(normalized=True):
            raise _NotComparable(f"its fingerprint differs: {label} has other data or queries")
        theirs.cache = theirs.cache or ours.cache  # Both must be asked in the same words.
        if not theirs.can_repeat:
            raise _NotComparable(f"the result cache of {label} cannot be avoided")

        needs_warm_up = ours.store.profile.needs_warm_up
        margin = CHANCE if needs_warm_up else 1.0  # Each JVM compiles the same code in its own way.
        rule = StoppingRule(self.thresholds.of(result.id), self._tests, margin)

        def their_round(rounds: Iterator[float]) -> float:
            with _on_baseline_store(label):
                return next(rounds)

        def again() -> Times:
            pairs = settings.cold_rounds if cold else max(settings.rounds, STANDARD_ROUNDS)
            old, new = _rounds(theirs, cold), _rounds(ours, cold)
            return interleave(partial(their_round, old), partial(next, new), pairs, rule)

        def restart() -> None:
            with _on_baseline_store(label):
                _restart(theirs.store)
            _restart(ours.store)
            if needs_warm_up and not cold:
                _warm_up_in_turn(label, theirs, ours)

        with progress(f"{result.question} on {label} and {result.store} in turn", every=15):
            # Of two JVMs, the one that has run for longer is the quicker. So both start anew
            # for each dataset, and again before a difference between them is believed.
            first = None
            if (
                not needs_warm_up
                or cold
                or (result.store, result.dataset) in self._started_together
            ):
                first = again()
            if first is None or (needs_warm_up and not cold and rule.differs(first)):
                self._started_together.add((result.store, result.dataset))
                restart()
                first = again()
        if first.ratio < 1:
            return change_of_time(result.id, first, rule.threshold, self._tests)
        return self._confirm(result, first, again, rule, restart)

    def _series_in_turn(self, label: str, measured: Measured) -> Finding | None:
        """For a test that takes its own rounds, as of an update. Whole series alternate."""
        result = measured.result

        def beside_theirs(new: Result) -> Times:
            with _on_baseline_store(label):
                old = measured.repeat(label)
            if not same_test(old, new):
                raise _NotComparable(f"its fingerprint differs: {label} has other data or queries")
            return Times(old.samples, new.samples)

        def again() -> Times:
            return beside_theirs(measured.repeat(result.store))

        first = beside_theirs(result)
        self._first_ratios.append(first.ratio)
        rule = StoppingRule(self.thresholds.of(result.id), self._tests, CHANCE)
        return self._confirm(result, first, again, rule, lambda: None)

    def _confirm(
        self,
        result: Result,
        first: Times,
        again: Callable[[], Times],
        rule: StoppingRule,
        restart: Callable[[], None],
    ) -> Finding | None:
        pauses = self._pauses()
        # In a run without cold tests, a restart would slow the warm tests that follow.
        may_restart = pauses is PAUSES and result.store in self.run.with_cold_tests
        with progress(f"measuring {result.question} on {result.store} again"):
            taken = confirm(first, again, rule, pauses, restart if may_restart else lambda: None)
        if not taken:
            return None
        ratios = self._first_ratios
        scatter = 0.0 if first.paired else scatter_between_runs(ratios, measured_again=True)
        finding = change_of_time(result.id, pooled(taken), rule.threshold, self._tests, scatter)
        if finding:
            how = ", interleaved" if first.paired else ""
            finding.detail += f"; measured {plural(len(taken), 'time')}{how}"
        return finding


def _restart(store: StoreUnderTest) -> None:
    if store.can("restart"):
        store.restart()


def _warm_up_in_turn(label: str, theirs: QueryRunner, ours: QueryRunner) -> None:
    """Both get the same number of rounds, and none of their own later."""

    def both() -> float:
        with _on_baseline_store(label):
            seconds = theirs.timed_round()
        return (seconds + ours.timed_round()) * len(ours.queries)

    theirs.warm_up = warm_up(both, both())


def _rounds(runner: QueryRunner, cold: bool) -> Iterator[float]:
    """The first warm round follows an untimed one, and so does each that is short."""
    seconds = 0.0
    while True:
        if cold:
            (seconds,) = runner.cold(1)
        else:
            seconds = runner.timed_round() if seconds > _LONG_ROUND else runner.warm(1)[0]
        yield seconds


@contextmanager
def _on_baseline_store(label: str) -> Iterator[None]:
    """An error in the baseline store ends the comparison, and does not fail the test."""
    try:
        yield
    except (ProvbenchError, pytest.skip.Exception) as error:
        reason = first_line(str(error))
        raise _NotComparable(f"{label} gave no time to compare with: {reason}") from None
