"""The way to an adapter, which is the same in this process and in a child process."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeVar

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.stores.contract import Store

T = TypeVar("T")


@dataclass(frozen=True)
class Profile:
    """What a store says about itself once it is open."""

    version: str
    capabilities: frozenset[str]
    tolerance: Tolerance
    disclosures: tuple[str, ...]
    known_failures: tuple[Path, ...]
    query_texts: Path | None
    ways_to_get: dict[str, str]
    needs_warm_up: bool = False


class DecodesLater(ABC):
    """An adapter that is not `isolated`, and whose results may be decoded at any later time."""

    @abstractmethod
    def content_of(self, result: Any) -> tuple[bytes, str]:
        """The body and the headers. Results of one query that agree in these are decoded alike."""


class Connection(Protocol):
    def open(self) -> Profile: ...

    def run(self, queries: Sequence[Query]) -> tuple[list[Answer], list[float]]:
        """The answer to each query, and the seconds that each took."""

    def call(self, action: str, function: Callable[[Store], T], limit: float) -> tuple[T, float]:
        """The function's result for the adapter, and the seconds that it took.

        `action` names the call in errors. Only a child process can be held to `limit` seconds.
        """

    def close(self) -> None: ...
