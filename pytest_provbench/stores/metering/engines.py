"""Which processes do a store's work, and how a meter has them started."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from pytest_provbench.stores.contract import Store


class EngineRunner:
    """Runs an engine in a process of its own. An adapter keeps it in an attribute."""

    pid: int | None = None


class Engine(NamedTuple):
    pids: list[int]
    """Empty where the work is done in a process that we did not start."""
    embedded: bool = False
    """It runs in the adapter's own process."""


def engine_of(adapter: Store) -> Engine:
    """To be called in the adapter's process."""
    if runners := [value for value in vars(adapter).values() if isinstance(value, EngineRunner)]:
        return Engine([runner.pid for runner in runners if runner.pid])
    # Any other isolated adapter may be only the client of a server.
    embedded = adapter.isolated and adapter.disposable
    return Engine([os.getpid()] if embedded else [], embedded)


@dataclass(frozen=True)
class Launch:
    prefix: tuple[str, ...] = ()
    """Goes before the command of the engine's process."""
    embedded: bool = False


_launches = [Launch()]


@contextmanager
def launching(launch: Launch) -> Iterator[None]:
    """Applies to each engine that starts meanwhile."""
    _launches.append(launch)
    try:
        yield
    finally:
        _launches.pop()


def current_launch() -> Launch:
    return _launches[-1]


_pauses: list[Callable[[], None] | None] = [None]


@contextmanager
def pausing(pause: Callable[[], None]) -> Iterator[None]:
    """Meanwhile `pause` is called in this process, just before queries and just after them.

    The adapter waits for it, and does nothing between two such calls but answer. It must not raise.
    """
    _pauses.append(pause)
    try:
        yield
    finally:
        _pauses.pop()


def current_pause() -> Callable[[], None] | None:
    return _pauses[-1]
