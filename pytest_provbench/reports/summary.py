"""A run on one screen."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from pytest_provbench.reports import changes, resources
from pytest_provbench.results.blocks import Cell, Table, check_blocks
from pytest_provbench.results.grouping import mean_time, mean_time_of_cold_case
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.suite_registry import find_benchmark, installed_suites_of, suite_code
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.grouping import group
from pytest_provbench.support.text import at_most
from pytest_provbench.support.units import format_bytes, format_seconds, plural
from pytest_provbench.user_suites.manifest import scores

_COLUMNS = (
    "suite", "store", "sound", "complete", "failed", "known", "skipped",
    "load", "size", "cold", "warm", "all cases",
)  # fmt: skip
TYPICAL_TIME = (
    "Times are geometric means over the queries that all the stores got right.",
    "Cold and warm use one set of a query's parameters; all cases is warm, over every set.",
)
_MOST_NOTES = 6
_NOTHING = "-"


def overview(record: RunRecord) -> Table:
    """A row for each suite and store."""
    rows: list[list[str | Cell]] = []
    for suite, of_suite in group(record.results, lambda result: result.suite).items():
        stores = group(of_suite, lambda result: result.store)
        shared = {phase: _timed_everywhere(stores.values(), phase) for phase in ("cold", "warm")}
        for store, results in stores.items():
            outcomes = Counter(result.outcome for result in results)
            loads = [r for r in results if r.phase == "load" and r.outcome == "passed"]
            rows.append(
                [
                    suite,
                    store,
                    _share([result.sound for result in results]),
                    _share([result.complete for result in results]),
                    Cell(str(outcomes["failed"]), "bad" if outcomes["failed"] else "plain"),
                    str(outcomes["known-failure"]),
                    str(outcomes["skipped"]),
                    _total([load.samples[0] for load in loads if load.samples], format_seconds),
                    _total([load.size for load in loads if load.size], format_bytes),
                    _mean_cell(results, shared["cold"], mean_time_of_cold_case),
                    _mean_cell(results, shared["warm"], mean_time_of_cold_case),
                    _mean_cell(results, shared["warm"], mean_time),
                ]
            )
    return Table("", _COLUMNS, rows)


def _share(verdicts: list[bool | None]) -> Cell:
    judged = [verdict for verdict in verdicts if verdict is not None]
    if not judged:
        return Cell(_NOTHING)
    return Cell(f"{sum(judged)}/{len(judged)}", "good" if all(judged) else "bad")


def _total(numbers: Sequence[float], spell: Callable[[float], str]) -> str:
    return spell(sum(numbers)) if numbers else _NOTHING


def _timed_everywhere(stores: Iterable[list[Result]], phase: str) -> set[str]:
    """A store must not look faster for having failed its slow queries."""
    timed = [
        {r.key for r in results if r.phase == phase and r.samples and not r.only_agrees}
        for results in stores
    ]
    timed = [keys for keys in timed if keys]
    groups: list[set[str]] = []  # Stores of different languages share no test at all.
    for keys in timed:
        if shared := next((shared for shared in groups if shared & keys), None):
            shared &= keys
        else:
            groups.append(keys)
    return set().union(*groups)


def _mean_cell(results: list[Result], keys: set[str], mean: Callable[[list[Result]], float]) -> str:
    timed = [result for result in results if result.key in keys and result.samples]
    return format_seconds(mean(timed)) if timed else _NOTHING


def summary_lines(record: RunRecord) -> list[str]:
    lines = table_lines(overview(record))
    if any(result.samples for result in record.results):
        lines += TYPICAL_TIME
    lines += counted_apart(record)
    lines += _as_lines(
        [*resources.summary(record), *changes.summary(record), *scores.summary(record)]
    )
    for suite in installed_suites_of(record):
        lines += _summary_of(suite, record)
    skips = Counter(r.reason for r in record.results if r.outcome == "skipped")
    lines += _few([f"skipped {n}: {reason}" for reason, n in skips.most_common()], "-rs")
    known = Counter((r.store, r.reason) for r in record.results if r.outcome == "known-failure")
    lines += _few(
        [f"known {n}: {store}: {why}" for (store, why), n in known.most_common()], "-rx", 3
    )
    return lines + _few([f"note: {line}" for line in record.all_disclosures()], "--provbench-html")


def _summary_of(suite: str, record: RunRecord) -> list[str]:
    """A suite that fails to make its lines has the error in their place."""
    try:
        make = find_benchmark(suite).summary
        with suite_code(suite, "could not make its summary"):
            parts = make(record) if make else []
            check_blocks(parts, (str, Table))
            return _as_lines(parts)
    except InputError as error:
        return [str(error)]


def _as_lines(parts: Iterable[str | Table]) -> list[str]:
    lines = []
    for part in parts:
        lines += [part] if isinstance(part, str) else table_lines(part)
    return lines


def counted_apart(record: RunRecord) -> list[str]:
    """The passes that prove less than the others."""
    lines = []
    passed = [result for result in record.results if result.own_outcome == "passed"]
    for store, results in group(passed, lambda result: result.store).items():
        if agreeing := [result for result in results if result.only_agrees]:
            line = (
                f"{store} agrees with the baseline in {plural(len(agreeing), 'test')}, not verified"
            )
            if warm := [r for r in agreeing if r.phase == "warm" and r.samples]:
                line += f"; warm {format_seconds(mean_time(warm))}"
            lines.append(line)
        if count := sum(result.by_value for result in results):
            lines.append(
                f"{store} is right only by value in {plural(count, 'test')}: a number has another "
                "datatype. With tolerance=strict that fails"
            )
    return lines


def _few(lines: list[str], option: str, most: int = _MOST_NOTES) -> list[str]:
    return at_most(most, lines, f", which {option} shows")


def table_lines(table: Table) -> list[str]:
    rows = [
        table.columns,
        *([c if isinstance(c, str) else c.text for c in row] for row in table.rows),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return [table.title, *lines] if table.title else lines
