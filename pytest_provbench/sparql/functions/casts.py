"""Casts (SPARQL 1.1 Query, 17.5), by the rules of XPath Functions and Operators."""

from fractions import Fraction

from pytest_provbench.answers.lexical_forms import DURATION_TYPES
from pytest_provbench.answers.terms import XSD
from pytest_provbench.sparql.functions.arithmetic import PRECISION, number_result
from pytest_provbench.sparql.functions.extensions import EXTENSION, optional
from pytest_provbench.sparql.open_values import one_of
from pytest_provbench.sparql.solutions import Value
from pytest_provbench.sparql.xsd.numbers import (
    DECIMAL,
    FLOAT,
    INTEGER,
    RANKS,
    Number,
    decimal_text,
    is_finite,
    number_term,
    number_text,
    promote,
    shortest_digits,
)
from pytest_provbench.sparql.xsd.operands import Operand, boolean, operand, string, type_name, typed
from pytest_provbench.sparql.xsd.times import (
    DAY,
    MOMENT_TYPES,
    Moment,
    duration_text,
    moment_text,
)

_STANDARD = ("string", "boolean", "integer", "decimal", "float", "double", "dateTime")
CASTS = {XSD + name: name for name in (*_STANDARD, *RANKS, *MOMENT_TYPES, *DURATION_TYPES)}
"""Also those to other types of XML Schema, which a store may lack."""


def cast(name: str, source: Operand) -> Value:
    result = _to_string(source) if name == "string" else _to_value(name, source)
    return result if name in _STANDARD else optional(result)


def _to_string(source: Operand) -> Value:
    match source.kind:
        case "string" | "iri":
            return string(source.text)
        case "boolean":
            return string(str(source.value).lower())
        case "number":
            return string(_number_string(source.value, source.rank))
        case "dateTime":
            return string(moment_text(source.value, "dateTime"))
        case "blank" | "triple":
            return None
        case "duration":
            canonical = duration_text(source.value, type_name(source.datatype))
            return one_of((string(canonical), string(source.text), None), EXTENSION)
    return optional(string(source.text))


def _number_string(number: Number, rank: int) -> str:
    if not isinstance(number, float):
        return decimal_text(number)
    if not number:
        return f"{number:.0f}"
    if promote(1e-6, rank) <= abs(number) < 1e6:
        return decimal_text(Fraction(shortest_digits(number, rank)))
    return number_text(number, rank)


def _to_value(name: str, source: Operand) -> Value:
    if source.kind == "string":
        source = operand(typed(source.text.strip(" \t\n\r"), name))
    if source.kind in ("number", "boolean"):
        if name == "boolean":
            return boolean(source.value and source.value == source.value)
        return _to_number(name, source) if name in RANKS else None
    if source.kind == name and name in MOMENT_TYPES:
        return source.term
    if source.kind == "dateTime" and name in MOMENT_TYPES:
        return typed(moment_text(source.value, name), name)
    if source.kind == "date" and name in MOMENT_TYPES - {"time"}:
        midnight = Moment(source.value.local // DAY * DAY, source.value.zone)
        return optional(typed(moment_text(midnight, name), name))
    if source.kind == "duration" and name in DURATION_TYPES:
        result = operand(typed(source.text, name))
        return result.term if result.kind == "duration" else None
    return None


def _to_number(name: str, source: Operand) -> Value:
    number, rank = source.value, RANKS[name]
    if rank >= FLOAT:
        return number_term(promote(number, rank), rank)
    if not is_finite(number):
        return None
    if name == "integer":
        return number_result(int(number), INTEGER)
    if rank == INTEGER:
        result = operand(typed(decimal_text(int(number)), name))
        return result.term if result.kind == "number" else None
    exact = number_result(Fraction(number), DECIMAL)
    if source.rank < FLOAT:
        return exact
    shortest = number_result(Fraction(shortest_digits(number, source.rank)), DECIMAL)
    return one_of((shortest, exact), PRECISION)
