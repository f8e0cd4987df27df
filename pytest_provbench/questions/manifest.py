"""A shard's manifest: enough about its files to prove a load without them.

It is a JSON object with the fields of `Manifest`, the `version` of the format, and a `checksum`:
the SHA-256 of all the rest, as JSON with sorted keys.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from pytest_provbench.questions.dataset import Dataset, Pieces, Stream
from pytest_provbench.questions.identity import identity_as_json
from pytest_provbench.questions.line_sampler import LineSampler
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, PACKAGE, read_text, write_text
from pytest_provbench.support.progress import progress
from pytest_provbench.support.workers import results_of

FORMAT_VERSION = 1
SUFFIX = ".manifest"
_PIECE_BYTES = 1 << 16
_LARGEST = 256 * MEGABYTE


@dataclass(frozen=True)
class FileFacts:
    sha256: str
    statements: int
    sample: Sequence[str]
    """Lines that a run reads back from the store."""
    written_as: str = ""
    """The file beside the manifest with these bytes. Empty if the data was laid out otherwise."""


@dataclass(frozen=True)
class Manifest:
    shard: int
    shards: int
    scale: int | None
    settings: Mapping[str, object]
    files: Mapping[str, FileFacts]
    """By their names in the dataset's `Stream`."""

    def save(self, path: Path) -> None:
        content = {"version": FORMAT_VERSION, **asdict(self)}
        write_text(path, json.dumps({**content, "checksum": _checksum(content)}, indent=1) + "\n")


def settings_of(dataset: Dataset) -> dict[str, object]:
    """Its identity without our own code, since a later release gives the same bytes."""
    identity = {
        key: value
        for key, value in dataset.identity().items()
        if not (isinstance(value, Path) and value.is_relative_to(PACKAGE))
    }
    return dict(json.loads(identity_as_json(identity)))


def write_manifest(
    folder: Path,
    dataset: Dataset,
    shard: tuple[int, int] = (1, 1),
    workers: int = 1,
    *,
    written: Sequence[Path] | None = None,
    stream: Stream | None = None,
) -> None:
    """Describe shard K of N in `folder`, if the dataset has a stream.

    `written` are the shard's files, if they have the names and the bytes of the stream's.
    Otherwise every Nth file of the stream is made again, by the dataset or by a quicker `stream`.
    """
    if not (stream := stream or dataset.stream()):
        return
    if written is None:
        files = facts_of(dict(list(stream.files.items())[shard[0] - 1 :: shard[1]]), workers)
    else:
        read = facts_of({file.stem: partial(pieces_of, file) for file in written}, workers)
        files = {file.stem: replace(read[file.stem], written_as=file.name) for file in written}
    manifest = Manifest(*shard, dataset.scale, settings_of(dataset), files)
    manifest.save(folder / f"shard-{shard[0]}-of-{shard[1]}{SUFFIX}")


def pieces_of(file: Path) -> Iterator[bytes]:
    with file.open("rb") as data:
        while piece := data.read(_PIECE_BYTES):
            yield piece + data.readline()


def facts_of(files: Mapping[str, Pieces], workers: int = 1) -> dict[str, FileFacts]:
    facts, names = {}, list(files)
    reading = results_of(lambda name: _facts(files[name](), name), names, workers)
    with reading as results, progress("counting the statements of files", len(names)) as state:
        for name, found in zip(names, results, strict=True):
            facts[name] = found
            state.done += 1
    return facts


def _facts(pieces: Iterable[bytes], seed: str) -> FileFacts:
    digest, statements, sampler = hashlib.sha256(), 0, LineSampler(seed)
    for piece in filter(None, pieces):
        digest.update(piece)
        statements += piece.count(b"\n")
        sampler.add(piece)
    return FileFacts(digest.hexdigest(), statements, sampler.sample())


def read_manifest(path: Path) -> Manifest:
    text = read_text(path, _LARGEST)
    damaged = InputError(
        f"{path}: damaged, or not a manifest. Copy it again from where provbench generate wrote it."
    )
    try:
        content = json.loads(text)
        version, checksum = content["version"], content.pop("checksum", None)
        if type(version) is int and version > FORMAT_VERSION:
            raise InputError(
                f"{path}: format version {version}, but this release reads {FORMAT_VERSION}. "
                "Upgrade."
            )
        if checksum != _checksum(content):
            raise damaged
        files = {name: FileFacts(**facts) for name, facts in content["files"].items()}
        shard, shards, scale = content["shard"], content["shards"], content["scale"]
        return Manifest(shard, shards, scale, content["settings"], files)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise damaged from None


def _checksum(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
