"""What the search needs of a store, and of an example of any kind."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol, TypeVar

from pytest_provbench import Answer, Expected, Query, Tolerance, Verdict
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.terms import Quad

T = TypeVar("T")
_VARYING = re.compile(r"""<\S*>|"[^"]*"|'[^']*'|\S*\d\S*""")
_WORDS_IN_A_SYMPTOM = 4
FUNCTION_ERROR = "function-error"
DETAILS = frozenset(
    {"no-value", "wrong-value", "value-for-error", "wrong-datatype", FUNCTION_ERROR}
)


class NoAnswer(Exception):
    def __init__(self, kind: Literal["error", "crash", "time-out", "slow"], message: str) -> None:
        super().__init__(message)
        self.kind = kind


class NotJudged(Exception):
    """The store does not offer this, or the oracle cannot tell whether its answer is right."""


class Target(Protocol):
    """The store under test. A request that it does not carry out raises NoAnswer or NotJudged."""

    @property
    def keeps_errors(self) -> bool:
        """Whether a value in place of a function's error is a fault, though 17.6 allows it."""

    @property
    def tolerance(self) -> Tolerance: ...
    def replace(self, quads: Sequence[Quad]) -> None: ...
    def replace_with_files(self, texts: Mapping[str, str]) -> None: ...
    def query(self, query: Query) -> Answer: ...
    def timed(self, query: Query) -> tuple[Answer, float]: ...
    def update(self, text: str) -> None: ...
    def restart(self) -> None: ...
    def reset(self) -> None: ...
    def query_file(self, file: Path) -> Path:
        """The vendor's own text for a query `file`, or else `file`."""


@dataclass(frozen=True)
class FailedRequest:
    """A request, and what the store got wrong about it."""

    query: Query
    expected: Expected | None
    """None where no single answer is at fault."""
    actual: Answer | NoAnswer
    verdict: Verdict | None = None
    steps: int = 0
    """How many updates and restarts came before the request."""
    detail: str = ""
    """One of `DETAILS`, or none."""
    is_exact: bool = True
    """Whether `expected` shows every valid answer."""

    @property
    def kind(self) -> str:
        return self.actual.kind if isinstance(self.actual, NoAnswer) else "wrong answer"

    @property
    def symptom(self) -> str:
        """The kind, and an error's first words, without what varies from case to case."""
        said = str(self.actual).partition("\n")[0] if self.kind == "error" else ""
        return f"{self.kind} {' '.join(_VARYING.sub(' ', said).split()[:_WORDS_IN_A_SYMPTOM])}"


@dataclass(frozen=True)
class Steps:
    """All that comes before the request that failed."""

    quads: Sequence[Quad] | None
    """None for what the store held already, and for `files`."""
    updates: Sequence[str | None] = ()
    """None is a restart."""
    after: Sequence[Quad] = ()
    """What the updates leave."""
    files: Mapping[str, str] = field(default_factory=dict)
    """The data of a store that takes no quads, by the names of its files."""
    language: str = "sparql"
    own_oracle: str = ""
    """What tells the right answer, if the reference evaluator does not."""
    related: Sequence[str] = ()
    """Queries that the one that failed is compared with."""


def ask(
    target: Target,
    query: Query,
    expected: Expected,
    comparison: Callable[[Expected, Answer, Tolerance], Verdict] = compare,
) -> FailedRequest | None:
    try:
        actual = target.query(query)
    except NoAnswer as error:
        return FailedRequest(query, expected, error)
    verdict = comparison(expected, actual, target.tolerance)
    return None if verdict.right else FailedRequest(query, expected, actual, verdict)


def update_or_restart(target: Target, update: str | None) -> None:
    """Carries out one of `Steps.updates`."""
    if update:
        target.update(update)
    else:
        target.restart()


class Example(ABC):
    """Data, and requests about it."""

    @property
    @abstractmethod
    def is_settled(self) -> bool:
        """Whether it is valid, and every conforming store must agree with the oracle on it."""

    @property
    @abstractmethod
    def feature(self) -> str:
        """The test that a fault in this example belongs to."""

    @property
    @abstractmethod
    def traits(self) -> frozenset[str]:
        """All that it uses. Once it is shrunk, they identify the cause of its fault."""

    @property
    @abstractmethod
    def size(self) -> tuple[int, ...]:
        """Shrinking takes only edits that lower it."""

    @property
    def cost(self) -> int:
        """How many examples of a budget it counts as."""
        return 1

    @property
    @abstractmethod
    def has_rows(self) -> bool:
        """Whether a store that returns nothing would fail it."""

    @abstractmethod
    def variants(self) -> Iterator["Example"]:
        """The examples that are one edit away, the largest edits first."""

    def value_variants(self) -> Iterator["Example"]:
        """Those that differ only in a value."""
        return iter(())

    def excerpts(self) -> Iterator["Example"]:
        """Parts of its work, each restated as an example of an earlier feature."""
        return iter(())

    @abstractmethod
    def check(self, target: Target) -> FailedRequest | None: ...

    @abstractmethod
    def steps(self, fault: FailedRequest) -> Steps: ...


def without_parts(items: tuple[T, ...], most: float = math.inf) -> Iterator[tuple[T, ...]]:
    """Without all, then without each half, each quarter, and so on, up to `most` parts."""
    width = len(items)
    while width and len(items) / width <= most:
        yield from (items[:i] + items[i + width :] for i in range(0, len(items), width))
        width //= 2
