"""Times a warm query for longer than its test does, so that a later run can be compared with it."""

import pytest

from pytest_provbench.plugin.hooks import Measured
from pytest_provbench.plugin.run import Run
from pytest_provbench.plugin.settings import STANDARD_ROUNDS
from pytest_provbench.results.measuring import Measurement, spread_out
from pytest_provbench.results.record import Result


class FurtherRounds:
    """In a run that writes or reads a record, adds to each result what a comparison needs."""

    def __init__(self, run: Run) -> None:
        self.run = run

    @pytest.hookimpl(tryfirst=True)
    def pytest_provbench_measured(self, measured: Measured) -> None:
        options = self.run.options
        is_kept = options.last("json") or options.last("baseline")
        if is_kept and measured.result.store != options.last("baseline-store"):
            add_further_rounds(self.run, measured, measured.result)


def add_further_rounds(run: Run, measured: Measured, result: Result) -> None:
    """Every further round is checked like the first."""
    runner = measured.runner
    in_a_hurry = run.settings.rounds < STANDARD_ROUNDS
    if runner and runner.can_repeat and result.phase == "warm" and not in_a_hurry:
        measurement = spread_out(result.samples, runner.warm, len(runner.queries))
    else:
        measurement = Measurement(result.samples)
    result.further_samples = measurement.samples[len(result.samples) :]
    result.calibration = measurement.calibration
    # A store with all its data in our folder runs on this machine, and so at its pace.
    result.in_step = measurement.in_step and measured.store.adapter.disposable
