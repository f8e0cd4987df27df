"""Runs a store in a child process, which can be ended when a query hangs."""

import os
import pickle
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

import cloudpickle

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.stores import processes
from pytest_provbench.stores.connection import Profile, T
from pytest_provbench.stores.contract import Store, StoreCrashed, StoreError, StoreTimeout
from pytest_provbench.stores.in_process import InProcessStore
from pytest_provbench.stores.metering.engines import Launch, current_launch, current_pause
from pytest_provbench.support.errors import ProvbenchError

_SECONDS_TO_START = 120.0
_SECONDS_TO_DECODE = 600.0
_SECONDS_IN_TRANSIT = 0.5
_COUNTER_BYTES = 8
_CHILD = (sys.executable, "-P", "-m", f"{__name__}_main")


def _pickled(store: Store) -> bytes:
    # A child cannot import conftest.py or a test module the way pytest did, so those go by value.
    for kind in type(store).__mro__:
        module = sys.modules.get(kind.__module__)
        name = Path(getattr(module, "__file__", None) or "").stem
        if name == "conftest" or name.startswith("test_") or name.endswith("_test"):
            cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(store))
    except Exception as error:
        raise StoreError(
            f"the adapter cannot be copied to a child process ({error}). "
            "Create connections and engines in open(), or set isolated = False."
        ) from None


class StartUp(NamedTuple):
    """What a child process starts from. Two that start from the same can replace each other."""

    prefix: tuple[str, ...]
    message: bytes
    timeout: float
    environment: dict[str, str]

    @classmethod
    def of(cls, store: Store) -> Self:
        launch = current_launch()
        own, of_engine = (launch, Launch()) if launch.embedded else (Launch(), launch)
        message = pickle.dumps((sys.path, of_engine)) + _pickled(store)
        environment = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
        return cls(own.prefix, message, store.timeout, environment)


class _ChildSocket:
    def __init__(self, connection: socket.socket) -> None:
        self.socket, self.replies = connection, connection.makefile("rb")

    def receive(self, limit: float) -> Any:
        self.socket.settimeout(limit + _SECONDS_IN_TRANSIT)
        reply = pickle.load(self.replies)
        if isinstance(reply, ProvbenchError):
            raise reply
        return reply

    def close(self) -> None:
        self.replies.close()
        self.socket.close()


class ChildProcessStore:
    """A `Connection`. Each thread that calls at once gets a thread in the child."""

    def __init__(self, start_up: StartUp) -> None:
        self.start_up, self.timeout = start_up, start_up.timeout
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.begun = tempfile.TemporaryFile()  # noqa: SIM115
        """The child counts here the queries of a batch that it has begun. This outlives a crash."""
        self.begun.truncate(_COUNTER_BYTES)
        (self.control, far_control), (first, far_first) = socket.socketpair(), socket.socketpair()
        with far_control, far_first:
            descriptors = (far_control.fileno(), far_first.fileno(), self.begun.fileno())
            self.process = processes.start(
                [*start_up.prefix, *_CHILD, *map(str, descriptors)],
                pass_fds=descriptors,
                stdin=subprocess.PIPE,
                stdout=self.log,
                stderr=self.log,
            )
        assert self.process.stdin
        with suppress(BrokenPipeError), self.process.stdin as stdin:
            stdin.write(start_up.message)
        self.channels = [_ChildSocket(first)]
        self.busy: set[_ChildSocket] = set()
        self.lock = threading.Lock()

    def wait_until_started(self) -> None:
        """The child answers a call, however idle, only once it has imported the adapter."""
        self.call("starting", id, max(self.timeout, _SECONDS_TO_START))

    def open(self) -> Profile:
        limit = max(self.timeout, _SECONDS_TO_START)
        with self._request(InProcessStore.open, (), limit) as channel:
            profile: Profile = channel.receive(limit)
            return profile

    def call(self, action: str, function: Callable[[Store], T], limit: float) -> tuple[T, float]:
        with self._request(InProcessStore.call, (action, function, limit), limit) as channel:
            result, seconds = channel.receive(limit)
            return result, seconds

    def run(self, queries: Sequence[Query]) -> tuple[list[Answer], list[float]]:
        pause = current_pause()
        try:
            with self._request(InProcessStore.run, (queries, bool(pause)), self.timeout) as channel:
                while (seconds := channel.receive(self.timeout * len(queries))) is None and pause:
                    pause()
                    channel.socket.sendall(b"+")
                return channel.receive(_SECONDS_TO_DECODE), seconds
        except StoreError as error:
            if error.position is None:
                error.position = 0 if len(queries) == 1 else self._last_begun()
            raise

    def close(self) -> None:
        try:
            if self.process.poll() is None:
                with self._request(InProcessStore.close, (), _SECONDS_TO_START) as channel:
                    channel.receive(_SECONDS_TO_START)
        finally:
            self.stop()

    def stop(self) -> None:
        """End the process without closing the store."""
        processes.stop(self.process)
        for channel in self.channels:
            channel.close()
        self.control.close()
        self.log.close()
        self.begun.close()

    def _last_begun(self) -> int | None:
        with suppress(ValueError, OSError):  # Another thread may have closed the file.
            if count := int.from_bytes(os.pread(self.begun.fileno(), _COUNTER_BYTES, 0)):
                return count - 1
        return None

    @contextmanager
    def _request(
        self, method: Callable[..., Any], arguments: Sequence[Any], limit: float
    ) -> Iterator[_ChildSocket]:
        channel = None
        try:
            channel = self._free_channel()
            channel.socket.sendall(cloudpickle.dumps((method, arguments)))
            yield channel
        except ProvbenchError:
            raise
        except TimeoutError:
            processes.stop(self.process)
            raise StoreTimeout.after(limit) from None
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise self._cause_of_death(limit) from None
        except BaseException:  # After Ctrl-C, a late reply would answer the next request.
            processes.stop(self.process)
            raise
        finally:
            self.busy.discard(channel)

    def _free_channel(self) -> _ChildSocket:
        """The first channel where possible: it leads to the thread that opened the store."""
        with self.lock:
            channel = next((c for c in self.channels if c not in self.busy), None)
            if channel is None:
                near, far = socket.socketpair()
                self.channels.append(channel := _ChildSocket(near))
                with far:
                    socket.send_fds(self.control, [b"+"], [far.fileno()])
            self.busy.add(channel)
            return channel

    def _cause_of_death(self, limit: float) -> StoreError:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(2)
        processes.stop(self.process)
        if self.process.returncode == -signal.SIGALRM:
            return StoreTimeout.after(limit)
        said = ""
        with suppress(ValueError, OSError):  # Another thread may have closed the log.
            said = processes.tail(self.log)
        cause = processes.describe_exit(self.process.returncode)
        return StoreCrashed(f"the store crashed: {cause}{said}")
