"""The signature of a shrunk case, by which findings are grouped, named and marked as known."""

import hashlib
import re
from dataclasses import dataclass

from pytest_provbench.benchmarks.explore.example import DETAILS, Example, FailedRequest

_MARK = "::finding="
_NO_TRAITS = "triples"
_LISTED_KINDS = {"crash": "error", "wrong answer": "wrong-answer", "slow": "time-out"}
_KNOWN_ONLY_ONCE_SHRUNK = DETAILS | {"stored", "unbound"}


def listed_kind(fault: FailedRequest) -> str:
    """The fault's kind, as a list of known failures names it."""
    return _LISTED_KINDS.get(fault.kind, fault.kind)


@dataclass(frozen=True)
class Cause:
    kind: str
    traits: frozenset[str]

    @classmethod
    def of(cls, example: Example, fault: FailedRequest) -> "Cause":
        return cls(listed_kind(fault), example.traits | {fault.detail} - {""})

    @classmethod
    def named(cls, kind: str, name: str) -> "Cause":
        return cls(kind, frozenset(name.split("+")) - {_NO_TRAITS, ""})

    @property
    def name(self) -> str:
        return "+".join(sorted(self.traits, key=lambda t: (t in DETAILS, t))) or _NO_TRAITS

    @property
    def id(self) -> str:
        return hashlib.sha256(f"{self.kind} {self.name}".encode()).hexdigest()[:6]

    def pattern(self, label: str) -> str:
        """What stands for it in a list of known failures."""
        return f"provbench/explore/{label}{_MARK}{self.name}"

    def explains(self, other: "Cause") -> bool:
        """Shrinking may stop short, so a case with further traits is taken for the same."""
        return self.kind == other.kind and self.traits <= other.traits

    def may_be_in(self, example: Example) -> bool:
        return self.traits - _KNOWN_ONLY_ONCE_SHRUNK <= example.traits


def cause_name_in(pattern: str, label: str) -> str | None:
    """The name in a pattern of a known failure, if it names a finding of this store."""
    stores, mark, name = pattern.partition(_MARK)
    fits = re.fullmatch(".*".join(map(re.escape, stores.split("*"))), f"provbench/explore/{label}")
    return name if mark and fits else None
