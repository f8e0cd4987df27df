"""rdflib, embedded and in memory."""

import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, SupportsIndex

import rdflib
import rdflib.plugins.sparql
from pyparsing import ParseException
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.term import Node

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.terms import Triple
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.stores.contract import Rejected, StoreError
from pytest_provbench.stores.installation import PypiRelease, with_first_on_path
from pytest_provbench.stores.reasoners.embedded import EmbeddedStore
from pytest_provbench.stores.reasoners.nodes import to_nodes, to_term, to_terms

_RESULT_WRITERS = {"application/sparql-results+json": "json", "text/csv": "csv"}


class RdflibStore(EmbeddedStore):
    """rdflib, embedded and in memory.

    It keeps nothing over a restart, so cold tests are skipped.

    - `reasoner`: `owlrl`, or `reasonable` with the extra of that name. It computes all entailments
      anew within each load and update. Default: none.
    - `version`: a release that `provbench install` has fetched. Default: the one in your Python
      environment.
    """

    name = "rdflib"
    capabilities = frozenset({"parse", "update", "union-default-graph"})

    def __init__(self, reasoner: str | None = None, version: str | None = None) -> None:
        super().__init__(reasoner)
        self.release = None
        if version is not None:
            self.release = PypiRelease("rdflib", ["rdflib=={version}"], "7.6.0", version)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """The store's process must find the chosen release before it imports this module."""
        if not self.release:
            return super().__reduce_ex__(protocol)
        kind, state = type(self), pickle.dumps(vars(self))
        return with_first_on_path, (self.release.folder, kind.__module__, kind.__name__, state)

    @classmethod
    def label_parts(cls, keys: Mapping[str, str]) -> Sequence[str]:
        return [keys[key] for key in ("reasoner", "version") if key in keys]

    def missing(self) -> str | None:
        return (self.release.missing() if self.release else None) or super().missing()

    def engine_version(self) -> str:
        return self.release.version if self.release else rdflib.__version__

    def how_to_get(self, capability: str) -> str:
        if capability not in ("restart", "concurrent"):
            return super().how_to_get(capability)
        return "rdflib runs in memory, on one thread. Try --provbench-store=oxigraph."

    def open(self) -> None:
        if self.release and not Path(rdflib.__file__).is_relative_to(self.release.folder):
            raise StoreError(
                f"version={self.release.version} cannot be used, as rdflib {rdflib.__version__} "
                "was imported first. Remove what imports it when Python starts."
            )
        # Both switches are process-wide, and this process is the store's own.
        rdflib.plugins.sparql.SPARQL_LOAD_GRAPHS = False  # Or FROM would fetch from the network.
        rdflib.NORMALIZE_LITERALS = False
        self.clear()

    def clear(self) -> None:
        self.dataset = rdflib.Dataset()
        self._entailed: list[tuple[Node, Node, Node]] = []
        self.forget_entailments()

    def load(self, files: Sequence[Path]) -> None:
        default = self.dataset.graph(DATASET_DEFAULT_GRAPH_ID)
        earlier: list[tuple[Node, Node, Node]] = []
        with self.changing():
            try:
                for file in files:
                    earlier += default  # The N-Quads parser empties the default graph first.
                    with file.open("rb") as data:
                        self.dataset.parse(data, format="nquads")
            finally:
                for triple in earlier:
                    default.add(triple)

    def query(self, query: Query) -> Any:
        self.catch_up()
        self._use_union(query.union)
        try:
            result = self.dataset.query(query.text)
        except ParseException as error:
            raise Rejected(f"syntax error: {error}") from None
        if result.type == "SELECT":
            # Iterating the result would drop the rows in which nothing is bound.
            return result.vars or [], result.bindings
        return bool(result.askAnswer) if result.type == "ASK" else result.graph

    def decode(self, result: Any) -> Answer:
        if isinstance(result, bool):
            return Answer.boolean(result)
        if isinstance(result, rdflib.Graph):
            return Answer.graph(to_terms(result))
        variables, solutions = result
        rows = [
            tuple(None if (node := solution.get(v)) is None else to_term(node) for v in variables)
            for solution in solutions
        ]
        return Answer(tuple(map(str, variables)), rows)

    def update(self, text: str) -> None:
        self._use_union(False)
        try:
            with self.changing():
                self.dataset.update(text)
        except ParseException as error:
            raise Rejected(f"syntax error: {error}") from None

    def parse(self, text: str) -> None:
        try:
            if QueryClauses(text).form:
                rdflib.plugins.sparql.prepareQuery(text)
            else:
                rdflib.plugins.sparql.prepareUpdate(text)
        except Exception as error:  # It reports an unknown prefix as a bare Exception.
            if type(error) not in (ParseException, Exception):
                raise
            raise Rejected(f"syntax error: {error}") from None

    def serialize(self, query: Query, media_type: str) -> bytes | None:
        self.catch_up()
        self._use_union(query.union)
        if name := _RESULT_WRITERS.get(media_type):
            return self.dataset.query(query.text).serialize(format=name)
        return None

    def size(self) -> None:
        return None

    def triples(self) -> Iterator[Triple]:
        return to_terms(triple for triple, _ in self.dataset.store.triples((None, None, None)))

    def add_entailments(self, triples: Iterable[Triple]) -> None:
        self._entailed = list(to_nodes(triples))
        graph = self.dataset.graph(DATASET_DEFAULT_GRAPH_ID)
        for triple in self._entailed:
            graph.add(triple)

    def remove_entailments(self) -> None:
        while self._entailed:
            self.dataset.remove(self._entailed.pop())  # No other graph holds an entailment.

    def _use_union(self, union: bool) -> None:
        self.dataset.default_union = union
        rdflib.plugins.sparql.SPARQL_DEFAULT_GRAPH_UNION = union


STORE = RdflibStore
