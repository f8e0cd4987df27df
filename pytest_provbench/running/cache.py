"""Generates each dataset once. The cache survives a kill, and several runs can share it.

The reference evaluator keeps its answers in the same folder, one file each, under the same limit.
"""

import fcntl
import hashlib
import inspect
import json
import re
import shutil
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import BinaryIO

from pytest_provbench.questions.dataset import Dataset, Written
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import PACKAGE, cannot_write, folder_size, shipped
from pytest_provbench.support.progress import progress

DEFAULT_LIMIT = 10 * 10**9
_MANIFEST = "manifest.json"
_ENTRY = re.compile(r"(dataset|answers)-[0-9a-f]{32}")


@dataclass(frozen=True)
class Cached:
    written: Written
    digest: str
    """Of the files' bytes."""

    def reference(self, cache: Path) -> Reference:
        return Reference(self.written.files, cache, self.digest)


def digest_files(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        with file.open("rb") as data:
            digest.update(hashlib.file_digest(data, "sha256").digest())
    return digest.hexdigest()


def _digest_path(path: Path, pattern: str = "*") -> str:
    if not path.is_dir():
        return digest_files([path])
    files = sorted(f for f in path.rglob(pattern) if f.is_file() and f.suffix != ".pyc")
    return digest_files(files) + str([file.relative_to(path).as_posix() for file in files])


@cache
def _digest_code(module_file: Path) -> str:
    """The generator's own code and inputs, so that a changed generator never meets old data."""
    if not module_file.is_relative_to(PACKAGE):
        return digest_files(sorted(module_file.parent.glob("*.py")))
    folders = (module_file.parent, PACKAGE / "opm", PACKAGE / "questions", PACKAGE / "answers")
    return "".join(_digest_path(folder, "*.py") for folder in folders) + _digest_fixtures()


@cache
def _digest_fixtures() -> str:
    return _digest_path(shipped("fixtures"))


def _key(dataset: Dataset) -> str:
    def spell(value: object) -> object:
        if isinstance(value, Path):
            return _digest_path(value)
        return sorted(map(repr, value)) if isinstance(value, set | frozenset) else repr(value)

    kind = type(dataset)
    code = _digest_code(Path(inspect.getfile(kind.write)).resolve())
    try:
        identity = json.dumps(dict(dataset.identity()), sort_keys=True, default=spell)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}.") from None
    text = f"{kind.__qualname__} {identity} {code}"
    return f"dataset-{hashlib.sha256(text.encode()).hexdigest()[:32]}"


class DatasetCache:
    def __init__(self, folder: Path, limit: int = DEFAULT_LIMIT) -> None:
        self.folder, self.limit = folder.absolute(), limit
        self._in_use = ExitStack()

    def fetch(self, dataset: Dataset) -> Cached:
        """The dataset's files. No run removes them before `release`."""
        entry = self.folder / _key(dataset)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            fcntl.flock(self._in_use.enter_context(self._lock(entry, "use")), fcntl.LOCK_SH)
            with progress(f"generating {dataset.name}"), self._lock(entry, "write") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                cached = _read_entry(entry) or _write_entry(entry, dataset)
            entry.touch()
        except OSError as error:
            raise cannot_write(self.folder, error) from None
        self.trim(self.limit)
        return cached

    def release(self) -> None:
        self._in_use.close()

    def entries(self) -> dict[Path, int]:
        """Each entry's size, the longest unused first."""
        found = []
        for entry in self.folder.glob("*-*"):
            if _ENTRY.fullmatch(entry.name):
                with suppress(FileNotFoundError):
                    size = folder_size(entry) if entry.is_dir() else entry.stat().st_size
                    found.append((entry.stat().st_mtime, entry, size))
        return {entry: size for _, entry, size in sorted(found)}

    def trim(self, limit: int) -> None:
        """Remove entries that no run is using, until the rest fits."""
        sizes = self.entries()
        total = sum(sizes.values())
        for entry, size in sizes.items():
            if total <= limit and limit:
                return
            if not is_dataset(entry):
                entry.unlink(missing_ok=True)
                total -= size
                continue
            with self._lock(entry, "use") as lock, suppress(BlockingIOError):
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(entry, ignore_errors=True)
                total -= size

    @staticmethod
    def _lock(entry: Path, purpose: str) -> BinaryIO:
        return entry.with_suffix(f".{purpose}").open("ab")


def is_dataset(entry: Path) -> bool:
    """Any other entry holds the reference evaluator's answers to one query."""
    return entry.name.startswith("dataset-")


def _read_entry(entry: Path) -> Cached | None:
    """None unless the entry is whole: its manifest is written last, and lists the sizes."""
    try:
        manifest = json.loads((entry / _MANIFEST).read_bytes())
        files = {entry / "data" / name: size for name, size in manifest["files"].items()}
        if any(file.stat().st_size != size for file, size in files.items()):
            return None
        written = Written(list(files), manifest["statements"], manifest["in_named_graphs"])
        return Cached(written, manifest["digest"])
    except (OSError, ValueError, KeyError):
        return None


def _write_entry(entry: Path, dataset: Dataset) -> Cached:
    shutil.rmtree(entry, ignore_errors=True)
    (data := entry / "data").mkdir(parents=True)
    try:
        written = dataset.write(data)
        if outside := [file for file in written.files if not file.is_relative_to(data)]:
            raise InputError(f"{outside[0]}: write() must put its files in the folder it is given.")
        manifest = {
            "files": {str(file.relative_to(data)): file.stat().st_size for file in written.files},
            "statements": written.statements,
            "in_named_graphs": written.in_named_graphs,
            "digest": digest_files(written.files),
        }
        (entry / _MANIFEST).write_text(json.dumps(manifest), encoding="utf-8")
    except BaseException:
        shutil.rmtree(entry, ignore_errors=True)
        raise
    return Cached(written, str(manifest["digest"]))
