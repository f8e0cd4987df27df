"""The Oxigraph server, started on loopback in a temporary folder."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from pytest_provbench.answers.query import Query
from pytest_provbench.sparql.graph_use import GraphUse
from pytest_provbench.stores.builtin.sparql.bulk_loading import BulkLoadedStore
from pytest_provbench.stores.builtin.sparql.client import Fields
from pytest_provbench.stores.contract import REASONING, StoreError
from pytest_provbench.stores.installation import PypiRelease
from pytest_provbench.stores.known_failures import shipped_known_failures
from pytest_provbench.stores.server import LOOPBACK, Server, run_tool
from pytest_provbench.support.errors import InputError, install_command
from pytest_provbench.support.files import MEGABYTE


class OxigraphServer(BulkLoadedStore):
    """The Oxigraph server, started and stopped for you.

    It needs the extra `oxigraph-server`, is tested with 0.5.13, and has the known failures of
    `oxigraph`. A dataset of any size is loaded with `oxigraph load`, and that time includes
    stopping and starting the server. A graph on top of it is posted to `/store` as N-Quads. The
    size on disk is that of the server's folder.

    - `binary`: the build to run. Default: `oxigraph`, beside Python or on the `PATH`.
    - `version`: a release that `provbench install` has fetched, in place of `binary`.
    """

    install = install_command("oxigraph-server")
    disclosures = ("the time of a bulk load includes stopping and starting the server",)
    large_input_bytes = MEGABYTE

    def __init__(self, binary: str | None = None, version: str | None = None) -> None:
        self.release = None
        if version is not None:
            if binary is not None:
                raise InputError("oxigraph-server has both binary= and version=. Remove one.")
            packages = ["oxigraph=={version}"]
            self.release = PypiRelease("oxigraph-server", packages, "0.5.13", version)
            binary = str(self.release.folder / "bin" / "oxigraph")
        super().__init__("oxigraph" if binary is None else binary)
        if not re.match(r"0\.[0-4]\.", version or ""):
            self.capabilities = self.capabilities | {"sparql-1.2"}
        self.known_failures = shipped_known_failures("oxigraph")

    @classmethod
    def label_parts(cls, keys: Mapping[str, str]) -> Sequence[str]:
        return [keys["version"]] if "version" in keys else []

    def missing(self) -> str | None:
        return (self.release.missing() if self.release else None) or super().missing()

    @cached_property
    def _version(self) -> str:
        return run_tool([self.program, "--version"], limit=30).strip().rpartition(" ")[2]

    def version(self) -> str:
        return self._version

    def how_to_get(self, capability: str) -> str:
        if capability in REASONING:
            return "Try --provbench-store=oxigraph,reasoner=owlrl."
        return "The Oxigraph server has no setting for it."

    def make_server(self) -> Server:
        serve: list[str | Path] = [self.program, "serve", "--location", self.data, "--bind"]
        return Server("oxigraph", lambda port: [*serve, f"{LOOPBACK}:{port}"], "Listening for")

    def urls(self) -> tuple[str, str]:
        return self._url("query"), self._url("update")

    def fields(self, query: Query, graph_use: GraphUse) -> Fields:
        union = [("union-default-graph", "")] if query.union else []
        return [("query", query.text), *union]

    def quads_url(self) -> str:
        return self._url("store")

    def run_loader(self, files: Sequence[Path]) -> None:
        options = ["--location", str(self.data), "--format", "nq"]
        output = run_tool([self.program, "load", *options, "--file", *files])
        if errors := [line for line in output.splitlines() if line.startswith("Error")]:
            raise StoreError(f"oxigraph load failed: {errors[0]}")

    def _url(self, path: str) -> str:
        return f"http://{LOOPBACK}:{self.server.ports[0]}/{path}"


STORE = OxigraphServer
