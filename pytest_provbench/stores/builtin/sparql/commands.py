"""The user's own commands for a server: `restart=`, `load=` and `clear=`. No shell runs them."""

import os
import shlex
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from pytest_provbench.stores import processes
from pytest_provbench.stores.contract import StoreError
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.secrets import hide_credentials, redact

FILE = "{file}"


class UserCommand:
    def __init__(self, key: str, text: str) -> None:
        self._shown = f"{key}={hide_credentials(text)}"
        try:
            self._words = shlex.split(text)
        except ValueError as error:
            raise InputError(f"{self._shown}: {error}. Check its quotes.") from None
        if not self._words or self._words[0].startswith("-"):
            raise InputError(f"{self._shown}: names no program. Give a command.")
        if {"&&", "||", ";", "|", ">", "<"} & set(self._words):
            raise InputError(f"{self._shown}: no shell runs this. Put it in a script.")

    def run(self, limit: float | None, file: Path | None = None) -> None:
        """`file` takes the place of `{file}`, or else comes last."""
        words = self._words
        if file:
            words = words if any(FILE in word for word in words) else [*words, FILE]
            words = [word.replace(FILE, str(file)) for word in words]
        with tempfile.TemporaryFile() as log:
            try:
                # Not `processes.start`: a server that this starts is the user's, and outlives us.
                process = subprocess.Popen(
                    words, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
                )
            except OSError as error:
                raise StoreError(f"{self._shown}: cannot be run: {error.strerror}.") from None
            try:
                failure = process.wait(limit) and processes.describe_exit(process.returncode)
            except subprocess.TimeoutExpired:
                failure = f"it did not return within {limit:g} s"
            finally:
                if process.poll() is None:
                    with suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
                    process.wait()
            if failure:
                raise StoreError(redact(f"{self._shown} failed: {failure}{processes.tail(log)}"))
