"""What an adapter implements. Only `load` and `query` are required."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.terms import text_of
from pytest_provbench.answers.values import EXACT, Tolerance
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.files import folder_size

LIMITS = {
    "no-named-graphs": "holds a default graph only",
    "no-graph-variables": "runs GRAPH with an IRI, but not with a variable",
    "no-from": "runs no FROM, USING or WITH",
    "no-ask": "runs no ASK queries",
    "no-describe": "runs no DESCRIBE queries",
}
"""Declared among the capabilities. A request beyond one is not sent, and its test skips."""
CAPABILITIES = {
    "restart": "keeps its data when it is closed and opened again",
    "update": "runs SPARQL updates",
    "union-default-graph": "can take the union of all graphs as the default graph",
    "concurrent": "serves several threads at once",
    "rdfs": "answers under RDFS entailment",
    "owl2rl": "answers under the OWL 2 RL rules",
    "refuses-inconsistency": "rejects an update that would make its data inconsistent",
    "reports-inconsistency": "accepts inconsistent data, and lists the contradictions",
    "parse": "checks the syntax of a query or an update without running it",
    "sparql-1.2": "speaks SPARQL 1.2, with triple terms and base directions",
    "preloaded": "already holds the dataset, and must not be written to",
    **LIMITS,
}
REASONING = frozenset({"rdfs", "owl2rl"})
COUNT_QUADS = Query("SELECT (COUNT(*) AS ?n) WHERE { GRAPH ?g { ?s ?p ?o } }")


class StoreError(ProvbenchError):
    """The store gave no answer. This fails the test, and never counts as a pass.

    Its one argument, like that of each subclass, is the message for the user.

    >>> isinstance(Rejected("line 1: expected SELECT"), StoreError)
    True
    """

    position: int | None = None
    """Which query of a batch failed, counted from 0, where that is known."""


class Rejected(StoreError):
    """The store understood the request and refused it: bad syntax, or a contradiction.

    No other exception passes a test that expects a refusal.
    """


class Unsupported(StoreError):
    """The request cannot be made safely on this store as it is set up. The test skips."""


class StoreTimeout(StoreError):
    """The store gave no answer within the time limit. A store that is not isolated raises it.

    >>> print(StoreTimeout.after(5))
    timed out: no answer within 5 s. Raise --provbench-timeout to wait.
    """

    @classmethod
    def after(cls, seconds: float) -> "StoreTimeout":
        """The error with the usual message, for a limit of `seconds`."""
        return cls(f"timed out: no answer within {seconds:g} s. Raise --provbench-timeout to wait.")


class StoreCrashed(StoreError):
    """The store's process ended while it was still needed. A Rust panic counts as that too."""


class Store(ABC):
    """A store under test. The keys of its spec are its constructor's arguments, as text.

    The constructor only checks its arguments. Anything that holds a resource belongs in `open`.
    Only `load` and `query` are required. An exception fails the test that met it, but `Rejected`,
    `Unsupported` and `StoreTimeout` have meanings of their own.

    >>> import pyoxigraph
    >>> class InMemory(Store):
    ...     def open(self):
    ...         self.engine = pyoxigraph.Store()
    ...
    ...     def load(self, files):
    ...         for file in files:
    ...             self.engine.load(path=file)
    ...
    ...     def query(self, query):
    ...         result = self.engine.query(query.text)
    ...         return result.serialize(format=pyoxigraph.QueryResultsFormat.JSON)
    ...
    ...     def decode(self, result):
    ...         return parse_answer(result, "application/sparql-results+json")
    >>> store = InMemory()
    >>> store.open()
    >>> store.decode(store.query(Query("ASK { ?s ?p ?o }"))).is_true
    False
    """

    language: str = "sparql"
    """Or `sql` or `xquery`. It decides which datasets and query files the store gets.
    A store that a fixture makes must name these two in its spec too, with `language=`."""
    capabilities: Set[str] = frozenset()
    """Its [capabilities and limits](capabilities.md), such as `update`. `open` may change them."""
    isolated: bool = True
    """Run a copy of this object in a child process, where a hang or a crash can be survived.
    A store that turns this off must itself give up after `timeout` seconds."""
    disposable: bool = False
    """All its data is in its process and `folder`, so it need not be cleared before it is closed.
    Only then are an adapter's instructions and peak memory measured."""
    needs_warm_up: bool = False
    """It gets quicker as it runs, as on a JVM. Warm rounds are timed once their times settle."""
    tolerance: Tolerance = EXACT
    """A looser comparison of its answers, which every report discloses."""
    known_failures: Sequence[Path] = ()
    """Lists of known failures that always apply to this store."""
    query_texts: Path | None = None
    """A folder with the vendor's own texts for some queries, laid out like `suites/`.
    They must give the same answers, and reports disclose them."""
    disclosures: Sequence[str] = ()
    """What every report must say about this store's results."""
    # Adapters that were written for the first release rely on the next two defaults.
    path_keys: Sequence[str] = ("ca-file", "data-folder", "inconsistency-query")
    """The keys whose values are paths, relative to the file that holds the spec."""
    program_keys: Sequence[str] = ("binary",)
    """The keys that name a program: a path if the value has a slash, and otherwise a command."""

    folder: Path
    """A private folder, set before `open`: empty at first, kept over restarts, then removed."""
    timeout: float
    """The limit for one query or update in seconds, set before `open`."""

    @classmethod
    def label_parts(cls, keys: Mapping[str, str]) -> Sequence[str]:
        """The words that follow the store's name in its default label, as in `oxigraph-owlrl`.

        Args:
            keys: The keys of the spec. By default the values of `reasoner` and `strategy` count.
        """
        return [keys[key] for key in ("reasoner", "strategy") if key in keys]

    def open(self) -> None:  # noqa: B027
        """Start or connect, on whatever data `folder` holds."""

    def close(self) -> None:  # noqa: B027
        """Stop or disconnect, and keep the data."""

    @abstractmethod
    def load(self, files: Sequence[Path]) -> None:
        """Add data, and return once it is stored.

        Args:
            files: N-Quads for a SPARQL store, and OPM XML for an SQL or XQuery store. A file
                may be empty.
        """

    @staticmethod
    def split_graphs(files: Sequence[Path]) -> Iterator[tuple[str | None, str]]:
        """Each graph's IRI and its N-Triples, for an engine that reads no N-Quads.

        Args:
            files: Those that `load` was given. One at a time is held in memory. The default
                graph's IRI is None.
        """
        from pytest_provbench.answers.rdf import read_nquads_as_written

        for file in files:
            graphs: dict[str | None, list[str]] = {}
            for s, p, o, graph in read_nquads_as_written(file):
                graphs.setdefault(graph, []).append(f"{s} {p} {o} .\n")
            for graph, lines in graphs.items():
                yield graph and text_of(graph), "".join(lines)

    def prepare(self, query: Query) -> None:  # noqa: B027
        """Do the client's work on a query before the clock starts. The store must not see it.

        Args:
            query: The query that `query` will be given.
        """

    def before_query(self) -> None:  # noqa: B027
        """Run before each execution of a query, outside the clock. Empty a result cache here."""

    @abstractmethod
    def query(self, query: Query) -> Any:
        """Run a query, and return once the last row has arrived. The clock measures this call.

        Args:
            query: Its text, its parameters, and whether the default graph is the union.

        Returns:
            An Answer, or anything that `decode` turns into one.
        """

    def decode(self, result: Any) -> Answer:
        """Make an Answer, outside the clock.

        Args:
            result: What `query` returned.
        """
        if not isinstance(result, Answer) or not isinstance(result.rows, Sequence):
            raise StoreError(
                f"query() returned {type(result).__name__}. "
                "Return an Answer with a list of rows, or convert the result in decode()."
            )
        return result

    def request_for(self, query: Query) -> str | None:
        """What `query` sends to the store, such as a curl command. It is shown with a wrong answer.

        Args:
            query: The query whose answer was wrong.
        """
        return None

    def update(self, text: str) -> None:
        """Run a SPARQL update as one transaction (the capability `update`).

        Args:
            text: The update. Raise Rejected if the store refuses it.
        """
        raise NotImplementedError

    def parse(self, text: str) -> None:
        """Check the syntax of a request, and do not run it (the capability `parse`).

        Args:
            text: A query or an update. Raise Rejected if it is not SPARQL.
        """
        raise NotImplementedError

    def serialize(self, query: Query, media_type: str) -> bytes | None:
        """The answer as the engine itself writes it, or None to skip the test of that format.

        Args:
            query: A SELECT or an ASK, from one of the W3C's tests of result formats.
            media_type: That of SPARQL results in JSON, CSV or TSV.
        """
        return None

    def clear(self) -> None:
        """Remove all that `load` and `update` wrote, and nothing else.

        Needed only by a store that keeps data outside its process and its folder. Without it, a
        new process starts for each set of data.
        """
        raise NotImplementedError

    def restart(self) -> None:
        """Start a new process on the same data. Called only on a store that is not isolated."""
        self.close()
        self.open()

    def recover(self) -> bool:
        """Wait until the store has stopped working on a request that timed out.

        Called outside the clock before the next request, on a store that is neither isolated nor
        restarted, and again before each further one until it returns True.
        """
        return True

    def count(self) -> int:
        """How many quads the named graphs that we loaded hold. By default, all count."""
        rows = self.decode(self.query(COUNT_QUADS)).rows
        return int(text_of(rows[0][0] or "0")) if rows else 0

    def size(self) -> int | None:
        """Bytes on disk, or None where that has no meaning. By default, those in `folder`."""
        return folder_size(self.folder) or None

    def inconsistencies(self) -> Sequence[str]:
        """The contradictions in the data (the capability `reports-inconsistency`)."""
        raise NotImplementedError

    def version(self) -> str:
        """The engine's version. Asked before `open` for the header, and after it for the record."""
        return "unknown version"

    def missing(self) -> str | None:
        """What must be installed before this store can open, with the command."""
        return None

    def how_to_get(self, capability: str) -> str:
        """Advice for the user when a test skips because the store lacks a capability.

        Args:
            capability: The name of that capability.
        """
        return f"Add {capability!r} to the adapter's capabilities if it does."
