"""The five ways to replace a template's literal in each instance.

A replacement keeps the datatype. It depends only on the seed, a hash of the original text and
the instance, so equal literals stay equal within a run, and any instance can be made alone.
"""

import hashlib
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import MISSING, asdict, dataclass, fields
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple, TypeAlias

from pytest_provbench.answers.terms import XSD, Term, literal, split_literal
from pytest_provbench.answers.values import number_of
from pytest_provbench.support.errors import InputError, unknown_name

_CENTURY = 36_525
_LONGEST_STRING = 10_000
_LETTERS = bytes(ord("a") + byte % 26 for byte in range(256))


class InstancePosition(NamedTuple):
    """Where an instance stands among those of its template."""

    number: int
    """From 0."""
    inputs: int
    """A rerun has the number of the instance that it repeats."""


Replacer: TypeAlias = Callable[[InstancePosition], str]


def hashed(*parts: object) -> int:
    """A number that depends on nothing but the parts."""
    return int.from_bytes(hashlib.blake2b(repr(parts).encode(), digest_size=16).digest())


def _random_bytes(seed: int, text: str, length: int) -> Callable[[InstancePosition], bytes]:
    key = hashed(seed, text).to_bytes(16)
    return lambda position: hashlib.shake_128(key + b"%d" % position.inputs).digest(length)


@dataclass(frozen=True)
class Policy(ABC):
    """How a literal is replaced in each instance."""

    name: ClassVar[str]

    @abstractmethod
    def replacer(self, text: str, seed: int) -> Replacer:
        """What takes the place of `text`, which is the first part of `split`."""

    def split(self, text: str) -> tuple[str, str]:
        """The part of a literal's text that is replaced, and the rest."""
        return text, ""

    def suits(self, term: Term) -> bool:
        """Whether every replacement is valid for the literal's datatype."""
        return _is_text(term)

    def settings(self) -> dict[str, Any]:
        return {"policy": self.name, **asdict(self)}


def _is_text(term: Term) -> bool:
    _, datatype, language = split_literal(term)
    return bool(language) or datatype == XSD + "string"


@dataclass(frozen=True)
class RandomNumber(Policy):
    """A number from `low` to `high`, with as many decimal places as the original."""

    name = "random-number"
    low: int
    high: int

    def __post_init__(self) -> None:
        if self.low > self.high:
            raise InputError(f"low = {self.low} is above high = {self.high}. Swap them.")

    def replacer(self, text: str, seed: int) -> Replacer:
        places = len(match[1]) if (match := re.fullmatch(r"[+-]?\d*\.(\d{1,9})", text)) else 0
        low, count = self.low * 10**places, (self.high - self.low) * 10**places + 1
        draw = _random_bytes(seed, text, 16)
        return lambda position: (
            f"{Decimal(low + int.from_bytes(draw(position)) % count).scaleb(-places):f}"
        )

    def suits(self, term: Term) -> bool:
        fits = max(-self.low, self.high) < 2**31
        kinds = ["integer", "long", "decimal", "double", "float"]
        if fits:
            kinds.append("int")
        numeric = split_literal(term).datatype in [XSD + kind for kind in kinds]
        return _is_text(term) or (numeric and number_of(term) is not None)


@dataclass(frozen=True)
class RandomString(Policy):
    """Lower-case letters, `length` of them."""

    name = "random-string"
    length: int = 12

    def __post_init__(self) -> None:
        if not 1 <= self.length <= _LONGEST_STRING:
            raise InputError(f"length = {self.length}: give from 1 to {_LONGEST_STRING:,}.")

    def replacer(self, text: str, seed: int) -> Replacer:
        draw = _random_bytes(seed, text, self.length)
        return lambda position: draw(position).translate(_LETTERS).decode()


@dataclass(frozen=True)
class Choice(Policy):
    """One of the list `among`, at random."""

    name = "choice"
    among: tuple[str, ...]

    def replacer(self, text: str, seed: int) -> Replacer:
        draw = _random_bytes(seed, text, 8)
        return lambda position: self.among[int.from_bytes(draw(position)) % len(self.among)]

    def suits(self, term: Term) -> bool:
        datatype = split_literal(term).datatype
        numbers = (number_of(literal(text, datatype)) for text in self.among)
        return _is_text(term) or None not in numbers


@dataclass(frozen=True)
class Numbered(Policy):
    """The original, a hyphen, and a running number."""

    name = "numbered"

    def replacer(self, text: str, seed: int) -> Replacer:
        return lambda position: f"{text}-{position.inputs + 1}"


@dataclass(frozen=True)
class ShiftTime(Policy):
    """A date that is `days` later in each instance, starting again after a century."""

    name = "shift-time"
    days: int = 1

    def split(self, text: str) -> tuple[str, str]:
        return text[:10], text[10:]

    def replacer(self, text: str, seed: int) -> Replacer:
        day = date.fromisoformat(text)
        return lambda position: str(day + timedelta(position.number * self.days % _CENTURY))

    def suits(self, term: Term) -> bool:
        text = self.split(split_literal(term).text)[0]
        try:
            return str(day := date.fromisoformat(text)) == text and day.year < 9899
        except ValueError:
            return False


POLICIES: Mapping[str, type[Policy]] = {
    kind.name: kind for kind in (RandomNumber, RandomString, Choice, Numbered, ShiftTime)
}
KEEP = "keep"


def read_policy(table: object) -> Policy | None:
    """From a table such as `{policy = "random-string", length = 8}`. None keeps the literal."""
    if not isinstance(table, dict) or not isinstance(table.get("policy"), str):
        raise InputError('write a table such as { policy = "random-string", length = 8 }.')
    arguments = dict(table)
    name = arguments.pop("policy").strip().lower()
    if name not in (*POLICIES, KEEP):
        raise unknown_name("policy", name, [*POLICIES, KEEP])
    known = fields(POLICIES[name]) if name != KEEP else ()
    for key, value in arguments.items():
        if key not in (names := [field.name for field in known]):
            raise unknown_name(f"key of {name}", key, names)
        if key == "among":
            if not (isinstance(value, list) and value and {*map(type, value)} <= {str, int, float}):
                raise InputError('among: give a list of texts or numbers, such as ["a", "b"].')
            if "" in value:
                raise InputError("among: an empty text cannot stand for a literal. Remove it.")
            arguments[key] = tuple(map(str, value))
        elif type(value) is not int or abs(value) > 10**15:
            raise InputError(f"{key} = {value!r}: give a whole number of at most 15 digits.")
    if absent := [f.name for f in known if f.default is MISSING and f.name not in arguments]:
        raise InputError(f"{name} needs {' and '.join(absent)}.")
    return POLICIES[name](**arguments) if name != KEEP else None
