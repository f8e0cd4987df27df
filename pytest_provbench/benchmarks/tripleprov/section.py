"""Provenance-enabled queries: time by strategy, the counters, and when a set-up pays off."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from pytest_provbench import Chart, RunRecord, Section, Table
from pytest_provbench.benchmarks.tripleprov.store.costs import CostModel
from pytest_provbench.benchmarks.tripleprov.store.strategies import (
    AUTO,
    BASELINE,
    PRE_FILTERING,
    STRATEGIES,
)
from pytest_provbench.support.units import format_seconds

_COUNTERS = ("r", "m", "mf", "prov", "im", "imf", "i", "ec", "er")
_INTRODUCTION = (
    "Each query is answered from only the contexts that a provenance query allows. On the crawls, "
    "keeping filters out no result, and filtering does. The baseline reads every context. "
    "Set-up is paid once: the provenance query, and any materialization."
)
_LEGEND = (
    "Counters: #r rows; #m molecules read, and #mf those with an allowed context; #prov contexts "
    "in the polynomials; #im and #imf the same as #m and #mf, before a join; #i rows that entered "
    "a join; #ec tests of a context or a constraint; #er tests of a projected pattern."
)
_CHART_POINTS = 40


@dataclass(frozen=True)
class Cost:
    setup: float
    each: float

    def after(self, repetitions: float) -> float:
        return self.setup + repetitions * self.each


def break_even(costly: Cost, other: Cost) -> int | None:
    """From how many repetitions on `costly` is cheaper in total, despite its longer set-up."""
    if costly.setup <= other.setup or costly.each >= other.each:
        return None
    return math.floor((costly.setup - other.setup) / (other.each - costly.each)) + 1


@dataclass(frozen=True)
class _Experiment:
    """One store, dataset and scenario."""

    title: str
    measured: Mapping[str, Mapping[str, Mapping[str, Any]]]
    """By strategy, and then by query."""

    @property
    def queries(self) -> list[str]:
        return sorted({query for by_query in self.measured.values() for query in by_query})

    def seconds(self, strategy: str) -> dict[str, float]:
        return {q: m["seconds"] for q, m in self.measured[strategy].items() if "seconds" in m}

    def shared_queries(self) -> list[str]:
        """A strategy must not look cheaper for having failed its slow queries."""
        return [q for q in self.queries if all(q in self.seconds(s) for s in self.measured)]

    def costs(self, queries: Sequence[str]) -> dict[str, Cost]:
        """Of one pass over these queries. `auto` has no set-up of its own."""
        return {
            strategy: Cost(
                statistics.median(by_query[query]["setup"] for query in queries),
                sum(by_query[query]["seconds"] for query in queries),
            )
            for strategy, by_query in self.measured.items()
            if queries and strategy != AUTO
        }

    def speed_up(self, strategy: str) -> float | None:
        if BASELINE not in self.measured or not (queries := self.shared_queries()):
            return None
        base, own = self.seconds(BASELINE), self.seconds(strategy)
        return statistics.geometric_mean(base[query] / own[query] for query in queries)


def _experiments(record: RunRecord) -> list[_Experiment]:
    found: defaultdict[str, defaultdict[str, dict[str, Any]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    for result in record.of_suite("tripleprov"):
        for strategy, measured in result.measurements.get("strategies", {}).items():
            title = f"{result.store}, {result.dataset}, {result.facts['scenario']}"
            found[title][strategy][result.question or ""] = measured
    order = {name: place for place, name in enumerate(STRATEGIES)}
    return [
        _Experiment(title, dict(sorted(found[title].items(), key=lambda s: order.get(s[0], 99))))
        for title in found
    ]


def sections(record: RunRecord) -> list[Section]:
    if not (experiments := _experiments(record)):
        return []
    blocks: list[str | Table | Chart] = [_INTRODUCTION]
    if advice := _advice(experiments):
        blocks.append(advice)
    for experiment in experiments:
        blocks += [*_times(experiment), *_cumulative(experiment), *_counters(experiment)]
    if any(_counters(experiment) for experiment in experiments):
        blocks += [_LEGEND, *_cost_model(experiments)]
    return [Section("Provenance-enabled queries", blocks)]


def summary(record: RunRecord) -> list[str | Table]:
    advice = _advice(_experiments(record))
    return [advice] if advice else []


def _advice(experiments: Sequence[_Experiment]) -> Table | None:
    rows = []
    for experiment in experiments:
        costs = experiment.costs(experiment.shared_queries())
        costs.pop(BASELINE, None)
        if len(costs) > 1:
            rows.append([experiment.title, _succession(costs)])
    columns = ("tripleprov", "cheapest, by passes over the workload")
    return Table("", columns, rows) if rows else None


def _succession(costs: Mapping[str, Cost]) -> str:
    """The cheapest for one pass, and each that overtakes it later."""
    best = min(costs, key=lambda name: costs[name].after(1))
    words = [best]
    while points := [n for cost in costs.values() if (n := break_even(cost, costs[best]))]:
        faster = [name for name in costs if costs[name].each < costs[best].each]
        best = min(faster, key=lambda name: costs[name].after(min(points)))
        words.append(f"{best} from {min(points):,}")
    return ", ".join(words)


def _times(experiment: _Experiment) -> Iterator[str | Table | Chart]:
    seconds = {strategy: experiment.seconds(strategy) for strategy in experiment.measured}
    if not any(seconds.values()):
        return
    series = {strategy: sorted(by_query.items()) for strategy, by_query in seconds.items()}
    yield Chart(experiment.title, "bars", "query", "median time", series, log_y=True)
    rows = [
        [query, *(format_seconds(s[query]) if query in s else "-" for s in seconds.values())]
        for query in experiment.queries
    ]
    if costs := experiment.costs(experiment.shared_queries()):
        setups = [costs[s].setup if s in costs else 0 for s in seconds]
        rows.append(["set-up", *(format_seconds(setup) if setup else "-" for setup in setups)])
    if experiment.speed_up(BASELINE):
        ratios = (f"{experiment.speed_up(strategy):.2f}×" for strategy in seconds)
        rows.append(["speed-up (geometric mean)", *ratios])
    yield Table(f"Time by strategy: {experiment.title}", ["query", *seconds], rows, folded=True)


def _cumulative(experiment: _Experiment) -> Iterator[str | Table | Chart]:
    """Figure 11 of the paper, for the whole workload, with the break-even points of each query."""
    queries = experiment.shared_queries()
    costs = experiment.costs(queries)
    pairs = [
        (costly, other)
        for costly, other in permutations(costs, 2)
        if "materializ" in costly and other != BASELINE
        if costs[costly].setup > costs[other].setup
    ]
    if not pairs:
        return
    points = [break_even(costs[costly], costs[other]) for costly, other in pairs]
    farthest = 4 * max([25, *filter(None, points)])
    steps = {round(farthest ** (n / _CHART_POINTS)) for n in range(_CHART_POINTS + 1)}
    passes = sorted(steps.union(filter(None, points)))
    series = {name: [(n, cost.after(n)) for n in passes] for name, cost in costs.items()}
    yield Chart(
        f"Cumulative time with set-up: {experiment.title}",
        "lines",
        "passes over the workload",
        "total time",
        series,
        log_x=True,
        log_y=True,
    )
    columns = [costs, *(experiment.costs([query]) for query in queries)]
    rows = []
    for costly, other in pairs:
        found = [break_even(column[costly], column[other]) for column in columns]
        rows.append([f"{costly} beats {other}", *(f"{n:,}" if n else "never" for n in found)])
    title = f"Break-even, in repetitions: {experiment.title}"
    yield Table(title, ["", "workload", *queries], rows, folded=True)


def _counters(experiment: _Experiment) -> list[str | Table | Chart]:
    rows = []
    for query in experiment.queries:
        for strategy, by_query in experiment.measured.items():
            counters = by_query.get(query, {}).get("counters", {})
            if all(name in counters for name in _COUNTERS):
                ran = [name for name in STRATEGIES if f"ran {name}" in counters]
                label = f"{AUTO}: {ran[0]}" if strategy == AUTO and ran else strategy
                rows.append([query, label, *(f"{counters[name]:,.0f}" for name in _COUNTERS)])
    columns = ["query", "strategy", *(f"#{name}" for name in _COUNTERS)]
    return [Table(f"Counters: {experiment.title}", columns, rows, folded=True)] if rows else []


def _cost_model(experiments: Sequence[_Experiment]) -> list[str | Table | Chart]:
    points = [
        (measured["counters"]["ec"] + measured["counters"]["er"], measured["seconds"])
        for experiment in experiments
        for strategy, by_query in experiment.measured.items()
        if strategy != PRE_FILTERING  # No counter holds its reading of the provenance index.
        for measured in by_query.values()
        if "seconds" in measured and "ec" in measured["counters"]
    ]
    if not (model := CostModel.fit(points)):
        return []
    return [
        f"The cost model, fitted to {len(points):,} times without pre-filtering: seconds = "
        f"e^({model.a:.2f} · ln(#ec + #er) − {-model.b:.2f}), "
        f"with a correlation of {model.correlation:.2f}."
    ]
