"""Apache Jena Fuseki, started on loopback, on TDB2 in a temporary folder or in memory."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from pytest_provbench.answers.query import Query
from pytest_provbench.answers.terms import text_of
from pytest_provbench.sparql.graph_use import GraphUse, graph_use_of
from pytest_provbench.stores.builtin.sparql.bulk_loading import BulkLoadedStore
from pytest_provbench.stores.builtin.sparql.client import Call, Client, Fields
from pytest_provbench.stores.builtin.sparql.request import HttpRequest
from pytest_provbench.stores.contract import REASONING, StoreError
from pytest_provbench.stores.installation import MavenRelease
from pytest_provbench.stores.java import ClassArchive, find_java, missing_java
from pytest_provbench.stores.known_failures import shipped_known_failures
from pytest_provbench.stores.server import LOOPBACK, Command, Server, run_tool
from pytest_provbench.support.errors import InputError, unknown_name
from pytest_provbench.support.files import MEGABYTE, write_text

_PINNED = "5.6.0"
_PACKAGES = (
    "org.apache.jena:jena-fuseki-main:{version}",
    "org.apache.logging.log4j:log4j-slf4j2-impl:2.25.2",
    "org.apache.logging.log4j:log4j-core:2.25.2",
)
_SERVER, _LOADER = "org.apache.jena.fuseki.main.cmds.FusekiMainCmd", "tdb2.tdbloader"
# A line in the log for each request would be timed with it.
_LOGGING = """\
appender.out.type = Console
appender.out.name = out
rootLogger.level = error
rootLogger.appenderRef.out.ref = out
logger.server.name = org.apache.jena.fuseki.Server
logger.server.level = info
"""
# Fuseki's own sizes, with a pool that can hold its output buffer. Up to 6.1 it allocates 5 MB for
# each reply (apache/jena#4084), and a quick query's time then swings with the page faults.
_JETTY = """\
<?xml version="1.0"?>
<!DOCTYPE Configure PUBLIC "-//Jetty//Configure//EN" "configure_10_0.dtd">
<Configure id="Server" class="org.eclipse.jetty.server.Server">
  <Call name="addConnector"><Arg><New class="org.eclipse.jetty.server.ServerConnector">
    <Arg><Ref refid="Server"/></Arg><Arg/><Arg/>
    <Arg><New class="org.eclipse.jetty.io.ArrayByteBufferPool">
      <Arg type="int">0</Arg><Arg type="int">4096</Arg><Arg type="int">5242880</Arg>
    </New></Arg>
    <Arg type="int">-1</Arg><Arg type="int">-1</Arg>
    <Arg><Array type="org.eclipse.jetty.server.ConnectionFactory"><Item>
      <New class="org.eclipse.jetty.server.HttpConnectionFactory">
        <Arg><New class="org.eclipse.jetty.server.HttpConfiguration">
          <Set name="outputBufferSize">5242880</Set>
          <Set name="requestHeaderSize">524288</Set>
          <Set name="responseHeaderSize">16384</Set>
        </New></Arg>
      </New>
    </Item></Array></Arg>
    <Set name="host">{host}</Set>
    <Set name="port">{port}</Set>
  </New></Arg></Call>
</Configure>
"""
_STORAGES = ("tdb2", "memory")
_UNION_OF_NAMED, _DEFAULT = "urn:x-arq:UnionGraph", "urn:x-arq:DefaultGraph"
_TO_UNION = ("service", "union")
_CONFIGURATION = """\
PREFIX fuseki: <http://jena.apache.org/fuseki#>
PREFIX ja: <http://jena.hpl.hp.com/2005/11/Assembler#>
PREFIX tdb2: <http://jena.apache.org/2016/tdb#>
[] a fuseki:Server ; ja:context [ ja:cxtName "arq:httpServiceAllowed" ; ja:cxtValue false ] .
[] a fuseki:Service ; fuseki:name "ds" ; fuseki:dataset [ {dataset} ] ; fuseki:endpoint
  [ fuseki:operation fuseki:query ; fuseki:name "query" ] ,
  [ fuseki:operation fuseki:query ; fuseki:name "union" ;
    ja:context [ ja:cxtName "tdb2:unionDefaultGraph" ; ja:cxtValue true ] ] ,
  [ fuseki:operation fuseki:update ; fuseki:name "update" ] ,
  [ fuseki:operation fuseki:gsp-rw ; fuseki:name "data" ] .
"""


class _Client(Client):
    """Sends a query with the field `_TO_UNION` to the service that has the union switched on."""

    def operation(self, url: str, fields: Fields, *arguments: Any, **keys: Any) -> Call:
        return super().operation(*_routed(url, fields), *arguments, **keys)

    def describe(self, url: str, fields: Fields, accept: str) -> HttpRequest:
        return super().describe(*_routed(url, fields), accept)


def _routed(url: str, fields: Fields) -> tuple[str, Fields]:
    if _TO_UNION in fields:
        return url.removesuffix("query") + "union", fields[:1]
    return url, fields


class Fuseki(BulkLoadedStore):
    """Apache Jena Fuseki, on TDB2 or in memory, started and stopped for you.

    `provbench install fuseki` fetches it with Maven. Releases 5.x need Java 17, and 6.x Java 21.
    The plugin takes the first Java that is new enough, looking on the `PATH`, in `JAVA_HOME`, and
    then in the system's folder of JDKs. `JDK_JAVA_OPTIONS=-Xmx8g` sets the JVM's memory. The
    server listens on loopback, logs no requests, and has `SERVICE` switched off. Jetty is given a
    pool for Fuseki's output buffers, as quick queries' times swing without one. Version 0.1.0 of
    the plugin had no pool, so record its baselines of `fuseki` again.

    On TDB2, `tdb2.tdbloader` loads each dataset, and the time includes starting its JVM and the
    server's. Further graphs are posted as N-Quads. The size is that of the blocks which its sparse
    files take up. Each cold test restarts the JVM, which takes most of a run's time, and
    `-m "not cold"` leaves those tests out. In memory, all data is posted, cold tests skip, and
    TripleProv's `test_rewriting` can time out.

    A query over the union of all graphs goes to a service with `tdb2:unionDefaultGraph`. That
    setting hides the stored default graph, and only TDB2 has it. So in memory, or while the default
    graph holds data, the request names `urn:x-arq:UnionGraph` and the default graph as its dataset.

    - `storage`: `tdb2`, on disk, or `memory`. Default: `tdb2`.
    - `version`: the release to run, 5.0.0 or later. Default: 5.6.0.
    """

    needs_warm_up = True
    large_input_bytes = 10 * MEGABYTE

    def __init__(self, storage: str = "tdb2", version: str | None = None) -> None:
        super().__init__("java")
        self.client = _Client()
        if storage.lower() not in _STORAGES:
            raise unknown_name("storage of fuseki", storage, _STORAGES)
        self.release = MavenRelease("fuseki", _PACKAGES, _PINNED, version)
        major = int(re.split(r"\D", self.release.version)[0])
        if major < 5:
            raise InputError(f"fuseki,version={version}: too old. Choose 5.0.0 or later.")
        self._oldest_java = 17 if major == 5 else 21
        self._options_of_jvm: Sequence[str] = ()
        self._in_memory = storage.lower() == "memory"
        self._default_has_data: bool | None = None
        """None where the server must be asked."""
        self._graphs_are_listed = False
        self._updates: list[str] = []
        """Those that have not yet been read for what they do to the default graph."""
        self.known_failures = shipped_known_failures("fuseki", f"fuseki-{storage.lower()}")
        self.disclosures = ["Jetty pools Fuseki's output buffers"]
        if self._in_memory:
            self.capabilities = self.capabilities - {"restart"}
            self.isolated = True  # After a time-out or a crash it is then started and loaded anew.
        else:
            self.disclosures.append("the time of a bulk load includes starting two JVMs")

    @classmethod
    def label_parts(cls, keys: Mapping[str, str]) -> Sequence[str]:
        return [keys[key] for key in ("storage", "version") if key in keys]

    def missing(self) -> str | None:
        return self.release.missing() or missing_java(self._oldest_java)

    def finish_install(self) -> None:
        if java := find_java(self._oldest_java):
            ClassArchive(java, self.release.folder / "fuseki").make(self._start_and_stop)

    def _start_and_stop(self, options: Sequence[str], folder: Path) -> None:
        store = Fuseki(version=self.release.version)
        store.folder, store.timeout = folder, ClassArchive.SECONDS_TO_MAKE
        store._options_of_jvm = options
        try:
            store.open()
            store.server.stop(grace=ClassArchive.SECONDS_TO_MAKE)
        finally:
            store.close()

    def version(self) -> str:
        java = find_java(self._oldest_java)
        return self.release.version + (f" on Java {java.version}" if java else "")

    def how_to_get(self, capability: str) -> str:
        if capability in REASONING:
            return "Try --provbench-store=oxigraph,reasoner=owlrl."
        if capability == "restart":
            return "Use --provbench-store=fuseki, which keeps its data on disk."
        return "The store fuseki has no setting for it."

    def make_server(self) -> Server:
        on_disk = f"a tdb2:DatasetTDB2 ; tdb2:location {json.dumps(str(self.data))}"
        dataset = "a ja:MemoryDataset" if self._in_memory else on_disk
        write_text(file := self.folder / "fuseki.ttl", _CONFIGURATION.format(dataset=dataset))

        def serve(port: int) -> Command:
            write_text(jetty := self.folder / "jetty.xml", _JETTY.format(host=LOOPBACK, port=port))
            return [*self._java(_SERVER), "--no-cors", f"--config={file}", f"--jetty={jetty}"]

        return Server("fuseki", serve, "Start Fuseki", cwd=self.folder)

    def urls(self) -> tuple[str, str]:
        return self._url("query"), self._url("update")

    def quads_url(self) -> str:
        return self._url("data")

    def load(self, files: Sequence[Path]) -> None:
        try:
            if self._in_memory:
                self.post(files)
            else:
                super().load(files)
        finally:
            self._forget_graphs()

    def clear(self) -> None:
        super().clear()
        self._forget_graphs()

    def update(self, text: str) -> None:
        try:
            super().update(text)
        finally:
            self._updates.append(text)

    def prepare(self, query: Query) -> None:
        with suppress(IndexError):  # Other threads take from the list too.
            while self._updates:
                text = self._updates.pop()
                if self._graphs_are_listed or graph_use_of(text).writes.default:
                    self._forget_graphs()
        super().prepare(query)

    def fields(self, query: Query, graph_use: GraphUse) -> Fields:
        """TDB2's own union hides the stored default graph, and the store in memory has none.

        In those cases the request describes a dataset, whose named graphs must then be listed.
        """
        text, reads = ("query", query.text), graph_use.reads
        if not query.union or graph_use.own_dataset or not reads.default:
            return [text]
        if self._default_has_data is None:
            self._default_has_data = self.ask("ASK { ?s ?p ?o }").is_true
        if not self._in_memory and not self._default_has_data:
            return [text, _TO_UNION]
        named = sorted(reads.named)
        if reads.any_named:
            self._graphs_are_listed = True
            named = [text_of(row[0] or "") for row in self.ask("SELECT ?g { GRAPH ?g {} }").rows]
        return [
            text,
            *(("default-graph-uri", name) for name in (_UNION_OF_NAMED, _DEFAULT)),
            *(("named-graph-uri", name) for name in named),
        ]

    def _forget_graphs(self) -> None:
        self._default_has_data, self._graphs_are_listed = None, False
        self.forget_requests()

    def run_loader(self, files: Sequence[Path]) -> None:
        options = ["--loc", str(self.data), "--syntax=nquads", "--quiet"]
        run_tool([*self._java(_LOADER), *options, *(file.absolute() for file in files)])

    def size(self) -> int | None:
        """TDB2's files are sparse, so only the blocks that they take up count."""
        files = (file for file in self.data.rglob("*") if file.is_file())
        return sum(512 * file.stat().st_blocks for file in files) or None

    def _java(self, main_class: str) -> Command:
        if not (java := find_java(self._oldest_java)):
            raise StoreError(self.missing())
        write_text(logging := self.folder / "log4j2.properties", _LOGGING)
        archive = ClassArchive(java, self.release.folder / "fuseki")
        options = self._options_of_jvm or archive.options()
        program = [f"-Dlog4j2.configurationFile={logging}", "-cp", self.release.class_path]
        return [java.program, *options, *program, main_class]

    def _url(self, path: str) -> str:
        return f"http://{LOOPBACK}:{self.server.ports[0]}/ds/{path}"


STORE = Fuseki
