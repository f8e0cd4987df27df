"""Eclipse RDF4J, run by Java behind the protocol of the store `command`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from pytest_provbench.stores.builtin.command.java_adapter import JavaAdapterStore
from pytest_provbench.stores.installation import MavenRelease
from pytest_provbench.stores.known_failures import shipped_known_failures
from pytest_provbench.support.errors import unknown_name

_PINNED = "5.2.2"
_MODULES = (
    "queryparser-sparql",
    "queryresultio-sparqlxml",
    "repository-sail",
    "rio-nquads",
    "rio-ntriples",
    "sail-inferencer",
    "sail-memory",
    "sail-nativerdf",
)
_STORAGES, _REASONERS = ("native", "memory"), ("none", "rdfs")
_WAYS_TO_GET = {
    "restart": "Use rdf4j,storage=native.",
    "rdfs": "Use rdf4j,reasoner=rdfs.",
    "concurrent": "Its adapter takes one request at a time. Give the URL of an RDF4J server.",
}


class Rdf4jStore(JavaAdapterStore):
    """Eclipse RDF4J, on disk or in memory, started and stopped for you.

    `provbench install rdf4j` fetches it with Maven, and compiles its adapter, which needs a JDK 17
    or later. `JDK_JAVA_OPTIONS=-Xmx8g` sets the JVM's memory. The adapter takes one request at a
    time, and fetches no IRI, so a test with `SERVICE` or `LOAD` skips. It writes results in XML
    only, so the W3C's tests of other formats skip too.

    Only the native store keeps its data on disk, so only it has cold times and a size. Its indexes
    are `spoc`, `posc` and `cspo`. RDF4J's default graph is the union of all graphs. For a request
    that reads the stored default graph, the adapter gives it a dataset that lists every named
    graph, which is slower when there are many.

    TripleProv's `test_rewriting` is a known time-out, as RDF4J begins with the cross product of the
    subqueries. A run waits for it once, which `-k "not test_rewriting"` saves.

    - `storage`: `native`, on disk, or `memory`. Default: `native`.
    - `reasoner`: `rdfs` puts the entailments of RDFS in the default graph. Default: `none`.
    - `version`: the release to run. Default: 5.2.2.
    """

    def __init__(
        self, storage: str = "native", reasoner: str = "none", version: str | None = None
    ) -> None:
        if storage not in _STORAGES:
            raise unknown_name("rdf4j storage", storage, _STORAGES)
        if reasoner not in _REASONERS:
            raise unknown_name("rdf4j reasoner", reasoner, _REASONERS)
        packages = [f"org.eclipse.rdf4j:rdf4j-{module}:{{version}}" for module in _MODULES]
        release = MavenRelease("rdf4j", packages, _PINNED, version)
        super().__init__(release, Path(__file__).with_name("Adapter.java"), (storage, reasoner))
        self.known_failures = shipped_known_failures("rdf4j", f"rdf4j-{reasoner}")
        self.capabilities = {"parse", "update", "union-default-graph"}
        self.capabilities |= {"restart"} if storage == "native" else set()
        self.capabilities |= {"rdfs"} if reasoner == "rdfs" else set()

    @classmethod
    def label_parts(cls, keys: Mapping[str, str]) -> Sequence[str]:
        return [keys[key] for key in ("storage", "reasoner") if key in keys]

    def how_to_get(self, capability: str) -> str:
        return _WAYS_TO_GET.get(capability, "RDF4J has no setting for it.")


STORE = Rdf4jStore
