"""The contract of a dataset: it writes its files, and knows the right answers over them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench.questions.question import Case, Question

DEFAULT_SCALE = 50_000
DEFAULT_SEED = 0

Pieces = Callable[[], Iterable[bytes]]
"""Gives the bytes of one file, in pieces that end with a line."""


@dataclass(frozen=True)
class Written:
    """What `Dataset.write` wrote.

    Args:
        files: In loading order: N-Quads for SPARQL stores, OPM XML for SQL and XQuery stores.
        statements: How many statements the files hold.
        in_named_graphs: The exact number of distinct quads in named graphs, if it is known.
            A load is verified against it.
    """

    files: Sequence[Path]
    statements: int
    in_named_graphs: int | None = None


@dataclass(frozen=True)
class Stream:
    """The N-Quads that `Dataset.write` writes, made without a disk. Each line is a new statement.

    Args:
        files: In loading order, by their names without the suffix.
        graphs: Gives the IRIs of the named graphs, which hold every statement. None if all are
            in the default graph instead.
    """

    files: Mapping[str, Pieces]
    graphs: Callable[[], Iterable[str]] | None


class Dataset(ABC):
    """A description of data. Making one is cheap: nothing is generated before `write`.

    A subclass sets `name`, and implements `identity` and `write`.

    >>> class OneQuad(Dataset):
    ...     name = "one-quad"
    ...
    ...     def identity(self):
    ...         return {"quads": 1}
    ...
    ...     def write(self, folder):
    ...         file = folder / "data.nq"
    ...         file.write_text("<urn:s> <urn:p> <urn:o> <urn:g> .")
    ...         return Written([file], statements=1, in_named_graphs=1)
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     OneQuad().write(pathlib.Path(folder)).statements
    1
    """

    name: str
    """Its part of test ids, such as `opmv-50k`. Unique in its suite, and free of paths."""
    languages: Set[str] = frozenset({"sparql"})
    """It is run on the stores that speak one of these."""
    scale: int | None = None
    """The scale that it was made for. Reports draw growth curves over it."""
    vocabulary: str | None = None
    """The vocabulary of its provenance. Reports set the same data in several side by side."""
    disclosures: Sequence[str] = ()
    """What every report must say about results on this data."""
    reference_folder: Path | None = None
    """Where its committed answers are. Set only at the scale and seed that they are for."""
    question_names: Sequence[str] = ()
    """The names that `cases` accepts."""

    @abstractmethod
    def identity(self) -> Mapping[str, object]:
        """All that decides the bytes, apart from code. A Path counts by its content."""

    @abstractmethod
    def write(self, folder: Path) -> Written:
        """Write the files into `folder`, which is empty: the same bytes every time."""

    def stream(self) -> Stream | None:
        """The same bytes as `write` gives, so that a run on a preloaded store need write none."""
        return None

    def cases(self, question: str) -> Sequence[Case]:
        """The parameters and oracles of `question`, which is one of `question_names`."""
        raise KeyError(question)

    def load_checks(self, language: str) -> Sequence[Question]:
        """Questions in `language` that prove a load whole, where `in_named_graphs` cannot."""
        return ()

    def for_store(self, capabilities: Set[str]) -> "Dataset":
        """The variant for a store with `capabilities`, such as one with entailments written out."""
        return self
