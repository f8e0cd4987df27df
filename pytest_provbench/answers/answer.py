"""What a store answered, and what it should have answered."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, Literal, Self, TypeAlias

from pytest_provbench.answers.terms import Row, Triple, literal

Form: TypeAlias = Literal["rows", "boolean", "graph"]
FORM_IN_WORDS = {"rows": "rows", "boolean": "true or false", "graph": "a graph"}


@dataclass(frozen=True)
class Answer:
    """What a store answered: a table of terms. An ASK result is one cell, a graph three columns.

    Args:
        variables: The names of the columns, without `?`.
        rows: Tuples of terms, as `iri` and `literal` write them. None is an unbound variable.
        form: `rows`, `boolean` or `graph`. `Answer.boolean` and `Answer.graph` set the last two.
        counters: What the store reports about the work it did. Recorded, never compared.

    >>> Answer(("name", "age"), [(literal("Ada"), None)]).rows
    [('"Ada"', None)]
    >>> Answer.boolean(True).is_true
    True
    """

    variables: tuple[str, ...]
    rows: Sequence[Row]
    form: Form = "rows"
    counters: Mapping[str, float] = field(default_factory=dict, compare=False)

    @classmethod
    def boolean(cls, value: bool) -> Self:
        """The answer to an ASK query, whose result is `value`."""
        return cls(("boolean",), [(literal(value),)], "boolean")

    @classmethod
    def graph(cls, triples: Iterable[Triple]) -> Self:
        """The answer to a CONSTRUCT or DESCRIBE query. Each of `triples` counts once."""
        return cls(("subject", "predicate", "object"), list(dict.fromkeys(triples)), "graph")

    @property
    def is_true(self) -> bool:
        """Whether this is the answer `true` to an ASK query."""
        return self == Answer.boolean(True)


@dataclass(frozen=True)
class Expected:
    """Every valid answer to one query. Make one with `rows`, `boolean` or `graph`.

    Args:
        answer: The rows before OFFSET and LIMIT are applied.
        ranks: A number for each row, if the rows are in order. Rows of equal rank are ties,
            which may stand in any order. With None, any order is right.
        offset: The query's OFFSET.
        limit: The query's LIMIT, or None.

    >>> names = [(literal("Bob"),), (literal("Ada"),)]
    >>> Expected.rows("name", names, order_by=lambda row: row[0], limit=1).answer.rows
    [('"Ada"',)]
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
        """The valid answers to a SELECT query.

        Args:
            variables: The names of the columns. They may be one text, as in `"effect cause"`.
            rows: All rows, before OFFSET and LIMIT are applied.
            order_by: Gives a row's sort key. Cells past the last variable are dropped after
                sorting, so that a row can carry a key that the query does not project.
            offset: The query's OFFSET.
            limit: The query's LIMIT, or None.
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
        """The valid answer to an ASK query, which is `value`."""
        return cls(Answer.boolean(value))

    @classmethod
    def graph(cls, triples: Iterable[Triple]) -> Self:
        """The valid answer to a CONSTRUCT or DESCRIBE query: `triples`, in any order."""
        return cls(Answer.graph(triples))

    @property
    def window(self) -> range:
        """The positions of the rows that OFFSET and LIMIT keep."""
        end = None if self.limit is None else self.offset + self.limit
        return range(len(self.answer.rows))[self.offset : end]


def first_valid(expected: Expected) -> Answer:
    """One valid answer: the rows that OFFSET and LIMIT keep, with ties in the order given."""
    rows = expected.answer.rows
    return replace(expected.answer, rows=[rows[place] for place in expected.window])


def in_columns(answer: Answer, variables: Sequence[str]) -> Sequence[Row]:
    """Its rows with these columns, matched by name. One that it lacks is unbound in all rows."""
    if answer.variables == tuple(variables):
        return answer.rows
    places = [answer.variables.index(v) if v in answer.variables else None for v in variables]
    return [tuple(None if i is None else row[i] for i in places) for row in answer.rows]
