"""When two terms are the same value."""

import math
import re
import struct
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from pytest_provbench.answers.lexical_forms import (
    BOOLEANS,
    DURATION_SYNTAX,
    DURATION_TYPES,
    NUMBER_SYNTAX,
)
from pytest_provbench.answers.terms import (
    XSD,
    Term,
    is_blank,
    is_literal,
    is_triple_term,
    literal,
    map_leaves,
    split_literal,
)
from pytest_provbench.answers.triple_text import flat_text, triple_from_text
from pytest_provbench.support.errors import InputError, unknown_name

_NUMBER = "number "
_DATE_TIME = re.compile(
    r"(\d{4}-\d\d-\d\d)T(\d\d):([0-5]\d):([0-5]\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)?", re.ASCII
)
_PARTIAL_DATES = {"date", "time", "gYear", "gYearMonth", "gMonth", "gMonthDay", "gDay"}


@dataclass(frozen=True)
class Tolerance:
    """How a comparison differs from the default. Every report discloses a store's.

    Args:
        digits: Doubles and floats need agree in only this many significant digits.
        booleans_as_integers: Whether true equals 1, and false equals 0.
        text_only: Whether only the text of a term counts, for an adapter that reads CSV results.
        strict: Whether a number's datatype counts, so that the integer 2 is not the decimal 2.0.

    >>> Tolerance(digits=6).describe()
    ['doubles and floats are compared to 6 significant digits']
    """

    digits: int | None = None
    booleans_as_integers: bool = False
    text_only: bool = False
    strict: bool = False

    @classmethod
    def parse(cls, text: str) -> "Tolerance":
        """Read `text`: `exact`, `strict`, `digits:6` or `booleans-as-integers`, joined by `+`."""
        digits, booleans, strict = None, False, False
        for part in text.lower().split("+"):
            if part.startswith("digits:"):
                if not re.fullmatch(r"digits:([1-9]|1[0-7])", part):
                    raise InputError(f"tolerance {part!r}: give from 1 to 17 digits.")
                digits = int(part.removeprefix("digits:"))
            elif part == "booleans-as-integers":
                booleans = True
            elif part == "strict":
                strict = True
            elif part != "exact":
                known = ["exact", "strict", "digits:N", "booleans-as-integers"]
                raise unknown_name("tolerance", part, known)
        return cls(digits, booleans, strict=strict)

    def describe(self) -> list[str]:
        """A sentence for each way in which the comparison differs, for reports."""
        lines = []
        if self.digits:
            lines.append(f"doubles and floats are compared to {self.digits} significant digits")
        if self.booleans_as_integers:
            lines.append("the booleans true and false equal the integers 1 and 0")
        if self.text_only:
            lines.append("terms are compared by their text alone")
        elif self.strict:
            lines.append("numbers must have the right datatype as well as the right value")
        return lines


EXACT = Tolerance()


@lru_cache(maxsize=1 << 16)
def value_key(term: Term, tolerance: Tolerance = EXACT) -> str:
    """A text that two terms share exactly when they count as equal."""
    if tolerance.text_only:
        return _text_key(term)
    if is_triple_term(term):  # Its key is a triple term too, so that its blank nodes can be found.
        return map_leaves(term, lambda leaf: _key_in_triple(leaf, tolerance))
    if not is_literal(term):
        return term
    text, datatype, language = split_literal(term)
    kind = datatype.removeprefix(XSD) if datatype.startswith(XSD) else ""
    if (number := _number(text, kind)) is not None:
        digits = tolerance.digits if kind in ("double", "float") else None
        return _number_key(number, digits) + (f" {kind}" if tolerance.strict else "")
    if kind == "boolean" and text in BOOLEANS:
        truth = int(BOOLEANS[text])
        as_integer = tolerance.booleans_as_integers
        return value_key(literal(truth), tolerance) if as_integer else f"boolean {truth}"
    if kind in ("dateTime", "dateTimeStamp") and (instant := _instant(text)):
        return instant
    if kind in DURATION_TYPES and (duration := _duration(text)):
        return duration
    if kind == "time":
        text = re.sub(r"(\.\d*[1-9])0+(?!\d)|\.0+(?!\d)", r"\1", text)
    if kind in _PARTIAL_DATES:
        text = re.sub(r"[+-]00:00$", "Z", text)
    return f'"{datatype} {language or ""} {text}'


def _text_key(term: Term) -> str:
    text = flat_text(term)
    if is_triple_term(term) or text.startswith("<<"):
        triple = triple_from_text(text, lambda part: part if is_blank(part) else literal(part))
        if triple:
            return triple
    return term if is_blank(term) else f'"{text}'


def _key_in_triple(leaf: Term, tolerance: Tolerance) -> Term:
    key = value_key(leaf, tolerance)
    return leaf if key == leaf and not is_literal(leaf) else literal(key)


def number_of(term: Term) -> Decimal | None:
    """The value of a well-formed numeric literal, and None for any other term."""
    if not is_literal(term):
        return None
    text, datatype, _ = split_literal(term)
    return _number(text, datatype.removeprefix(XSD)) if datatype.startswith(XSD) else None


def _number(text: str, kind: str) -> Decimal | None:
    syntax = NUMBER_SYNTAX.get(kind)
    if syntax is None or not syntax.fullmatch(text):
        return None
    if kind == "float":
        return _shortest_single(float(text))
    return Decimal(repr(float(text))) if kind == "double" else Decimal(text)


def _shortest_single(number: float) -> Decimal:
    """The shortest decimal that names the same 32-bit float."""
    try:
        bits = struct.pack("<f", number)
    except OverflowError:
        return Decimal(math.copysign(math.inf, number))
    (single,) = struct.unpack("<f", bits)
    for digits in range(1, 9):
        with suppress(OverflowError):
            if struct.pack("<f", float(text := f"{single:.{digits}g}")) == bits:
                return Decimal(text)
    return Decimal(f"{single:.9g}")


def _number_key(number: Decimal, digits: int | None = None) -> str:
    precision = digits or max(len(number.as_tuple().digits), 1)
    return f"{_NUMBER}{number.normalize(Context(prec=precision)) if number else 0}"


def _duration(text: str) -> str | None:
    """A duration is a number of months and a number of seconds."""
    match = DURATION_SYNTAX.fullmatch(text) if len(text) < 1000 else None
    if not match:
        return None
    years, months, days, hours, minutes, seconds = (
        Fraction(part or 0) * (-1 if match[1] else 1) for part in match.groups()[1:]
    )
    return f"duration {years * 12 + months} {((days * 24 + hours) * 60 + minutes) * 60 + seconds}"


def _instant(text: str) -> str | None:
    match = _DATE_TIME.fullmatch(text)
    if not match:
        return None
    day, hours, minutes, seconds, fraction, zone = match.groups()
    fraction = (fraction or "").rstrip("0")
    if int(hours) > 23 and (hours, minutes, seconds, fraction) != ("24", "00", "00", ""):
        return None
    try:
        moment = datetime.fromisoformat(f"{day}T00:{minutes}:{seconds}{zone or ''}")
        moment += timedelta(hours=int(hours)) - (moment.utcoffset() or timedelta())
    except (ValueError, OverflowError):
        return None
    # A time without a zone is another value than any time with one.
    return f"time {moment.replace(tzinfo=None)}.{fraction} {'utc' if zone else 'local'}"
