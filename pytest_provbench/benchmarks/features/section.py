"""The suite's section of the reports, and its table in the terminal."""

import math
from collections.abc import Mapping, Sequence
from statistics import geometric_mean, median
from typing import Final

from pytest_provbench import Cell, Result, RunRecord, Section, Table
from pytest_provbench.support.grouping import group
from pytest_provbench.support.units import format_count, format_seconds

TENFOLD = 10
_MOST_IN_SUMMARY = 5
_HEAT: Final = ("plain", "heat1", "heat2", "heat3", "heat4")
_HEAT_STEP = 3
_TIMES = (
    "Each cell is the geometric mean of the median times of a feature's queries. It covers the "
    "queries that were right on every store that has a time in its row. Each shade darker is "
    f"{_HEAT_STEP} times slower, starting from the quickest cell. A query may belong to several "
    "features."
)
_GROWTH = (
    "Time grows as the data to the power k: 0 is flat, 1 is linear, and 2 is quadratic. Each cell "
    "gives k for the feature, and then for its steepest query. It rests on just the smallest and "
    "the largest scale."
)
_EQUIVALENTS = (
    f"These queries have the same answer, but one takes at least {TENFOLD} times as long as the "
    "other. The planner has missed the quicker way."
)


def sections(record: RunRecord) -> list[Section]:
    results = _of_queries(record)
    if not results:
        return []
    scales = sorted({result.scale or 0 for result in results})
    largest = _at(results, scales[-1])
    blocks: list[str | Table] = [_TIMES, heat_map(largest)]
    if len(scales) > 1:
        blocks += [_GROWTH, _growth(_at(results, scales[0]), largest)]
    if rows := unequal_equivalents(largest):
        blocks += [_EQUIVALENTS, _equivalents_table(rows)]
    return [Section("SPARQL features", blocks)]


def summary(record: RunRecord) -> list[str | Table]:
    results = _of_queries(record)
    largest = _at(results, max((result.scale or 0 for result in results), default=0))
    if not any(result.samples for result in largest):
        return []
    blocks: list[str | Table] = [heat_map(largest)]
    if rows := unequal_equivalents(largest):
        blocks.append(_equivalents_table(rows[:_MOST_IN_SUMMARY]))
    if len(rows) > _MOST_IN_SUMMARY:
        blocks.append(f"The HTML and Markdown reports list {len(rows) - _MOST_IN_SUMMARY} more.")
    return blocks


def heat_map(results: Sequence[Result]) -> Table:
    stores, features = _stores(results), _by_feature(results)
    times = {feature: _shared_times(rows) for feature, rows in features.items()}
    means = [geometric_mean(of.values()) for row in times.values() for of in row.values()]
    rows: list[list[str | Cell]] = []
    for feature, of_feature in features.items():
        cells = [
            _time_cell([r for r in of_feature if r.store == s], times[feature].get(s, {}), means)
            for s in stores
        ]
        rows.append([feature, str(len({result.question for result in of_feature})), *cells])
    scale = f" at {format_count(results[0].scale)}" if results[0].scale else ""
    return Table(f"Time by feature{scale}", ["feature", "queries", *stores], rows)


def _time_cell(results: Sequence[Result], times: Mapping[str, float], means: list[float]) -> Cell:
    failed = [r for r in results if r.outcome in ("failed", "known-failure") and not r.samples]
    detail = [f"{r.question}: {r.outcome}" for r in failed]
    failures = [f"{len(failed)} failed"] if failed else []
    if not times:
        text = "skipped" if all(r.outcome == "skipped" for r in results) else "no time"
        return Cell("".join(failures) or text, "bad" if failed else "absent", "\n".join(detail))
    slowest = sorted(times, key=times.__getitem__, reverse=True)[:_MOST_IN_SUMMARY]
    detail += [f"{name}: {format_seconds(times[name])}" for name in slowest]
    mean = geometric_mean(times.values())
    text = ", ".join([format_seconds(mean), *failures])
    return _shaded(text, math.log(mean / min(means), _HEAT_STEP), "\n".join(detail))


def _growth(small: Sequence[Result], large: Sequence[Result]) -> Table:
    before = {(r.store, r.question): r for r in small if r.samples}
    stores = _stores(large)
    rows: list[list[str | Cell]] = []
    for feature, results in _by_feature(large).items():
        exponents: dict[str, dict[str, float]] = {store: {} for store in stores}
        for new in results:
            old = before.get((new.store, new.question))
            if old and new.samples and old.statements != new.statements:
                sizes = (new.statements or 1) / (old.statements or 1)
                exponents[new.store][_name(new)] = math.log(_time(new) / _time(old), sizes)
        rows.append([feature, *map(_growth_cell, exponents.values())])
    first, last = (format_count(results[0].scale or 0) for results in (small, large))
    return Table(f"Growth by feature, from {first} to {last}", ["feature", *stores], rows)


def _growth_cell(exponents: Mapping[str, float]) -> Cell:
    if not exponents:
        return Cell("no time", "absent")
    steepest = max(exponents, key=exponents.__getitem__)
    mean = sum(exponents.values()) / len(exponents)
    return _shaded(f"{mean:.1f}; {exponents[steepest]:.1f} for {steepest}", 2 * mean)


def unequal_equivalents(results: Sequence[Result]) -> list[tuple[Result, Result]]:
    """The slowest and the quickest of each set of equivalent queries that differ tenfold."""
    timed = [result for result in results if result.samples and result.facts.get("equivalents")]
    sets = group(timed, lambda result: (result.store, result.facts["equivalents"])).values()
    pairs = [(max(same, key=_time), min(same, key=_time)) for same in sets]
    return sorted((pair for pair in pairs if _ratio(pair) >= TENFOLD), key=_ratio, reverse=True)


def _equivalents_table(pairs: Sequence[tuple[Result, Result]]) -> Table:
    rows: list[list[str | Cell]] = [
        [
            pair[0].store,
            *(Cell(f"{_name(r)}, {format_seconds(_time(r))}", detail=r.query or "") for r in pair),
            f"{_ratio(pair):,.0f}×",
        ]
        for pair in pairs
    ]
    columns = ["store", "slowest", "quickest", "ratio"]
    return Table("Equivalent queries whose times differ tenfold", columns, rows)


def _shared_times(results: Sequence[Result]) -> dict[str, dict[str, float]]:
    """By store and query. A store with no time at all does not empty the others' cells."""
    timed = group((result for result in results if result.samples), lambda result: result.store)
    times = {store: {_name(r): _time(r) for r in own} for store, own in timed.items()}
    first: Mapping[str, float] = next(iter(times.values()), {})
    shared = [name for name in first if all(name in own for own in times.values())]
    return {store: {name: own[name] for name in shared} for store, own in times.items() if shared}


def _shaded(text: str, steps: float, detail: str = "") -> Cell:
    return Cell(text, _HEAT[max(0, min(int(steps), len(_HEAT) - 1))], detail)


def _of_queries(record: RunRecord) -> list[Result]:
    return [result for result in record.of_suite("features") if result.tags]


def _at(results: Sequence[Result], scale: int) -> list[Result]:
    return [result for result in results if (result.scale or 0) == scale]


def _by_feature(results: Sequence[Result]) -> dict[str, list[Result]]:
    features = sorted({tag for result in results for tag in result.tags}, key=str.lower)
    return {feature: [r for r in results if feature in r.tags] for feature in features}


def _stores(results: Sequence[Result]) -> list[str]:
    return list(dict.fromkeys(result.store for result in results))


def _name(result: Result) -> str:
    return result.question or result.id


def _time(result: Result) -> float:
    return median(result.samples)


def _ratio(pair: tuple[Result, Result]) -> float:
    return _time(pair[0]) / _time(pair[1])
