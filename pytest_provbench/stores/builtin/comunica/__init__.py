"""Comunica, run by Node.js behind the protocol of the store `command`."""

import os
from pathlib import Path

from pytest_provbench.stores.builtin.command.engine_process import EngineProcess
from pytest_provbench.stores.builtin.command.store import JsonLinesStore
from pytest_provbench.stores.installation import NpmRelease
from pytest_provbench.stores.known_failures import shipped_known_failures
from pytest_provbench.stores.server import find_program

_PINNED = "5.4.1"
_PACKAGES = ("@comunica/query-sparql-rdfjs@{version}", "n3@2.13.12", "rdf-stores@2.5.0")


class ComunicaStore(JsonLinesStore):
    """Comunica on the in-memory store of the package `rdf-stores`, started and stopped for you.

    `provbench install comunica` fetches it with npm, and Node.js runs it. `NODE_OPTIONS` reaches
    the engine, to give it more memory, say. It keeps nothing on disk, so it has no cold times and
    no size. Its indexes are `gspo`, `gpos`, `gosp`, `spog`, `posg` and `ospg`. The adapter takes
    one request at a time, and fetches no IRI, so a test with `SERVICE` or `LOAD` fails. An
    update reads a copy of each pattern's matches, as it could otherwise meet its own insertions
    without end.

    Some of its queries take seconds, such as SPB's `q02`, whose filter names one work but is
    applied after all joins. Eleven rounds of those make the default run long, which
    `--provbench-rounds=1` shortens. A run also waits out the time limit on a few of UTPB's paths,
    which are known failures.

    - `version`: the release to run. Default: 5.4.1.
    """

    capabilities = frozenset({"parse", "update", "union-default-graph"})
    disposable = True

    def __init__(self, version: str | None = None) -> None:
        self.release = NpmRelease("comunica", _PACKAGES, _PINNED, version)
        self.known_failures = shipped_known_failures("comunica")
        self._version = self.release.version

    def missing(self) -> str | None:
        if not find_program("node"):
            return f"node is not a program here. {self.release.how_to_get_client}"
        return self.release.missing()

    def how_to_get(self, capability: str) -> str:
        return "Comunica runs in memory, one request at a time, and does not reason."

    def start(self) -> EngineProcess:
        return EngineProcess(
            [find_program("node") or "node", Path(__file__).with_name("adapter.cjs")],
            env={**os.environ, "NODE_PATH": str(self.release.modules)},
        )


STORE = ComunicaStore
