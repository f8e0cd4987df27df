"""Decides, test by test, whether the instructions or the peak memory are a regression."""

import math
from contextlib import nullcontext, suppress
from dataclasses import replace

import pytest

from pytest_provbench.plugin.counting import Counting
from pytest_provbench.plugin.hooks import Measured
from pytest_provbench.plugin.run import Run
from pytest_provbench.results.comparison import Baseline
from pytest_provbench.results.findings import has_enough_regressions, same_test
from pytest_provbench.results.record import REGRESSIONS, Finding, Result
from pytest_provbench.results.resources import (
    Judged,
    change_of_instructions,
    counted_alike,
    growth_of_memory,
    has_grown,
    memory_alike,
    memory_limit,
)
from pytest_provbench.results.single_times import CHANCE
from pytest_provbench.results.thresholds import Thresholds
from pytest_provbench.running.peak_memory import PeakMemory
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.progress import progress

_FURTHER_PEAKS = 2


class ResourceDetector:
    def __init__(self, run: Run, thresholds: Thresholds) -> None:
        self.run, self.thresholds = run, thresholds
        self.judged = Judged()

    @property
    def counting(self) -> Counting | None:
        """None unless the meter is instructions."""
        return self.run.config.pluginmanager.get_plugin("provbench-counting")

    def against_record(self, baseline: Baseline, measured: Measured) -> None:
        self._judge(baseline.counterpart(measured.result), measured)

    def against_store(self, label: str, measured: Measured) -> None:
        old = self.run.result_on(label, measured.result)
        if old is None or old.outcome == "skipped":
            old = self._measure_theirs(label, measured)
        self._judge(old, measured)

    def _measure_theirs(self, label: str, measured: Measured) -> Result | None:
        """For a test that runs before the baseline store's own, or without it."""
        result, counting = measured.result, self.counting
        for_counts = result.instructions and math.isfinite(self.thresholds.of(result.id))
        for_memory = result.peak_memory and math.isfinite(self._limit(measured))
        if not (for_counts or for_memory) or (measured.runner and measured.store.changed):
            return None
        # What goes wrong in the baseline store is no fault of the store under test.
        with suppress(ProvbenchError, pytest.skip.Exception):
            if not measured.runner_on:
                return measured.repeat(label)
            with counting.preparing(label) if counting and result.instructions else nullcontext():
                runner = measured.runner_on(label)
                old = Result(result.id, label, result.key, result.suite)
                old.normalized_fingerprint = runner.fingerprint(normalized=True)
                if result.phase == "cold":
                    runner.cold(1)
                else:
                    runner.warm(0)
                old.peak_memory = runner.peak_memory
                if counting and result.instructions:
                    counting.count(runner, old)
                return old
        return None

    def _judge(self, old: Result | None, measured: Measured) -> None:
        new = measured.result
        if old is None or not same_test(old, new):
            return
        if counted_alike(old, new) and math.isfinite(self.thresholds.of(new.id)):
            self.judged.instructions[new.id] = self._instructions(old, measured)
        if memory_alike(old, new) and math.isfinite(self._limit(measured)):
            self.judged.memory[new.id] = self._memory(old, measured)

    def _instructions(self, old: Result, measured: Measured) -> Finding | None:
        """A suspect is counted again in a new process, since earlier tests leave their traces."""
        new, threshold = measured.result, self.thresholds.of(measured.result.id)
        found = change_of_instructions(old, new, threshold)
        is_suspect = found and found.change in REGRESSIONS and (found.ratio or 0) < CHANCE
        if is_suspect and not has_enough_regressions(self.judged.instructions):
            assert self.counting and measured.runner
            self.counting.count(measured.runner, new, anew=True)
            return change_of_instructions(old, new, threshold)
        return found

    def _limit(self, measured: Measured) -> float:
        warms_up = measured.store.profile.needs_warm_up
        return memory_limit(self.thresholds, measured.result.id, needs_warm_up=warms_up)

    def _memory(self, old: Result, measured: Measured) -> Finding | None:
        """A suspect is measured again in a new process, which holds nothing of earlier tests."""
        new, limit = measured.result, self._limit(measured)
        before, peaks = old.peak_memory or 0, [new.peak_memory or 0]
        if not has_grown(before, peaks[0], limit):
            return None
        if has_enough_regressions(self.judged.memory):
            remark = "it was not measured again, as the run has failed already"
            return growth_of_memory(new.id, "unconfirmed", before, peaks[0], remark)
        with progress(f"measuring the memory of {new.question or new.phase} on {new.store} again"):
            while len(peaks) <= _FURTHER_PEAKS and has_grown(before, min(peaks), limit):
                peaks.append(self._peak_of_a_new_process(measured) or peaks[0])
        if not has_grown(before, min(peaks), limit):
            return None
        remark = f"the least of {len(peaks)} measurements; the threshold is {limit:g}×"
        return growth_of_memory(new.id, "more-memory", before, min(peaks), remark)

    def _peak_of_a_new_process(self, measured: Measured) -> int | None:
        result, store, runner = measured.result, measured.store, measured.runner
        if runner is None or result.phase == "cold":
            return measured.repeat(result.store).peak_memory
        assert measured.runner_on
        if not store.can("restart") and not store.changed:
            store.changed = True
            runner = measured.runner_on(result.store)  # This loads the dataset again.
        if self.counting and result.instructions:
            self.counting.count(runner, again := replace(result), anew=True)
            return again.peak_memory
        if store.can("restart"):
            store.restart()
            # In a run without cold tests, later tests must not be timed on a restarted store.
            store.changed |= result.store not in self.run.with_cold_tests
        with PeakMemory(store) as peak:
            runner.check()
        return peak.bytes
