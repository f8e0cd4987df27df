"""Gathers the failures of a run, and has the terminal show each cause once."""

from collections.abc import Generator, Sequence

import pytest

from pytest_provbench.plugin.run import Run
from pytest_provbench.results.causes import Failure, by_cause
from pytest_provbench.results.record import Result
from pytest_provbench.support.text import at_most
from pytest_provbench.support.units import plural

_MOST_SHOWN = 20


class Causes:
    def __init__(self, run: Run) -> None:
        self.run = run
        run.config.stash[CAUSES] = self
        self.failures: list[Failure] = []
        """Of the tests that failed, known or not, in their order."""
        self.deselected: list[str] = []

    def pytest_deselected(self, items: Sequence[pytest.Item]) -> None:
        self.deselected += (item.nodeid for item in items)

    def saw_every_id(self) -> bool:
        """Whether each test of the suites has a result, or is among the deselected."""
        option, selection = self.run.config.getoption, self.run.selection
        workers_deselected = option("dist", "no") != "no" and (
            option("keyword") or option("markexpr") or option("deselect") or option("lf", False)
        )
        narrowed = selection.ids or selection.listed or workers_deselected
        return self.run.record.complete and selection.wants_suites and not narrowed

    def add(self, result: Result, causes: Sequence[Sequence[str | None]]) -> None:
        if result.outcome in ("failed", "known-failure"):
            self.failures += [Failure(result, *cause) for cause in causes]

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> Generator[None]:
        """Repeats are hidden while pytest lists failures, and are back when it counts them."""
        stats, repeats = terminalreporter.stats, self._repeats()
        whole = {name: reports for name, reports in stats.items() if name in ("failed", "error")}
        for name, reports in whole.items():
            stats[name] = [report for report in reports if report.nodeid not in repeats]
        try:
            return (yield)
        finally:
            stats.update(whole)

    def summary_lines(self) -> list[str]:
        lines = [
            f"failed {len(failures)}: {failures[0].result.store}: {failures[0].text}"
            for failures in by_cause(self._failed())
        ]
        if self.run.config.get_verbosity() <= 0:
            lines = at_most(_MOST_SHOWN, lines, " causes, which -v shows")
        if repeats := self._repeats():
            further = plural(len(repeats), "further failure")
            lines.append(f"Each cause is shown once. -v also shows the {further}.")
        return lines

    def _failed(self) -> list[Failure]:
        """The gate has its own lines for regressions."""
        return [
            f for f in self.failures if f.result.outcome == "failed" and not f.result.regression
        ]

    def _repeats(self) -> set[str]:
        """The failed tests that an earlier one stands for. With -v there are none."""
        if self.run.config.get_verbosity() > 0:
            return set()
        firsts = {failures[0].result.id for failures in by_cause(self._failed())}
        return {failure.result.id for failure in self._failed()} - firsts


CAUSES = pytest.StashKey[Causes]()
"""In the stash of the configuration."""
