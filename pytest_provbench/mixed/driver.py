"""One mixed workload from start to verdict: warm-up, timed period, final check and rates."""

import math
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from importlib.metadata import version
from time import perf_counter
from typing import Any

from pytest_provbench.mixed import figures
from pytest_provbench.mixed.agents import Period
from pytest_provbench.mixed.local_agents import LocalAgents, PeriodRunner
from pytest_provbench.mixed.logs import Logs
from pytest_provbench.mixed.totals import Exchange, Totals
from pytest_provbench.mixed.workload import MixedWorkload
from pytest_provbench.running.failures import WrongAnswer
from pytest_provbench.running.loading import DatasetLoader, Loaded
from pytest_provbench.stores.contract import Unsupported
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.progress import announce

_LIBRARIES = ("pyoxigraph", "urllib3")
"""Those that send requests and read answers."""


class WorkloadDriver:
    """Updates leave the store marked as changed, so the next test loads the dataset again."""

    def __init__(self, loader: DatasetLoader, workload: MixedWorkload, *, timed: bool) -> None:
        self._loader, self._store = loader, loader.store
        self._workload, self._options, self._timed = workload, workload.options, timed
        self._groups = [group for group in workload.groups() if group.measured]
        self._logs = Logs(workload.log_files) if workload.log_files and timed else None
        self._totals: Totals | None = None
        self.checked = False
        """Whether any answer, or the store's final state, was compared with what is right."""

    def facts(self) -> dict[str, Any]:
        """What is known so far, so that a failed run keeps its counts."""
        options, totals = self._options, self._totals
        facts: dict[str, Any] = {
            "agents": {g.name: {"count": g.count, "rate": g.rate or None} for g in self._groups},
            "warm_up_seconds": options.warm_up,
            "seconds": options.seconds,
            "locust_workers": options.all_workers,
            "takes_turns": not self._store.can("concurrent"),
            "libraries": [f"{name} {version(name)}" for name in _LIBRARIES],
        }
        if totals and options.seconds:
            facts["operations"] = totals.counts(sorted(totals.group_of))
            facts["answers_compared"] = totals.compared
        return facts | dict(self._workload.facts(totals))

    def run(self, loaded: Loaded | None) -> dict[str, Any]:
        """Returns the measurements. `loaded` is None if the test brought its own data."""
        if not any(group.count for group in self._groups):
            raise InputError("the mixed workload has no agents. Give one of its groups a count.")
        self._require_a_judge()
        self._note(self._heading(loaded))
        try:
            measurements = self._run(loaded)
        except BaseException:
            self._note("failed or interrupted: the figures of this run are void")
            raise
        self._note("passed")
        return measurements

    def _run(self, loaded: Loaded | None) -> dict[str, Any]:
        workload, options = self._workload, self._options
        warm_up, totals = Totals(), Totals()
        with self._period_runner() as run:
            if options.warm_up and any(g.count and not g.updates for g in self._groups):
                warm_up = self._follow(run, Period(options.warm_up, timed=False))
            if options.seconds:
                totals = self._follow(run, Period(options.seconds, True, logged=bool(self._logs)))
        self._totals = totals
        self._judge_afterwards(warm_up, totals)
        self._verify(loaded, totals)
        if not (self._timed and options.seconds):
            return {}
        return figures.measurements(workload, totals)

    def _require_a_judge(self) -> None:
        workload, options = self._workload, self._options
        if not (workload.final_queries() or any(group.judged for group in workload.groups())):
            return
        if workload.reference is None:
            raise InputError(
                f"nothing can judge the answers of {type(workload).__name__}. "
                "Set its attribute reference to provbench.reference."
            )
        is_spread = options.all_workers > 1 and sum(g.count for g in workload.groups()) > 1
        if workload.updates and options.remote_workers and is_spread:
            raise Unsupported(
                "answers are judged by the times of the updates, and the clocks of several "
                f"machines cannot be compared. Use {options.suite}.workers, or one remote worker."
            )

    def _judge_afterwards(self, warm_up: Totals, totals: Totals) -> None:
        final = []
        for name, query in self._workload.final_queries().items():
            # They follow every update that succeeded, whichever machine's clock timed it.
            answer = self._store.query(query)[0]
            final.append(Exchange.of(name, query, answer, sys.float_info.max, math.inf))
        reference = self._workload.reference
        if not (reference and (warm_up.exchanges or totals.exchanges or final)):
            return
        from pytest_provbench.mixed.replay import Replay

        replay = Replay(reference, self._store.tolerance)
        judged = replay.check(warm_up.exchanges, "in the warm-up")
        totals.compared += replay.check(totals.exchanges)
        judged += totals.compared + replay.check(final, "after the workload")
        self.checked = self.checked or judged > 0

    def _verify(self, loaded: Loaded | None, totals: Totals) -> None:
        try:
            growth = self._workload.verify(self._store, totals)
            if growth is None:
                return
            self.checked = True
            if loaded:
                written = loaded.data.written
                self._loader.verify_count(written, replace(written, in_named_graphs=growth))
                totals.quads_afterwards = self._store.count()
        except WrongAnswer as error:
            error.args = (f"after the workload, {error}",)
            raise

    @contextmanager
    def _period_runner(self) -> Iterator[PeriodRunner]:
        if self._options.all_workers:
            from pytest_provbench.mixed.locust_processes.launch import start_workers

            with start_workers(self._store, self._workload) as run:
                yield run
        else:
            yield LocalAgents(self._store, self._store.tolerance, self._workload).run

    def _follow(self, run: PeriodRunner, period: Period) -> Totals:
        """Run a period, showing and logging its progress."""
        totals = Totals(took_turns=not self._store.can("concurrent"))
        start, shown = perf_counter(), 0
        with closing(run(period)) as reports:
            for news in reports:
                totals.add(news)
                if self._logs:
                    self._logs.add_requests(news.log)
                if (second := round(perf_counter() - start)) > shown and not totals.stop_reason:
                    shown = second
                    if second < period.seconds:
                        self._show(replace(totals, seconds=second), period)
                    elif second > period.seconds + 1 and self._timed:
                        title = self._workload.title
                        announce(f"{title} workload: checking the last answers, {second} s")
        if period.timed:
            self._totals = totals
        if totals.stop_reason:
            raise totals.stop_reason.error()
        self._show(totals, period)
        figures.require_few_failures(self._options, totals)
        self.checked = self.checked or totals.compared > 0
        return totals

    def _show(self, totals: Totals, period: Period) -> None:
        if not self._timed:
            return
        workload = self._workload
        head = (
            f"{workload.title} {'workload' if period.timed else 'warm-up'} on {self._store.label}"
        )
        parts = [
            f"{totals.rate(totals.names(group.name)):.1f} {group.unit}/s"
            for group in self._groups
            if period.timed or not group.updates
        ]
        parts.append(f"{totals.failures.total():,} failed")
        announce(
            f"{head}: {round(totals.seconds, 1):g} of {period.seconds:g} s, {', '.join(parts)}"
        )
        if period.timed and (self._logs or workload.verbose):
            summary = workload.summary(totals)
            if workload.verbose:
                announce(summary)
            if self._logs:
                self._logs.add_summary(summary)

    def _heading(self, loaded: Loaded | None) -> str:
        heading = self._store.label
        if loaded:
            heading += f" at {loaded.dataset.name}"
            if (seed := getattr(loaded.dataset, "seed", None)) is not None:
                heading += f", seed {seed}"
        return heading

    def _note(self, line: str) -> None:
        if self._logs:
            self._logs.note(line)
