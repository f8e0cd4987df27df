"""Gathers results into the record, and shows the header, the progress and the summary."""

import os
import sys
from contextlib import suppress

import pytest

from pytest_provbench.plugin.causes import CAUSES
from pytest_provbench.plugin.run import Run
from pytest_provbench.reports.summary import summary_lines
from pytest_provbench.results.record import Result, StoreInfo
from pytest_provbench.support.progress import show_progress_with
from pytest_provbench.support.secrets import redact
from pytest_provbench.support.units import format_count


class Reporting:
    def __init__(self, run: Run) -> None:
        self.run, self.record = run, run.record
        # Capture is off just now, so this is the real terminal, which tests cannot reach.
        with suppress(OSError, AttributeError):
            terminal = os.dup(sys.stderr.fileno())
            previous = show_progress_with(lambda line: _write(terminal, line))

            @run.config.add_cleanup
            def restore() -> None:
                show_progress_with(previous)
                os.close(terminal)

    def pytest_report_header(self) -> list[str]:
        run, workload = self.run, self.run.settings.workload
        stores = "; ".join(map(run.stores.introduce, run.stores.specs))
        suites = ", ".join(suite.name for suite in run.suites)
        scales = ", ".join(map(format_count, workload.scales))
        for suite in run.suites:
            own = suite.benchmark and suite.benchmark.default_scale
            if own and not workload.scale_given and own not in workload.scales:
                scales += f" ({suite.name} {format_count(own)})"
        if not all(suite.queries for suite in run.suites):  # A user's queries bring their data.
            suites += f"; scale {scales}; seed {workload.seed}"
        return [f"provbench stores: {stores}", f"provbench suites: {suites}"]

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if found := getattr(report, "provbench", None):
            self.record.results.append(result := Result(**found["result"]))
            self.run.config.stash[CAUSES].add(result, found["causes"])
            if found["store"] and all(
                s.label != found["store"]["label"] for s in self.record.stores
            ):
                self.record.stores.append(StoreInfo(**found["store"]))

    @pytest.hookimpl(trylast=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        run = self.run
        lines = summary_lines(self.record) if self.record.results else []
        if lines or run.closing_lines or run.problems:
            terminalreporter.section("provbench")
        if lines:
            versions = (f"{store.label} {store.version}" for store in self.record.stores)
            terminalreporter.line("; ".join(versions))
        for line in lines + run.config.stash[CAUSES].summary_lines() + run.closing_lines:
            terminalreporter.line(redact(line))
        for line in run.problems:
            terminalreporter.line(redact(line), red=True, bold=True)


def _write(terminal: int, line: str) -> None:
    os.write(terminal, f"\n{redact(line)} ".encode(errors="replace"))
