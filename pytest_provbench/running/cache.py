"""Generates each dataset once. The cache survives a kill, and several runs can share it.

The reference evaluator keeps its answers in the same folder, one file each, under the same limit.
"""

import fcntl
import hashlib
import inspect
import json
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import BinaryIO

from pytest_provbench.questions.dataset import Dataset, Stream, Written
from pytest_provbench.questions.identity import digest_files, digest_path, identity_as_json
from pytest_provbench.questions.manifest import (
    SUFFIX,
    FileFacts,
    Manifest,
    facts_of,
    read_manifest,
    settings_of,
)
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import PACKAGE, cannot_write, folder_size, shipped
from pytest_provbench.support.progress import progress

__all__ = ["DEFAULT_LIMIT", "Cached", "DatasetCache", "digest_files", "is_dataset"]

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


@cache
def _digest_code(module_file: Path) -> str:
    """The generator's own code and inputs, so that a changed generator never meets old data."""
    if not module_file.is_relative_to(PACKAGE):
        return digest_files(sorted(module_file.parent.glob("*.py")))
    folders = (module_file.parent, PACKAGE / "opm", PACKAGE / "questions", PACKAGE / "answers")
    return "".join(digest_path(folder, "*.py") for folder in folders) + _digest_fixtures()


@cache
def _digest_fixtures() -> str:
    return digest_path(shipped("fixtures"))


def _key(dataset: Dataset, content: str) -> str:
    kind = type(dataset)
    code = _digest_code(Path(inspect.getfile(kind.write)).resolve())
    text = f"{kind.__qualname__} {identity_as_json(dataset.identity())} {code} {content}"
    return f"dataset-{hashlib.sha256(text.encode()).hexdigest()[:32]}"


class DatasetCache:
    def __init__(self, folder: Path, limit: int = DEFAULT_LIMIT) -> None:
        self.folder, self.limit = folder.absolute(), limit
        self._in_use = ExitStack()

    def fetch(self, dataset: Dataset) -> Cached:
        """The dataset's files. No run removes them before `release`."""
        with self._entry(dataset, "files") as entry, progress(f"generating {dataset.name}"):
            return _read_entry(entry) or _write_entry(entry, dataset)

    def fetch_facts(self, dataset: Dataset, stream: Stream) -> Sequence[FileFacts]:
        """The facts about the dataset's files, which are generated but not kept."""
        with self._entry(dataset, "facts") as entry:
            path = entry / f"whole{SUFFIX}"
            with suppress(InputError):
                return list(read_manifest(path).files.values())
            files = facts_of(stream.files)
            Manifest(1, 1, dataset.scale, settings_of(dataset), files).save(path)
            return list(files.values())

    @contextmanager
    def _entry(self, dataset: Dataset, content: str) -> Iterator[Path]:
        """A folder that only we write to within the block."""
        entry = self.folder / _key(dataset, content)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            fcntl.flock(self._in_use.enter_context(self._lock(entry, "use")), fcntl.LOCK_SH)
            with self._lock(entry, "write") as lock:
                with progress(f"waiting for another run to generate {dataset.name}"):
                    fcntl.flock(lock, fcntl.LOCK_EX)
                yield entry
            entry.touch()
        except OSError as error:
            raise cannot_write(self.folder, error) from None
        self.trim(self.limit)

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
