"""OPMProv as a store under test. It loads OPM XML, and answers in plain literals."""

import sqlite3
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.terms import XSD, Term, literal, split_literal, text_of
from pytest_provbench.opm.opmx import read_opmx
from pytest_provbench.stores.builtin.opmprov.database import OPMProv, missing_driver
from pytest_provbench.stores.builtin.opmprov.engine import Result
from pytest_provbench.stores.contract import Store, StoreCrashed, StoreError, StoreTimeout
from pytest_provbench.stores.leftovers import Cleaned


class OPMProvStore(Store):
    """OPMProv: OPM in relational tables, on SQLite or, with dsn=, on PostgreSQL.

    SQLite runs in the process and keeps its plans. On PostgreSQL, a warm time includes planning and
    the round trip, and cold tests are skipped because we do not restart your server. Ids and
    reports then call the store `opmprov-postgresql`.

    The user needs `CREATE` on the database. A run writes only to a new schema, named `provbench_`
    and 15 hex digits, so runs may share a database. It drops the schema at the end, also after
    Ctrl-C, SIGTERM and SIGHUP. A killed run leaves it behind, and so does one whose server stays
    silent at the end for 10 s longer than the time-out. The same user's next run drops it, as does
    `provbench clean opmprov,dsn=…`. Both spare a schema that a run is using, or on which a view or
    a foreign key in another schema depends.

    The server cancels a query at the time-out. If it stays silent for two more seconds, we hang up,
    and the next query connects anew. The session runs with `jit = off`, and analyzes its tables
    whenever the graphs have doubled. A pooler must be in session mode.

    - `dsn`: a PostgreSQL URL or `key=value` pairs, as libpq reads them. It needs the extra
      `postgresql`. Percent-encode a password in a URL, or better use `PGPASSWORD` or `~/.pgpass`.
      No id, message or report shows it. Default: none, which means SQLite.
    """

    language = "sql"

    def __init__(self, dsn: str | None = None) -> None:
        self.dsn = dsn
        self.database: OPMProv | None = None
        self.arguments: dict[Term, str | int] = {}
        if dsn is None:
            self.capabilities, self.disposable = frozenset({"restart"}), True
            self.disclosures = ("warm times exclude parsing and planning, which SQLite caches",)
            return
        # The server cancels a query, and the schema must outlive that and be dropped after Ctrl-C.
        self.isolated = False
        if not self.missing():
            from pytest_provbench.stores.builtin.opmprov.connecting import read_dsn

            read_dsn(dsn)

    @classmethod
    def label_parts(cls, keys: Mapping[str, str]) -> Sequence[str]:
        return ["postgresql"] if "dsn" in keys else []

    def missing(self) -> str | None:
        return None if self.dsn is None else missing_driver()

    def version(self) -> str:
        if self.database:
            return self.database.version()
        return f"SQLite {sqlite3.sqlite_version}" if self.dsn is None else "PostgreSQL"

    def how_to_get(self, capability: str) -> str:
        if capability == "restart":
            return "We do not restart your PostgreSQL server. Leave out dsn= to run on SQLite."
        return "opmprov runs SQL, on one thread. Try --provbench-store=oxigraph."

    def open(self) -> None:
        path = self.folder / "opmprov.sqlite" if self.dsn is None else None
        self.database = OPMProv(path, dsn=self.dsn, timeout=self.timeout)

    def close(self) -> None:
        database, self.database = self.database, None
        if database:
            database.close()

    def remove_leftovers(self) -> Cleaned:
        if self.dsn is None:
            return Cleaned()
        from pytest_provbench.stores.builtin.opmprov.postgresql import remove_abandoned

        return remove_abandoned(self.dsn, self.timeout)

    @property
    def _opened(self) -> OPMProv:
        if not self.database:
            raise StoreCrashed("opmprov is not open")
        return self.database

    def load(self, files: Sequence[Path]) -> None:
        for file in files:
            self._opened.add(read_opmx(file).graph)

    def size(self) -> int:
        return self._opened.size()

    def prepare(self, query: Query) -> None:
        self.arguments |= {term: _argument(term) for term in query.parameters.values()}

    def query(self, query: Query) -> Result:
        parameters = {name: self.arguments[term] for name, term in query.parameters.items()}
        try:
            return self._opened.query(query.text, parameters)
        except StoreTimeout:
            raise StoreTimeout.after(self.timeout) from None

    def decode(self, result: Result) -> Answer:
        return Answer(result.columns, [tuple(map(_term, row)) for row in result])


def _argument(term: Term) -> str | int:
    whole = term.startswith('"') and split_literal(term).datatype == XSD + "integer"
    return int(text_of(term)) if whole else text_of(term)


def _term(cell: object) -> Term | None:
    if cell is None:
        return None
    if isinstance(cell, str | int | float | Decimal):
        return literal(cell)
    raise StoreError(f"the answer has a cell of type {type(cell).__name__}. Cast it to text.")
