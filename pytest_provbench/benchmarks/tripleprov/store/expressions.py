"""The operators and functions of FILTER and ORDER BY, over terms. None stands for an error."""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, TypeAlias

from pytest_provbench import InputError, literal
from pytest_provbench.answers.terms import (
    RDF,
    XSD,
    Term,
    is_blank,
    is_iri,
    is_literal,
    split_literal,
    text_of,
)
from pytest_provbench.answers.values import number_of
from pytest_provbench.benchmarks.tripleprov.store.plans import Expression
from pytest_provbench.sparql.tree import is_variable

Number: TypeAlias = int | Decimal | float

_TRUE, _FALSE = literal(True), literal(False)
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_FLAGS = {"i": re.IGNORECASE, "s": re.DOTALL, "m": re.MULTILINE, "x": re.VERBOSE}
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?")
_ERRORS = (TypeError, ValueError, KeyError, ArithmeticError, re.error)


@lru_cache(maxsize=1 << 16)
def _value(term: Term) -> tuple[str, Any]:
    """A term's kind, and a value that compares with others of that kind."""
    if not is_literal(term):
        return "node", term
    text, datatype, language = split_literal(term)
    kind = datatype.removeprefix(XSD)
    if (number := number_of(term)) is not None:
        convert = {"double": float, "float": float, "decimal": Decimal}.get(kind, int)
        return "number", convert(number)
    if language:
        return f"@{language}", text
    if kind == "string":
        return kind, text
    if kind == "boolean" and text in _BOOLEANS:
        return kind, _BOOLEANS[text]
    if kind in ("date", "dateTime") and (match := _MOMENT.fullmatch(text)):
        try:
            moment = datetime.fromisoformat(f"{match[1]}{match[2] or 'T00:00'}{match[3] or ''}")
        except ValueError:
            return "unknown", term
        return kind, moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return "unknown", term


def truth(term: Term | None) -> bool | None:
    """The effective boolean value."""
    kind, value = _value(term) if term else ("error", None)
    if kind in ("boolean", "string", "number") or kind[0] == "@":
        return bool(value) and value == value
    return None


def sort_key(term: Term | None) -> tuple[Any, ...]:
    """Unbound first, then blank nodes, IRIs and literals."""
    if term is None or not is_literal(term):
        return (0,) if term is None else (1 + is_iri(term), text_of(term))
    kind, value = _value(term)
    return (3, kind, value) if value == value else (3, "NaN")


def _boolean(value: bool | None) -> Term | None:
    return None if value is None else _TRUE if value else _FALSE


def _promote(left: Any, right: Any) -> tuple[Any, Any]:
    floating = isinstance(left, float) or isinstance(right, float)
    return (float(left), float(right)) if floating else (left, right)


def _equal(left: Term, right: Term) -> bool:
    (kind, value), (other_kind, other) = _value(left), _value(right)
    kinds = {kind, other_kind}
    if "unknown" in kinds and left != right and not any(k == "node" or k[0] == "@" for k in kinds):
        raise TypeError("two spellings of an unknown datatype may be one value")
    return kind == other_kind and bool(operator.eq(*_promote(value, other)))


def _compare(relation: Callable[[Any, Any], bool], left: Term, right: Term) -> bool:
    (kind, value), (other_kind, other) = _value(left), _value(right)
    if kind != other_kind or kind in ("node", "unknown"):
        raise TypeError("these have no order")
    return relation(*_promote(value, other))


def _number(term: Term) -> Number:
    kind, value = _value(term)
    if kind != "number":
        raise TypeError("not a number")
    number: Number = value
    return number


def _calculate(function: Callable[..., Number], left: Term, right: Term) -> Term:
    return literal(function(*_promote(_number(left), _number(right))))


def _divide(left: Any, right: Any) -> Any:
    if isinstance(left, float):
        return left / right if right else left * math.copysign(math.inf, right)
    return Decimal(left) / right


def _string(term: Term) -> tuple[str, str | None]:
    kind, value = _value(term)
    if kind != "string" and kind[0] != "@":
        raise TypeError("not a string")
    return value, None if kind == "string" else kind[1:]


def _search(test: Callable[[str, str], bool], whole: Term, part: Term) -> bool:
    (text, language), (wanted, its_language) = _string(whole), _string(part)
    if its_language not in (None, language):
        raise TypeError("two languages")
    return test(text, wanted)


def _recase(change: Callable[[str], str], term: Term) -> Term:
    text, language = _string(term)
    return literal(change(text), language=language)


def _regex(text: Term, pattern: Term, flags: Term = '""') -> bool:
    options = sum({_FLAGS[flag] for flag in _string(flags)[0]})
    return bool(re.search(_string(pattern)[0], _string(text)[0], options))


def check_regex(*pattern_and_flags: Term | None) -> None:
    """A constant that Python cannot compile would silently filter out every row."""
    if None not in pattern_and_flags and _strictly("REGEX", '""', *pattern_and_flags) is None:
        written = ", ".join(map(str, pattern_and_flags))
        raise InputError(f"{written}: not a regular expression in Python's syntax, flags i s m x.")


def _language_matches(tag: Term, wanted: Term) -> bool:
    language, prefix = _string(tag)[0].lower(), _string(wanted)[0].lower()
    return bool(language) if prefix == "*" else f"{language}-".startswith(f"{prefix}-")


def _language(term: Term) -> Term | None:
    return literal(split_literal(term).language or "") if is_literal(term) else None


def _datatype(term: Term) -> Term | None:
    if not is_literal(term):
        return None
    _, datatype, language = split_literal(term)
    return f"<{RDF}langString>" if language else f"<{datatype}>"


# An error in any argument of these is an error of the whole.
_STRICT: dict[str, Callable[..., Term | bool | None]] = {
    "=": _equal,
    "!=": lambda left, right: not _equal(left, right),
    "<": partial(_compare, operator.lt),
    ">": partial(_compare, operator.gt),
    "<=": partial(_compare, operator.le),
    ">=": partial(_compare, operator.ge),
    "+": partial(_calculate, operator.add),
    "-": partial(_calculate, operator.sub),
    "*": partial(_calculate, operator.mul),
    "/": partial(_calculate, _divide),
    "!": lambda term: None if truth(term) is None else not truth(term),
    "negative": lambda term: literal(-_number(term)),
    "positive": lambda term: literal(_number(term)),
    "ABS": lambda term: literal(max(_number(term), -_number(term))),
    "SAMETERM": operator.eq,
    "ISIRI": is_iri,
    "ISBLANK": is_blank,
    "ISLITERAL": is_literal,
    "ISNUMERIC": lambda term: _value(term)[0] == "number",
    "STR": lambda term: None if is_blank(term) else literal(text_of(term)),
    "LANG": _language,
    "DATATYPE": _datatype,
    "LANGMATCHES": _language_matches,
    "STRLEN": lambda term: literal(len(_string(term)[0])),
    "LCASE": partial(_recase, str.lower),
    "UCASE": partial(_recase, str.upper),
    "CONTAINS": partial(_search, operator.contains),
    "STRSTARTS": partial(_search, str.startswith),
    "STRENDS": partial(_search, str.endswith),
    "REGEX": _regex,
}


def _strictly(name: str, *terms: Term | None) -> Term | None:
    try:
        result = None if None in terms else _STRICT[name](*terms)
    except _ERRORS:
        return None
    return result if isinstance(result, str) else _boolean(result)


def _connect(decisive: bool, *terms: Term | None) -> Term | None:
    """One true operand decides `||`, and one false operand `&&`, whatever errors stand beside."""
    values = list(map(truth, terms))
    return _boolean(decisive if decisive in values else None if None in values else not decisive)


def _among(term: Term | None, *others: Term | None) -> Term | None:
    return _connect(True, *(_strictly("=", term, other) for other in others))


_LENIENT: dict[str, Callable[..., Term | None]] = {
    "||": partial(_connect, True),
    "&&": partial(_connect, False),
    "IN": _among,
    "NOT IN": lambda *terms: _strictly("!", _among(*terms)),
    "BOUND": lambda term: _boolean(term is not None),
    "IF": lambda test, then, otherwise: {True: then, False: otherwise, None: None}[truth(test)],
    "COALESCE": lambda *terms: next(filter(None, terms), None),
}


def is_function(name: str) -> bool:
    return name in _STRICT or name in _LENIENT


def atom(part: str) -> Expression:
    return (lambda row: row.get(part)) if is_variable(part) else (lambda row: part)


def call(name: str, arguments: Sequence[Expression]) -> Expression:
    function = _LENIENT.get(name) or partial(_strictly, name)

    def evaluate(row: Mapping[str, Term]) -> Term | None:
        return function(*[argument(row) for argument in arguments])

    return evaluate
