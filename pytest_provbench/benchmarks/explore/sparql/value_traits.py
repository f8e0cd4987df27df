"""What is special about a literal, and about the arguments of REGEX and REPLACE."""

import re
from collections.abc import Iterator

from pytest_provbench.answers.terms import XSD, Term, is_literal, split_literal, text_of
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.xsd.numbers import RANKS
from pytest_provbench.sparql.xsd.operands import operand

# Each name applies where its expression is found in the literal's text.
_OF_INTEGERS = {
    "zero": r"^[+-]?0+$", "negative": "^-", "large": r"\d{10}", "non-canonical": r"^\+|^0.|^-0",
}  # fmt: skip
_OF_DECIMALS = {
    "zero": r"^[+-]?[0.]+$", "negative": "^-", "large": r"(\d\.?){10}",
    "non-canonical": r"^\+|^-?\.|\.\d+0$|^[^.]*$",
}  # fmt: skip
_OF_DOUBLES = {
    "zero": r"^[+-]?[0.]+(E|$)", "negative": "^-", "large": r"E([6-9]|\d\d)", "small": "E-[6-9]",
    "infinite": "INF", "NaN": "NaN", "non-canonical": r"^(?!-?(\d\.\d+E-?\d+|INF|NaN)$)",
}  # fmt: skip
_OF_TIMES = {
    "zone-offset": r"[+-]\d\d:\d\d$", "no-zone": r"T[\d:.]+$", "fraction": r"\.", "hour-24": "T24",
    "distant-year": "^(0|1[0-8]|[3-9])", "non-canonical": r"\+00:00|\.\d*0\D|T24",
}  # fmt: skip
_OF_TEXTS = {
    "empty-string": r"\A\Z", "non-ascii": r"[^\x00-\x7f]", "beyond-16-bits": r"[^\x00-\uffff]",
    "line-break": r"[\n\r]", "white-space": r"[ \t]", "backslash": r"\\", "quote": "[\"']",
}  # fmt: skip
_OF_PATTERNS = {
    "regex-class-escape": r"\\[dDsSwW]", "regex-name-escape": r"\\[icIC]",
    "regex-property": r"\\[pP]",
    "regex-subtraction": r"-\[", "regex-class": r"\[", "regex-anchor": r"^\^|(?<!\\)\$",
    "regex-back-reference": r"\\1", "regex-group": r"\(", "regex-dot": r"(?<!\\)\.",
    "regex-quantifier": r"(?<!\\)[+*?]|\{\d", "regex-alternative": r"\|",
    "regex-escape": r"\\[^dDsSwWicICpP1]", "regex-space": r"\s", "empty-string": r"\A\Z",
}  # fmt: skip
_OF_REPLACEMENTS = {"replacement-group": r"(?<!\\)\$\d", "replacement-escape": r"\\"}
_BY_TYPE = {
    "integer": ("", _OF_INTEGERS), "decimal": ("decimal", _OF_DECIMALS),
    "double": ("double", _OF_DOUBLES), "float": ("float", _OF_DOUBLES),
}  # fmt: skip
_EVERYDAY = ("zero", "negative", "decimal")


def literal_traits(term: Term) -> Iterator[tuple[str, str]]:
    """Each name with its feature."""
    literal = split_literal(term)
    text, kind = literal.text, literal.datatype.removeprefix(XSD)
    if kind == "string" or literal.language:
        yield from ((name, "strings") for name in _found(_OF_TEXTS, text))
        if literal.language:
            yield "language", ""
        if "-" in (literal.tag or ""):
            yield "subtag", "strings"
        if literal.direction:
            yield "direction", "sparql-1.2"
    elif kind in RANKS:
        name, table = _BY_TYPE.get(kind, ("derived-integer", _OF_INTEGERS))
        names = [name, *_found(table, text), "" if operand(term).kind == "number" else "ill-formed"]
        yield from ((name, "" if name in _EVERYDAY else "numbers") for name in names if name)
    elif kind == "dateTime":
        yield from ((name, "dates") for name in (kind, *_found(_OF_TIMES, text)))
    elif kind == "boolean":
        yield kind, ""
        if text not in ("true", "false"):
            yield "non-canonical", "terms"
    else:
        yield "other-datatype", "terms"


def regex_traits(call: t.Call) -> Iterator[str]:
    texts = [
        text_of(a) if isinstance(a, str) and is_literal(a) else "a" for a in call.arguments[1:]
    ]
    yield from _found(_OF_PATTERNS, texts.pop(0))
    if call.name == "REPLACE":
        yield from _found(_OF_REPLACEMENTS, texts.pop(0))
    yield from (f"flag-{flag}" for flags in texts for flag in flags if flag in "ismxq")


def _found(table: dict[str, str], text: str) -> list[str]:
    return [name for name, expression in table.items() if re.search(expression, text)]
