"""What a test may do with its store directly."""

from collections.abc import Callable, Sequence, Set
from pathlib import Path
from typing import Protocol

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.stores.connection import T
from pytest_provbench.stores.contract import Store


class OpenStore(Protocol):
    """The store of a test, as `provbench.store`, for tests that bring their own data.

    Each call acts on whatever the store holds just then, and nothing that it returns is checked.
    A failure raises StoreError, and a store that hangs or crashes is started again.
    """

    @property
    def label(self) -> str:
        """Its name in test ids and reports."""

    @property
    def name(self) -> str:
        """The name of its adapter."""

    @property
    def version(self) -> str:
        """The version that its adapter reports."""

    @property
    def capabilities(self) -> Set[str]:
        """The names of what it can do."""

    @property
    def reasons(self) -> bool:
        """Whether it answers under RDFS or OWL 2 RL entailment."""

    @property
    def tolerance(self) -> Tolerance:
        """How loosely its answers are compared."""

    def query(self, query: Query) -> tuple[Answer, float]:
        """The answer to `query`, and the seconds that it took."""

    def parse(self, text: str) -> None:
        """Raise Rejected unless `text` is SPARQL. It is not run (the capability `parse`)."""

    def load(self, files: Sequence[Path]) -> float:
        """Add the data of `files`, and return the seconds that this took."""

    def clear(self) -> None:
        """Remove our data, in the quickest way."""

    def reset(self) -> None:
        """Remove our data, and make the store as new."""

    def restart(self) -> None:
        """Start a new store process on the same data (the capability `restart`)."""

    def count(self) -> int:
        """How many quads the named graphs that we loaded hold."""

    def size(self) -> int | None:
        """Bytes on disk, or None where that has no meaning."""

    def inconsistencies(self) -> Sequence[str]:
        """The contradictions in the data (the capability `reports-inconsistency`)."""

    def holds_any_quad(self) -> bool:
        """Once our own data is cleared, whether data of the user's is left."""

    def call(self, action: str, function: Callable[[Store], T]) -> T:
        """Apply `function` to the adapter, in the adapter's process. Errors name the `action`."""
