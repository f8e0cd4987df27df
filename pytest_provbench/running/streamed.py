"""A dataset that a store holds already, and that this machine never writes to its disk."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pytest_provbench.answers.rdf import parse_nquads
from pytest_provbench.questions.dataset import Dataset, Stream, Written
from pytest_provbench.questions.identity import joined_digest
from pytest_provbench.questions.manifest import FileFacts
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.support.progress import progress

if TYPE_CHECKING:
    from pytest_provbench.sparql.engine import QuadIndex


@dataclass(frozen=True)
class Streamed:
    """It has the counts and the digest that the dataset's files would have."""

    stream: Stream
    files: Sequence[FileFacts]

    @property
    def written(self) -> Written:
        statements = sum(file.statements for file in self.files)
        return Written((), statements, statements if self.stream.graphs else None)

    @cached_property
    def digest(self) -> str:
        return joined_digest(bytes.fromhex(file.sha256) for file in self.files)

    def reference(self, cache: Path) -> Reference:
        return _StreamedReference(self.stream, cache, self.digest)


def stream_of(dataset: Dataset) -> Stream | None:
    """None also for a subclass that writes other bytes than the stream that it inherits."""
    members = map(vars, type(dataset).__mro__)
    nearest = next(own for own in members if "write" in own or "stream" in own)
    return dataset.stream() if "stream" in nearest else None


class _StreamedReference(Reference):
    """It generates the data into memory, and only for an answer that the cache lacks."""

    def __init__(self, stream: Stream, cache: Path, digest: str) -> None:
        super().__init__((), cache, digest)
        self._stream = stream

    @cached_property
    def data(self) -> "QuadIndex":
        from pytest_provbench.sparql.engine import QuadIndex

        data, files = QuadIndex(), self._stream.files
        with progress("generating files for the reference evaluator", len(files)) as state:
            for pieces in files.values():
                data.add(quad for piece in pieces() for quad in parse_nquads(piece))
                state.done += 1
            len(data)  # It sorts the statements when they are first needed.
        return data
