"""Corese, run by Java behind the protocol of the store `command`."""

from pathlib import Path

from pytest_provbench.stores.builtin.command.java_adapter import JavaAdapterStore
from pytest_provbench.stores.installation import MavenRelease
from pytest_provbench.stores.known_failures import shipped_known_failures

_PINNED = "4.6.1"
_PACKAGES = (
    "fr.inria.corese:corese-core:{version}",
    "com.fasterxml.jackson.core:jackson-databind:2.13.5",
)


class CoreseStore(JavaAdapterStore):
    """Corese, in memory, started and stopped for you.

    `provbench install corese` fetches it with Maven, and compiles its adapter, which needs a JDK 17
    or later. `JDK_JAVA_OPTIONS=-Xmx8g` sets the JVM's memory. It runs with `SPARQL_COMPLIANT` set
    and its reasoners off. It keeps nothing on disk, so it has no cold times and no size. The
    adapter takes one request at a time, and denies Corese the features that read files or fetch
    IRIs.

    Corese's default graph is the union of all graphs. For a query that does not ask for the union,
    the adapter gives it a dataset that lists every named graph, and the query is compiled twice.
    In updates and in queries over the union, `GRAPH ?g` also matches the stored default graph.

    Its known failures cover the default suites only.

    - `version`: the release to run, 4.6.1 or one with the same API. Default: 4.6.1.
    """

    capabilities = frozenset({"update", "union-default-graph"})

    def __init__(self, version: str | None = None) -> None:
        release = MavenRelease("corese", _PACKAGES, _PINNED, version)
        super().__init__(release, Path(__file__).with_name("Adapter.java"), [release.version])
        self.known_failures = shipped_known_failures("corese")

    def how_to_get(self, capability: str) -> str:
        return "Corese runs in memory, one request at a time, and with its reasoners off."


STORE = CoreseStore
