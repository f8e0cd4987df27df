"""UTPB's first scenario: each metric over the size of the dataset."""

import math
import statistics
from collections.abc import Callable, Iterator, Sequence

from pytest_provbench.results.blocks import Block, Chart, Section, Table, Unit
from pytest_provbench.results.grouping import group, median, name_of, timed_queries, typical
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.support.units import format_count

Points = list[tuple[float, float]]
_METRICS: tuple[tuple[str, str, Unit, Callable[[list[Result]], float]], ...] = (
    ("Loading time", "load", "seconds", typical),
    ("Ordinal loading time", "ordinal-load", "seconds", typical),
    ("Repository size", "load", "bytes", lambda results: results[0].size or 0),
    ("Cold response time", "cold", "seconds", typical),
    ("Warm response time", "warm", "seconds", typical),
)
_READING = (
    "A power of the size is fitted to each curve. Its exponent k is 0 if flat, and 1 if it grows "
    "as the data does. Response times are geometric means over the queries that are right on every "
    "point of the chart."
)


def section(record: RunRecord) -> Section:
    blocks: list[Block] = []
    sized = [r for r in record.results if r.scale and r.statements and r.outcome == "passed"]
    for family, results in group(sized, _family).items():
        if len({result.scale for result in results}) > 1:
            blocks += _charts(family, results)
            blocks += [table] if (table := _exponents(family, results)).rows else []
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
            f"{store}, k = {exponent(curve):.2f}": sorted(curve)
            for store, curve in curves.items()
            if len(curve) > 1
        }
        if series:
            name = f"{title}: {family}"
            yield Chart(name, "lines", "statements", title.lower(), series, unit, True, True)


def _exponents(family: str, results: list[Result]) -> Table:
    warm = [result for result in timed_queries(results) if result.phase == "warm"]
    stores = list(group(warm, lambda result: result.store))
    rows = []
    for name, tests in group(warm, name_of).items():
        curves = [
            {float(r.statements or 0): median(r) for r in tests if r.store == store}
            for store in stores
        ]
        rows.append(
            [name, *(f"{exponent([*c.items()]):.2f}" if len(c) > 1 else "-" for c in curves)]
        )
    return Table(f"Exponent of each warm query: {family}", ("query", *stores), rows, folded=True)


def exponent(points: Sequence[tuple[float, float]]) -> float:
    sizes, values = ([math.log(point[axis]) for point in points] for axis in (0, 1))
    return statistics.linear_regression(sizes, values).slope
