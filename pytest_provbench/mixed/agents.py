"""What an agent does in one period: send requests, check the answers, and count."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from time import perf_counter

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.mixed.kept_replies import KeptReplies, KeptReply
from pytest_provbench.mixed.logs import log_entry
from pytest_provbench.mixed.options import RunOptions
from pytest_provbench.mixed.scheduling import Schedule, Turns
from pytest_provbench.mixed.totals import Exchange, StopReason, Totals
from pytest_provbench.mixed.workload import AgentGroup, Request
from pytest_provbench.running.failures import WrongAnswer
from pytest_provbench.stores.connection import DecodesLater
from pytest_provbench.stores.contract import StoreCrashed, StoreError, StoreTimeout
from pytest_provbench.stores.store_under_test import StoreUnderTest

_SECONDS_AFTER_FAILURE = 0.01
_SECONDS_FOR_THE_CAUSE = 0.5
# So often each agent checks a reply at once, so that a store that stays wrong fails early.
_SECONDS_BETWEEN_EARLY_CHECKS = 1.0


@dataclass(frozen=True)
class Period:
    seconds: float
    timed: bool
    """If not, it is the warm-up: queries alone, in a closed loop."""
    logged: bool = False


class RunningPeriod:
    """One period in one process. Each agent calls `run_agent` in a thread or a Locust user."""

    def __init__(
        self, store: StoreUnderTest, tolerance: Tolerance, options: RunOptions, period: Period
    ) -> None:
        self._store, self._tolerance = store, tolerance
        self._options, self._period = options, period
        self._takes_turns = not store.can("concurrent")
        self._turn: AbstractContextManager[None] = Turns() if self._takes_turns else nullcontext()
        # Successes are queued without a lock, for speed. Everything else is counted under it.
        self._successes: deque[tuple[AgentGroup, str, float, float, float, bool, bool]] = deque()
        self._exchanges: deque[Exchange] = deque()
        self._totals, self._lock = Totals(), threading.Lock()
        self._stopped = threading.Event()
        self._kept = KeptReplies()
        # A log shows each answer, and an allowed failure must be known before a success is counted.
        is_needed_at_once = not period.timed or period.logged or options.max_failures
        self._content_of = None
        if isinstance(store.adapter, DecodesLater) and not is_needed_at_once:
            self._content_of = store.adapter.content_of
        self.start = perf_counter()
        self.end = self.start + period.seconds

    def run_agent(self, group: AgentGroup, number: int, schedule: Schedule | None) -> None:
        requests = group.requests(number, self._period.timed)
        ran_out = self._send_all(group, f"{group.name}-{number + 1}", requests, schedule)
        if group.measured:
            seconds = self._period.seconds
            if ran_out:
                seconds = min(seconds, perf_counter() - self.start)
            with self._lock:
                self._totals.seconds = max(self._totals.seconds, seconds)

    def stop(self, reason: StopReason | None = None) -> None:
        """End the period. The first reason that is given fails the run."""
        with self._lock:
            self._totals.stop_reason = self._totals.stop_reason or reason
            self._stopped.set()

    def check_kept_replies(self) -> Iterator[None]:
        """To be run once all agents have stopped. Yields after each reply."""
        for reply in self._kept.take():
            if self._totals.stop_reason:
                return
            try:
                self._check(reply)
            except StoreError as error:
                self._count_failure(reply.group, reply.request.name, error)
            else:
                self._totals.compared += len(reply.times) if reply.request.case else 0
            yield

    def take_totals(self) -> Totals:
        """What has happened since the last call."""
        with self._lock:
            totals, self._totals = self._totals, Totals()
        totals.exchanges = [self._exchanges.popleft() for _ in range(len(self._exchanges))]
        for _ in range(len(self._successes)):
            success = self._successes.popleft()
            group, name, latency, seconds, own_seconds, in_time, compared = success
            totals.compared += compared
            if not group.measured:
                totals.unmeasured += 1
                continue
            totals.group_of[name] = group.name
            totals.latencies.setdefault(name, []).append(latency)
            totals.store_seconds[name] = totals.store_seconds.get(name, 0.0) + seconds
            totals.own_seconds += own_seconds
            totals.in_time[name] += in_time
        return totals

    def _send_all(
        self,
        group: AgentGroup,
        agent: str,
        requests: Iterable[Request | None],
        schedule: Schedule | None,
    ) -> bool:
        """Returns whether the requests ran out before the period ended."""
        logged, began = self._period.logged and group.measured, perf_counter()
        next_check = began
        for request in requests:
            ready = due = perf_counter()
            if request is None:
                if ready >= self.end or self._stopped.is_set():
                    return False
                began = ready
                continue
            if schedule:
                if (moment := schedule.take()) is None:
                    return False
                if (due := moment) > ready and self._stopped.wait(due - ready):
                    return False
            with self._turn:
                # An agent that was free in time sends, even if it woke up a little late.
                waited_for_schedule = due > ready and not self._takes_turns
                sent = perf_counter()
                if (sent >= self.end and not waited_for_schedule) or self._stopped.is_set():
                    if schedule:
                        with self._lock:
                            self._totals.unsent += 1
                    return False
                if at_once := sent >= next_check:
                    next_check = sent + _SECONDS_BETWEEN_EARLY_CHECKS
                try:
                    answer, seconds = self._send(group, request, sent, at_once)
                except StoreError as error:
                    if group.judged and isinstance(request.operation, str):
                        self._exchanges.append(Exchange(request.name, request.text, sent, math.inf))
                    self._count_failure(group, request.name, error)
                    if logged:
                        self._log(agent, request, None, error)
                    began = perf_counter()
                    continue
            latency, in_time = sent - due + seconds, sent + seconds <= self.end
            own_seconds = (ready - began) + (perf_counter() - sent - seconds)
            compared = bool(request.case and answer)
            self._successes.append(
                (group, request.name, latency, seconds, own_seconds, in_time, compared)
            )
            if logged:
                self._log(agent, request, answer, latency)
            began = perf_counter()
        return True

    def _send(
        self, group: AgentGroup, request: Request, sent: float, at_once: bool
    ) -> tuple[Answer | None, float]:
        """The answer is None for an update, and for a query whose reply is kept."""
        operation = request.operation
        if request.before:
            request.before()
        if isinstance(operation, str):
            answer, seconds = None, self._store.update(operation)
        elif self._content_of and not (at_once or request.before or request.after):
            result, seconds = self._store.query_undecoded(operation)
            times = (sent, perf_counter())
            if self._kept.keep(group, request, result, self._content_of(result), times):
                return None, seconds
            return self._check(KeptReply(group, request, result, [times])), seconds
        else:
            answer, seconds = self._store.query(operation)
            self._compare(request, answer)
        if request.after:
            try:
                request.after(answer)
            except WrongAnswer as error:
                self.stop(StopReason(str(error), error.sound, error.complete))
        if group.judged:
            ended = perf_counter()
            self._exchanges.append(Exchange.of(request.name, operation, answer, sent, ended))
        return answer, seconds

    def _check(self, reply: KeptReply) -> Answer:
        request, answer = reply.request, self._store.decode(reply.result)
        self._compare(request, answer)
        if reply.group.judged:
            for times in reply.times:
                self._exchanges.append(Exchange.of(request.name, request.operation, answer, *times))
        return answer

    def _compare(self, request: Request, answer: Answer) -> None:
        if verdict := request.fault_in(answer, self._tolerance):
            heading = f"{request.name} was wrong under load"
            self.stop(StopReason.wrong_answer(heading, request.text, verdict))

    def _count_failure(self, group: AgentGroup, name: str, error: StoreError) -> None:
        with self._lock:
            self._totals.group_of[name] = group.name
            self._totals.failures[name] += 1
            self._totals.errors.setdefault(name, str(error))
        crashed, store = isinstance(error, StoreCrashed), self._store
        if crashed:  # If another agent's time-out ended the store, that is the cause to report.
            self._stopped.wait(_SECONDS_FOR_THE_CAUSE)
        ends_on_timeout = store.adapter.isolated or store.can("restart")
        if crashed or (isinstance(error, StoreTimeout) and ends_on_timeout):
            self.stop(StopReason(f"{name} failed under load: {error}"))
        elif not self._options.max_failures:
            way = f"To count failures and go on, set {self._options.suite}.max-failures=PERCENT."
            self.stop(StopReason(f"{name} failed under load: {error}\n\n{way}"))
        time.sleep(_SECONDS_AFTER_FAILURE)

    def _log(
        self, agent: str, request: Request, answer: Answer | None, end: float | StoreError
    ) -> None:
        entry = log_entry(agent, request.name, request.text, answer, end)
        with self._lock:
            self._totals.log.append(entry)
