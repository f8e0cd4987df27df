"""The aggregation queries of the Semantic Publishing Benchmark, grouped by choke point."""

from collections import defaultdict
from collections.abc import Mapping
from statistics import geometric_mean, median

from pytest_provbench import Cell, Chart, Result, RunRecord, Section, Table
from pytest_provbench.benchmarks.spb.mixed import section as mixed
from pytest_provbench.support.grouping import group
from pytest_provbench.support.text import first_line
from pytest_provbench.support.units import format_seconds

_TITLE = "Semantic Publishing Benchmark: choke points"
_LEGEND = (
    "A query counts under each of its choke points. A cell shows how many queries the store got "
    "right, then the geometric mean of the warm medians of those that every store got right. "
    "These are not audited LDBC results."
)

_Queries = Mapping[str, list[Result]]
"""The cold and warm results of one store, by query."""


def sections(record: RunRecord) -> list[Section]:
    return [*_choke_points(record), *mixed.sections(record)]


def _choke_points(record: RunRecord) -> list[Section]:
    asked = (r for r in record.of_suite("spb") if r.phase in ("cold", "warm") and r.tags)
    datasets = group((r for r in asked if r.outcome != "skipped"), lambda r: r.dataset or "")
    blocks = [block for name, results in datasets.items() for block in _blocks(name, results)]
    return [Section(_TITLE, [_LEGEND, *blocks])] if blocks else []


def _blocks(dataset: str, results: list[Result]) -> list[str | Table | Chart]:
    stores: dict[str, defaultdict[str, list[Result]]] = {}
    points: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for result in results:
        query = result.question or ""
        stores.setdefault(result.store, defaultdict(list))[query].append(result)
        for tag in result.tags:
            points[tag][query] = None

    rows: list[list[str | Cell]] = []
    series: defaultdict[str, list[tuple[str | float, float]]] = defaultdict(list)
    for point, queries in sorted(points.items()):
        shared = [q for q in queries if all(_warm_median(of[q]) for of in stores.values())]
        rows.append([point, " ".join(queries)])
        for store, of_store in stores.items():
            mean = geometric_mean([_warm_median(of_store[q]) for q in shared]) if shared else None
            rows[-1].append(_cell({query: of_store[query] for query in queries}, mean))
            if mean:
                series[store].append((point, mean))
    table = Table(f"Choke points at {dataset}", ["choke point", "queries", *stores], rows)
    title = f"Warm time by choke point at {dataset}"
    chart = Chart(title, "bars", "choke point", "geometric mean", series, log_y=True)
    return [table, chart] if series else [table]


def _warm_median(results: list[Result]) -> float:
    """Zero unless the query was timed, and right in both phases."""
    samples = [sample for result in results if result.phase == "warm" for sample in result.samples]
    return median(samples) if samples and not _faults(results) else 0


def _faults(results: list[Result]) -> list[Result]:
    return [result for result in results if result.own_outcome != "passed"]


def _cell(queries: _Queries, mean: float | None) -> Cell:
    asked = {query: _faults(results) for query, results in queries.items() if results}
    if not asked:
        return Cell("-", "absent")
    wrong = {query: faults[0] for query, faults in asked.items() if faults}
    text = f"{len(asked) - len(wrong)}/{len(asked)}" + (f", {format_seconds(mean)}" if mean else "")
    if not wrong:
        return Cell(text, "good")
    known = all(result.outcome == "known-failure" for result in wrong.values())
    reasons = {query: first_line(r.reason or r.failure) for query, r in wrong.items()}
    detail = "\n".join(f"{query}: {reason}" for query, reason in reasons.items())
    return Cell(text, "known" if known else "bad", detail)
