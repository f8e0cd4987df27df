"""Changes in a test's instructions and in its peak memory."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

from pytest_provbench.results.record import Change, Finding, Result
from pytest_provbench.results.single_times import CHANCE
from pytest_provbench.results.thresholds import Thresholds
from pytest_provbench.support.units import format_bytes

# Less than this comes and goes with the allocator, and with the pages of the program's own files.
_LEAST_GROWTH = 16_000_000
_STANDARD_ERRORS = 3


@dataclass
class Judged:
    """For the id of each test that was compared, what changed, if anything did."""

    instructions: dict[str, Finding | None] = field(default_factory=dict)
    memory: dict[str, Finding | None] = field(default_factory=dict)

    @classmethod
    def from_records(
        cls, pairs: Sequence[tuple[Result, Result]], thresholds: Thresholds
    ) -> "Judged":
        judged = cls()
        warmed_up = {new.store for _, new in pairs if new.warm_up_rounds}
        for old, new in pairs:
            if counted_alike(old, new) and math.isfinite(limit := thresholds.of(new.id)):
                judged.instructions[new.id] = change_of_instructions(old, new, limit)
            limit = memory_limit(thresholds, new.id, needs_warm_up=new.store in warmed_up)
            if memory_alike(old, new) and math.isfinite(limit):
                judged.memory[new.id] = _change_of_recorded_memory(old, new, limit)
        return judged

    def of_test(self, test_id: str) -> list[Finding]:
        return [f for f in (self.instructions.get(test_id), self.memory.get(test_id)) if f]

    def is_counted(self, test_id: str) -> bool:
        """Whether its counts were compared, and were steady enough to decide."""
        found = self.instructions.get(test_id)
        return test_id in self.instructions and not (found and found.change == "unconfirmed")


def counted_alike(old: Result, new: Result) -> bool:
    return bool(old.instructions and new.instructions) and old.counted_by == new.counted_by


def change_of_instructions(old: Result, new: Result, threshold: float) -> Finding | None:
    """`unconfirmed` wherever the counts are too unsteady to show on which side they lie."""
    before, after = statistics.median(old.instructions), statistics.median(new.instructions)
    ratio = after / before
    margin = math.exp(_STANDARD_ERRORS * math.hypot(*map(_error, (old, new))))
    remark = f"the threshold is {threshold:g}×"
    change: Change
    if ratio > max(threshold, margin):
        change = "more-instructions"
    elif ratio < 1 / max(threshold, margin):
        change = "fewer-instructions"
    elif ratio * margin > threshold and margin > threshold:
        change = "unconfirmed"
        remark = f"its counts are too unsteady to show less than {margin:.3f}×, and {remark}"
    else:
        return None
    counts = f"{format_instructions(before)} → {format_instructions(after)}"
    detail = f"{ratio:.3f}× the instructions, {counts}; {remark}"
    return Finding(new.id, change, detail, before, after, ratio, unit="instructions")


def _error(result: Result) -> float:
    """The relative standard error of its counts."""
    counts = result.instructions
    if len(counts) < 2:
        return 0.0
    return statistics.stdev(map(math.log, counts)) / math.sqrt(len(counts))


def format_instructions(count: float) -> str:
    for suffix, multiple in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if count >= multiple:
            return f"{count / multiple:#.4g}".rstrip(".") + f" {suffix}"
    return f"{count:.0f}"


def memory_alike(old: Result, new: Result) -> bool:
    return bool(old.peak_memory and new.peak_memory) and old.counted_by == new.counted_by


def memory_limit(thresholds: Thresholds, test_id: str, *, needs_warm_up: bool) -> float:
    """Wider for a store such as a JVM, whose peak depends on when it collects garbage."""
    return thresholds.of_memory(test_id) * (CHANCE if needs_warm_up else 1)


def has_grown(before: int, after: int, threshold: float) -> bool:
    return after > max(before * threshold, before + _LEAST_GROWTH)


def growth_of_memory(test_id: str, change: Change, before: int, after: int, remark: str) -> Finding:
    sizes = f"{format_bytes(before)} → {format_bytes(after)}"
    detail = f"{after / before:.2f}× the peak memory, {sizes}; {remark}"
    return Finding(test_id, change, detail, before, after, after / before, unit="bytes")


def _change_of_recorded_memory(old: Result, new: Result, threshold: float) -> Finding | None:
    """For two records. A warm test stays unconfirmed, as it shares its process with others."""
    before, after = old.peak_memory or 0, new.peak_memory or 0
    if not has_grown(before, after, threshold):
        return None
    if new.phase == "warm":
        return growth_of_memory(new.id, "unconfirmed", before, after, "earlier tests may hold it")
    remark = f"the threshold is {threshold:g}×"
    return growth_of_memory(new.id, "more-memory", before, after, remark)
