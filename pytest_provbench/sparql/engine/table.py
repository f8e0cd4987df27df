"""A bag of solutions, held as columns of term ids."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from pytest_provbench.sparql.engine.arrays import Ints, Mask, filled, number_rows, unique

UNBOUND = 0
"""The id of no value. Terms have positive ids, and open values have negative ones."""

# How doubtful a row is. A row that needs two others has the greater of their levels, one that
# needs either has the smaller, and one that needs another's absence has ABSENT minus its level.
CERTAIN = 0
PRESENT_BY_DEFAULT = 1
ABSENT_BY_DEFAULT = 2
ABSENT = 3


@dataclass(slots=True)
class Bindings:
    """Neither a table nor its arrays are changed once it is made, so tables share arrays."""

    columns: dict[str, Ints]
    size: int
    doubt: Ints | None = None
    """The level of each row. None if all are certain."""

    @classmethod
    def unit(cls) -> Self:
        """The one solution that binds nothing."""
        return cls({}, 1)

    def column(self, variable: str) -> Ints:
        found = self.columns.get(variable)
        return filled(self.size, UNBOUND) if found is None else found

    def levels(self) -> Ints:
        return filled(self.size, CERTAIN) if self.doubt is None else self.doubt

    def has_doubt(self) -> bool:
        return self.doubt is not None and bool(self.doubt.any())

    def has_terms(self, variable: str) -> bool:
        """Whether every row binds the variable, and none to an open value."""
        column = self.columns.get(variable)
        return column is not None and (not self.size or bool(column.min() > UNBOUND))

    def take(self, rows: Ints) -> "Bindings":
        columns = {variable: column[rows] for variable, column in self.columns.items()}
        return Bindings(columns, len(rows), None if self.doubt is None else self.doubt[rows])

    def where(self, keep: Mask) -> "Bindings":
        rows = keep.nonzero()[0]
        return self if len(rows) == self.size else self.take(rows)

    def with_columns(self, columns: Mapping[str, Ints]) -> "Bindings":
        return Bindings({**self.columns, **columns}, self.size, self.doubt)

    def project(self, variables: Iterable[str]) -> "Bindings":
        columns = {v: self.columns[v] for v in variables if v in self.columns}
        return Bindings(columns, self.size, self.doubt)

    def without(self, *variables: str) -> "Bindings":
        return self.project(v for v in self.columns if v not in variables)

    def restrict(self, levels: Ints) -> "Bindings":
        """Makes each row at least as doubtful as its level, and drops the absent ones."""
        if self.doubt is not None:
            levels = np.maximum(levels, self.doubt)
        kept = Bindings(self.columns, self.size, levels).where(levels != ABSENT)
        return kept if kept.has_doubt() else Bindings(kept.columns, kept.size)

    def distinct_terms(self, variables: Iterable[str]) -> "Bindings":
        """The distinct rows of those among the variables that have terms throughout."""
        columns = {v: self.columns[v] for v in variables if self.has_terms(v)}
        if len(columns) == 1 and self.size > 1:
            [(variable, column)] = columns.items()
            ids = unique(column)
            return Bindings({variable: ids}, len(ids))
        table = Bindings(columns, self.size)
        if self.size <= 1:
            return table
        return table.take(number_rows(list(columns.values()), self.size)[0])


def concatenate(tables: Sequence[Bindings]) -> Bindings:
    variables = dict.fromkeys(variable for table in tables for variable in table.columns)
    tables = [table for table in tables if table.size]
    if not tables:
        return Bindings({variable: filled(0, UNBOUND) for variable in variables}, 0)
    if len(tables) == 1:
        return tables[0]
    columns = {v: np.concatenate([table.column(v) for table in tables]) for v in variables}
    doubt = None
    if any(table.doubt is not None for table in tables):
        doubt = np.concatenate([table.levels() for table in tables])
    return Bindings(columns, sum(table.size for table in tables), doubt)


def least_levels(levels: Ints | None, groups: Ints, count: int) -> Ints:
    """For each group of rows, how doubtful it is that it has any row."""
    least = filled(count, ABSENT)
    if levels is None:
        least[groups] = CERTAIN
    else:
        np.minimum.at(least, groups, levels)
    return least
