"""The store `virtuoso`: how its data is loaded, and how a query is kept to that data."""

import re
import subprocess
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from pytest_provbench.answers.query import Query
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.sparql.graph_use import GraphUse, graph_use_of
from pytest_provbench.sparql.rewording import graph_operations_on, templates_on
from pytest_provbench.stores.builtin.sparql.client import Fields
from pytest_provbench.stores.builtin.sparql.managed import ManagedStore
from pytest_provbench.stores.builtin.sparql.protocol import NO_GRAPH, STAND_IN
from pytest_provbench.stores.builtin.virtuoso.instance import (
    DATABASE,
    LOAD_FOLDER,
    SYSTEM_GRAPH,
    Instance,
    find_client,
)
from pytest_provbench.stores.builtin.virtuoso.rule_set import RuleSet
from pytest_provbench.stores.contract import REASONING, StoreError
from pytest_provbench.stores.known_failures import shipped_known_failures
from pytest_provbench.stores.server import LOOPBACK
from pytest_provbench.support.errors import InputError, unknown_name
from pytest_provbench.support.files import MEGABYTE, shipped
from pytest_provbench.support.units import parse_count

_MOST_LISTED_GRAPHS = 1000
_NQUADS = 512
_USING = re.compile(r"\}\s*USING\b", re.IGNORECASE)
_GRAPH_OPERATION = re.compile(
    r"\b(?:CLEAR|DROP|ADD|COPY|MOVE|SILENT|TO)\s+(?:DEFAULT|NAMED|ALL)\b", re.IGNORECASE
)
_OUR_QUADS = f"GRAPH ?g {{ ?s ?p ?o }} FILTER (?g NOT IN (<{SYSTEM_GRAPH}>, <{STAND_IN}>))"


class VirtuosoStore(ManagedStore):
    """Virtuoso Open Source, started and stopped for you.

    Install it with `apt install virtuoso-opensource-7-bin`. It is tested with 7.2.5, whose known
    failures are in `fixtures/known_failures/virtuoso/`. A restart takes seconds, and
    `-m "not cold"` leaves those out. It runs with no row cap, no time limit of its own, and a
    random password for `dba`.

    A dataset of any size is loaded with `rdf_loader_run` and a checkpoint, and a graph on top of it
    with `TTLP` in a transaction. The size on disk is that of the database file after a checkpoint,
    system tables included.

    Virtuoso sends doubles with six digits, and stores booleans as integers. The store declares that
    tolerance, and every report says so. Add `tolerance=exact` to see those answers fail.

    Its default graph is the union of all graphs, including its system graph. So a query that could
    see that graph excludes it with `DEFINE input:named-graph-exclude` or
    `input:default-graph-exclude`. Data for the default graph goes to `urn:provbench:default-graph`,
    which requests name in `default-graph-uri`. Both hide named graphs from a query that mixes
    `GRAPH <name>`, `GRAPH ?g` and the default graph, so such a query lists its graphs with
    `DEFINE input:named-graph-uri`. Past 1,000 graphs it lists and excludes none, and its answer may
    be wrong through no fault of Virtuoso's.

    - `binary`: the build to run. Its client `isql` is needed too, and is sought beside it first.
      Default: `virtuoso-t`, beside Python or on the `PATH`.
    - `memory`: the size of its page buffers, at least 64 MB. Default: `1G`.
    - `reasoner`: `rules` answers with Virtuoso's own rule sets and `owl:sameAs`. Each load and
      update builds a new rule set if the schema has changed, and its time includes that. With data
      in the default graph, a join under `GRAPH ?g` can then lose rows, since Virtuoso mishandles
      `owl:sameAs` when a query excludes two graphs. Default: none.
    """

    install = "apt install virtuoso-opensource-7-bin"
    tolerance = Tolerance(digits=6, booleans_as_integers=True)
    large_input_bytes = MEGABYTE
    server: Instance

    def __init__(self, binary: str = "virtuoso-t", reasoner: str = "", memory: str = "1G") -> None:
        super().__init__(binary)
        if reasoner.lower() not in ("", "rules"):
            raise unknown_name("virtuoso reasoner", reasoner, ["rules"])
        self._rules = RuleSet() if reasoner else None
        try:
            self._memory = max(parse_count(memory), 64 * MEGABYTE)
        except InputError:
            raise InputError(f"memory={memory}: write a number of bytes, as 500M or 8G.") from None
        self.known_failures = shipped_known_failures("virtuoso")
        if self._rules:
            self.capabilities = ManagedStore.capabilities | REASONING
            self.known_failures += shipped_known_failures("virtuoso-rules")
        self.query_texts = shipped("fixtures", "query_texts", "virtuoso")
        self.disclosures = ["the size on disk includes Virtuoso's system tables"]
        self._password = Instance.new_password()
        self._extras: list[str] = []
        self._may_hold_default = True
        self._listed: list[str] | None = None

    @cached_property
    def _version(self) -> str:
        # It has no option for this, but its usage text begins with the version.
        usage = subprocess.run([self.program, "-?"], capture_output=True, timeout=30, check=False)
        found = re.search(rb"Version (\d[\d.]*)", usage.stdout + usage.stderr)
        return found[1].decode() if found else "unknown version"

    def version(self) -> str:
        return self._version

    def missing(self) -> str | None:
        if (missing := super().missing()) or find_client(self.program):
            return missing
        return f"Virtuoso's client isql is not beside {self.program}. Run {self.install}."

    def how_to_get(self, capability: str) -> str:
        if capability in REASONING:
            return "Add reasoner=rules to use Virtuoso's own rule sets."
        return "Virtuoso has no setting for it."

    def make_server(self) -> Instance:
        return Instance(self.program, self.data, self._memory, self._password)

    def urls(self) -> tuple[str, str]:
        url = f"http://{LOOPBACK}:{self.server.ports[1]}/sparql"
        return url, url

    def open(self) -> None:
        new = not self.data.exists()
        super().open()
        if new:
            self._extras = self._our_graphs()
            if self._rules:
                self._rules.forget()
        # It writes these again when it starts. Excluding them in each query is no way out: with
        # same-as, a join loses rows once several graphs are excluded.
        for graph in self._extras:
            self.send_update([("update", f"DROP SILENT GRAPH <{graph}>")])
        if new:
            self._after_writing()

    def fields(self, query: Query, graph_use: GraphUse) -> Fields:
        pragmas = self._hide_system_graph(graph_use, union=query.union)
        if self._rules:
            pragmas += f'DEFINE input:inference "{self._rules.name}" DEFINE input:same-as "yes" '
        stands_in = graph_use.reads.default and not graph_use.own_dataset and not query.union
        fields = [("query", pragmas + query.text)]
        if stands_in:
            fields.append(("default-graph-uri", STAND_IN))
        return fields

    def graph_store_url(self) -> str:
        return f"{self.query_url}-graph-crud"

    def rewords(self, update: str) -> bool:
        return self._on_stand_in(update) != update

    def update(self, text: str) -> None:
        self.update_as_written(self._on_stand_in(text))

    def _on_stand_in(self, update: str) -> str:
        """The parameter default-graph-uri adds to USING, and misses DEFAULT, NAMED and ALL."""
        if _USING.search(update):
            update = templates_on(STAND_IN, update)
        if not _GRAPH_OPERATION.search(update):
            return update
        named = {*self._our_graphs(), *graph_use_of(update).writes.named} - {STAND_IN}
        return graph_operations_on(STAND_IN, update, sorted(named), keep_all=False)

    def update_as_written(self, text: str) -> None:
        graph_use = graph_use_of(text)
        stands_in = graph_use.writes.default or (
            graph_use.reads.default and not graph_use.own_dataset
        )
        fields = [("update", self._hide_system_graph(graph_use) + text)]
        if stands_in:
            fields.append(("default-graph-uri", STAND_IN))
        self.send_update(fields, self.timeout)
        self._after_writing()

    def load(self, files: Sequence[Path]) -> None:
        in_bulk = self.begin_load(files)
        # It reads only from its own folder, and takes a file's syntax from its ending.
        names = [f"{LOAD_FOLDER}/{number}.nq" for number in range(len(files))]
        try:
            for name, file in zip(names, files, strict=True):
                (self.data / name).symlink_to(file.absolute())
            if in_bulk:
                self._load_in_bulk(names)
            else:
                source = "DB.DBA.TTLP(file_to_string_output('{}'), '', '{}', {})"
                self.server.sql(*(source.format(name, STAND_IN, _NQUADS) for name in names))
        finally:
            for name in names:
                (self.data / name).unlink(missing_ok=True)
        self._after_writing()

    def clear(self) -> None:
        if self._large:  # Deleting quad by quad would take longer than a new database does.
            self.start_empty()
        elif graphs := self._our_graphs():
            self.server.sql(*(f"SPARQL DROP SILENT GRAPH <{graph}>" for graph in graphs))
            self._after_writing()
        self._new, self._cleared = False, True

    def count(self) -> int:
        self._listed_graphs()  # Now, so that preparing a cold round need not ask the server.
        return self.number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {_OUR_QUADS} }}")

    def size(self) -> int | None:
        self.server.sql("CHECKPOINT")
        return (self.data / DATABASE).stat().st_size

    def _our_graphs(self) -> list[str]:
        return sorted(self.graph_sizes().keys() - {SYSTEM_GRAPH})

    def _hide_system_graph(self, graph_use: GraphUse, *, union: bool = False) -> str:
        if graph_use.own_dataset:
            return ""
        reads, pragmas = graph_use.reads, []
        if reads.default and union:
            pragmas.append(f"DEFINE input:default-graph-exclude <{SYSTEM_GRAPH}> ")
        stands_in = (reads.default and not union) or graph_use.writes.default
        # Once a request excludes a graph, GRAPH <name> sees only the graphs that it lists. Once it
        # sets the default graph, so does GRAPH ?g.
        excludes = reads.any_named or reads.default
        if (reads.named and excludes) or (stands_in and (reads.named or reads.any_named)):
            others = self._listed_graphs() if reads.any_named else []
            if len(others) > _MOST_LISTED_GRAPHS:
                return ""
            listed = sorted({*reads.named, *others}) or [NO_GRAPH]
            pragmas += [f"DEFINE input:named-graph-uri <{g}> " for g in listed]
        elif reads.any_named:
            hidden = [SYSTEM_GRAPH, STAND_IN] if self._may_hold_default else [SYSTEM_GRAPH]
            pragmas[:0] = [f"DEFINE input:named-graph-exclude <{g}> " for g in hidden]
        return "".join(pragmas)

    def _listed_graphs(self) -> list[str]:
        """Our named graphs, up to one more than a query can list."""
        if (listed := self._listed) is None:
            answer = self.ask(
                f"SELECT ?g (COUNT(*) AS ?n) WHERE {{ {_OUR_QUADS} }} GROUP BY ?g "
                f"LIMIT {_MOST_LISTED_GRAPHS + 1}"
            )
            listed = self._listed = [row[0][1:-1] for row in answer.rows if row[0]]
        return listed

    def _after_writing(self) -> None:
        if self._listed is not None:
            self._listed = None
            self.forget_requests()
        if self._rules:
            self._rules.follow_schema(self.server, self.ask)
            self._may_hold_default = bool(
                self.ask(f"SELECT ?s {{ GRAPH <{STAND_IN}> {{ ?s ?p ?o }} }} LIMIT 1").rows
            )
            self.forget_requests()

    def _load_in_bulk(self, names: Sequence[str]) -> None:
        output = self.server.sql(
            "DELETE FROM DB.DBA.LOAD_LIST",
            *(f"ld_add('{name}', '{STAND_IN}')" for name in names),
            "rdf_loader_run()",
            "CHECKPOINT",  # The loader writes no log.
            "SELECT 'not loaded: ' || ll_error FROM DB.DBA.LOAD_LIST WHERE ll_error IS NOT NULL",
        )
        if failure := re.search(r"^not loaded: (.*)", output, re.MULTILINE):
            raise StoreError(f"Virtuoso's loader failed: {failure[1].strip()}")
