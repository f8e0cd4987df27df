"""Functions on strings (SPARQL 1.1 Query, 17.4.3), and hashes."""

import hashlib
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from urllib.parse import quote

from pytest_provbench.sparql.functions import regex
from pytest_provbench.sparql.functions.extensions import optional
from pytest_provbench.sparql.solutions import Value
from pytest_provbench.sparql.xsd.numbers import INTEGER, Number, is_finite, number_term
from pytest_provbench.sparql.xsd.operands import STRINGS, Operand, boolean, operand, string


def _of_string(compute: Callable[..., Value]) -> Callable[..., Value]:
    return lambda first, *rest: compute(first, *rest) if first.kind in STRINGS else None


def _of_pair(compute: Callable[[Operand, str], Value]) -> Callable[..., Value]:
    """For two compatible arguments: the second has no language, or that of the first."""

    def checked(left: Operand, right: Operand) -> Value:
        if left.kind in STRINGS and right.kind in STRINGS and right.tag in ("", left.tag):
            return compute(left, right.text)
        return None

    return checked


def _before(whole: Operand, sought: str) -> Value:
    place = whole.text.find(sought)
    return string(whole.text[:place], whole.tag) if place >= 0 else '""'


def _after(whole: Operand, sought: str) -> Value:
    place = whole.text.find(sought)
    return string(whole.text[place + len(sought) :], whole.tag) if place >= 0 else '""'


def _position(number: Number) -> Number:
    if isinstance(number, int) or not is_finite(number):
        return number
    return math.floor(Fraction(number) + Fraction(1, 2))


def _sum(a: Number, b: Number) -> Number:
    """Python cannot add a very large integer to an infinity or a NaN."""
    infinite = [number for number in (a, b) if not is_finite(number)]
    return sum(infinite) if infinite else a + b


def _substring(whole: Operand, *bounds: Operand) -> Value:
    if any(bound.kind != "number" for bound in bounds):
        return None
    start, *length = (_position(bound.value) for bound in bounds)
    end = _sum(start, length[0]) if length else math.inf
    text = ""
    if start < end:
        first, last = (int(min(max(n - 1, 0), len(whole.text))) for n in (start, end))
        text = whole.text[first:last]
    result = string(text, whole.tag)
    # SPARQL asks for integers, where XPath takes any number.
    return result if all(bound.rank == INTEGER for bound in bounds) else optional(result)


def _concat(*parts: Operand) -> Value:
    if any(part.kind not in STRINGS for part in parts):
        return None
    tags = {part.tag for part in parts}
    return string("".join(part.text for part in parts), tags.pop() if len(tags) == 1 else "")


def _language_matches(tag: Operand, wanted: Operand) -> Value:
    if tag.kind != "string" or wanted.kind != "string":
        return None
    if wanted.text == "*":
        return boolean(tag.text)
    return boolean(f"{tag.text.lower()}-".startswith(f"{wanted.text.lower()}-"))


def _matches(whole: Operand, *arguments: Operand) -> Value:
    pattern = _pattern(*arguments)
    if pattern is None:
        return None
    result = boolean(pattern.regex.matches(whole.text))
    return result if pattern.is_standard else optional(result)


def standard_matcher(arguments: Sequence[Value]) -> Callable[[str], bool] | None:
    """For REGEX's pattern and flags, unless they are open, invalid or beyond XPath."""
    operands = [operand(term) for term in arguments if isinstance(term, str)]
    pattern = _pattern(*operands) if len(operands) == len(arguments) else None
    return pattern.regex.matches if pattern and pattern.is_standard else None


def _replace(whole: Operand, source: Operand, replacement: Operand, *flags: Operand) -> Value:
    pattern = _pattern(source, *flags)
    if pattern is None or replacement.kind != "string":
        return None
    text = regex.replace(whole.text, pattern, replacement.text)
    result = None if text is None else string(text, whole.tag)
    return result if pattern.is_standard else optional(result)


def _pattern(source: Operand, flags: Operand | None = None) -> regex.CompiledRegex | None:
    if source.kind != "string" or (flags and flags.kind != "string"):
        return None
    return regex.compile_pattern(source.text, flags.text if flags else "")


def _utf8(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def _hash(name: str, argument: Operand) -> Value:
    if argument.kind != "string":
        return None
    return string(hashlib.new(name, _utf8(argument.text), usedforsecurity=False).hexdigest())


HASHES = ("MD5", "SHA1", "SHA256", "SHA384", "SHA512")
STRING_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "STRLEN": _of_string(lambda s: number_term(len(s.text))),
    "SUBSTR": _of_string(_substring),
    "UCASE": _of_string(lambda s: string(s.text.upper(), s.tag)),
    "LCASE": _of_string(lambda s: string(s.text.lower(), s.tag)),
    "STRSTARTS": _of_pair(lambda s, text: boolean(s.text.startswith(text))),
    "STRENDS": _of_pair(lambda s, text: boolean(s.text.endswith(text))),
    "CONTAINS": _of_pair(lambda s, text: boolean(text in s.text)),
    "STRBEFORE": _of_pair(_before),
    "STRAFTER": _of_pair(_after),
    "ENCODE_FOR_URI": _of_string(lambda s: string(quote(_utf8(s.text), safe=""))),
    "CONCAT": _concat,
    "LANGMATCHES": _language_matches,
    "REGEX": _of_string(_matches),
    "REPLACE": _of_string(_replace),
    **{name: partial(_hash, name.lower()) for name in HASHES},
}
