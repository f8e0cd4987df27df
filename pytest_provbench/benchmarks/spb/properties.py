"""Reads a Java properties file, and turns its values into numbers, switches and paths."""

import difflib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench import InputError
from pytest_provbench.support.decoding import decode_text
from pytest_provbench.support.files import MEGABYTE, read_bytes
from pytest_provbench.support.secrets import redact
from pytest_provbench.support.text import shortened
from pytest_provbench.support.units import number_or_nan, parse_count, require_unambiguous

_ENTRY = re.compile(r"((?:\\.|[^\\=:\s])*+)\s*+[=:]?\s*+(.*)")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")
_ESCAPED = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}
_SWITCHES = dict.fromkeys(("true", "1", "y", "yes"), True) | dict.fromkeys(
    ("false", "0", "n", "no"), False
)
_SUM_TOLERANCE = 0.001 + 1e-9


@dataclass(frozen=True)
class PropertyLine:
    key: str
    value: str
    file: Path
    line: int

    def error(self, problem: str) -> InputError:
        shown = shortened(self.value, 60)
        return InputError(redact(f"{self.file}, line {self.line}: {self.key}={shown}: {problem}"))

    def switch(self) -> bool:
        if self.value.lower() not in _SWITCHES:
            raise self.error("write true or false.")
        return _SWITCHES[self.value.lower()]

    def whole(self, least: int, most: int) -> int:
        self._require_unambiguous()
        try:
            number = 0 if self.value == "0" else parse_count(self.value)
        except InputError:
            number = -1
        if not least <= number <= most:
            raise self.error(f"give a whole number from {least} to {most}.")
        return number

    def seconds(self) -> float:
        self._require_unambiguous()
        if not 0 <= (number := number_or_nan(self.value)) <= 1e6:
            raise self.error("give seconds, from 0 to a million.")
        return number

    def shares(self, lengths: range | None = None) -> tuple[float, ...]:
        shares = tuple(map(number_or_nan, self.value.rstrip(", ").split(",")))
        if not all(0 <= share <= 1 for share in shares):
            raise self.error("give numbers from 0 to 1 with commas between, as in 0.8, 0.2.")
        if lengths and len(shares) not in lengths:
            wanted = f"up to {lengths[-1]}" if len(lengths) > 1 else lengths[0]
            raise self.error(f"has {len(shares)} shares. Give {wanted}.")
        if abs(sum(shares) - 1) > _SUM_TOLERANCE:
            raise self.error(f"the shares add up to {sum(shares):g}. Make that 1.")
        return shares

    def path(self, base: Path | None = None) -> Path:
        """Relative to the file, unless there is another base."""
        if "\0" in self.value:
            raise self.error("not a path. Remove its null character.")
        return (base or self.file.parent) / self.value

    def _require_unambiguous(self) -> None:
        try:
            require_unambiguous(self.value)
        except InputError as error:
            raise self.error(str(error)) from None


class Properties:
    """Keys match in any letter case. An empty value counts as none, and the last one wins."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._entries = {entry.key.lower(): entry for entry in _entries(file)}
        self._asked: dict[str, str] = {}

    def get(self, *names: str) -> PropertyLine | None:
        """The entry under the first of these names that has one."""
        self._asked |= {name.lower(): name for name in names}
        found = (self._entries.get(name.lower()) for name in names)
        return next((entry for entry in found if entry and entry.value), None)

    def has_any(self, names: Iterable[str]) -> bool:
        return any(name.lower() in self._entries for name in names)

    def is_recognized(self) -> bool:
        return self.has_any(self._asked)

    def unread(self) -> list[str]:
        """The keys that nothing has asked for, with the right spelling of any near miss."""
        keys = []
        for lower, entry in self._entries.items():
            if lower not in self._asked:
                near = difflib.get_close_matches(lower[:60], self._asked, 1, 0.9)
                hint = f" (did you mean {self._asked[near[0]]}?)" if near else ""
                keys.append(entry.key[:60] + hint)
        return keys


def _text(file: Path) -> str:
    data = read_bytes(file, MEGABYTE)
    try:
        return decode_text(data, str(file))
    except InputError:  # Java's own encoding for these files is Latin-1.
        return decode_text(data.decode("latin-1").encode(), str(file))


def _entries(file: Path) -> Iterator[PropertyLine]:
    lines = enumerate(_text(file).split("\n"), 1)
    for number, line in lines:
        parts = [line.lstrip()]
        if not parts[0] or parts[0][0] in "#!":
            continue
        while (len(parts[-1]) - len(parts[-1].rstrip("\\"))) % 2:
            parts[-1] = parts[-1][:-1]
            parts.append(next(lines, (0, ""))[1].lstrip())
        match = _ENTRY.fullmatch("".join(parts))
        assert match
        key, value = (_ESCAPE.sub(_unescape, text).strip() for text in match.groups())
        # Java joins the halves of a character that is written as two \u escapes.
        value = value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        if len(value) > 1 and value[0] == value[-1] == '"':  # As the report's examples have it.
            value = value[1:-1]
        yield PropertyLine(key, value, file, number)


def _unescape(match: re.Match[str]) -> str:
    code = match[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED.get(code, code)
