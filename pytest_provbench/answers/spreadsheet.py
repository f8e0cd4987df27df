"""The numbers and dates that a cell may stand for, in the ways that spreadsheets write them."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from typing import TypeAlias

Readings: TypeAlias = Mapping[str, str]
"""A cell's value in XSD's spelling, under each convention that could have written the cell."""

_SPACES = " \u00a0\u202f\u2009'’"
_NUMBERS = {
    convention: re.compile(
        rf"([+-]?)(\d*|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+"
        rf"|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})"  # As in India: 12,34,567.
        rf"(?:[{point}](\d+))?([eE][+-]?\d{{1,3}})?",
        re.ASCII,
    )
    for convention, point, group in (("decimal point", ".", ","), ("decimal comma", ",", "."))
}
_MONTHS = ("january", "february", "march", "april", "may", "june", "july", "august", "september",
           "october", "november", "december")  # fmt: skip
_MOMENT = re.compile(
    r"(?:[a-z]+day,? )?(\w{1,9})[-/. ]+(\w{1,9})[-/., ]+(\d{1,4})"
    r"(?:(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([ap]m)?"
    r" ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?",
    re.IGNORECASE,
)
_LONGEST = 100


def numbers_in(cell: str) -> Readings:
    """`1,5` is 1.5, while `1,500` is 1500 or 1.5."""
    text = cell.strip().replace("−", "-")
    if len(text) >= _LONGEST:
        return {}
    readings = {}
    for convention, pattern in _NUMBERS.items():
        if (match := pattern.fullmatch(text)) and (match[2] or match[3]):
            whole = re.sub(r"\D", "", match[2]) or "0"
            readings[convention] = f"{match[1]}{whole}.{match[3] or 0}{match[4] or ''}"
    return readings


def moments_in(cell: str, century: str | None = None) -> Readings:
    """A date, or a date and a time. A year of two digits is read only if `century` is given."""
    match = _MOMENT.fullmatch(cell.strip()) if len(cell) < _LONGEST else None
    if not match:
        return {}
    a, b, c, hours, minutes, seconds, fraction, half, zone = match.groups()
    orders = {"day first": (c, b, a), "month first": (c, a, b)}
    if len(a) == 4 and a.isdigit():
        orders = dict.fromkeys(orders, (a, b, c))
    elif "." in cell.strip()[:3] and b.isdigit():  # Nobody writes the month first with dots.
        del orders["month first"]
    time = ""
    if hours:
        hour = int(hours) % 12 + 12 * (half.lower() == "pm") if half else int(hours)
        time = f"T{hour:02}:{minutes}:{seconds or '00'}{f'.{fraction}' if fraction else ''}"
        if zone:
            time += "Z" if zone[0] not in "+-" else f"{zone[:3]}:{zone[3:].lstrip(':') or '00'}"
    readings = {}
    for convention, (year, month, day) in orders.items():
        year = century + year if century and len(year) == 2 else year
        names = (n for n, name in enumerate(_MONTHS, 1) if name.startswith(month.lower()))
        with suppress(ValueError):
            number = int(month) if month.isdigit() or len(month) < 3 else next(names, 0)
            if len(year) == 4:
                readings[convention] = f"{datetime(int(year), number, int(day)).date()}{time}"
    return readings


def conventions_of(cells: Iterable[Readings]) -> set[str]:
    """The spreadsheet conventions under which all of these cells could have been written."""
    possible = [set(readings) for readings in cells if readings]
    return set.intersection(*possible) if possible else set()


def only_reading(readings: Readings, conventions: set[str]) -> str | None:
    """A cell's value, if the cell itself or the conventions of its column leave only one."""
    values = {readings[name] for name in conventions.intersection(readings) or readings}
    return values.pop() if len(values) == 1 else None
