"""Numbers: an integer is an int, a decimal a Fraction, and a float or a double a float."""

import math
import struct
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from pytest_provbench.answers.lexical_forms import INTEGER_RANGES, NUMBER_SYNTAX
from pytest_provbench.answers.terms import XSD, Term
from pytest_provbench.sparql.solutions import Undecided

Number: TypeAlias = int | Fraction | float

# A number's rank: an operator promotes its operands to the higher of theirs.
INTEGER, DECIMAL, FLOAT, DOUBLE = range(4)
TYPE_NAMES = ("integer", "decimal", "float", "double")
MAX_DIGITS = 4000
RANKS = dict.fromkeys(INTEGER_RANGES, INTEGER) | {name: r for r, name in enumerate(TYPE_NAMES)}

_SUFFIXES = tuple(f'"^^<{XSD}{name}>' for name in TYPE_NAMES)
_SINGLE = struct.Struct("<f")
_TOO_LONG = f"a number has more than {MAX_DIGITS} digits"


def read_number(text: str, type_name: str) -> Number | None:
    """None if the type has no such lexical form."""
    rank = RANKS[type_name]
    if not NUMBER_SYNTAX[type_name].fullmatch(text):
        return None
    if rank == DOUBLE:
        return float(text)
    if rank == FLOAT:
        double = float(text)
        return _single(double, Decimal(text) if 0 < abs(double) < math.inf else double)
    if len(text) > MAX_DIGITS:
        raise Undecided(_TOO_LONG)
    if rank == DECIMAL:
        whole, _, places = text.partition(".")
        return Fraction(int(whole + places), 10 ** len(places))
    low, high = INTEGER_RANGES[type_name]
    number = int(text)
    return number if low <= number <= high else None


def promote(number: Number, rank: int) -> Number:
    return number if rank < FLOAT else to_floating(number, rank)


def to_floating(number: Number, rank: int = DOUBLE) -> float:
    """The nearest float or double, which may be infinite."""
    try:
        double = float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
    return double if rank == DOUBLE else _single(double, number)


def _single(double: float, exact: Number | Decimal) -> float:
    if (double * 2.0 ** min(25 - math.frexp(double)[1], 200)) % 1 == 0 and exact != double:
        # The double may lie halfway between two floats, though the exact number does not.
        double = math.nextafter(double, math.inf if exact > double else -math.inf)
    try:
        return float(_SINGLE.unpack(_SINGLE.pack(double))[0])
    except OverflowError:
        return math.copysign(math.inf, double)


def is_finite(number: Number) -> bool:
    return not isinstance(number, float) or math.isfinite(number)


def decimal_places(number: int | Fraction) -> int | None:
    """How many digits follow the point. None if they never end."""
    rest = number.denominator
    twos = (rest & -rest).bit_length() - 1
    rest >>= twos
    fives = round(math.log(rest, 5))
    return max(twos, fives) if 5**fives == rest else None


def decimal_text(number: int | Fraction) -> str:
    """Without a needless point. Digits that never end are rounded, after at least 18."""
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > 3.3 * MAX_DIGITS:
        raise Undecided(_TOO_LONG)
    if number.denominator == 1:
        return str(number.numerator)
    places = decimal_places(number) or 17 + len(str(number.denominator // abs(number.numerator)))
    digits = str(Decimal(round(abs(number) * 10**places))).zfill(places + 1)
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def shortest_digits(number: float, rank: int) -> Decimal:
    """The shortest decimal that names this finite float or double."""
    if rank == FLOAT:
        for digits in range(1, 10):
            if to_floating(float(text := f"{number:.{digits}g}"), FLOAT) == number:
                return Decimal(text)
    return Decimal(repr(number))


def number_text(number: Number, rank: int) -> str:
    """The canonical form of XML Schema 1.0: `2`, `2.0` or `2.0E0`."""
    if rank < FLOAT:
        assert not isinstance(number, float)
        text = decimal_text(number)
        return text if rank == INTEGER or "." in text else text + ".0"
    double = to_floating(number, rank)
    if not math.isfinite(double):
        return repr(double).replace("inf", "INF").replace("nan", "NaN")
    if not double:
        return f"{double}E0"
    mantissa, _, exponent = f"{shortest_digits(double, rank):.17E}".partition("E")
    return f"{mantissa[:-16]}{mantissa[-16:].rstrip('0')}E{int(exponent)}"


def number_term(number: Number, rank: int = INTEGER) -> Term:
    return f'"{number_text(number, rank)}{_SUFFIXES[rank]}'
