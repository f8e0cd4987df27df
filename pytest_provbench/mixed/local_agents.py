"""The agents of one process: all of them in pytest's, or one Locust worker's share."""

import json
import threading
import time
import traceback
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial

from pytest_provbench.answers.values import Tolerance
from pytest_provbench.mixed.agents import Period, RunningPeriod
from pytest_provbench.mixed.scheduling import Schedule
from pytest_provbench.mixed.totals import StopReason, Totals
from pytest_provbench.mixed.workload import AgentGroup, MixedWorkload
from pytest_provbench.stores.store_under_test import StoreUnderTest

Job = Callable[[], None]
PeriodRunner = Callable[[Period], Generator[Totals]]
"""Yields the totals of what is new, once a second and when the last answer has been checked."""


def _start_thread(job: Job) -> None:
    threading.Thread(target=job, daemon=True).start()


@dataclass
class LocalAgents:
    store: StoreUnderTest
    tolerance: Tolerance
    workload: MixedWorkload
    index: int = 0
    """Of this process among N workers. It has every Nth agent, starting with this one."""
    start_job: Callable[[Job], None] = _start_thread
    _running: RunningPeriod | None = None

    def halt(self) -> None:
        """End the period early."""
        if self._running:
            self._running.stop()

    def run(self, period: Period) -> Generator[Totals]:
        groups = self.workload.groups()
        if not period.timed:
            groups = [group for group in groups if group.measured and not group.updates]
        running = RunningPeriod(self.store, self.tolerance, self.workload.options, period)
        self._running, processor_seconds = running, time.process_time()
        started: list[tuple[AgentGroup, threading.Event]] = []
        schedules: list[Schedule] = []
        try:
            for group in groups:
                schedule = self._schedule(group, running) if period.timed else None
                if schedule:
                    schedules.append(schedule)
                for number in self._numbers(group):
                    job, done = (
                        partial(running.run_agent, group, number, schedule),
                        threading.Event(),
                    )
                    self.start_job(partial(_run_job, job, running, done))
                    started.append((group, done))
            tick = running.start + 1
            for done in [done for group, done in started if group.measured]:
                while not done.wait(max(0.0, tick - time.perf_counter())):
                    tick += 1
                    yield running.take_totals()
            finished = time.perf_counter()
        finally:
            # Also after Ctrl-C: no write may arrive once the store has been cleared.
            running.stop()
            for _, done in started:
                done.wait()
        last = running.take_totals()
        elapsed = max(last.seconds, time.perf_counter() - running.start)
        last.processor_share = (time.process_time() - processor_seconds) / elapsed
        last.unsent += sum(schedule.overdue(finished) for schedule in schedules)
        if period.timed:  # Through JSON, so that they read the same from threads and from workers.
            last.findings = [json.loads(json.dumps(self.workload.findings()))]
        if not last.stop_reason:
            tick = time.perf_counter() + 1
            for _ in running.check_kept_replies():
                if time.perf_counter() > tick:
                    yield Totals()
                    time.sleep(0.001)  # A Locust worker sends its heartbeat only while it waits.
                    tick = time.perf_counter() + 1
            last.add(running.take_totals())
        yield last

    @property
    def _processes(self) -> int:
        return self.workload.options.all_workers or 1

    def _numbers(self, group: AgentGroup) -> range:
        return range(self.index, group.count, self._processes)

    def _schedule(self, group: AgentGroup, running: RunningPeriod) -> Schedule | None:
        """This process's share of an open loop."""
        if not (group.rate and (numbers := self._numbers(group))):
            return None
        rate = group.rate * len(numbers) / group.count
        return Schedule(rate, running.start, running.end, self.index / self._processes)


def _run_job(job: Job, running: RunningPeriod, done: threading.Event) -> None:
    try:
        job()
    except BaseException as error:  # Also sys.exit() and pytest.fail(), lest they go unnoticed.
        running.stop(StopReason(f"an agent ended with an error:\n{traceback.format_exc()}"))
        if type(error).__name__ == "GreenletExit":  # Locust is stopping this user.
            raise
    finally:
        done.set()
