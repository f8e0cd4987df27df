"""Other spellings of a request's tokens, and other layouts. None changes its meaning."""

import re
from collections.abc import Callable, Iterator, Set
from itertools import pairwise

from pytest_provbench.answers.terms import split_literal
from pytest_provbench.benchmarks.explore.sparql.terms import NAMESPACE, PREFIXES
from pytest_provbench.sparql import lexer

_ESCAPABLE = re.compile(r"[_~.!$&'()*+,;=/?#@-]")
_SYNONYMS = {"IRI": "URI", "ISIRI": "isURI"}


def _quoted(quote: str) -> Callable[[str], str]:
    def requoted(token: str) -> str:
        text = split_literal(token).text.replace("\\", "\\\\").replace(quote[0], "\\" + quote[0])
        text = text.replace("\r", "\\r")
        return quote + (text if len(quote) > 1 else text.replace("\n", "\\n")) + quote

    return lambda token: requoted(token) if token.startswith('"') else token


def _code_points(token: str) -> str:
    def escape(match: re.Match[str]) -> str:
        if len(match[0]) > 1:
            return match[0]
        return f"\\u{ord(match[0]):04X}" if match[0] <= "\uffff" else f"\\U{ord(match[0]):08X}"

    return re.sub(r"\\u\w{4}|\\.|[a\x80-\U0010ffff]", escape, token)


def _full_iri(token: str) -> str:
    prefix, _, local = token.partition(":")
    return f"<{PREFIXES[prefix]}{local}>"


def _escaped_name(token: str) -> str:
    local = token[1:-1].removeprefix(NAMESPACE) if token.startswith(f"<{NAMESPACE}") else token[1:]
    is_ours = token.startswith((":", f"<{NAMESPACE}"))
    return ":" + _ESCAPABLE.sub(r"\\\g<0>", local) if is_ours else token


def _with_prefix(prefix: str) -> Callable[[str], str]:
    return lambda token: prefix + token if token.startswith(":") else token


# The kinds of token that each changes, and how. They apply in this order.
_RESPELLINGS: dict[str, tuple[tuple[str, ...], Callable[[str], str]]] = {
    "synonyms": (("keyword",), lambda token: _SYNONYMS.get(token, token)),
    "lower-case": (("keyword",), str.lower),
    "mixed-case": (("keyword",), str.title),
    "upper-case-boolean": (("boolean",), str.upper),
    "upper-case-tag": (("language",), lambda token: token if "--" in token else token.upper()),
    "dollar": (("variable",), lambda token: "$" + token[1:]),
    "single-quotes": (("string",), _quoted("'")),
    "long-single-quotes": (("string",), _quoted("'''")),
    "long-quotes": (("string",), _quoted('"""')),
    "relative-iris": (
        ("prefixed name",),
        lambda token: f"<./{token[1:]}>" if token.startswith(":") else token,
    ),
    "full-iris": (("prefixed name",), _full_iri),
    "escaped-names": (("prefixed name", "iri"), _escaped_name),
    "dotted-prefix": (("prefixed name",), _with_prefix("e.x-1")),
    "keyword-prefix": (("prefixed name",), _with_prefix("filter")),
    "code-points": (("string", "iri"), _code_points),
}
_LAYOUTS = {"spaces": " ", "line-breaks": "\r\n\t", "comments": ' # } "\n', "no-spaces": ""}
_PROLOGUES = {
    "relative-iris": f"BASE <{NAMESPACE}>\n",
    "dotted-prefix": f"PREFIX e.x-1: <{NAMESPACE}>\n",
    "keyword-prefix": f"PREFIX filter: <{NAMESPACE}>\n",
    "unused-prefix": "PREFIX unused: <urn:example:>\n",
}
SPELLINGS = tuple(dict.fromkeys([*_RESPELLINGS, *_LAYOUTS, *_PROLOGUES]))


def respelt(prologue: str, body: str, style: Set[str]) -> str:
    if style.isdisjoint(SPELLINGS):
        return prologue + body
    added = "".join(text for name, text in _PROLOGUES.items() if name in style)
    head = [*_pieces(added + prologue, style & {"lower-case", "mixed-case"})]
    pieces = [*head, *_pieces(body, style)]
    layout = next((text for name, text in _LAYOUTS.items() if name in style), None)
    if layout is None:
        return "".join(space + token for space, token in pieces)
    tokens = [token for _, token in pieces if token]
    gaps = (_gap(first, second, layout) for first, second in pairwise(tokens))
    return "".join(token + gap for token, gap in zip(tokens, [*gaps, "\n"], strict=True))


def _pieces(text: str, style: Set[str]) -> Iterator[tuple[str, str]]:
    """Each token in its new spelling, after the layout before it."""
    for match in lexer.matches(text):
        token = match[1]
        for name, (kinds, change) in _RESPELLINGS.items():
            if name in style and _kind(token) in kinds:
                token = change(token)
        yield text[match.start() : match.start(1)], token


def _kind(token: str) -> str:
    kind = lexer.kind_of(token)
    if kind in ("TRUE", "FALSE"):
        return "boolean"
    return "keyword" if kind.isupper() else kind


def _gap(first: str, second: str, layout: str) -> str:
    if "^^" in (first, second) or _kind(second) == "language":  # Turtle's habit, kept for reading.
        return "" if layout != " " else layout
    if "#" in layout and first + second in ("()", "[]"):  # NIL and ANON name only white space.
        return " "
    if layout:
        return layout
    # Without spaces, `<` can start an IRI, and a dot can join the name or number before it.
    is_safe = "<" not in (first[-1], second) and second != "<=" and first not in ("<=", ".")
    return "" if is_safe and lexer.split(first + second)[:2] == [first, second] else " "
