"""The store contract, as requests to an engine's process. See docs/how-to/command.md."""

import json
import shlex
import shutil
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.results import parse_answer
from pytest_provbench.stores.builtin.command.engine_process import LARGEST_ANSWER, EngineProcess
from pytest_provbench.stores.builtin.command.replies import PROTOCOL, Reply
from pytest_provbench.stores.contract import Rejected, Store, StoreError, Unsupported
from pytest_provbench.stores.server import find_program
from pytest_provbench.support.errors import InputError

# These limits are below the supervisor's, so that a hang shows the engine's last words.
_SECONDS_TO_START_OR_STOP = 100.0
_SECONDS_TO_CLEAR = 180.0
_SLOWEST_LOAD_BYTES_PER_SECOND = 20_000
_SECONDS_TO_EXIT = 5.0
_ERRORS = {"rejected": Rejected, "unsupported": Unsupported, "error": StoreError}
# The protocol has one request at a time, and no request that lists contradictions.
_BEYOND_THE_PROTOCOL = {"concurrent", "reports-inconsistency"}


class JsonLinesStore(Store):
    """An engine behind the protocol. A subclass says how it starts."""

    _engine: EngineProcess | None = None
    _version = "unknown version"

    @abstractmethod
    def start(self) -> EngineProcess: ...

    def open(self) -> None:
        self._engine = self.start()
        request = {"command": "hello", "protocol": PROTOCOL, "folder": str(self.folder)}
        hello = self._ask(request, _SECONDS_TO_START_OR_STOP).fields
        if beyond := _BEYOND_THE_PROTOCOL.intersection(hello["capabilities"]):
            raise StoreError(
                f"protocol {PROTOCOL} cannot serve the capability {min(beyond)!r}. "
                "Leave it out of the reply to hello."
            )
        self._version, self.capabilities = hello["version"], frozenset(hello["capabilities"])
        self.disclosures = list(dict.fromkeys([*self.disclosures, *hello.get("disclosures", ())]))

    def close(self) -> None:
        if self._engine and not self._engine.ended:
            try:
                self._ask({"command": "stop"}, _SECONDS_TO_START_OR_STOP)
            finally:
                self._engine.end(grace=_SECONDS_TO_EXIT)

    def load(self, files: Sequence[Path]) -> None:
        size = sum(file.stat().st_size for file in files)
        seconds = round(10 * self.timeout + 5 + size / _SLOWEST_LOAD_BYTES_PER_SECOND)
        self._ask({"command": "load", "files": [str(file.absolute()) for file in files]}, seconds)

    def query(self, query: Query) -> Reply:
        most = LARGEST_ANSWER if query.most_bytes is None else min(query.most_bytes, LARGEST_ANSWER)
        return self._ask(_query_request(query), self.timeout, most)

    def request_for(self, query: Query) -> str:
        return json.dumps({"id": 1, **_query_request(query)}, ensure_ascii=False)

    def decode(self, result: Reply) -> Answer:
        try:
            answer = parse_answer(result.answer, result.fields["media_type"])
        except ValueError as error:
            raise StoreError(f"the engine's answer cannot be read: {error}") from None
        if "seconds" not in result.fields:
            return answer
        return replace(answer, counters={"engine_seconds": result.fields["seconds"]})

    def serialize(self, query: Query, media_type: str) -> bytes | None:
        reply = self._ask({**_query_request(query), "accept": media_type}, self.timeout)
        return reply.answer if reply.fields["media_type"].startswith(media_type) else None

    def update(self, text: str) -> None:
        self._ask({"command": "update", "text": text}, self.timeout)

    def parse(self, text: str) -> None:
        self._ask({"command": "parse", "text": text}, self.timeout)

    def clear(self) -> None:
        try:
            self._ask({"command": "clear"}, _SECONDS_TO_CLEAR)
        except Unsupported:
            self.close()
            shutil.rmtree(self.folder)
            self.folder.mkdir(mode=0o700)
            self.open()

    def version(self) -> str:
        return self._version

    def how_to_get(self, capability: str) -> str:
        if capability in _BEYOND_THE_PROTOCOL:
            return f"Protocol {PROTOCOL} cannot serve it. Use an endpoint or an adapter in Python."
        return f"Add {capability!r} to the capabilities in the reply to hello if it does."

    def _ask(self, request: dict[str, Any], seconds: float, most: int = LARGEST_ANSWER) -> Reply:
        assert self._engine
        reply = self._engine.ask(request, seconds, most)
        if reply.status == "ok":
            return reply
        words = f"the engine's reply to {request['command']} is {reply.status}"
        words += f": {reply.fields['message']}"
        if request["command"] == "hello":  # A store that cannot open fails, and never skips.
            raise StoreError(words + self._engine.end())
        raise _ERRORS[reply.status](words)


def _query_request(query: Query) -> dict[str, Any]:
    return {"command": "query", "text": query.text, "union": query.union}


class CommandStore(JsonLinesStore):
    """A program in any language, which speaks JSON lines on standard input and output.

    [Its guide](../how-to/command.md) shows how to write one, and [the protocol](protocol.md) has
    each request and reply. The program and its process group end with the run, even if pytest is
    killed.

    - `run`: the command. It is split into words as a shell would split it, but no shell runs it.
    - `cwd`: the folder in which the command starts. Default: the current folder.
    """

    path_keys = ("cwd",)
    program_keys = ()

    def __init__(self, run: str, cwd: str = ".") -> None:
        try:
            self._command = shlex.split(run)
        except ValueError as error:
            raise InputError(f"command,run=: {error}. Quote as in a shell.") from None
        if not self._command:
            raise InputError("command,run= is empty. Write it as run=node engine.js.")
        self._cwd = Path(cwd).expanduser().absolute()
        if not self._cwd.is_dir():
            raise InputError(f"cwd={cwd}: not a folder. Check the path.")

    def _program(self) -> Path | None:
        name = self._command[0]
        return find_program(str(self._cwd / Path(name).expanduser()) if "/" in name else name)

    def missing(self) -> str | None:
        if self._program():
            return None
        return f"{self._command[0]} is not a program here. Install it, or correct run=."

    def start(self) -> EngineProcess:
        program, *arguments = self._command
        return EngineProcess([self._program() or program, *arguments], cwd=self._cwd)
