"""An engine from Maven behind an adapter in Java, which `provbench install` compiles."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from pytest_provbench.stores.builtin.command.engine_process import EngineProcess
from pytest_provbench.stores.builtin.command.replies import PROTOCOL
from pytest_provbench.stores.builtin.command.store import JsonLinesStore
from pytest_provbench.stores.contract import StoreError
from pytest_provbench.stores.installation import MavenRelease
from pytest_provbench.stores.java import ClassArchive, Java, find_java, missing_java
from pytest_provbench.stores.server import Command, run_tool
from pytest_provbench.support.errors import InputError

_OLDEST_JAVA = 17


class JavaAdapterStore(JsonLinesStore):
    """`source` has the class `Adapter`, which extends `JsonLines` and takes `arguments`."""

    disposable = True
    needs_warm_up = True

    def __init__(self, release: MavenRelease, source: Path, arguments: Sequence[str] = ()) -> None:
        self.release, self._version, self._arguments = release, release.version, arguments
        self._sources = [source, Path(__file__).with_name("JsonLines.java")]
        digest = hashlib.sha256(b"".join(file.read_bytes() for file in self._sources)).hexdigest()
        self._jar = release.folder / f"adapter-{digest[:8]}.jar"

    def missing(self) -> str | None:
        cause = self.release.missing() or missing_java(_OLDEST_JAVA, compiler=True)
        if cause or self._jar.exists():
            return cause
        return f"its adapter is not compiled. Run provbench install {self.release.spec}"

    def finish_install(self) -> None:
        if not (java := find_java(_OLDEST_JAVA, compiler=True)):
            return
        if not self._jar.exists():
            self._compile(java)
        ClassArchive(java, self._jar).make(self._start_and_stop)

    def start(self) -> EngineProcess:
        return EngineProcess(self._command(ClassArchive(self._java(), self._jar).options()))

    def _java(self) -> Java:
        if not (java := find_java(_OLDEST_JAVA, compiler=True)):
            raise StoreError(self.missing())
        return java

    def _command(self, options: Sequence[str]) -> Command:
        logging = ["-Xlog:disable", "-Xlog:all=warning:stderr"]
        program = ["-cp", f"{self._jar}:{self.release.class_path}", "Adapter", *self._arguments]
        return [self._java().program, *logging, *options, *program]

    def _compile(self, java: Java) -> None:
        with tempfile.TemporaryDirectory(dir=self.release.folder) as scratch:
            classes, javac = Path(scratch, "classes"), java.program.resolve().with_name("javac")
            options = [f"--release={_OLDEST_JAVA}", "-proc:none", "-cp", self.release.class_path]
            try:
                run_tool([javac, *options, "-d", classes, *self._sources])
            except StoreError as error:
                raise InputError(
                    f"{self.release.spec}: our adapter does not compile with this release. "
                    f"Choose another version.\n{error}"
                ) from None
            Path(shutil.make_archive(str(classes), "zip", classes)).rename(self._jar)

    def _start_and_stop(self, options: Sequence[str], folder: Path) -> None:
        hello = {"id": 1, "command": "hello", "protocol": PROTOCOL, "folder": str(folder)}
        requests = "".join(f"{json.dumps(r)}\n" for r in (hello, {"id": 2, "command": "stop"}))
        run_tool(self._command(options), feed=requests, limit=ClassArchive.SECONDS_TO_MAKE)
