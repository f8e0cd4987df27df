"""How much slower or larger counts as a regression, for each pattern of test ids."""

import math
import re
from collections.abc import Collection, Iterable

from pytest_provbench.results.record import Meter
from pytest_provbench.stores.known_failures import id_matches
from pytest_provbench.support.errors import InputError

DEFAULT = 1.2
DEFAULT_FOR_INSTRUCTIONS = 1.02
DEFAULT_FOR_MEMORY = 1.5


class ThresholdPatterns:
    """From texts like `1.5`, `*q21*=50%` and `*-cold]=off`. The last pattern that matches wins."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._for_all: float | None = None
        self.patterns: list[tuple[str, float]] = []
        for text in texts:
            pattern, _, ratio = (part.strip() for part in text.rpartition("="))
            if pattern:
                self.patterns.append((pattern, _ratio(ratio)))
            else:
                self._for_all = _ratio(ratio)

    def of(self, test_id: str) -> float | None:
        """None where no text speaks of the test."""
        matching = (r for pattern, r in reversed(self.patterns) if id_matches(pattern, test_id))
        return next(matching, self._for_all)


class Thresholds:
    """Each is infinite where its figure is not to be compared."""

    def __init__(self, texts: Iterable[str] = (), meter: Meter = "time") -> None:
        self._given, self._meter = ThresholdPatterns(texts), meter
        self.memory = ThresholdPatterns()
        """Those that were given for peak memory."""

    def of(self, test_id: str) -> float:
        """For what the meter measures."""
        default = DEFAULT if self._meter == "time" else DEFAULT_FOR_INSTRUCTIONS
        return self._given.of(test_id) or default

    def of_size(self, test_id: str) -> float:
        """Sizes on disk vary by more than instructions do."""
        return self.of(test_id) if self._meter == "time" else max(DEFAULT, self.of(test_id))

    def of_memory(self, test_id: str) -> float:
        return self.memory.of(test_id) or max(DEFAULT_FOR_MEMORY, self.of(test_id))

    def demands_memory(self, test_id: str) -> bool:
        return math.isfinite(self.memory.of(test_id) or math.inf)

    def unused(self, test_ids: Collection[str]) -> list[str]:
        return [
            pattern
            for pattern, _ in (*self._given.patterns, *self.memory.patterns)
            if not any(id_matches(pattern, test_id) for test_id in test_ids)
        ]


def _ratio(text: str) -> float:
    if text.lower() == "off":
        return math.inf
    if match := re.fullmatch(r"(\d{1,9}(?:\.\d+)?)\s*([x×%]?)", text, re.IGNORECASE):
        ratio = 1 + float(match[1]) / 100 if match[2] == "%" else float(match[1])
        if ratio > 1:
            return ratio
    raise InputError(
        f"{text!r} is not a threshold. Give a ratio above 1, such as 1.5 or 50%, or off; "
        "for some tests only, write PATTERN=RATIO."
    )
