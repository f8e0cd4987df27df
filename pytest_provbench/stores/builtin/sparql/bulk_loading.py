"""A managed server whose bulk loader needs the database to itself."""

from abc import abstractmethod
from collections.abc import Sequence
from pathlib import Path

from pytest_provbench.stores.builtin.sparql.managed import ManagedStore
from pytest_provbench.stores.builtin.sparql.protocol import SECONDS_FOR_HOUSEKEEPING

_ANY_QUAD = "ASK { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


class BulkLoadedStore(ManagedStore):
    @abstractmethod
    def run_loader(self, files: Sequence[Path]) -> None:
        """Fill `data`, while the server is stopped."""

    @abstractmethod
    def quads_url(self) -> str:
        """Where the server takes N-Quads."""

    def graph_store_url(self) -> str:
        return self.quads_url()

    def load(self, files: Sequence[Path]) -> None:
        if not self.begin_load(files):
            self.post(files)
            return
        self.close()
        try:
            self.run_loader(files)
        finally:
            self.open()

    def post(self, files: Sequence[Path]) -> None:
        url, headers = self.quads_url(), {"Content-Type": "application/n-quads"}
        for file in files:
            quads = file.read_bytes().decode()
            self.send(self.client.request("POST", url, headers, quads, SECONDS_FOR_HOUSEKEEPING))

    def clear(self) -> None:
        if not self._large:  # Deleting quad by quad would take as long as the load did.
            self.send_update([("update", "DROP ALL")])
        # Fuseki's TDB2 cannot delete some numbers.
        if self._large or self.ask(_ANY_QUAD).is_true:
            self.start_empty()
        self._new, self._cleared = False, True
