"""Loads, queries and clears our graphs on a server that may hold other people's data too."""

import math
import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pytest_provbench.answers.query import Query
from pytest_provbench.sparql import rewording
from pytest_provbench.sparql.graph_use import GraphUse
from pytest_provbench.stores.builtin.sparql import probes, replies
from pytest_provbench.stores.builtin.sparql.client import Client, Fields
from pytest_provbench.stores.builtin.sparql.foreign import ForeignData
from pytest_provbench.stores.builtin.sparql.journal import DEFAULT, Journal
from pytest_provbench.stores.builtin.sparql.ownership import (
    GraphOwnership,
    GraphsTaken,
    SpecialGraphs,
)
from pytest_provbench.stores.builtin.sparql.protocol import (
    SECONDS_FOR_HOUSEKEEPING,
    STAND_IN,
    ProtocolStore,
)
from pytest_provbench.stores.builtin.sparql.replies import HttpError, HttpReply
from pytest_provbench.stores.builtin.sparql.request import MANY_FIELDS, with_advice
from pytest_provbench.stores.builtin.sparql.writer import Writer, graphs_in
from pytest_provbench.stores.contract import (
    REASONING,
    Rejected,
    StoreError,
    StoreTimeout,
    Unsupported,
)
from pytest_provbench.support.progress import announce
from pytest_provbench.support.units import plural

_SECONDS_FOR_PING = 5.0
_SECONDS_FOR_LAST_WRITE = 2.0
_SLOWEST_QUADS_PER_SECOND = 5_000


class SharedStore(ProtocolStore):
    """The part of `Endpoint` that keeps every request to our own graphs."""

    _writer: Writer
    manifests: Path | None = None

    def __init__(self, client: Client, query_url: str, *, preloaded: bool) -> None:
        super().__init__(client)
        self.query_url, self._preloaded = query_url, preloaded
        self._journal, self._lock = Journal(query_url), threading.Lock()
        self._found, self._ownership = GraphOwnership(), GraphOwnership()
        self._foreign: ForeignData | None = None
        self._union: bool | None = None
        self._union_on_request, self._quads_found = False, 0
        self._takes_datasets, self._special = True, SpecialGraphs()
        self._fields_read, self._fields_too_many = MANY_FIELDS, math.inf
        self._row_caps: dict[int, bool] = {}

    @property
    def housekeeping_timeout(self) -> float:
        quads = self._quads_found + self._writer.quads_sent
        return 10 * self.timeout + 10 + quads / _SLOWEST_QUADS_PER_SECOND

    def fields(self, query: Query, graph_use: GraphUse) -> Fields:
        if query.union and graph_use.reads.default:
            self._note_unnamed_graphs()
        view = self._ownership
        if view.shared and self._foreign and not self._foreign.could_match(query.text):
            view = replace(view, earlier=frozenset(), earlier_default=False)
        asks_for_union = query.union and graph_use.reads.default and not graph_use.own_dataset
        asks_for_union &= self._union_on_request and not view.wrote_default
        with self._lock:
            view = replace(view, union=True) if asks_for_union else view
            default, named = view.dataset(graph_use, union=query.union)
        self._check_dataset(default)
        if not self._fits_in_a_form(len(default) + len(named)):
            return [("query", rewording.query_with_dataset(query.text, default, named))]
        return [
            ("query", query.text),
            *(probes.UNION_ON_REQUEST if asks_for_union and not default else ()),
            *(("default-graph-uri", graph) for graph in default),
            *(("named-graph-uri", graph) for graph in named),
        ]

    def _check_dataset(self, default_graphs: Sequence[str]) -> None:
        if default_graphs and not self._takes_datasets:
            raise Unsupported(
                "the request must list its graphs, and the server does not follow "
                "default-graph-uri. Use an empty store, with a union default graph if the test "
                "needs one."
            )

    def _fits_in_a_form(self, graphs: int) -> bool:
        """Tomcat drops the fields past its limit. The graphs must then be listed in the text."""
        count = graphs + 1
        if self._fields_read < count < self._fields_too_many:
            if probes.reads_fields(self, count):
                self._fields_read = count
            else:
                self._fields_too_many = count
        return count < self._fields_too_many

    def load(self, files: Sequence[Path]) -> None:
        if self._preloaded:
            graphs = graphs_in(files)
            self.take_as_loaded(graphs.keys() - {DEFAULT}, default=DEFAULT in graphs)
            return
        self.forget_requests()
        try:
            self._writer.load(files, self._ownership, self._foreign)
        except GraphsTaken as error:
            raise StoreError(f"{error} If a killed run left them, {self._how_to_clean}") from None

    def take_as_loaded(self, graphs: Iterable[str], *, default: bool) -> None:
        self.forget_requests()
        ownership = self._ownership
        ownership.ours.update(graphs)
        ownership.earlier = self._found.earlier - ownership.ours
        ownership.wrote_default |= default
        if ownership.union or ownership.wrote_default:  # What it showed is this dataset.
            ownership.earlier_default = False

    def clear(self) -> None:
        ownership = self._ownership
        if not self._preloaded:
            try:
                self._remove_ours()
            except StoreError as error:
                left = plural(len(ownership.ours) + ownership.wrote_default, "graph")
                raise StoreError(
                    with_advice(error, f"{left} of ours may be left: {self._how_to_clean}")
                ) from None
        ownership.release()
        self._forget_dataset()

    def _remove_ours(self) -> None:
        ownership, writer = self._ownership, self._writer
        try:
            self._ping(max(_SECONDS_FOR_PING, min(self.timeout, 30)))
        except StoreTimeout:
            raise StoreError(f"{replies.shown(self.query_url)} does not answer.") from None
        # A write that was interrupted could otherwise arrive after its graph was dropped.
        settled = self.client.wait_for_abandoned(_SECONDS_FOR_LAST_WRITE)
        if writer.clear_command:
            writer.clear_command.run(self.housekeeping_timeout)
        else:
            self._note_unnamed_graphs()
            writer.drop(ownership.ours, default=ownership.wrote_default)
        if settled:
            ours = ownership.ours
            self._journal.forget(ours | {DEFAULT} if ownership.wrote_default else ours)
        writer.quads_sent = 0

    @property
    def _how_to_clean(self) -> str:
        return f"run `provbench clean {replies.shown(self.query_url)}`, with this store's keys."

    def count(self) -> int:
        self._note_unnamed_graphs()
        ours = self._ownership.ours - {STAND_IN}
        if not self._ownership.earlier and STAND_IN not in self._ownership.ours:
            return self.number("SELECT (COUNT(*) AS ?n) WHERE { GRAPH ?g { ?s ?p ?o } }")
        return sum(size for graph, size in self.graph_sizes().items() if graph in ours)

    def is_row_cap(self, rows: int) -> bool:
        """A round number of rows is suspect, and a query for one more settles it."""
        is_round = rows >= 100 and (rows % 100 == 0 or rows.bit_count() == 1)
        return is_round and self._stops_at(rows)

    def _stops_at(self, rows: int) -> bool:
        if rows not in self._row_caps:
            self._row_caps[rows] = False  # Also what the probe's own answer is judged by.
            with suppress(HttpError, Rejected):
                self._row_caps[rows] = len(self.ask(probes.more_rows_than(rows)).rows) == rows
        return self._row_caps[rows]

    def _note_existing_data(self, present: set[str]) -> None:
        """Note what the store holds before we write to it."""
        self._journal.forget(self._journal.graphs() - present)  # Somebody has removed those.
        graphs = present - {DEFAULT}
        if left := self._journal.graphs():
            announce(f"an earlier run left {plural(len(left), 'graph')}: {self._how_to_clean}")
        union, reasons = bool(self._union), bool(REASONING & self.capabilities)
        # A union shows the named graphs again, and a reasoner shows its axioms there.
        explained = union and bool(graphs or reasons)
        # What the probe saw of the default graph holds only while that is empty.
        special = self._special._replace(default_name="", default_in_union=False)
        self._found = GraphOwnership(
            frozenset(graphs),
            DEFAULT in present and not explained,
            union,
            special if present else self._special,
        )
        # A reasoner may derive anything from foreign data, and a preloaded dataset is not foreign.
        readable = self._found.shared and not reasons and not self._preloaded
        self._foreign = probes.foreign_data(self, self._stops_at) if readable else None
        self._forget_dataset()

    def _present_graphs(self) -> set[str]:
        """The store's named graphs, and DEFAULT if a query finds anything in the default graph."""
        graphs = self._all_graphs(max(self.housekeeping_timeout, SECONDS_FOR_HOUSEKEEPING))
        # Jena's union hides its stored default graph.
        has_default = self.ask("ASK { ?s ?p ?o }").is_true or probes.name_of_default(self)
        return graphs | {DEFAULT} if has_default else graphs

    def _all_graphs(self, limit: float = 0.0) -> set[str]:
        graphs = self.graph_sizes(limit)
        self._quads_found = sum(graphs.values())
        if graphs and self._stops_at(len(graphs)):  # We might write to one that it left out.
            raise StoreError(
                f"the server cut the list of its graphs at its cap of {len(graphs):,} rows, so "
                "ours cannot be told from the others. Raise the cap."
            )
        return graphs.keys() | probes.empty_graphs(self)

    def _ping(self, limit: float) -> HttpReply:
        accept = self.accept_for("ASK")
        call = self.client.operation(self.query_url, [("query", "ASK {}")], accept, limit)
        self.decode((reply := call(), GraphUse("ASK")))
        return reply

    def _note_unnamed_graphs(self) -> None:
        """After an update that did not name the graphs it wrote, count every graph as ours.

        That is safe, because such an update is sent only to a store that was empty.
        """
        if self._ownership.wrote_unnamed:
            graphs = self._all_graphs()
            with self._lock:
                self._ownership.ours |= graphs

    def _forget_dataset(self) -> None:
        ownership, found = self._ownership, self._found
        ownership.earlier, ownership.earlier_default = found.earlier, found.earlier_default
        ownership.union, ownership.special = found.union, found.special
        if self._foreign:
            self._foreign.apart = True
        self.forget_requests()
