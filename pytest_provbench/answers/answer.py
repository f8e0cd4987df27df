"""What a store answered, and what it should have answered."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Literal, Self, TypeAlias

from pytest_provbench.answers.terms import Row, Triple, literal

Form: TypeAlias = Literal["rows", "boolean", "graph"]
FORM_IN_WORDS = {"rows": "rows", "boolean": "true or false", "graph": "a graph"}


@dataclass(frozen=True)
class Answer:
    """A table of terms. An ASK result is one cell, and a graph is three columns."""

    variables: tuple[str, ...]
    rows: Sequence[Row]
    form: Form = "rows"
    counters: Mapping[str, float] = field(default_factory=dict, compare=False)
    """What the store reports about the work it did. Recorded, never compared."""

    @classmethod
    def boolean(cls, value: bool) -> Self:
        return cls(("boolean",), [(literal(value),)], "boolean")

    @classmethod
    def graph(cls, triples: Iterable[Triple]) -> Self:
        return cls(("subject", "predicate", "object"), list(dict.fromkeys(triples)), "graph")

    @property
    def is_true(self) -> bool:
        return self == Answer.boolean(True)


@dataclass(frozen=True)
class Expected:
    """Every valid answer to one query.

    `answer` holds the rows before OFFSET and LIMIT. Without `ranks` any order is right. With
    them the rows are in order, and rows of equal rank are ties, which may stand in any order.
    """

    answer: Answer
    ranks: Sequence[int] | None = None
    offset: int = 0
    limit: int | None = None

    @classmethod
    def rows(
        cls,
        variables: str | Sequence[str],
        rows: Iterable[Row],
        *,
        order_by: Callable[[Any], Any] | None = None,
        offset: int = 0,
        limit: int | None = None,
    ) -> Self:
        """A SELECT answer. `variables` may be one text, as in `"effect cause"`.

        `order_by` gives a row's sort key. Cells past the last variable are dropped afterwards,
        so that a row can carry a key that the query does not project.
        """
        names = tuple(variables.split() if isinstance(variables, str) else variables)
        if order_by is None:
            return cls(Answer(names, list(rows)), None, offset, limit)
        kept: list[Row] = []
        ranks: list[int] = []
        for rank, (_, ties) in enumerate(groupby(sorted(rows, key=order_by), order_by)):
            if limit is not None and len(kept) >= offset + limit:
                break
            kept += (row[: len(names)] for row in ties)
            ranks += [rank] * (len(kept) - len(ranks))
        return cls(Answer(names, kept), ranks, offset, limit)

    @classmethod
    def boolean(cls, value: bool) -> Self:
        return cls(Answer.boolean(value))

    @classmethod
    def graph(cls, triples: Iterable[Triple]) -> Self:
        return cls(Answer.graph(triples))

    @property
    def window(self) -> range:
        """The positions of the rows that OFFSET and LIMIT keep."""
        end = None if self.limit is None else self.offset + self.limit
        return range(len(self.answer.rows))[self.offset : end]
