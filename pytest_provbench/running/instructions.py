"""Counts the instructions that a store spends on checked rounds of a query."""

import os
import statistics
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from functools import partial

from pytest_provbench.running.peak_memory import PeakMemory
from pytest_provbench.running.query_runner import QueryRunner
from pytest_provbench.running.result_cache import FIRST_OVER_REPEAT, ResultCache
from pytest_provbench.stores.contract import StoreError
from pytest_provbench.stores.metering import proc
from pytest_provbench.stores.metering.counter import Counter, Uncountable
from pytest_provbench.stores.metering.engines import Launch, engine_of, launching, pausing
from pytest_provbench.stores.metering.hardware import HardwareCounter
from pytest_provbench.stores.metering.valgrind import ValgrindCounter
from pytest_provbench.stores.server import find_program
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.errors import InputError, unknown_name
from pytest_provbench.support.progress import progress

_COUNTERS = ("hardware", "valgrind")
_MARK = "PROVBENCH_COUNTED=1"
_ENVIRONMENT = ("env", _MARK, "PYTHONHASHSEED=0")
_FEWEST_ROUNDS, _STEADY = 3, 0.001
# A repeat that takes more instructions than this is no look-up.
_LARGEST_LOOK_UP = 20_000_000
_COMPILING = ("/libjvm.so", "/libnode.so", "/bin/node\n", "/libcoreclr.so")
_USE_TIME = "Use --provbench-meter=time"
# Python specializes a function over its first calls, which shows only in a small query.
_ROUNDS_FOR_PYTHON, _INSTRUCTIONS_FOR_PYTHON = 16, 300_000_000

_Count = Callable[[Callable[[], object]], int]
"""Gives the instructions that the queries of a function take."""


def choose_counter(preferred: str | None = None) -> Counter:
    """The hardware's counter if there is one, unless Valgrind is asked for or is `preferred`."""
    if sys.platform != "linux":
        raise InputError(f"instructions are counted only on Linux. {_USE_TIME}.")
    if (asked := os.environ.get("PROVBENCH_COUNTER", "").lower()) not in ("", *_COUNTERS):
        raise unknown_name("PROVBENCH_COUNTER", asked, _COUNTERS)
    if (asked or preferred) != "valgrind" and (hardware := HardwareCounter()).works():
        return hardware
    if asked == "hardware":
        raise InputError("this kernel offers no hardware counters. Unset PROVBENCH_COUNTER.")
    valgrind, vgdb = find_program("valgrind"), find_program("vgdb")
    if not (valgrind and vgdb):
        raise InputError(
            "counting needs Valgrind here, which is not installed. Run apt-get install valgrind."
        )
    return ValgrindCounter(valgrind, vgdb)


@dataclass(frozen=True)
class Counted:
    instructions: list[int]
    peak_memory: int | None


class InstructionMeter:
    """A store loads as usual, and is then started again in a way that lets it be counted."""

    def __init__(self, counter: Counter, most_rounds: int) -> None:
        self.counter, self._most_rounds = counter, max(most_rounds, _FEWEST_ROUNDS)

    def loading_for_a_count(self, store: StoreUnderTest) -> AbstractContextManager[None]:
        """A store that cannot restart must load its data in the process that is counted."""
        launch = self._launch(store)
        if store.can("restart"):
            return launching(Launch())
        if not _was_launched_for_counting(store):
            store.close()
        return launching(launch)

    def count(self, runner: QueryRunner, *, anew: bool = False) -> Counted:
        """Count rounds until their standard error is below 0.1%. `anew` asks for a new process."""
        store = runner.store
        if not runner.can_repeat:
            raise Uncountable("its result cache cannot be avoided. Turn the cache off")
        with progress(f"counting the instructions of {runner.question.name} on {store.label}"):
            if store.can("restart") and (anew or not _was_launched_for_counting(store)):
                with launching(self._launch(store)):
                    store.restart()
            pids = proc.with_descendants(store.call("finding its processes", engine_of).pids)
            with self.counter.attached(pids) as read:
                count = partial(_count, read, pids)
                _warm_up(runner, count, pids)
                with PeakMemory(store) as peak:
                    counts = self._rounds(runner, count)
                if not runner.cache and _repeats_are_look_ups(runner, counts[-1], count):
                    runner.cache = ResultCache()
                    counts = self._rounds(runner, count)
        return Counted(counts, peak.bytes)

    def _rounds(self, runner: QueryRunner, count: _Count) -> list[int]:
        counts: list[int] = []
        while len(counts) < self._most_rounds and not _is_steady(counts):
            counts.append(count(runner.timed_round) // len(runner.queries))
        if not all(counts):
            raise Uncountable(f"its processes did no work for {runner.question.name}")
        return counts

    def _launch(self, store: StoreUnderTest) -> Launch:
        engine = store.call("finding its processes", engine_of)
        if not engine.pids:
            raise Uncountable(_why_no_process(store))
        maps = "".join(proc.read(pid, "maps") for pid in proc.with_descendants(engine.pids))
        if store.profile.needs_warm_up or any(name in maps for name in _COMPILING):
            raise Uncountable(
                "it compiles its code as it runs, as a JVM does, so the same query never takes "
                f"the same instructions twice. {_USE_TIME}"
            )
        return Launch((*_ENVIRONMENT, *self.counter.prefix), engine.embedded)


def _warm_up(runner: QueryRunner, count: _Count, pids: Sequence[int]) -> None:
    """Fills the store's caches, and has Valgrind translate its code."""
    if not any("/python3" in proc.read(pid, "maps") for pid in pids):
        runner.check()
        return
    spent = max(1, count(runner.check))
    for _ in range(min(_ROUNDS_FOR_PYTHON, _INSTRUCTIONS_FOR_PYTHON // spent)):
        runner.timed_round()


def _count(read: Callable[[], int], pids: Sequence[int], ask: Callable[[], object]) -> int:
    readings: list[int] = []
    failures: list[Uncountable] = []

    def take_reading() -> None:
        proc.wait_until_idle(pids)
        try:
            readings.append(read())
        except Uncountable as failure:
            failures.append(failure)

    with pausing(take_reading):
        ask()
    if failures:
        raise failures[0]
    return sum(readings[1::2]) - sum(readings[::2])


def _was_launched_for_counting(store: StoreUnderTest) -> bool:
    pids = store.call("finding its processes", engine_of).pids
    return all(_MARK in proc.read(pid, "environ") for pid in pids)


def _is_steady(counts: Sequence[int]) -> bool:
    if len(counts) < _FEWEST_ROUNDS:
        return False
    return bool(statistics.stdev(counts) / len(counts) ** 0.5 <= _STEADY * min(counts))


def _repeats_are_look_ups(runner: QueryRunner, repeat: int, count: _Count) -> bool:
    """Finds a result cache that admits only some queries, as `probe_query` does by time."""
    reword, query = ResultCache().reword, runner.queries[runner.cold_case]
    if reword and runner.store.language == "sparql" and repeat < _LARGEST_LOOK_UP:
        ask = partial(runner.store.query, replace(query, text=reword(query.text)))
        with suppress(StoreError):
            first = count(ask) / FIRST_OVER_REPEAT
            return first > repeat and first > count(ask)
    return False


def _why_no_process(store: StoreUnderTest) -> str:
    if store.adapter.isolated:
        return (
            "its adapter may be only the client of a server. If the engine runs in the adapter's "
            f"own process, set disposable = True in the adapter. Otherwise: {_USE_TIME.lower()}"
        )
    return (
        "it runs in no process that the plugin has started for it, as with a remote server or "
        f"isolated = False. {_USE_TIME}"
    )
