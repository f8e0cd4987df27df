"""Known failures: patterns of test ids, each with a reason.

# A comment.
*lineage*-q21-*  # The reason, which every entry needs.
*lineage*-q22-*  kind=time-out  # With a kind, the entry excuses no other kind of failure.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench.support.errors import InputError, unknown_name, within
from pytest_provbench.support.files import MEGABYTE, read_text, shipped, write_text

_LARGEST = 4 * MEGABYTE
_HEADER = "# Known failures: PATTERN  kind=KIND  # REASON. In a pattern, * stands for any text.\n"
KINDS = ("wrong-answer", "error", "time-out")
WITHOUT_PARSE = "without-parse.txt"
"""The list of syntax tests that an engine fails only where they have to be run."""


@dataclass(frozen=True)
class KnownFailure:
    pattern: str
    reason: str
    file: Path
    line: int
    kinds: tuple[str, ...] = KINDS
    """The kinds of failure that it excuses."""

    def matches(self, test_id: str) -> bool:
        return id_matches(self.pattern, test_id)


def id_matches(pattern: str, test_id: str) -> bool:
    """Whether a test id fits a pattern. Only `*` is special, because ids hold brackets."""
    first, *rest = pattern.split("*")
    if not rest:
        return pattern == test_id
    position = len(first)
    for part in rest[:-1]:
        if (found := test_id.find(part, position)) < 0:
            return False
        position = found + len(part)
    return test_id.startswith(first) and test_id[position:].endswith(rest[-1])


def read_known_failures(file: Path) -> list[KnownFailure]:
    entries = []
    for number, line in enumerate(read_text(file, _LARGEST).split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            pattern, *reason = re.split(r"\s#", line.strip(), maxsplit=1)
            if not "".join(reason).strip():
                raise InputError(f"{file}, line {number}: no reason. Write PATTERN  # REASON.")
            with within(f"{file}, line {number}"):
                if re.search(rf"\bkind=({'|'.join(KINDS)})\b", reason[0]):
                    raise InputError("the kind is within the reason. Put it before the #.")
                pattern, kinds = _split_kinds(pattern.strip())
            entries.append(KnownFailure(pattern, reason[0].strip(), file, number, kinds))
    return entries


def _split_kinds(text: str) -> tuple[str, tuple[str, ...]]:
    match = re.search(r"\skind ?= ?([^\[\]*=]*)$", text, re.IGNORECASE)
    if not match:
        return text, KINDS
    kinds = tuple("-".join(kind.split()) for kind in match[1].lower().split("+"))
    for kind in kinds:
        if kind not in KINDS:
            raise unknown_name("kind of failure", kind, KINDS)
    return text[: match.start()].rstrip(), kinds


def entries_in(file: Path) -> list[KnownFailure]:
    return read_known_failures(file) if file.exists() else []


def add_known_failures(file: Path, entries: Sequence[tuple[str, str, str]]) -> None:
    """Add a line for each pattern, kind and reason, and keep what the file has."""
    text = read_text(file, _LARGEST).rstrip("\n") + "\n" if file.exists() else _HEADER
    for pattern, kind, reason in sorted(entries):
        # In a line, these would start the reason or the kind.
        safe = re.sub(r"\s#|\skind ?=", "*", pattern, flags=re.IGNORECASE)
        words = " ".join(reason.split()).replace("kind=", "kind = ")
        text += f"{safe}  kind={kind}  # {words}\n"
    if entries or not file.exists():
        write_text(file, text)


def shipped_known_failures(*engines: str) -> list[Path]:
    """The lists that come with the plugin: a folder for each engine, a file for each suite."""
    root = shipped("fixtures", "known_failures")
    return [file for engine in engines for file in sorted((root / engine).glob("*.txt"))]


def named_known_failures(names: Sequence[str]) -> list[Path]:
    """The shipped lists of the engines that the user named with known=."""
    engines = [folder.name for folder in shipped("fixtures", "known_failures").glob("*/")]
    for name in names:
        if name not in engines:
            raise unknown_name("list of known failures", name, engines)
    return shipped_known_failures(*names)
