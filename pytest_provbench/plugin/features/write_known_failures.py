"""--provbench-write-known-failures: adds this run's failures to a list, and keeps what it held."""

from collections.abc import Generator
from pathlib import Path

import pytest

from pytest_provbench.plugin.run import Run
from pytest_provbench.plugin.settings import usage_error
from pytest_provbench.results.record import RunRecord
from pytest_provbench.stores.known_failures import add_known_failures, read_known_failures
from pytest_provbench.support.text import first_line


def activate(run: Run) -> None:
    if file := run.options.path("write-known-failures"):
        if file.exists():
            with usage_error("write-known-failures"):
                read_known_failures(file)
        run.config.pluginmanager.register(writer := Writer(run, file))
        run.outputs.append(writer.write)


class Writer:
    def __init__(self, run: Run, file: Path) -> None:
        self.run, self.file = run, file
        self.faults: set[str] = set()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """No entry excuses a store that never opened, a regression, or a bug in a test."""
        report = yield
        if call.when == "call" and call.excinfo:
            is_fault = call.excinfo.errisinstance((pytest.fail.Exception, AssertionError))
            vars(report)["provbench_fault"] = is_fault
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if getattr(report, "provbench_fault", False):
            self.faults.add(report.nodeid)

    def write(self, record: RunRecord) -> None:
        users = self.run.settings.known_failures
        reasons = {
            result.id: result.reason or first_line(result.failure) or "it fails"
            for result in record.results
            if result.id in self.faults
            and (result.outcome == "failed" or any(entry.matches(result.id) for entry in users))
        }
        added = add_known_failures(self.file, reasons)
        self.run.closing_lines.append(f"known failures: {added} added to {self.file}")
