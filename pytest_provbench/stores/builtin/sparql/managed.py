"""What the SPARQL servers that we start ourselves share."""

import shutil
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from pytest_provbench.stores.builtin.sparql.protocol import ProtocolStore
from pytest_provbench.stores.builtin.sparql.replies import ConnectionLost
from pytest_provbench.stores.contract import StoreTimeout
from pytest_provbench.stores.server import Server, find_program


class ManagedStore(ProtocolStore):
    capabilities = frozenset({"restart", "update", "union-default-graph", "concurrent"})
    disposable = True
    install: str
    """How to get the program."""
    large_input_bytes: int
    """Below this, transactions load and delete more quickly than the bulk loader or a restart."""
    server: Server
    _new, _cleared, _large = True, False, False

    def __init__(self, binary: str) -> None:
        super().__init__()
        self._binary = binary

    @cached_property
    def program(self) -> Path:
        return find_program(self._binary) or Path(self._binary)

    @property
    def data(self) -> Path:
        return self.folder / "data"

    def missing(self) -> str | None:
        if find_program(self._binary):
            return None
        return f"{self._binary} is not a program here. Run {self.install}, or give binary=PATH."

    @abstractmethod
    def make_server(self) -> Server:
        """A server on `data`, not yet started."""

    @abstractmethod
    def urls(self) -> tuple[str, str]:
        """The server's URL for queries, and its URL for updates."""

    def begin_load(self, files: Sequence[Path]) -> bool:
        """Note a load, and return whether the bulk loader should do it.

        A new store is filled by the bulk loader at any size, so that times at different scales can
        be compared. The size decides only after `clear`, which no timed load follows.
        """
        large = sum(file.stat().st_size for file in files) >= self.large_input_bytes
        in_bulk = self._new or (self._cleared and large)
        self._new = False
        self._large |= large
        return in_bulk

    def open(self) -> None:
        if not self.data.exists():
            self._new, self._cleared, self._large = True, False, False
        self.server = self.make_server()
        self.server.start()
        self.query_url, self.update_url = self.urls()
        self.forget_requests()
        self.ask("ASK {}")  # A cold round then times the query, and not the connection.

    def close(self) -> None:
        self.client.close()
        if hasattr(self, "server"):
            self.server.stop()

    def start_empty(self) -> None:
        self.close()
        shutil.rmtree(self.data)
        self.open()

    def explain(self, error: ConnectionLost | StoreTimeout) -> None:
        self.server.check(wait=1.0 if isinstance(error, ConnectionLost) else 0.0)
