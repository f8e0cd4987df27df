"""Splits SPARQL into the tokens of its grammar. Any text can be split, in linear time."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from pytest_provbench.answers.terms import STRING

_LETTER = (
    r"A-Za-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_FIRST = rf"{_LETTER}_0-9"
_LATER = rf"{_FIRST}\xb7\u0300-\u036f\u203f\u2040"
# Any escape is part of its token. The parser checks it, and can then say what is wrong with it.
_LOCAL_ESCAPE = r"%|\\."
_IRI_TEXT = r'[^<>"{}|^`\x00-\x20]*+'
_TOKENS = {
    "variable": rf"[?$][{_FIRST}][{_LATER}]*+",
    # A prefix has a greatest length so that `a.a.a.a` is not searched for a colon again and again.
    "prefixed name": (
        rf"(?:[{_LETTER}][{_LATER}.-]{{0,200}}+(?<!\.))?:"
        rf"(?:(?:[{_FIRST}:]|{_LOCAL_ESCAPE})(?:\.*+(?:[{_LATER}:-]++|{_LOCAL_ESCAPE}))*+)?"
    ),
    "keyword": r"(?i:LIMIT|OFFSET)(?=[0-9])|[A-Za-z][A-Za-z0-9_]*+",
    "iri": rf"<{_IRI_TEXT}>",
    "string": STRING,
    "number": r"[+-]?(?:[0-9]++\.(?=[eE][+-]?[0-9])|[0-9]*+\.[0-9]++|[0-9]++)(?:[eE][+-]?[0-9]++)?",
    "blank node": rf"_:[{_FIRST}](?:\.*+[{_LATER}-]++)*+",
    "language": r"@[A-Za-z]++(?:-[A-Za-z0-9]++)*+(?:--[A-Za-z]++)?",
    # In `?a<<urn:b>`, the first bracket is the operator.
    "symbol": rf"<<(?!{_IRI_TEXT}>(?!>))\(?|\)>>|>>|\{{\||\|\}}|\^\^|&&|\|\||[<>!]=|[\s\S]",
}
_LAYOUT = r"(?:[ \t\r\n]++|\#[^\r\n]*+)*+"
_CODE_POINT = r"\\(u[0-9A-Fa-f]{4}|U00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4})"

END = "end"
"""The kind of the empty token that ends every text."""


def split(text: str) -> list[str]:
    """The tokens, without comments and layout. The last one is empty."""
    return _token_pattern().findall(text)


def matches(text: str) -> Iterator[re.Match[str]]:
    """The same tokens with their places. Each is group 1 of its match."""
    return _token_pattern().finditer(text)


def decode_code_points(text: str) -> str:
    """The text with a character in place of each `\\u` and `\\U` escape."""
    return re.sub(_CODE_POINT, _character, text)


def decode_bare_code_points(text: str) -> str:
    """Like `decode_code_points`, but it leaves strings, IRIs and comments as they are."""
    return re.sub(rf"{_CODE_POINT}|\\.|{STRING}|<{_IRI_TEXT}>|\#[^\r\n]*+", _character, text)


def _character(match: re.Match[str]) -> str:
    return chr(int(match[1][1:], 16)) if match[1] else match[0]


def kind_of(token: str) -> str:
    """A keyword in capitals, `a`, a symbol as it is, or else a key of `_TOKENS`."""
    return "string" if token.startswith(('"', "'")) else _kind_of(token)


@lru_cache(maxsize=4096)
def _kind_of(token: str) -> str:
    first = token[:1]
    if len(token) > 1:
        if first in "?$":
            return "variable"
        if first == "<" and token[-1] == ">":
            return "iri"
        if first == "@":
            return "language"
    if ":" in token:
        return "blank node" if first == "_" else "prefixed name"
    if not token.isascii():
        return token
    if first.isalpha():
        return token if token == "a" else token.upper()
    return "number" if token[-1:].isdigit() else token or END


@cache
def _token_pattern() -> re.Pattern[str]:
    """Compiled on first use, as its ranges of letters take a while."""
    return re.compile(rf"{_LAYOUT}({'|'.join(_TOKENS.values())}|\Z)")
