"""Where rows can stand under ORDER BY, whose order is only partial."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pytest_provbench.answers.terms import Term
from pytest_provbench.sparql.engine.arrays import (
    Ints,
    Mask,
    filled,
    number_keys,
    number_rows,
    pack,
)
from pytest_provbench.sparql.engine.budget import CALL
from pytest_provbench.sparql.engine.evaluation import Evaluation
from pytest_provbench.sparql.functions import order, sort_key
from pytest_provbench.sparql.solutions import OpenValue, Value
from pytest_provbench.sparql.xsd.operands import operand
from pytest_provbench.sparql.xsd.times import MOMENT_TYPES

_BEFORE = frozenset({-1})
_UNSURE_NEIGHBOURS = 32
_ALWAYS_ORDERED = ("unbound", "iri")


class Key(NamedTuple):
    ids: Ints
    is_descending: bool


def usual_order(keys: Sequence[Key], run: Evaluation) -> Ints:
    """The rows in one valid order, with open values where their examples belong."""
    ranks = []
    for ids, is_descending in keys:
        rank = _sort(run.cells.examples(ids) if run.cells.has_open_values else ids, run)[1]
        ranks.append(-rank if is_descending else rank)
    return np.lexsort(ranks[::-1])


def _sort(ids: Ints, run: Evaluation) -> tuple[Ints, Ints]:
    """The distinct ids in order, and the place of each row's id among them."""
    first, numbers = number_keys(ids)
    run.budget.spend(len(first) * CALL * 2)
    keys = [sort_key(run.cells.example(number)) for number in ids[first].tolist()]
    ordered = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int32)
    return ids[first[ordered]], ordered.argsort()[numbers]


def possible_places(keys: Sequence[Key], counts: Mask, run: Evaluation) -> tuple[Ints, Ints]:
    """The earliest and the latest place of each row.

    `counts` marks the rows that are sure to take a place of their own.
    """
    size = len(counts)
    before, after = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    ties = filled(size, 0)
    for ids, is_descending in keys:
        distinct, places = _sort(ids, run)
        low, high = (bound[places] for bound in _spans(distinct, run))
        if is_descending:
            low, high = len(distinct) - high, len(distinct) - low
        low, high, tie = pack(ties, low), pack(ties, high), pack(ties, filled(size, 0))
        ends, starts = np.sort(high[counts]), np.sort(low)
        before += ends.searchsorted(low) - ends.searchsorted(tie)
        after += starts.searchsorted(tie + (1 << 32)) - starts.searchsorted(high, "right")
        # Only rows with the same term are sure to be ordered by the next key.
        alone = np.where(ids < 0, np.arange(1, size + 1), 0)
        distinct, ties = number_rows([ties, ids, alone], size)
        if len(distinct) == size:
            break
    return before, size - 1 - after


def _spans(ordered: Ints, run: Evaluation) -> tuple[Ints, Ints]:
    """A span for each value. One surely precedes another if its span ends before theirs starts.

    The literals of the commonest family are ordered. Any other may stand anywhere among them.
    """
    values = run.cells.values(ordered)
    run.budget.spend(len(values) * CALL * 2)
    families = [_family(run.cells.example(number)) for number in ordered.tolist()]
    literals = [at for at, family in enumerate(families) if family[0] == "literal"]
    counts = Counter(families[at] for at in literals)
    commonest = counts.most_common(1)[0][0] if counts else ("",)
    low, high = np.arange(len(values)), np.arange(len(values))
    regular = []
    others: dict[str, list[int]] = {"literal": literals}
    for at, family in enumerate(families):
        if family == commonest or family[0] in _ALWAYS_ORDERED:
            regular.append(at)
        elif family[0] != "literal":
            others.setdefault(family[0], []).append(at)
    is_regular = np.zeros(len(values), dtype=bool)
    is_regular[regular] = True
    for places in filter(None, others.values()):
        odd = np.array(places)[~is_regular[places]]
        low[odd], high[odd] = places[0], places[-1]
    if (ordered < 0).any():
        low[~is_regular], high[~is_regular] = 0, len(values)
    elif commonest[-1] == "string" or not literals:
        return low, high
    _widen(values, regular, low, high)
    return low, high


def _family(term: Term | None) -> tuple[str, ...]:
    if term is None:
        return ("unbound",)
    found = operand(term)
    if found.kind in ("iri", "blank", "triple"):
        return (found.kind,)
    if found.kind in MOMENT_TYPES and found.value.zone is None:
        return "literal", found.kind, "without a zone"
    return "literal", "NaN" if found.value != found.value else found.kind


def _widen(values: Sequence[Value], regular: list[int], low: Ints, high: Ints) -> None:
    """Stretches each span over the neighbours that its value is not sure to be apart from."""
    reach = _UNSURE_NEIGHBOURS
    for index, at in enumerate(regular):
        value = values[at]
        is_open = isinstance(value, OpenValue)
        for other in regular[index + 1 : index + 1 + reach]:
            if order(value, values[other]) == _BEFORE:
                break
            high[at] = other
        else:
            if is_open or index + 1 + reach < len(regular):
                high[at] = len(values)
                # Values without any order, such as random ones, would each take all the tries.
                reach = max(reach - 1, 1)
        if is_open:
            for other in reversed(regular[max(index - reach, 0) : index]):
                if order(values[other], value) == _BEFORE:
                    break
                low[at] = other
            else:
                low[at] = 0
