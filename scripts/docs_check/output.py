"""Holds the output that a page shows to what its command printed.

`...` stands for any text or lines left out. All else must be there, from the first character to
the last, except that times, sizes, rates and ratios may differ, and so may spacing and rules.
"""

import re

_UNITS = r"(?:[nµμum]?s|min|h|seconds?|[kKMGT]?i?B|bytes)\b|×|/s\b"
_MEASUREMENT = re.compile(rf"(?<![\w.])\d+(?:[,.]\d+)*[kM]? ?(?:{_UNITS})(?: \(\d+:\d\d:\d\d\))?")
_RATE = re.compile(r"(?<![\w.])\d+(?:[,.]\d+)+(?![\w.])")
_RULE = re.compile(r"([-=_─])\1{2,}")
_GAP = re.compile(r"(\s?\.{3,}\s?)")


def _normal(text: str) -> str:
    return " ".join(_RULE.sub(r"\1\1\1", _MEASUREMENT.sub("<measured>", text)).split())


def first_difference(shown: str, printed: str, rates_vary: bool = False) -> str | None:
    """The first passage of `shown` that `printed` does not have at its place."""
    if rates_vary:
        shown, printed = (_RATE.sub("<measured>", _normal(text)) for text in (shown, printed))
    text, position = _normal(printed), 0
    parts = _GAP.split(_normal(shown))
    gaps = [None, *parts[1::2], None]
    if not any(parts[::2]):
        return "(the block shows no text)"
    for before, passage, after in zip(gaps, parts[::2], gaps[1:], strict=False):
        if not passage:
            continue
        # A gap with a space beside it leaves out whole words: `... 1 passed` is not `21 passed`.
        start = "^" if before is None else r"(?<!\S)" if before.endswith(" ") else ""
        end = "$" if after is None else r"(?!\S)" if after.startswith(" ") else ""
        if not (found := re.compile(start + re.escape(passage) + end).search(text, position)):
            return passage
        position = found.end()
    return None
