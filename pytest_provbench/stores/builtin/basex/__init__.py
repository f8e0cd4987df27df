"""BaseX, started on loopback with its home in a temporary folder."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.stores.builtin.basex.session import Session, users_file
from pytest_provbench.stores.contract import Store, StoreError
from pytest_provbench.stores.known_failures import shipped_known_failures
from pytest_provbench.stores.server import LOOPBACK, Server, find_program
from pytest_provbench.stores.xquery import external_variables, read_table
from pytest_provbench.support.files import folder_size, write_text

_DATABASE = "provbench"
# Relative paths, because the folder's own name may need escapes.
_CONFIGURATION = f"DBPATH = data\nREPOPATH = repo\nSERVERHOST = {LOOPBACK}\nLOG = false\n"
_CONFIGURATION += "TIMEOUT = 0\nKEEPALIVE = 0\n"
_OPTIONS = (
    "SERIALIZER method=json,indent=no",
    "UPDINDEX true",  # Or one more document would make the attribute index useless.
    "TEXTINDEX false",
    "XINCLUDE false",
    "DTD false",
)


class BaseX(Store):
    """BaseX, started and stopped for you: XQuery over OPMX.

    Install it with `apt install basex`. It is tested with 9.7.2. The server gets a random password,
    and its home is a temporary folder, so an installation of your own is not touched.

    It keeps white space, builds no text index, and finds a graph through its attribute index, which
    it updates with each document. A round's time includes compiling the query, writing the result
    as JSON, and the exchanges over loopback. Each cold test starts a new JVM, and `-m "not cold"`
    leaves those out.

    - `binary`: the server's program. Default: `basexserver`.
    """

    language = "xquery"
    capabilities = frozenset({"restart"})
    disposable = True

    def __init__(self, binary: str = "basexserver") -> None:
        self._binary = binary
        self._version = "unknown version"
        self._server: Server | None = None
        self._session: Session | None = None
        self.known_failures = shipped_known_failures("basex")

    def missing(self) -> str | None:
        if find_program(self._binary):
            return None
        return f"{self._binary} is not a program here. Run apt install basex, or give binary=PATH."

    def version(self) -> str:
        return self._version

    def how_to_get(self, capability: str) -> str:
        return "BaseX has no setting for it."

    def open(self) -> None:
        password = secrets.token_hex(16)
        write_text(self.folder / ".basexhome", "")
        write_text(self.folder / ".basex", _CONFIGURATION)
        write_text(self.folder / "data" / "users.xml", users_file(password))
        program = find_program(self._binary) or self._binary
        self._server = Server(
            "BaseX",
            lambda port: [program, f"-n{LOOPBACK}", f"-p{port}"],
            "Server was started",
            cwd=self.folder,
            env=os.environ | {"HOME": str(self.folder)},
        )
        self._server.start()
        self._session = Session(self._server.ports[0], password)
        with self._connected() as session:
            self._version = session.command("XQUERY string(db:system()//version)")
            if re.match(r"[1-9]\.", self._version):
                session.command("SET CHOP false")  # Later versions keep white space unasked.
            for option in _OPTIONS:
                session.command(f"SET {option}")
            session.command(f"CHECK {_DATABASE}")

    def close(self) -> None:
        if self._session:
            self._session.close()
        if self._server:
            self._server.stop()  # Each load was flushed, so there is nothing to wait for.

    def clear(self) -> None:
        with self._connected() as session:
            session.command(f"CREATE DB {_DATABASE}")

    def load(self, files: Sequence[Path]) -> None:
        """BaseX takes a whole folder in one command, so the files are linked into one."""
        (incoming := self.folder / "incoming").mkdir(exist_ok=True)
        try:
            for number, file in enumerate(files):
                (incoming / f"{number:09}-{file.stem}.xml").symlink_to(file.absolute())
            with self._connected() as session:
                empty = session.query("empty(collection())", {}) == b"true"
                session.command(f"CREATE DB {_DATABASE} incoming" if empty else "ADD incoming")
                session.command("FLUSH")
        finally:
            shutil.rmtree(incoming)

    def query(self, query: Query) -> bytes:
        with self._connected() as session:
            return session.query(query.text, external_variables(query))

    def decode(self, result: bytes) -> Answer:
        return read_table(result)

    def size(self) -> int:
        return folder_size(self.folder / "data" / _DATABASE)

    @contextmanager
    def _connected(self) -> Iterator[Session]:
        assert self._server
        assert self._session
        try:
            yield self._session
        except ConnectionError as error:
            self._server.check(wait=1.0)
            raise StoreError(f"the connection to BaseX was lost: {error}") from None


STORE = BaseX
