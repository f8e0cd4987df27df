"""The order of ORDER BY. It is partial: SPARQL does not say whether 1 comes before "a"."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from pytest_provbench.answers.terms import (
    XSD,
    Row,
    Term,
    is_blank,
    is_iri,
    is_literal,
    split_literal,
    text_of,
)
from pytest_provbench.answers.values import number_of, value_key

Keys: TypeAlias = Sequence[tuple[int, bool]]
"""For each sort key, its column and whether it descends."""


class Position(NamedTuple):
    kind: int
    """Unbound, then blank nodes, IRIs, literals, and triple terms."""
    family: str
    """Within a kind, only terms of one family have an order."""
    value: Any


def position(term: Term | None) -> Position:
    if term is None:
        return Position(0, "", 0)
    if is_blank(term):
        return Position(1, term, 0)
    if not is_literal(term):
        return Position(2, "", text_of(term)) if is_iri(term) else Position(4, value_key(term), 0)
    number, key = number_of(term), value_key(term)
    text, datatype, language = split_literal(term)
    if number is not None and not number.is_nan():
        return Position(3, "number", number)
    if key.startswith("boolean "):
        return Position(3, "boolean", key)
    if instant := re.fullmatch(r"time (.*)\.(\d*) (\w+)", key):
        return Position(3, instant[3], (instant[1], Decimal(f"0.{instant[2]}0")))
    # SPARQL does not order two texts of one language, or two dates, but every user expects it.
    if language or datatype == XSD + "string":
        return Position(3, f"@{language}", text)
    if datatype == XSD + "date" and (date := re.fullmatch(r"(\d{4}-\d\d-\d\d)(.*)", text)):
        return Position(3, f"date{date[2]}", date[1])
    return Position(3, key, 0)


def first_out_of_order(rows: Sequence[Row], keys: Keys) -> int | None:
    """The place of the first row that must stand before an earlier one."""
    # For each run of equal keys so far: the last kind, and the last value of each family.
    kinds: dict[tuple[Position, ...], int] = {}
    values: dict[tuple[tuple[Position, ...], int, str], Any] = {}
    for place, row in enumerate(rows):
        equal: tuple[Position, ...] = ()
        for column, descending in keys:
            kind, family, value = at = position(row[column])
            last = kinds.get(equal, kind), values.get((equal, kind, family), value)
            smaller, larger = ((kind, value), last) if descending else (last, (kind, value))
            if smaller > larger:
                return place
            kinds[equal], values[equal, kind, family] = kind, value
            equal += (at,)
    return None


def ties(rows: Sequence[Row], keys: Keys) -> Iterator[tuple[Sequence[Row], bool]]:
    """Cuts sorted rows wherever all before the cut must precede all after it.

    With each run comes whether its rows are equal in every key, and not just without an order.
    """
    if not keys or len(rows) == 1:
        yield rows, True
        return
    placed = [(position(row[keys[0][0]]), row) for row in rows]
    for _, group in groupby(placed, lambda pair: pair[0].kind):
        of_kind = list(group)
        if len({at.family for at, _ in of_kind}) > 1:
            yield [row for _, row in of_kind], False
        else:
            for _, equal in groupby(of_kind, lambda pair: pair[0].value):
                yield from ties([row for _, row in equal], keys[1:])
