"""How many tests each store got right, by suite and by feature, and how fast."""

import re
import statistics
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from pytest_provbench.reports.compose import newest_of_each_store
from pytest_provbench.results.findings import same_test
from pytest_provbench.results.grouping import name_of
from pytest_provbench.results.measures import INSTRUCTIONS, TIME, is_verified, measures
from pytest_provbench.results.record import Result, RunRecord, StoreInfo, Unit
from pytest_provbench.support.grouping import group

Verdict: TypeAlias = Literal["wrong", "failed", "right", "unverified", "skipped"]
_WORST_FIRST: tuple[Verdict, ...] = ("wrong", "failed", "right", "unverified", "skipped")
_COSTS = (TIME, INSTRUCTIONS)
_JUDGED = ("wrong", "failed", "right")
_PHASE = re.compile(r"-(cold|warm)(?=\]?$)")
_MACHINE_KEYS = ("processor", "architecture", "cores")


def _verdict(result: Result) -> Verdict:
    if is_verified(result) or result.passed_unexpectedly:
        return "right"
    if result.own_outcome in ("passed", "skipped"):
        return "unverified" if result.only_agrees else "skipped"
    return "wrong" if result.has_wrong_answer else "failed"


@dataclass(frozen=True)
class Entry:
    """One test on one store. A query's cold and warm tests are one, and the worse counts."""

    results: Sequence[Result]

    @cached_property
    def worst(self) -> Result:
        return min(self.results, key=lambda result: _WORST_FIRST.index(_verdict(result)))

    @property
    def verdict(self) -> Verdict:
        return _verdict(self.worst)

    @property
    def name(self) -> str:
        return _PHASE.sub("", name_of(self.worst))

    @cached_property
    def costs(self) -> dict[Unit, float]:
        """The medians of the warm rounds, if every answer was right."""
        warm = (r for r in self.results if r.phase == "warm" and self.verdict == "right")
        return {m.unit: m.median for r in warm for m in measures(r) if m.name in _COSTS}

    @property
    def features(self) -> list[str]:
        manifest = self.worst.facts.get("w3c")
        folder = manifest.get("folder") if isinstance(manifest, dict) else None
        return [str(folder)] if folder else [tag for r in self.results for tag in r.tags]


@dataclass(frozen=True)
class StoreRuns:
    """One store's runs. It is scored on those of its newest commit."""

    info: StoreInfo
    runs: Sequence[RunRecord]
    """With this store's results alone."""

    @property
    def label(self) -> str:
        return self.info.label

    @cached_property
    def record(self) -> RunRecord:
        return newest_of_each_store(self.runs)

    @cached_property
    def entries(self) -> dict[str, Entry]:
        tests = group(self.record.results, lambda result: _PHASE.sub("", result.key))
        return {key: Entry(results) for key, results in tests.items()}

    @cached_property
    def machines(self) -> set[str]:
        runs = (run for run in self.runs if run.commit == self.record.commit)
        return {str([run.machine.get(key) for key in _MACHINE_KEYS]) for run in runs}


@dataclass(frozen=True)
class Score:
    """One store on the tests of a row."""

    entries: Sequence[Entry]
    """The worst first, and with those that it skipped."""
    total: int
    """The tests of the row on which any store was judged."""
    unit: Unit
    """Seconds, or instructions where no store was timed."""
    cost: float | None = None
    ratio: float | None = None
    """To the fastest store, where there are several and their times compare."""

    @cached_property
    def counts(self) -> Counter[Verdict]:
        return Counter(entry.verdict for entry in self.entries)

    @property
    def right(self) -> int:
        return self.counts["right"]

    @property
    def faults(self) -> int:
        return self.counts["wrong"] + self.counts["failed"]

    @property
    def not_run(self) -> int:
        return self.total - self.right - self.faults


@dataclass(frozen=True)
class Row:
    suite: str
    feature: str
    scores: Mapping[str, Score]
    """By the store's label."""
    timed: int
    """The tests behind each time."""


@dataclass(frozen=True)
class Board:
    """The stores of one query language, which can run the same tests."""

    language: str
    stores: Sequence[StoreRuns]
    """The most right answers first, then the fewest faults, and only then the fastest."""
    overall: Row
    suites: Sequence[Row]
    features: Mapping[str, Sequence[Row]]
    """By suite."""
    one_machine: bool


def board_of(language: str, stores: Sequence[StoreRuns]) -> Board:
    one_machine = len(set().union(*(store.machines for store in stores))) == 1
    tests = group(
        (pair for store in stores for pair in store.entries.items()), lambda pair: pair[0]
    )
    suite_of = {key: found[0][1].worst.suite for key, found in tests.items()}
    features_of = {key: {f for _, e in found for f in e.features} for key, found in tests.items()}

    def row(keys: Iterable[str], suite: str = "", feature: str = "") -> Row:
        return _row(suite, feature, list(keys), stores, one_machine)

    suites, features = [], {}
    for suite, keys in sorted(group(tests, suite_of.__getitem__).items()):
        suites.append(row(keys, suite))
        names = sorted({name for key in keys for name in features_of[key]}, key=_natural_order)
        if len(names) > 1:
            features[suite] = [
                row((key for key in keys if name in features_of[key]), suite, name)
                for name in names
            ]
    overall = row(tests)

    def rank(store: StoreRuns) -> tuple[int, int, float, str]:
        score = overall.scores[store.label]
        return -score.right, score.faults, score.ratio or float("inf"), store.label

    return Board(language, sorted(stores, key=rank), overall, suites, features, one_machine)


def _natural_order(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda number: number[0].zfill(9), name.casefold()), name


def _row(
    suite: str, feature: str, keys: Sequence[str], stores: Sequence[StoreRuns], one_machine: bool
) -> Row:
    entries = {s.label: {key: s.entries[key] for key in keys if key in s.entries} for s in stores}
    judged = {key for its in entries.values() for key, e in its.items() if e.verdict in _JUDGED}
    units = {label: {u for e in its.values() for u in e.costs} for label, its in entries.items()}
    unit: Unit = "instructions" if set().union(*units.values()) == {"instructions"} else "seconds"
    timed = {label: its for label, its in entries.items() if unit in units[label]}
    # A store must not look faster for having failed its slow queries.
    shared = [key for key in keys if timed and _alike([t.get(key) for t in timed.values()], unit)]
    costs = {
        label: statistics.geometric_mean(its[key].costs[unit] for key in shared)
        for label, its in timed.items()
        if shared
    }
    fastest = min(costs.values()) if len(costs) > 1 and one_machine else None
    scores = {
        label: Score(
            sorted(its.values(), key=lambda entry: _WORST_FIRST.index(entry.verdict)),
            len(judged),
            unit,
            costs.get(label),
            costs[label] / fastest if fastest and label in costs else None,
        )
        for label, its in entries.items()
    }
    return Row(suite, feature, scores, len(shared))


def _alike(entries: Sequence[Entry | None], unit: Unit) -> bool:
    """Measured on every store in the same way, with the same data and the same query text."""
    results = [entry.worst for entry in entries if entry and unit in entry.costs]
    return len(results) == len(entries) and all(
        same_test(results[0], r) and results[0].counted_by == r.counted_by for r in results
    )
