"""Whether a store's term fits a cell of a solution, which may be open."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

from pytest_provbench.answers.blank_nodes import erase
from pytest_provbench.answers.compare import row_key
from pytest_provbench.answers.terms import XSD, Row, Term, blanks_in, is_literal, text_of
from pytest_provbench.answers.values import EXACT, Tolerance, number_of, value_key
from pytest_provbench.sparql.open_values import (
    AnyOrder,
    Joined,
    Now,
    NumberRange,
    OneOf,
    Uuid,
)
from pytest_provbench.sparql.solutions import OpenValue, Value

Cells: TypeAlias = tuple[Value, ...]
_STRING = f"^^<{XSD}string>"


@dataclass(frozen=True)
class AsText(OpenValue):
    """An open value as CSV shows it."""

    value: OpenValue

    @property
    def example(self) -> Term | None:
        return self.value.example

    @property
    def reason(self) -> str:
        return self.value.reason

    @property
    def is_exact(self) -> bool:
        return self.value.is_exact

    def admits(self, term: Term | None, tolerance: Tolerance) -> bool:
        as_text = replace(tolerance, text_only=True)
        return admits(self.value, term, tolerance) or admits(self.value, term, as_text)


def is_open(cell: Value) -> bool:
    return cell is not None and not isinstance(cell, str)


def examples(cells: Cells) -> Row:
    return tuple(c if c is None or isinstance(c, str) else c.example for c in cells)


def erased(cells: Cells) -> Cells:
    """With all blank nodes made alike."""
    return tuple(erase((c,))[0] if isinstance(c, str) and "_:" in c else c for c in cells)


def fits(cells: Cells, row: Row, tolerance: Tolerance) -> bool:
    return all(admits(cell, term, tolerance) for cell, term in zip(cells, row, strict=True))


def admits(cell: Value, term: Term | None, tolerance: Tolerance) -> bool:
    if cell is None or isinstance(cell, str):
        return cell == term or row_key((cell,), tolerance) == row_key((term,), tolerance)
    if cell.admits(term, tolerance):
        return True
    if term and blanks_in(term) and isinstance(cell, OneOf):  # A store has its own labels.
        return any(admits(option, term, tolerance) for option in cell.options)
    if tolerance.text_only and term in (None, '""'):
        return cell.admits('""' if term is None else None, tolerance)
    return False


def is_proven(cell: OpenValue, term: Term | None, tolerance: Tolerance) -> bool:
    """For a term that the cell admits: whether some right store gives it."""
    return cell.is_exact or admits(cell.example, term, tolerance)


def roughly(term: Term | None) -> object:
    """A hash key. Equal values share it, and so do most terms that fit the same open value."""
    if term is None or not is_literal(term):
        return row_key((term,), EXACT)[0]
    if (number := number_of(term)) is not None:
        return _rough_number(float(number))
    return value_key(term) if term.endswith(">") and not term.endswith(_STRING) else _letters(term)


def rough_forms(cell: Value) -> set[object] | None:
    """`roughly` of every term that the cell admits, if that is known."""
    if not isinstance(cell, OpenValue):
        return {roughly(cell)}
    if isinstance(cell, OneOf):
        forms = [rough_forms(option) for option in cell.options]
        return None if None in forms else set[object]().union(*filter(None, forms))
    if isinstance(cell, AnyOrder) and not cell.optional:
        return {roughly(cell.example)}
    if isinstance(cell, NumberRange):
        low, high = sorted((abs(cell.low), abs(cell.high)))
        if 1e-30 < low <= high < 1e30 and cell.high - cell.low < low / 20_000:
            ends = (float(cell.low), float(cell.high))
            return {_rough_number(end * slack) for end in ends for slack in (0.999999, 1.000001)}
    return None


def _rough_number(number: float) -> str:
    return f"{number or 0:.4g}"


def _letters(term: Term) -> str:
    return "".join(sorted(text_of(term)))


def is_unique(cell: OpenValue) -> bool:
    """Whether it holds a UUID, and so differs from every other value."""
    if isinstance(cell, AsText):
        return is_unique(cell.value)
    parts = cell.parts if isinstance(cell, Joined) else (cell,)
    return any(isinstance(part, Uuid) for part in parts)


def generated_fault(chosen: Iterable[tuple[OpenValue, Term | None]], tolerance: Tolerance) -> str:
    """What is wrong with the terms that a store gave for NOW, UUID and STRUUID, if anything."""
    moments: set[str] = set()
    by_term: dict[Term, OpenValue] = {}
    for cell, term in chosen:
        if term and isinstance(cell.value if isinstance(cell, AsText) else cell, Now):
            moments.add(value_key(term, tolerance))
        elif term and is_unique(cell) and by_term.setdefault(term, cell) != cell:
            return f"the UUID {text_of(term)} is not new each time"
    return "NOW() is not the same throughout the answer" if len(moments) > 1 else ""
