"""Supervises one store: opens it on demand, and brings it back after a hang or a crash."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cached_property
from operator import methodcaller
from pathlib import Path
from typing import Any

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.stores import processes
from pytest_provbench.stores.connection import Connection, Profile, T
from pytest_provbench.stores.contract import (
    REASONING,
    Store,
    StoreCrashed,
    StoreError,
    StoreTimeout,
)
from pytest_provbench.stores.in_process import InProcessStore, as_store_error
from pytest_provbench.stores.known_failures import WITHOUT_PARSE, KnownFailure, read_known_failures
from pytest_provbench.stores.spare_process import ChildStarter
from pytest_provbench.stores.spec import CommonKeys, StoreSpec
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.progress import progress
from pytest_provbench.support.termination import termination_postponed

# A load has no limit of the user's. One that is slower than this has hung.
_SLOWEST_LOAD_BYTES_PER_SECOND = 20_000
_SECONDS_FOR_HOUSEKEEPING = 300.0


class SupervisedStore:
    """`query` and `update` may be called from several threads."""

    def __init__(self, store: Store, timeout: float, spec: StoreSpec | None = None) -> None:
        self.adapter, self.timeout = store, timeout
        self.spec = spec = spec or StoreSpec.parse("store")
        self.label, self.language = spec.label, spec.keys.get("language", store.language)
        self.name = spec.name
        self._keys = CommonKeys.of(spec)
        self.holding: object = None
        """The caller's token for the loaded data. It turns None when that data is lost."""
        self.changed = False
        """Whether anything was written since the caller last set this to False."""
        self.busy = False
        """Whether the store may still be working on a request that timed out. A time that is
        taken while this holds is not the query's own."""
        self._connection: Connection | None = None
        self._children = ChildStarter()
        self._profile: Profile | None = None
        self._folder: Path | None = None
        self._written = self._broken = False
        self._cannot_open: str | None = None
        self._lock = threading.RLock()

    @property
    def profile(self) -> Profile:
        if self._profile is None:
            self._ready()
        assert self._profile
        return self._profile

    def can(self, capability: str) -> bool:
        return capability in self.profile.capabilities

    # Code written for the first release reaches the store as `provbench.subject.driver`.
    driver = property(lambda self: self)

    @property
    def version(self) -> str:
        return self.profile.version

    @property
    def capabilities(self) -> frozenset[str]:
        return self.profile.capabilities

    @property
    def reasons(self) -> bool:
        return bool(REASONING & self.profile.capabilities)

    @property
    def tolerance(self) -> Tolerance:
        return self._keys.tolerance or self.profile.tolerance

    @cached_property
    def known_failures(self) -> list[KnownFailure]:
        files = [*self.profile.known_failures, *self._keys.known_failures]
        if "parse" in self.profile.capabilities:
            files = [file for file in files if Path(file).name != WITHOUT_PARSE]
        return [entry for file in files for entry in read_known_failures(Path(file))]

    def own_text(self, relative: Path) -> Path | None:
        """The vendor's file for a query, given the path of ours from its suite's name on."""
        folders = (self._keys.query_texts, self.profile.query_texts)
        return next((f / relative for f in folders if f and (f / relative).is_file()), None)

    def run(self, queries: Sequence[Query]) -> tuple[list[Answer], list[float]]:
        """The answer to each query, and the seconds that each took."""
        return self._ask(queries, decode=True)

    def query(self, query: Query) -> tuple[Answer, float]:
        answers, seconds = self.run([query])
        return answers[0], seconds[0]

    def query_undecoded(self, query: Query) -> tuple[Any, float]:
        """What the adapter's `query` returned, and the seconds. For one that `DecodesLater`."""
        results, seconds = self._ask([query], decode=False)
        return results[0], seconds[0]

    def decode(self, result: Any) -> Answer:
        """The answer for what `query_undecoded` returned."""
        with as_store_error("decode()"):
            return self.adapter.decode(result)

    def update(self, text: str) -> float:
        """Returns the seconds that it took."""
        return self._write("update()", methodcaller("update", text), self.timeout)

    def load(self, files: Sequence[Path]) -> float:
        """Add data. Returns the seconds that it took."""
        size = sum(file.stat().st_size for file in files)
        limit = round(10 * self.timeout + 10 + size / _SLOWEST_LOAD_BYTES_PER_SECOND)
        return self._write("load()", lambda store: store.load(list(files)), limit)

    def call(self, action: str, function: Callable[[Store], T]) -> T:
        """Apply a function to the adapter, in its own process. Errors name the `action`."""
        limit = max(self.timeout, _SECONDS_FOR_HOUSEKEEPING)
        with self._guarded() as connection:
            return connection.call(action, function, limit)[0]

    def parse(self, text: str) -> None:
        with self._guarded() as connection:
            connection.call("parse()", lambda store: store.parse(text), self.timeout)

    def count(self) -> int:
        return self.call("count()", lambda store: store.count())

    def size(self) -> int | None:
        return self.call("size()", lambda store: store.size())

    def inconsistencies(self) -> Sequence[str]:
        return self.call("inconsistencies()", lambda store: store.inconsistencies())

    def clear(self) -> None:
        """Empty the store the quickest way."""
        if not self._can_clear():
            self.reset()
        elif self._written:
            self.holding = None
            self.call("clear()", lambda store: store.clear())
            self._written = False

    def reset(self) -> None:
        """Make the store as new, so that earlier data shows in neither its size nor its times."""
        if self._written or self.holding:
            self._recover()
            self.close()

    def restart(self) -> None:
        """A new store process on the same data."""
        with self._lock:
            if self._connection and not self.adapter.isolated:
                self._broken = True
                self._connection.call("restart()", lambda store: store.restart(), self.timeout)
                self._broken = False
            else:
                self._close_connection()
                self._ready()

    def close(self) -> None:
        """Remove our data and stop. Any later call opens the store again, empty."""
        with self._lock, termination_postponed(), progress("removing our data from the store"):
            self.busy = False  # Nothing is timed from here on, so there is no need to wait.
            try:
                if self._written and self._can_clear() and not self.adapter.disposable:
                    self.call("clear()", lambda store: store.clear())
            finally:
                self.holding, self._written, self.busy = None, False, False
                try:
                    self._close_connection()
                finally:
                    self._children.reset()
                    if self._folder:
                        processes.remove_scratch(self._folder)
                    self._folder = None

    def _ask(self, queries: Sequence[Query], *, decode: bool) -> tuple[list[Any], list[float]]:
        with self._guarded() as connection:
            if decode:
                results, seconds = connection.run(queries)
            else:
                assert isinstance(connection, InProcessStore)
                results, seconds = connection.time(queries)
        if max(seconds, default=0) > self.timeout:
            error = StoreTimeout.after(self.timeout)
            error.position = next(n for n, taken in enumerate(seconds) if taken > self.timeout)
            raise error
        return results, seconds

    def _can_clear(self) -> bool:
        return type(self.adapter).clear is not Store.clear

    def _write(self, action: str, function: Callable[[Store], None], limit: float) -> float:
        with self._guarded() as connection:
            self._written = self.changed = True
            return connection.call(action, function, limit)[1]

    def _close_connection(self) -> None:
        connection, self._connection, self._broken = self._connection, None, False
        if connection:
            connection.close()

    @contextmanager
    def _guarded(self) -> Iterator[Connection]:
        turn: AbstractContextManager[object] = (
            nullcontext() if self.can("concurrent") else self._lock
        )
        with turn:
            connection = self._ready()
            self._recover()
            try:
                yield connection
            except (StoreTimeout, StoreCrashed, KeyboardInterrupt) as error:
                if connection is self._connection and (
                    self.adapter.isolated or self.can("restart")
                ):
                    self._broken = True
                    if not self.can("restart"):
                        self.holding = None
                elif isinstance(error, StoreTimeout):
                    self.busy = True
                raise

    def _recover(self) -> None:
        if self.busy:
            with self._lock, as_store_error("recover()"):
                self.busy = self.busy and not self.adapter.recover()

    def _ready(self) -> Connection:
        with self._lock:
            if self._broken:
                self.restart()
            return self._connection or self._open()

    def _open(self) -> Connection:
        if self._cannot_open:
            raise StoreError(self._cannot_open)
        self._folder = self._folder or processes.make_scratch()
        self.adapter.folder, self.adapter.timeout = self._folder, self.timeout
        try:
            self._connection = (
                self._children.start(self.adapter)
                if self.adapter.isolated
                else InProcessStore(self.adapter)
            )
            self._profile = self._connection.open()
        except ProvbenchError as error:
            if self._profile is None:  # It never opened, so every test need not wait for it.
                self._cannot_open = str(error)
            self.holding = None
            with suppress(ProvbenchError):  # The error from opening is the one that explains.
                self._close_connection()
            raise
        return self._connection
