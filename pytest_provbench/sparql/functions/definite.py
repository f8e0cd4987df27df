"""Calls a strict function, which fails if any argument does, on arguments that are not open."""

from collections.abc import Callable, Sequence
from functools import partial

from pytest_provbench.answers.terms import Term
from pytest_provbench.sparql.functions.arithmetic import (
    OPERATORS,
    ROUNDINGS,
    absolute,
    calculate,
    rounded,
)
from pytest_provbench.sparql.functions.casts import CASTS, cast
from pytest_provbench.sparql.functions.comparison import COMPARISONS, compare
from pytest_provbench.sparql.functions.context import Context
from pytest_provbench.sparql.functions.dates import DATE_FUNCTIONS
from pytest_provbench.sparql.functions.strings import STRING_FUNCTIONS
from pytest_provbench.sparql.functions.terms import TERM_FUNCTIONS, make_iri
from pytest_provbench.sparql.open_values import NumberText, one_of, options_of
from pytest_provbench.sparql.solutions import Value
from pytest_provbench.sparql.xsd.operands import Operand, operand, string

CAST_NAMES = {f"<{datatype}>": name for datatype, name in CASTS.items()}
_NUMERIC: dict[str, Callable[..., Value]] = {
    **{name: partial(calculate, name) for name in OPERATORS},
    **{name: partial(rounded, name) for name in ROUNDINGS},
    **{function: partial(cast, name) for function, name in CAST_NAMES.items()},
    "ABS": absolute,
    **DATE_FUNCTIONS,
}
_OTHERS: dict[str, Callable[..., Value]] = {
    **{name: partial(compare, name) for name in COMPARISONS},
    **STRING_FUNCTIONS,
    **TERM_FUNCTIONS,
}
NAMES = frozenset({*_NUMERIC, *_OTHERS, "IRI"})
LEXICAL_FORM = "a store chooses how to write a computed value"


def _text_of_computed(found: Operand) -> Value:
    if found.kind == "dateTime":
        return one_of((string(found.text), cast("string", found)), LEXICAL_FORM)
    return NumberText(string(found.text), LEXICAL_FORM, found.term, found.datatype)


def call(name: str, terms: Sequence[Term], context: Context) -> Value:
    result = _result(name, terms, context)
    if not isinstance(result, str) and None in options_of(result):
        is_overflow = result is not None and all(operand(term).kind == "number" for term in terms)
        if not is_overflow:
            context.failed.add(name)
    return result


def _result(name: str, terms: Sequence[Term], context: Context) -> Value:
    if name == "STR" and terms[0] in context.computed:
        return _text_of_computed(operand(terms[0]))
    if function := _OTHERS.get(name):
        return function(*map(operand, terms))
    if function := _NUMERIC.get(name):
        return context.note_computed(function(*map(operand, terms)))
    return make_iri(operand(terms[0]), context.base)
