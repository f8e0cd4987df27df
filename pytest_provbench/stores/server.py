"""A server that we run on loopback: started on free ports, waited for, and always stopped."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from pytest_provbench.stores import processes
from pytest_provbench.stores.contract import StoreCrashed, StoreError
from pytest_provbench.stores.metering.engines import EngineRunner, current_launch
from pytest_provbench.stores.metering.memory import watching_tool
from pytest_provbench.stores.processes import read_log, tail

LOOPBACK = "127.0.0.1"
Command = Sequence[str | Path]

_SECONDS_TO_START = 300.0
_ATTEMPTS = 3


def find_program(name: str) -> Path | None:
    """A path, or a name on the PATH or beside this Python, where pip puts programs."""
    places = [str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)]
    found = shutil.which(Path(name).expanduser() if "~" in name else name, path=":".join(places))
    return Path(found).absolute() if found else None


def free_ports(count: int) -> list[int]:
    with ExitStack() as held:
        sockets = [held.enter_context(socket.create_server((LOOPBACK, 0))) for _ in range(count)]
        return [listener.getsockname()[1] for listener in sockets]


def run_tool(
    command: Command, *, feed: str = "", limit: float | None = None, **options: Any
) -> str:
    """What a loader or a client printed. Raises StoreError if it fails or outlasts `limit`."""
    name = Path(command[0]).name
    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as log:
        stdin.write(feed.encode())
        stdin.seek(0)
        process = _launch(command, log, stdin=stdin, **options)
        try:
            with watching_tool(process.pid):
                status = process.wait(limit)
        except subprocess.TimeoutExpired:
            raise StoreError(f"{name} did not finish within {limit:g} s{tail(log)}") from None
        finally:
            processes.stop(process)
        if status:
            raise StoreError(f"{name} failed: {processes.describe_exit(status)}{tail(log)}")
        return read_log(log).decode(errors="replace")


class Server(EngineRunner):
    """`command` is given the free ports. The server is up once it has printed `ready`.

    An open port would prove less, since it might be another program's.
    `options` go to `Popen`.
    """

    def __init__(
        self,
        name: str,
        command: Callable[..., Command],
        ready: str,
        *,
        ports: int = 1,
        **options: Any,
    ) -> None:
        self.name, self._command, self._ready, self._options = name, command, ready, options
        self.ports = [0] * ports
        """They change with every start."""
        self._running: tuple[subprocess.Popen[bytes], IO[bytes]] | None = None

    def start(self) -> None:
        for _ in range(_ATTEMPTS - 1):
            try:
                self._start()
                return
            except StoreCrashed as error:
                # Another process can take a port between our choosing it and the server's bind.
                if "already in use" not in str(error).lower():
                    raise
        self._start()

    def stop(self, grace: float = 0.0) -> None:
        """End the server. With `grace`, it first has that many seconds to shut down by itself."""
        running, self._running, self.pid = self._running, None, None
        if running:
            process, log = running
            with log:
                processes.stop(process, grace)

    def check(self, wait: float = 0.0) -> None:
        """Raise StoreCrashed, with the end of its log, if the server has ended or is about to."""
        if running := self._running:
            process, log = running
            try:
                cause = processes.describe_exit(process.wait(wait))
            except subprocess.TimeoutExpired:
                return
            raise StoreCrashed(f"{self.name} crashed: {cause}{tail(log)}")

    def _start(self) -> None:
        self.ports = free_ports(len(self.ports))
        command = [*current_launch().prefix, *self._command(*self.ports)]
        log = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._running = _launch(command, log, **self._options), log
            self.pid = self._running[0].pid
            deadline = time.monotonic() + _SECONDS_TO_START
            while self._ready.encode() not in read_log(log):
                self.check()
                if time.monotonic() > deadline:
                    raise StoreError(
                        f"{self.name} did not start within {_SECONDS_TO_START:g} s{tail(log)}"
                    )
                time.sleep(0.005)
        except BaseException:
            self.stop()
            log.close()
            raise


def _launch(command: Command, log: IO[bytes], **options: Any) -> "subprocess.Popen[bytes]":
    try:
        return processes.start(command, stdout=log, stderr=log, **options)
    except OSError as error:
        raise StoreError(f"{command[0]} cannot be run: {error.strerror}. Check it.") from None
