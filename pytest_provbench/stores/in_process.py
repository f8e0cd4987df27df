"""Calls an adapter and holds the clock, in whichever process the adapter lives."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import Any, NoReturn

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.stores.connection import Profile, T
from pytest_provbench.stores.contract import CAPABILITIES, Store, StoreCrashed, StoreError
from pytest_provbench.stores.metering.engines import current_pause
from pytest_provbench.support.errors import ProvbenchError


@contextmanager
def as_store_error(action: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        _raise_as_store_error(error, action)


def _raise_as_store_error(
    error: BaseException, action: str, position: int | None = None
) -> NoReturn:
    if isinstance(error, NotImplementedError):
        ours = StoreError(f"the store does not implement {error or action}")
    elif isinstance(error, Exception) and not isinstance(error, ProvbenchError):
        ours = StoreError(f"{action} failed: {type(error).__name__}: {error}")
    elif type(error).__name__ == "PanicException":  # Each Rust extension has its own class.
        ours = StoreCrashed(f"{action} failed: the engine panicked: {error}")
    else:
        if isinstance(error, StoreError) and position is not None:
            error.position = position
        raise error
    ours.position = position
    raise ours from None


def _check_attributes(store: Store) -> None:
    """Refuse a text where an adapter must give a list: it would be read letter by letter."""
    for name in ("capabilities", "disclosures", "known_failures"):
        if isinstance(value := getattr(store, name), str | Path):
            several = "{%r}" if name == "capabilities" else "[%r]"
            raise StoreError(f"the adapter's {name} is one value. Write {several % str(value)}.")
    if not isinstance(store.tolerance, Tolerance):
        raise StoreError("the adapter's tolerance is no Tolerance. Write Tolerance(digits=6), say.")


class InProcessStore:
    """A `Connection` to a store in this process."""

    def __init__(self, store: Store) -> None:
        self.adapter = store

    def open(self) -> Profile:
        store = self.adapter
        with as_store_error("open()"):
            store.open()
            _check_attributes(store)
            return Profile(
                str(store.version()),
                frozenset(store.capabilities),
                store.tolerance,
                tuple(store.disclosures),
                tuple(store.known_failures),
                store.query_texts,
                {capability: store.how_to_get(capability) for capability in CAPABILITIES},
                needs_warm_up=bool(store.needs_warm_up),
            )

    def call(self, action: str, function: Callable[[Store], T], limit: float) -> tuple[T, float]:
        with as_store_error(action):
            start = perf_counter()
            result = function(self.adapter)
            return result, perf_counter() - start

    def run(self, queries: Sequence[Query]) -> tuple[list[Answer], list[float]]:
        results, seconds = self.time(queries, pause=current_pause())
        return self.decode(results), seconds

    def time(
        self,
        queries: Sequence[Query],
        before_each: Callable[[int], object] | None = None,
        pause: Callable[[], None] | None = None,
    ) -> tuple[list[Any], list[float]]:
        """Back to back, so that our own work does not cool the store's caches in between.

        `pause` is called before and after the queries, or each if other work stands between them.
        """
        apart = type(self.adapter).before_query is not Store.before_query
        results: list[Any] = []
        seconds, ask, position = [], self.adapter.query, 0
        try:
            for position in range(len(queries)):
                self.adapter.prepare(queries[position])
            for position, query in enumerate(queries):
                if before_each:
                    before_each(position)
                self.adapter.before_query()
                if pause and (apart or position == 0):
                    pause()
                start = perf_counter()
                result = ask(query)
                seconds.append(perf_counter() - start)
                if pause and (apart or position == len(queries) - 1):
                    pause()
                results.append(result)
        except BaseException as error:
            _raise_as_store_error(error, "the query", position)
        return results, seconds

    def decode(self, results: list[Any]) -> list[Answer]:
        answers: list[Answer] = []
        try:
            for result in results:
                answers += [self.adapter.decode(result)]
        except BaseException as error:
            _raise_as_store_error(error, "decode()", len(answers))
        return answers

    def close(self) -> None:
        with as_store_error("close()"):
            self.adapter.close()
