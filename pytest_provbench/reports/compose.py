"""What a report says, in order, whatever its format."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pytest_provbench.reports import (
    answers,
    changes,
    disclosure,
    growth,
    history,
    resources,
    times,
    vocabularies,
)
from pytest_provbench.reports.summary import TYPICAL_TIME, counted_apart, overview
from pytest_provbench.results.blocks import Block, Cell, Section, Table, Tone, check_sections
from pytest_provbench.results.history.series import in_order
from pytest_provbench.results.record import RunRecord
from pytest_provbench.suite_registry import (
    benchmark_names,
    find_benchmark,
    installed_suites_of,
    suite_code,
    warn,
)
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.secrets import redact
from pytest_provbench.support.text import first_line, shortened
from pytest_provbench.support.units import plural
from pytest_provbench.user_suites.manifest import scores

_OUR_FACTS = {"w3c", "recorded_from"}
"""Those that the plugin itself notes, for manifests and folders of queries."""


@dataclass(frozen=True)
class Report:
    verdict: Cell
    """One sentence, with the counts behind it as its detail."""
    about: str
    opening: Sequence[Block]
    sections: Sequence[Section]


def compose(records: Sequence[RunRecord]) -> Report:
    records = in_order(records)
    record = newest_of_each_store(records)
    sections = [
        growth.section(record),
        times.section(record),
        *resources.sections(record),
        answers.section(record),
        vocabularies.section(record),
        *changes.sections(record),
        *scores.sections(record),
        *(s for suite in installed_suites_of(record) for s in _sections_of(suite, record)),
        _missing_sections(record),
        history.section(records),
        disclosure.section(record),
    ]
    sections.sort(key=lambda section: not section.urgent)
    opening: list[Block] = [overview(record)]
    if any(result.samples for result in record.results):
        opening.append(" ".join(TYPICAL_TIME))
    opening += (f"{line}." for line in counted_apart(record))
    if (failures := _failures(record)).rows:
        opening.append(failures)
    return Report(_verdict(record), _about(record), opening, [s for s in sections if s.blocks])


def _sections_of(suite: str, record: RunRecord) -> Sequence[Section]:
    """A suite that fails to make its sections costs the report only those."""
    try:
        make = find_benchmark(suite).sections
        with suite_code(suite, "could not make its sections"):
            sections = list(make(record)) if make else []
            check_sections(sections)
    except InputError as error:
        warn(error)
        return [Section(f"The sections of {suite} are missing", [redact(str(error))], urgent=True)]
    return sections


def _missing_sections(record: RunRecord) -> Section:
    """Names the suites that noted values for a section, which no installed package makes."""
    noted = {r.suite for r in record.results if r.measurements or r.facts.keys() - _OUR_FACTS}
    lines = [
        f"The suite {suite} is not installed here, so the values that its tests noted are only in "
        "the run record. If it has a package, install that and write the report again."
        for suite in sorted(noted.difference(benchmark_names()))
    ]
    return Section("Suites that are not installed", lines)


def newest_of_each_store(records: Sequence[RunRecord]) -> RunRecord:
    """Runs of one commit add up, as when each store or scale had a run of its own."""
    newest = {store.label: (record.commit, store) for record in records for store in record.stores}
    commits = {result.store: record.commit for record in records for result in record.results}
    kept = {
        result.id: (result, record)
        for record in records
        for result in record.results
        if record.commit == commits[result.store]
    }
    used = [r for r in records if r is records[-1] or any(r is by for _, by in kept.values())]
    notes = [line for record in used for line in record.disclosures]
    if len(used) > 1:
        notes.append(f"the results come from {len(used)} runs; the settings are those of the last")
    if any(record.machine != records[-1].machine for record in used):
        notes.append("those runs were made on different machines, so their times do not compare")
    return replace(
        records[-1],
        complete=all(record.complete for record in used),
        problems=[problem for record in used for problem in record.problems],
        disclosures=notes,
        stores=[store for _, store in newest.values()],
        results=[result for result, _ in kept.values()],
    )


def _verdict(record: RunRecord) -> Cell:
    outcomes = Counter(result.outcome for result in record.results)
    failed = [result for result in record.results if result.outcome == "failed"]
    wrong = sum(False in (result.sound, result.complete) for result in failed)
    tone: Tone = "bad"
    if failed:
        text = f"{plural(len(failed), 'test')} failed"
        text += f", {wrong:,} with a wrong answer" if wrong else ""
        if record.comparison and record.comparison.regressions:
            text += f"; {plural(len(record.comparison.regressions), 'regression')}"
    elif record.comparison and record.comparison.regressions:
        text = f"{plural(len(record.comparison.regressions), 'regression')} against the baseline"
    elif record.problems or (record.comparison and not record.comparison.passed):
        text = "The run failed"
    elif not record.complete:
        text = "The run is incomplete"
    elif not outcomes["passed"]:
        text = "No answer was found right"
    elif agreeing := sum(result.only_agrees for result in record.results):
        text = f"No answer was found wrong; {agreeing:,} only agree with the baseline"
        tone = "known"
    elif known := outcomes["known-failure"]:
        text, tone = f"Every answer is right, apart from {plural(known, 'known failure')}", "known"
    else:
        text, tone = "Every answer is right", "good"
    counts = (
        f"{outcomes['passed']:,} passed, {outcomes['failed']:,} failed, "
        f"{plural(outcomes['known-failure'], 'known failure')}, {outcomes['skipped']:,} skipped."
    )
    stopped = [] if record.complete else ["The run stopped before its last test."]
    return Cell(text, tone, "\n".join([counts, *stopped, *record.problems]))


def _about(record: RunRecord) -> str:
    parts = [f"{store.label} {store.version}" for store in record.stores]
    parts += [f"commit {history.short_commit(record.commit)}"] if record.commit else []
    return " · ".join([*parts, record.started.replace("T", " ").replace("+00:00", " UTC")])


def _failures(record: RunRecord) -> Table:
    rows: list[list[str | Cell]] = [
        [result.id, Cell(shortened(first_line(result.failure), 160), "bad", result.failure)]
        for result in record.results
        if result.outcome == "failed"
    ]
    return Table("Failures", ("test", "what happened"), rows)
