"""Each metric over the size of the dataset."""

from collections.abc import Callable, Iterator

from pytest_provbench.reports.exponents import (
    FEWEST_SIZES,
    LEAST_SPAN,
    WIDEST_INTERVAL,
    fit_exponent,
)
from pytest_provbench.results.blocks import Block, Chart, Section, Table, Unit
from pytest_provbench.results.grouping import mean_time, median, name_of, timed_queries
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.support.grouping import group
from pytest_provbench.support.units import format_count

Points = list[tuple[float, float]]
_METRICS: tuple[tuple[str, str, Unit, Callable[[list[Result]], float]], ...] = (
    ("Loading time", "load", "seconds", mean_time),
    ("Ordinal loading time", "ordinal-load", "seconds", mean_time),
    ("Repository size", "load", "bytes", lambda results: results[0].size or 0),
    ("Cold response time", "cold", "seconds", mean_time),
    ("Warm response time", "warm", "seconds", mean_time),
)
_READING = (
    "Both axes are logarithmic. A power of the size is fitted to each curve: its exponent k is 0 "
    "if the curve is flat, and 1 if it grows as the data does. k is given with its 95% interval, "
    f"and only for {FEWEST_SIZES} or more sizes, the largest at least {LEAST_SPAN} times the "
    f"smallest, where that interval is no wider than {WIDEST_INTERVAL:g}. Cold and warm response "
    "times are geometric means over the queries that are right on every point of the chart."
)


def section(record: RunRecord) -> Section:
    blocks: list[Block] = []
    sized = [r for r in record.results if r.scale and r.statements and r.outcome == "passed"]
    for family, results in group(sized, _family).items():
        if len({result.scale for result in results}) > 1:
            blocks += _charts(family, results)
            blocks += _each_query(family, results)
    return Section("Growth with the data", [_READING, *blocks] if blocks else [])


def _family(result: Result) -> str:
    """The same dataset at any scale."""
    parts = (result.dataset or "").split("-")
    rest = "-".join(part for part in parts if part != format_count(result.scale or 0))
    return f"{result.suite}, {rest}" if rest else result.suite


def _charts(family: str, results: list[Result]) -> Iterator[Chart]:
    for title, phase, unit, measure in _METRICS:
        having = [
            r for r in results if r.phase == phase and (r.size if unit == "bytes" else r.samples)
        ]
        points = group(having, lambda result: (result.store, result.statements or 0))
        names = [{name_of(result) for result in point} for point in points.values()]
        shared = set.intersection(*names) if names else set()
        curves: dict[str, Points] = {}
        for (store, size), point in points.items() if shared else ():
            value = measure([result for result in point if name_of(result) in shared])
            curves.setdefault(store, []).append((size, value))
        series = {
            _legend(store, curve): sorted(curve)
            for store, curve in curves.items()
            if len(curve) > 1
        }
        if series:
            name = f"{title}: {family}"
            yield Chart(name, "lines", "statements", title.lower(), series, unit, True, True)


def _legend(store: str, curve: Points) -> str:
    exponent = fit_exponent(curve)
    return f"{store}, k = {exponent}" if exponent else store


def _each_query(family: str, results: list[Result]) -> Iterator[Block]:
    curves: dict[str, dict[str, Points]] = {}
    warm = [result for result in timed_queries(results) if result.phase == "warm"]
    for (name, store), tests in group(warm, lambda r: (name_of(r), r.store)).items():
        curve = {float(test.statements or 0): median(test) for test in tests}
        if len(curve) > 1:
            curves.setdefault(name, {})[store] = sorted(curve.items())
    if not curves:
        return
    yield _panels(f"Warm response time of each query, over statements: {family}", curves)
    stores = list(dict.fromkeys(store for by_store in curves.values() for store in by_store))
    rows = [
        [name, *(str(fit_exponent(by_store.get(store, ())) or "-") for store in stores)]
        for name, by_store in curves.items()
    ]
    if any(cell != "-" for row in rows for cell in row[1:]):
        yield Table(f"Exponent of each warm query: {family}", ("query", *stores), rows, folded=True)


def _panels(title: str, curves: dict[str, dict[str, Points]]) -> Chart:
    numbers: dict[str, list[tuple[str | float, float]]] = {}
    for name, by_store in curves.items():
        for store, curve in by_store.items():
            numbers.setdefault(store, []).extend((f"{name}, {x:,.0f}", y) for x, y in curve)
    panels = [
        Chart(name, "lines", "statements", "time", by_store, log_x=True, log_y=True)
        for name, by_store in curves.items()
    ]
    return Chart(title, "lines", "query, statements", "time", numbers, panels=panels)
