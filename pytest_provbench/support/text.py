"""Shortens, cleans and edits text."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

Edit: TypeAlias = tuple[int, int, str]
"""The start and the end of a span of a text, and what replaces it."""


def first_line(text: str) -> str:
    return text.strip().partition("\n")[0]


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def printable(text: str) -> str:
    """On one line, and without the characters that command a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def at_most(most: int, lines: Sequence[str], rest: str = "") -> list[str]:
    """The first lines, and one that counts the others, ending in `rest`."""
    if len(lines) <= most + 1:
        return list(lines)
    return [*lines[:most], f"… and {len(lines) - most:,} more{rest}"]


def edited(text: str, edits: Iterable[Edit]) -> str:
    """The text with these edits, which are in the order of the text and do not overlap."""
    parts: list[str] = []
    done = 0
    for start, end, new in edits:
        parts += (text[done:start], new)
        done = end
    return "".join(parts) + text[done:]
