"""Keeps an update to our own graphs, on a server that may hold other people's data too."""

import re

from pytest_provbench.sparql import rewording
from pytest_provbench.sparql.graph_use import Graphs, GraphUse, graph_use_of
from pytest_provbench.stores.builtin.sparql import probes
from pytest_provbench.stores.builtin.sparql.client import Fields
from pytest_provbench.stores.builtin.sparql.journal import DEFAULT
from pytest_provbench.stores.builtin.sparql.protocol import NO_GRAPH, STAND_IN
from pytest_provbench.stores.builtin.sparql.shared import SharedStore
from pytest_provbench.stores.contract import Unsupported

_FROM_DEFAULT = re.compile(r"\bDEFAULT\s+TO\b", re.IGNORECASE)


class UpdatedSharedStore(SharedStore):
    """The part of `Endpoint` that admits each update, and gives it the dataset that it means.

    On an empty store without a union, an update of the default graph is sent as it is. With a
    union, DELETE WHERE takes its long form, and the update gets the name of the stored default
    graph as its dataset. If there is no such name, it is reworded: DEFAULT and the triples outside
    any GRAPH become the stand-in graph, and NAMED becomes our other graphs.
    """

    def update(self, text: str) -> None:
        graph_use, ownership = graph_use_of(text), self._ownership
        writes = graph_use.writes
        if ownership.union and not ownership.shared and (writes.default or writes.any_named):
            text = rewording.with_delete_templates(text)
            for part in rewording.split_after_unnamed_graphs(text):
                self._note_unnamed_graphs()  # So that they can be listed.
                self.update_as_written(self._on_stand_in(part) if self.rewords(part) else part)
        elif self._copies_stand_in(text) and not (writes.default or writes.any_named):
            self.update_as_written(rewording.graph_operations_on(STAND_IN, text, (), keep_all=True))
        else:
            self._send_update(text, graph_use)

    def _copies_stand_in(self, update: str) -> bool:
        """ADD DEFAULT and COPY DEFAULT take no dataset."""
        return not self._ownership.default_is_ours and bool(_FROM_DEFAULT.search(update))

    def rewords(self, update: str) -> bool:
        return self._copies_stand_in(update) or self._ownership.needs_stand_in(graph_use_of(update))

    def update_as_written(self, text: str) -> None:
        self._send_update(text, graph_use_of(text))

    def claim_everything(self) -> None:
        if not self._ownership.was_empty:
            raise Unsupported("this test could change any data in the store. Use an empty one.")
        self._admit(GraphUse(writes=Graphs(default=True, any_named=True)))

    def _on_stand_in(self, update: str) -> str:
        graph_use = graph_use_of(update)
        with self._lock:
            named = sorted((self._ownership.ours | graph_use.writes.named) - {STAND_IN})
        if graph_use.own_dataset:  # It can then have no parameters, even for its other operations.
            update = rewording.update_with_dataset(update, [STAND_IN], named or [NO_GRAPH])
        update = rewording.templates_on(STAND_IN, update)
        keep_all = self._ownership.was_empty
        return rewording.graph_operations_on(STAND_IN, update, named, keep_all=keep_all)

    def _admit(self, update: GraphUse) -> None:
        with self._lock:
            self._ownership.admit(update)
            if self._foreign:  # An update may write any term.
                self._foreign.apart = False
            writes = update.writes
            self._journal.note_update(writes.named | {DEFAULT} if writes.default else writes.named)

    def _update_fields(self, text: str, graph_use: GraphUse) -> Fields:
        with self._lock:
            default, named = self._ownership.dataset(graph_use)
        self._check_dataset(default)
        if not self._fits_in_a_form(len(default) + len(named)):
            return [("update", rewording.update_with_dataset(text, default, named))]
        # RDF4J would delete a triple of the default graph from every graph.
        deletes = graph_use.writes.default and self._special.default_name == probes.RDF4J_DEFAULT
        return [
            ("update", text),
            *(("using-graph-uri", graph) for graph in default),
            *(("using-named-graph-uri", graph) for graph in named),
            *([("remove-graph-uri", "null")] if deletes else []),
        ]

    def _send_update(self, text: str, graph_use: GraphUse) -> None:
        self._admit(graph_use)  # First, so that it can read the graphs that it makes.
        fields = self._update_fields(text, graph_use)
        try:
            self.send_update(fields, self.timeout)
        finally:
            self.forget_requests()
