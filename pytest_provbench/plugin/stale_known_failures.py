"""Names the known failures that no longer hold: their test passes, or does not exist."""

import re
from collections.abc import Generator
from pathlib import Path

import pytest

from pytest_provbench.plugin.causes import CAUSES
from pytest_provbench.plugin.execution import BENCH
from pytest_provbench.plugin.run import Run
from pytest_provbench.results.record import UNEXPECTED_PASS, RunRecord
from pytest_provbench.results.selection import ROOT
from pytest_provbench.stores.known_failures import KnownFailure, read_known_failures
from pytest_provbench.suite_registry import benchmark_names
from pytest_provbench.support.files import shipped
from pytest_provbench.support.text import at_most

_MOST_SHOWN = 20


class StaleEntries:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.passed: list[str] = []
        self.files_by_store: dict[str, list[str]] = {}
        self._installed = benchmark_names()
        self._announced: set[str] = set()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """An adapter names its lists once it is open, which under xdist only a worker sees."""
        report = yield
        if BENCH in item.stash and report.when == "call":
            store = item.stash[BENCH]._store
            if store.label not in self._announced:
                self._announced.add(store.label)
                files = dict.fromkeys(str(entry.file) for entry in store.known_failures)
                vars(report)["provbench_lists"] = {store.label: list(files)}
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.files_by_store |= getattr(report, "provbench_lists", {})
        if report.failed and str(report.longrepr).startswith(UNEXPECTED_PASS):
            self.passed.append(report.nodeid)

    def pytest_provbench_finish(self, record: RunRecord) -> None:
        files = dict.fromkeys(Path(f) for files in self.files_by_store.values() for f in files)
        entries = [*self.run.settings.known_failures]
        entries += (entry for file in files for entry in read_known_failures(file))
        stale: dict[KnownFailure, str] = {}
        for test_id in self.passed:
            if entry := next((entry for entry in entries if entry.matches(test_id)), None):
                stale.setdefault(entry, f"{test_id} passes. Remove or narrow the entry")
        if (causes := self.run.config.stash[CAUSES]).saw_every_id():
            ids = [*(result.id for result in record.results), *causes.deselected]
            for entry in filter(self._concerns_this_run, entries):
                if not any(map(entry.matches, ids)):
                    stale[entry] = f"{entry.pattern} matches no test of this run"
        lines = [
            f"stale known failure: {entry.file}, line {entry.line}: {why}"
            for entry, why in stale.items()
        ]
        self.run.closing_lines += at_most(_MOST_SHOWN, lines, " stale known failures")

    def _concerns_this_run(self, entry: KnownFailure) -> bool:
        """Our own lists cover many kinds of run, and a user's may name a suite left out today."""
        if entry.file.is_relative_to(shipped("fixtures")):
            return False
        if "::finding=" in entry.pattern:  # It names a finding of a search, and no test.
            return False
        named = {name for name in self._installed if name in entry.pattern}
        if entry not in self.run.settings.known_failures:  # An adapter's list serves every suite.
            named.update(re.findall(rf"{ROOT}/([^/*]+)/", entry.pattern))
        return not named or any(suite.name in named for suite in self.run.suites)
