"""Finds a Java that is new enough for a store, and shortens the start of its JVM."""

import os
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pytest_provbench.stores.contract import StoreError
from pytest_provbench.stores.server import find_program, run_tool

_INSTALLED = ("usr/lib/jvm/*/bin/java", "Library/Java/JavaVirtualMachines/*/Contents/Home/bin/java")


@dataclass(frozen=True)
class Java:
    program: Path
    version: str

    @property
    def major(self) -> int:
        """8 for `1.8.0_392`, and 17 for `17.0.15`."""
        return int(re.split(r"\D", self.version.removeprefix("1."))[0])


class ClassArchive:
    """The classes that a program loads as it starts, which a JVM maps instead of reading them.

    That halves each restart. Classes that only a query needs are left out, so a cold time still
    includes loading them. A JVM ignores an archive that does not fit it.

    Args:
        java: The Java that runs the program.
        program: A path in the release's folder, after which the archive is named.
    """

    SECONDS_TO_MAKE = 300.0

    def __init__(self, java: Java, program: Path) -> None:
        self._file = program.with_name(f"{program.stem}-java-{java.version}.jsa")

    def options(self) -> list[str]:
        return [f"-XX:SharedArchiveFile={self._file}"] if self._file.exists() else []

    def make(self, start_and_stop: Callable[[Sequence[str], Path], None]) -> None:
        """`start_and_stop` is given options for the JVM, and an empty folder."""
        if self._file.exists():
            return
        # Some JVMs cannot write an archive. They only start more slowly.
        with (
            suppress(StoreError, FileNotFoundError),
            tempfile.TemporaryDirectory(dir=self._file.parent) as scratch,
        ):
            draft = Path(scratch, "draft.jsa")
            (folder := Path(scratch, "store")).mkdir()
            start_and_stop([f"-XX:ArchiveClassesAtExit={draft}"], folder)
            draft.rename(self._file)


def find_java(oldest: int, compiler: bool = False) -> Java | None:
    """The first that will do of: the one on the PATH, `JAVA_HOME`, and the system's others.

    Args:
        oldest: The lowest major version that will do.
        compiler: Whether it must be a JDK, as it must be to compile an adapter.
    """
    for program in _candidates():
        if compiler and not program.resolve().with_name("javac").exists():
            continue
        if (java := _identify(program)) and java.major >= oldest:
            return java
    return None


def missing_java(oldest: int, compiler: bool = False) -> str | None:
    """What to install, if `find_java` finds none."""
    if find_java(oldest, compiler):
        return None
    package = f"openjdk-{max(oldest, 17)}-{'jdk' if compiler else 'jre'}-headless"
    return (
        f"it needs {'a JDK of ' if compiler else ''}Java {oldest} or newer, and none was found. "
        f"Install one, as with apt install {package}, or set JAVA_HOME."
    )


def _candidates() -> Iterator[Path]:
    if on_path := find_program("java"):
        yield on_path
    if home := os.environ.get("JAVA_HOME"):
        yield Path(home, "bin", "java").absolute()
    for pattern in _INSTALLED:
        yield from sorted({program.resolve() for program in Path("/").glob(pattern)})


@cache
def _identify(program: Path) -> Java | None:
    try:
        said = run_tool([program, "-version"], limit=60)
    except StoreError:
        return None
    found = re.search(r'version "(\d[^"]*)"', said)
    return Java(program, found[1]) if found else None
