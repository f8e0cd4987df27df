"""Effective boolean values, and the forms that survive an error: `||`, `&&`, IF and COALESCE."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from pytest_provbench.sparql.open_values import (
    Now,
    NumberRange,
    OneOf,
    OpenText,
    Unknown,
    is_exact,
    one_of,
    options_of,
)
from pytest_provbench.sparql.solutions import OpenValue, Value
from pytest_provbench.sparql.xsd.numbers import RANKS
from pytest_provbench.sparql.xsd.operands import FALSE, TRUE, boolean, operand, type_name

_VERSIONS_DIFFER = "SPARQL 1.1 gives this term a boolean value, and 1.2 does not"
_NEGATION: dict[Value, Value] = {TRUE: FALSE, FALSE: TRUE, None: None}


class Truth(NamedTuple):
    """Whether a FILTER keeps a row."""

    possible: frozenset[bool]
    by_default: bool
    is_exact: bool


_KEPT, _DROPPED = Truth(frozenset({True}), True, True), Truth(frozenset({False}), False, True)


def truth(value: Value) -> Truth:
    result = effective_boolean(value)
    if not isinstance(result, OpenValue):
        return _KEPT if result == TRUE else _DROPPED
    possible = frozenset(option == TRUE for option in options_of(result))
    return Truth(possible, result.example == TRUE, result.is_exact or len(possible) == 1)


def effective_boolean(value: Value) -> Value:
    """True, false, an error, or a OneOf of these."""
    if isinstance(value, OpenValue):
        return _open_boolean(value)
    if value is None or value in (TRUE, FALSE):
        return value
    found = operand(value)
    if found.kind in ("boolean", "string", "number"):
        return boolean(found.value and found.value == found.value)
    if found.kind == "tagged":
        return one_of((None, boolean(found.text)), _VERSIONS_DIFFER)
    if found.kind == "invalid" and type_name(found.datatype) in (*RANKS, "boolean"):
        return one_of((None, FALSE), _VERSIONS_DIFFER)
    return None


def _open_boolean(value: OpenValue) -> Value:
    if isinstance(value, OneOf):
        return one_of(map(effective_boolean, value.options), value.reason, value.exact)
    found = [effective_boolean(value.example)]
    if isinstance(value, NumberRange):
        found += [TRUE, boolean(not value.low <= 0 <= value.high)]
    elif isinstance(value, OpenText):
        if operand(value.usual).kind == "string":
            found += map(boolean, value.lengths)
    elif not isinstance(value, Now):
        found += [TRUE, FALSE, None]
    return one_of(found, value.reason, value.is_exact)


def reason_of(values: Sequence[Value]) -> str:
    return next((value.reason for value in values if isinstance(value, OpenValue)), "")


def negate(value: Value) -> Value:
    result = effective_boolean(value)
    if isinstance(result, OneOf):
        return one_of([_NEGATION[o] for o in result.options], result.reason, result.exact)
    return _NEGATION[result]


def connect(decisive: str, arguments: Sequence[Value]) -> Value:
    """`||` if true is decisive, and `&&` if false is."""

    def definite(a: Value, b: Value) -> Value:
        return decisive if decisive in (a, b) else a and b

    def both(a: Value, b: Value) -> Value:
        if not isinstance(a, OpenValue) and not isinstance(b, OpenValue):
            return definite(a, b)
        results = [definite(x, y) for x in options_of(a) for y in options_of(b)]
        return one_of(results, reason_of((a, b)), is_exact(a) and is_exact(b))

    return reduce(both, map(effective_boolean, arguments), _NEGATION[decisive])


def if_then_else(arguments: Sequence[Value]) -> Value:
    condition = effective_boolean(arguments[0])
    results: dict[Value, Value] = {TRUE: arguments[1], FALSE: arguments[2], None: None}
    if isinstance(condition, OneOf):
        return one_of([results[o] for o in condition.options], condition.reason, condition.exact)
    return results[condition]


def coalesce(arguments: Sequence[Value]) -> Value:
    result: Value = None
    for value in reversed(arguments):
        if isinstance(value, Unknown) and value.example is None:
            result = one_of((result, value), value.reason)
        elif isinstance(value, OneOf):
            options = [coalesce((option, result)) for option in value.options]
            result = one_of(options, value.reason, value.exact)
        elif value is not None:
            result = value
    return result
