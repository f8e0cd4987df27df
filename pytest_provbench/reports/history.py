"""Each test's figures across the commits of several records, and their lasting changes."""

from collections import Counter
from collections.abc import Sequence

from pytest_provbench.reports.figures import SPELL, MarkedChart
from pytest_provbench.results import blocks
from pytest_provbench.results.blocks import Block, Cell, Section, Table
from pytest_provbench.results.history.lasting import History, LastingChange, find_changes
from pytest_provbench.results.history.series import Series, series_of
from pytest_provbench.results.history.steps import FEWEST_RUNS, RupturesMissing
from pytest_provbench.results.measures import INSTRUCTIONS, SIZE, TIME
from pytest_provbench.results.record import RunRecord, Unit
from pytest_provbench.support.grouping import group
from pytest_provbench.support.text import at_most, first_line, printable, shortened
from pytest_provbench.support.units import plural

TOO_FEW = (
    f"too few records: a step shows only in {FEWEST_RUNS} or more runs of the same queries and "
    "data, with the same label for the store, on one kind of machine."
)
_READING = (
    "Medians, with the runs in the order in which they were made. A dashed line marks the first "
    "run after a lasting step. A line has a gap where the answer was wrong, or where the data, "
    "the query or the kind of machine differed from that of the last runs."
)
_UNITS: dict[Unit, blocks.Unit] = {"seconds": "seconds", "instructions": "count", "bytes": "bytes"}
_WORDS = {
    TIME: ("faster", "slower"),
    INSTRUCTIONS: ("fewer instructions", "more instructions"),
    SIZE: ("smaller on disk", "larger on disk"),
}
_MOST_LINES = 20


def short_commit(commit: str) -> str:
    is_hash = len(commit) >= 40 and all(c in "0123456789abcdef" for c in commit[:40])
    return commit[:8] + commit[40:] if is_hash else commit


def run_names(records: Sequence[RunRecord]) -> list[str]:
    names, seen = [], Counter[str]()
    for record in records:
        name = short_commit(record.commit) if record.commit else record.started[:10]
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def verdict(history: History) -> str:
    outcome = "no lasting change for the worse" if history.has_evidence else "no verdict"
    if history.worse:
        outcome = f"{plural(history.worse, 'lasting change')} for the worse"
    counts = f"{len(history.judged):,} series judged"
    if history.too_short:
        counts += f", {len(history.too_short):,} too short"
    return f"{outcome} in {plural(len(history.records), 'run')}: {counts}"


def findings(history: History) -> list[tuple[Cell, str]]:
    """A cell for each change, and the id of its test. The worst come first."""
    names, found = run_names(history.records), []
    for failure in history.failures:
        detail = (
            f"since {names[failure.run]} (after {names[failure.previous]}): "
            f"{shortened(first_line(failure.result.failure), 200)}"
        )
        found.append((Cell("failing", "bad", detail), failure.result.id))
    for change in history.changes:
        measure = change.series.measure
        better, worse = _WORDS.get(measure, (f"less {measure}", f"more {measure}"))
        name = worse if change.is_worse else better
        cell = Cell(name, "bad" if change.is_worse else "good", _describe(change, names))
        found.append((cell, change.series.id))
    return found


def _describe(change: LastingChange, names: Sequence[str]) -> str:
    shift, spell = change.shift, SPELL[_UNITS[change.series.unit]]
    steps = [
        f"{step.ratio - 1:+.1%} at {names[step.run]} (after {names[step.previous]})"
        for step in shift.steps
    ]
    total = f"{shift.ratio:.2f}×, {spell(shift.before)} → {spell(shift.after)}"
    return "\n".join([f"{total}, in {plural(len(steps), 'step')}:", *steps])


def lines(history: History) -> list[str]:
    shown = [verdict(history)]
    for tone in ("bad", "good"):
        told = [
            "\n    ".join(map(printable, [f"{cell.text}: {test}", *cell.detail.split("\n")]))
            for cell, test in findings(history)
            if cell.tone == tone
        ]
        shown += at_most(_MOST_LINES, told, ", which provbench report --html shows")
    return shown


def section(records: Sequence[RunRecord], every_query: bool = True) -> Section:
    """Without `every_query`, only the suites' means and what has changed are drawn."""
    if len(records) < 2:
        return Section("History", [])
    names = run_names(records)
    try:
        history = find_changes(records)
    except RupturesMissing as error:
        history = History(records, [], series_of(records), [], [])
        opening = f"No step is marked: {error}"
    else:
        opening = f"{verdict(history).capitalize()}."
        opening += "" if history.has_evidence else f" There are {TOO_FEW}"
    parts: list[Block] = [opening]
    if (table := changes_table(history)).rows:
        parts.append(table)
    charts = _charts(history, names, every_query)
    parts += [_runs(names, records), *([_READING] if charts else []), *charts]
    return Section("History", parts)


def changes_table(history: History) -> Table:
    rows: list[list[str | Cell]] = []
    for cell, test in findings(history):
        first, *steps = cell.detail.split("\n")
        rows.append([Cell(cell.text, cell.tone), test, f"{first} {'; '.join(steps)}"])
    return Table("Lasting changes", ("change", "test", "how much, and at which commit"), rows)


def _charts(history: History, names: list[str], every_query: bool) -> list[MarkedChart]:
    steps = {(c.series.id, c.series.measure): c.shift.steps for c in history.changes}

    def is_drawn(series: Series) -> bool:
        is_usual = series.is_mean or (every_query and series.unit != "bytes")
        return len(series.points) > 1 and (is_usual or (series.id, series.measure) in steps)

    drawn = filter(is_drawn, [*history.judged, *history.too_short])
    charts = []
    for (title, measure), found in group(drawn, lambda s: (s.title, s.measure)).items():
        labelled = {f"{series.store}, {series.phase}": series for series in found}
        charts.append(
            MarkedChart(
                title if measure == TIME else f"{title}, {measure}",
                "lines",
                "",
                measure,
                {n: [(names[p.run], p.value) for p in s.points] for n, s in labelled.items()},
                _UNITS[found[0].unit],
                log_y=True,
                categories=names,
                marks=[
                    (label, names[step.run], step.ratio)
                    for label, series in labelled.items()
                    for step in steps.get((series.id, measure), ())
                ],
            )
        )
    return sorted(charts, key=lambda chart: not chart.marks)


def _runs(names: Sequence[str], records: Sequence[RunRecord]) -> Table:
    rows: list[list[str | Cell]] = []
    for name, record in zip(names, records, strict=True):
        failed = [result.id for result in record.results if result.outcome == "failed"]
        rows.append(
            [
                name,
                record.started + ("" if record.complete else ", incomplete"),
                ", ".join(f"{store.label} {store.version}" for store in record.stores),
                f"{sum(result.outcome == 'passed' for result in record.results):,}",
                Cell(f"{len(failed):,}", "bad" if failed else "plain", "\n".join(failed)),
            ]
        )
    columns = ("run", "started", "stores", "passed", "failed")
    return Table("Runs", columns, rows, folded=len(rows) > FEWEST_RUNS)
