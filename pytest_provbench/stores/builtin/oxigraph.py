"""Oxigraph, embedded through pyoxigraph, on disk."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyoxigraph

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.pyoxigraph_results import from_solutions, from_triples
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.terms import Triple
from pytest_provbench.stores.contract import Rejected
from pytest_provbench.stores.reasoners.embedded import EmbeddedStore
from pytest_provbench.support.files import MEGABYTE, atomic_writer, folder_size

_LARGE_INPUT_BYTES = MEGABYTE
_LARGE_FROM_BYTES = 100_000
_MOST_CLEARS_IN_PLACE = 50
_N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES


class OxigraphStore(EmbeddedStore):
    """Oxigraph, embedded and on disk.

    It is the default store. A new store is filled by the bulk loader, at every size, and later
    loads are transactions.

    - `reasoner`: `owlrl`, or `reasonable` with the extra of that name. It computes all entailments
      anew within each load and update. Default: none.
    """

    name = "oxigraph"
    capabilities = frozenset(
        {"parse", "sparql-1.2", "restart", "update", "union-default-graph", "concurrent"}
    )

    def engine_version(self) -> str:
        return str(pyoxigraph.__version__)

    def open(self) -> None:
        self._new = not (self.folder / "data").exists()
        self.engine = pyoxigraph.Store(self.folder / "data")
        # Even an empty store has a table.
        self.large = folder_size(self.folder / "data", "*.sst") >= _LARGE_FROM_BYTES
        self._clears = 0
        self.resume()

    def close(self) -> None:
        del self.engine

    def load(self, files: Sequence[Path]) -> None:
        """A new store is filled by the bulk loader. Later loads are transactions.

        The size never decides, so that times and sizes at different scales can be compared.
        """
        load = self.engine.bulk_load if self._new else self.engine.load
        self._new = False
        self.large |= sum(file.stat().st_size for file in files) >= _LARGE_INPUT_BYTES
        with self.changing():
            for file in files:
                load(path=file, format=pyoxigraph.RdfFormat.N_QUADS)

    def query(self, query: Query) -> Any:
        self.catch_up()
        try:
            results = self.engine.query(query.text, use_default_graph_as_union=query.union)
        except SyntaxError as error:
            raise Rejected(f"syntax error: {error}") from None
        if isinstance(results, pyoxigraph.QuerySolutions):
            return results.variables, list(results)
        return bool(results) if isinstance(results, pyoxigraph.QueryBoolean) else list(results)

    def decode(self, result: Any) -> Answer:
        if isinstance(result, tuple):
            return from_solutions(*result)
        return Answer.boolean(result) if isinstance(result, bool) else from_triples(result)

    def update(self, text: str) -> None:
        try:
            with self.changing():
                self.engine.update(text)
        except SyntaxError as error:
            raise Rejected(f"syntax error: {error}") from None

    def parse(self, text: str) -> None:
        """pyoxigraph cannot only parse. So a request is made to fail just before it would run."""
        # Imported here, to keep a restart short.
        from pytest_provbench.sparql.query_clauses import QueryClauses
        from pytest_provbench.sparql.rewording import with_first_operation

        absent = {pyoxigraph.Variable("provbench_absent"): pyoxigraph.Literal("")}
        try:
            with suppress(RuntimeError):
                if QueryClauses(text).form:
                    pyoxigraph.Store().query(text, substitutions=absent)  # type: ignore[arg-type]
                else:
                    pyoxigraph.Store().update(with_first_operation(text, "DROP GRAPH <urn:absent>"))
        except SyntaxError as error:
            raise Rejected(f"syntax error: {error}") from None

    def serialize(self, query: Query, media_type: str) -> bytes | None:
        self.catch_up()
        results: Any = self.engine.query(query.text, use_default_graph_as_union=query.union)
        written = results.serialize(
            format=pyoxigraph.QueryResultsFormat.from_media_type(media_type)
        )
        return bytes(written)

    def clear(self) -> None:
        self._stated.unlink(missing_ok=True)
        self.forget_entailments()
        self._clears += 1
        # Deleting quad by quad takes as long as loading did, and leaves marks that slow scans.
        if self.large or self._clears > _MOST_CLEARS_IN_PLACE:
            self.close()
            shutil.rmtree(self.folder / "data")
            self.open()
        else:
            self.engine.clear()
        self._new = False  # Small untimed cases follow, for which the bulk loader is slow.

    def size(self) -> int | None:
        self.engine.flush()
        return super().size()

    def triples(self) -> Iterator[Triple]:
        for quad in self.engine:
            value = quad.object  # No reasoner reads RDF 1.2.
            if not isinstance(value, pyoxigraph.Triple) and not getattr(value, "direction", None):
                yield str(quad.subject), str(quad.predicate), str(value)

    def add_entailments(self, triples: Iterable[Triple]) -> None:
        with atomic_writer(self._stated) as file:
            self.engine.dump(file, _N_TRIPLES, from_graph=pyoxigraph.DefaultGraph())
        self._add("".join(f"{s} {p} {o} .\n" for s, p, o in triples).encode())

    def remove_entailments(self) -> None:
        if self._stated.exists():
            self.engine.clear_graph(pyoxigraph.DefaultGraph())
            self._add(self._stated.read_bytes())
            self._stated.unlink()

    def _add(self, ntriples: bytes) -> None:
        # `load` would give the blank nodes new names.
        self.engine.extend(pyoxigraph.parse(ntriples, _N_TRIPLES, lenient=True))

    @property
    def _stated(self) -> Path:
        """The default graph without entailments. It exists while that graph may hold some."""
        return self.folder / "stated.nt"


STORE = OxigraphStore
