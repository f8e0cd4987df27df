"""Makes text fit a message."""

from collections.abc import Sequence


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
