"""OPMProv as Python programs use it."""

import warnings
import weakref
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any, Self

from pytest_provbench.opm.lineage import lineage
from pytest_provbench.opm.model import Graph
from pytest_provbench.stores.builtin.opmprov.assembling import assemble
from pytest_provbench.stores.builtin.opmprov.engine import Engine, Result
from pytest_provbench.stores.builtin.opmprov.shredding import Shreds, shred
from pytest_provbench.stores.builtin.opmprov.sqlite import Sqlite
from pytest_provbench.stores.contract import StoreError
from pytest_provbench.support.errors import InputError, install_command
from pytest_provbench.support.secrets import never_hide

never_hide("opmprov-postgresql")  # The store's label, which holds the common password `postgres`.


def missing_driver() -> str | None:
    if find_spec("psycopg"):
        return None
    return f"dsn= needs psycopg: {install_command('postgresql')}"


class OPMProv:
    """Provenance graphs in a relational database, for one thread.

    With neither a path nor a schema, the data lasts until `close`: in memory, or with `dsn` in a
    temporary schema. To remove a schema that you named, use `DROP SCHEMA name CASCADE`.

    Args:
        path: An SQLite file, which is made if it is not there.
        dsn: The connection string of a PostgreSQL database, in place of a path.
        schema: A schema in that database, which is made if it is not there.
        timeout: The seconds after which a query is cancelled.

    >>> with OPMProv() as store:
    ...     store.query("SELECT COUNT(*) FROM Artifact WHERE OPMGraphId = :id", id="run").rows
    [(0,)]
    """

    def __init__(
        self,
        path: str | PathLike[str] | None = None,
        *,
        dsn: str | None = None,
        schema: str | None = None,
        timeout: float | None = None,
    ) -> None:
        if (path is not None and dsn is not None) or (schema is not None and dsn is None):
            raise InputError("give a path for SQLite, or dsn= and perhaps schema= for PostgreSQL.")
        if str(path).startswith(("postgres:", "postgresql:")):
            raise InputError("the path is a PostgreSQL URL. Pass it as dsn=.")
        if timeout is not None and not 0 < timeout < float("inf"):
            raise InputError(f"timeout={timeout}: give a positive number of seconds, or None.")
        self._opened: Engine | None
        if dsn is None:
            file = None if path is None or path == ":memory:" else Path(path).expanduser()
            self._opened = Sqlite(file, timeout)
        elif missing := missing_driver():
            raise InputError(missing)
        else:
            from pytest_provbench.stores.builtin.opmprov.postgresql import Postgresql

            self._opened = Postgresql(dsn, schema, timeout)
            weakref.finalize(self, self._opened.close)  # Or a temporary schema would stay.

    @property
    def _engine(self) -> Engine:
        if self._opened is None:
            raise StoreError("the store is closed. Open it again.")
        return self._opened

    def load(self, file: str | PathLike[str], graph_id: str | None = None) -> str:
        """Store a trace in one transaction, and return its id.

        What was repaired or left out is told in warnings. An id that is stored already is refused.

        Args:
            file: Any trace that `provbench inspect` reads.
            graph_id: The id to store it under. By default it is the document's, or else the name of
                the file or of the crate's folder.
        """
        from pytest_provbench.opm.reading import read_with_own_ids  # Slow to import.

        graph, remarks = read_with_own_ids(Path(file).expanduser())
        for remark in remarks:
            warnings.warn(f"{file}: {remark}", stacklevel=2)
        try:
            return self.add(replace(graph, id=graph_id or graph.id))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None

    def add(self, graph: Graph) -> str:
        """Store `graph` in one transaction: all of it, or nothing. Returns its id."""
        shreds = shred(graph)
        _check_text(shreds)
        if not self._engine.insert(shreds):
            raise InputError(
                f"the graph {graph.id!r} is stored already. Remove it first, or use another id."
            )
        return graph.id

    def graph(self, graph_id: str, *, lineage_of: str | None = None) -> Graph:
        """Read a stored graph back.

        Args:
            graph_id: The id of a stored graph.
            lineage_of: The id of a node. Only that node is kept, with every node that its edges
                lead to in any number of steps, agents included, and the edges on the way.
        """
        if (graph := assemble(self._engine, graph_id)) is None:
            raise _not_stored(graph_id)
        if lineage_of is None:
            return graph
        if lineage_of not in graph.nodes:
            raise InputError(
                f"the graph {graph_id!r} has no node {lineage_of!r}. "
                "The tables Artifact, Process and Agent list its nodes."
            )
        return lineage(graph, lineage_of)

    def export(
        self, graph_id: str, file: str | PathLike[str], *, lineage_of: str | None = None
    ) -> None:
        """Write a stored graph to a file. What the format cannot hold is told in warnings.

        OPM XML is valid against the OPMX schema, and loses only control characters. An identifier
        that is no XML id gets one, and `load` restores the original from an annotation.

        PROV loses the graph's id and its own annotations, intervals, and the times of triggers and
        derivations. A process has one start and one end, whatever its agents. An identifier that is
        no IRI goes under `http://trace.invalid/`.

        Args:
            graph_id: The id of a stored graph.
            file: Its ending chooses the format: .xml or .opmx for OPM XML, and .ttl, .nt or .jsonld
                for PROV-O.
            lineage_of: The id of a node, to keep only that node and all that led to it.
        """
        from pytest_provbench.opm.writing import write_graph  # Slow to import.

        graph = self.graph(graph_id, lineage_of=lineage_of)
        for remark in write_graph(graph, Path(file).expanduser()):
            warnings.warn(f"{file}: {remark}", stacklevel=2)

    def remove(self, graph_id: str) -> None:
        """Delete the graph `graph_id` from every table, in one transaction."""
        if not self._engine.delete(graph_id):
            raise _not_stored(graph_id)

    def query(
        self, sql: str, parameters: Mapping[str, Any] | None = None, /, **more: Any
    ) -> Result:
        """Run one statement that only reads. PostgreSQL folds unquoted names to lower case.

        Args:
            sql: The statement, with its parameters written as `:name`.
            parameters: Their values, by name.
            **more: Further values, as keyword arguments.
        """
        try:
            return self._engine.select(sql, {**(parameters or {}), **more})
        except (OverflowError, UnicodeEncodeError) as error:
            raise InputError(f"the query cannot be sent: {error}. Check its parameters.") from None

    def size(self) -> int:
        """The bytes in its tables and indexes."""
        return self._engine.size()

    def version(self) -> str:
        """The engine's name and release."""
        return self._engine.version()

    def close(self) -> None:
        """Close the database. Leaving a `with` block does so too."""
        engine, self._opened = self._opened, None
        if engine:
            engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _not_stored(graph_id: str) -> InputError:
    return InputError(f"no graph {graph_id!r} is stored. The table OPMGraph lists them.")


def _check_text(shreds: Shreds) -> None:
    """PostgreSQL cannot hold these, and SQLite's functions would stop at a NUL."""
    for table, rows in shreds.items():
        text = "".join(cell for row in rows for cell in row if isinstance(cell, str))
        if "\0" in text or text.encode(errors="replace").decode() != text:
            raise InputError(f"a text for {table.name} holds a NUL or a lone surrogate. Remove it.")
