"""Joins two tables on `FILTER (?a = ?b)`, without making their cross product."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from pytest_provbench.sparql.engine.arrays import Ints, is_among, unique
from pytest_provbench.sparql.engine.evaluation import Evaluation
from pytest_provbench.sparql.engine.joins import join
from pytest_provbench.sparql.engine.magnitudes import (
    FLOAT,
    IRI,
    LOCAL_DATE,
    LOCAL_TIME,
    NUMBER,
    OTHER,
    TAGGED,
    TRIPLE,
    ZONED_TIME,
)
from pytest_provbench.sparql.engine.plan import Condition
from pytest_provbench.sparql.engine.table import Bindings, concatenate

_KEY = "#key"
_TIMES = (ZONED_TIME, LOCAL_TIME, LOCAL_DATE)


def find_equality(
    conditions: Iterable[Condition], left: Bindings, right: Bindings
) -> tuple[str, str] | None:
    """A variable that only the left table has, and one of the right that must equal it."""
    for condition in conditions:
        if not condition.equated:
            continue
        for one, other in (condition.equated, condition.equated[::-1]):
            is_apart = one not in right.columns and other not in left.columns
            if is_apart and left.has_terms(one) and right.has_terms(other):
                return one, other
    return None


def join_where_equal(
    left: Bindings, right: Bindings, equated: tuple[str, str], run: Evaluation
) -> Bindings:
    """Their join, less rows in which the two cannot be equal. The FILTER is still to be applied."""
    one, other = equated
    parts = _possible_pairs(unique(left.columns[one]), unique(right.columns[other]), equated, run)
    pairs = concatenate(list(parts))
    return join(join(left, pairs, run), right, run)


def _possible_pairs(
    left: Ints, right: Ints, equated: tuple[str, str], run: Evaluation
) -> Iterator[Bindings]:
    one, other = equated
    same = left[is_among(left, right)]
    yield Bindings({one: same, other: same}, len(same))
    for (kind, lefts), (other_kind, rights) in product(
        _by_kind(left, one, run).items(), _by_kind(right, other, run).items()
    ):
        if kind == other_kind and kind >= NUMBER:
            pairs = join(lefts, rights, run).without(_KEY)
        elif _may_be_equal(kind, other_kind):
            pairs = join(lefts.without(_KEY), rights.without(_KEY), run)
        else:
            continue
        yield pairs.where(pairs.columns[one] != pairs.columns[other])


def _may_be_equal(kind: int, other: int) -> bool:
    """Whether a store may find two different terms of these kinds equal."""
    if TRIPLE in (kind, other):
        return kind == other
    if min(kind, other) <= IRI or TAGGED in (kind, other):
        return False
    return OTHER in (kind, other) or (kind in _TIMES and other in _TIMES)


def _by_kind(ids: Ints, variable: str, run: Evaluation) -> dict[int, Bindings]:
    """Equal values of one kind have the same key. Numbers have it from their nearest float."""
    kinds, sizes = run.cells.measure(ids)
    kinds[kinds == FLOAT] = NUMBER
    with np.errstate(over="ignore"):
        rounded = sizes.astype(np.float32) + np.float32(0)
    keys = np.where(kinds == NUMBER, rounded.view(np.int32), sizes.clip(-1e15, 1e15) % 2**31)
    table = Bindings({variable: ids, _KEY: keys.astype(np.int32) & 0x7FFFFFFF | 1}, len(ids))
    return {kind: table.where(kinds == kind) for kind in unique(kinds).tolist()}
