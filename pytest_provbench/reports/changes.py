"""What the gate found."""

from collections import Counter

from pytest_provbench.reports.figures import format_figure
from pytest_provbench.results.blocks import Block, Cell, Section, Table, Tone
from pytest_provbench.results.record import (
    REGRESSIONS,
    Change,
    Comparison,
    Finding,
    RunRecord,
)
from pytest_provbench.support.units import plural

_TONES: dict[Change, Tone] = {
    **dict.fromkeys(REGRESSIONS, "bad"),
    "fixed": "good",
    "faster": "good",
    "fewer-instructions": "good",
    "not-compared": "absent",
}
_MOST_LINES_OF_A_KIND = 5


def _name_of(change: Change) -> str:
    return {"larger": "larger on disk"}.get(change, change.replace("-", " "))


def describe(finding: Finding) -> str:
    return f"{_name_of(finding.change)}: {finding.detail}"


def verdict(comparison: Comparison) -> str:
    changes = Counter(_name_of(finding.change) for finding in comparison.findings)
    outcome = "no verdict" if comparison.problem else "no regression"
    if (regressions := len(comparison.regressions)) and comparison.compared:
        outcome = plural(regressions, "regression")
    how = f"{comparison.timed} of them by time"
    if comparison.counted:
        how = f"{comparison.counted} of them by instructions"
    counts = [f"{comparison.compared} compared, {how}"]
    if comparison.timed_once:
        counts.append(f"{comparison.timed_once} more by single times")
    if comparison.by_memory:
        counts.append(f"{comparison.by_memory} by peak memory")
    counts += [f"{number} {name}" for name, number in changes.items()]
    return f"{outcome} against {comparison.baseline}: {'; '.join(counts)}"


def lines(comparison: Comparison, most: int | None = None) -> list[str]:
    """The verdict, up to `most` findings of each kind, and the notes."""
    shown = [verdict(comparison)]
    for change in dict.fromkeys(finding.change for finding in comparison.findings):
        findings = [finding for finding in comparison.findings if finding.change == change]
        for finding in findings[:most]:
            shown += [f"{_name_of(change)}: {finding.id}", f"    {finding.detail}"]
        if most and len(findings) > most:
            shown.append(f"… and {len(findings) - most} more, which --provbench-html shows")
    return shown + [f"note: {note}" for note in comparison.notes]


def summary(record: RunRecord) -> list[str | Table]:
    return [*lines(record.comparison, _MOST_LINES_OF_A_KIND)] if record.comparison else []


def sections(record: RunRecord) -> list[Section]:
    if not (comparison := record.comparison):
        return []
    blocks: list[Block] = [_sentence(verdict(comparison))]
    if comparison.problem:
        blocks.append(_sentence(comparison.problem))
    if comparison.findings:
        columns = ("change", "test", "before", "after", "ratio (95% interval)")
        blocks.append(Table("", columns, [_row(finding) for finding in comparison.findings]))
    blocks += map(_sentence, comparison.notes)
    return [Section("Changes against the baseline", blocks, urgent=not comparison.passed)]


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def _row(finding: Finding) -> list[str | Cell]:
    figures = (finding.before, finding.after)
    digits = 3 if finding.unit == "instructions" else 2
    ratio = "" if finding.ratio is None else f"{finding.ratio:.{digits}f}×"
    if finding.low is not None and finding.high is not None:
        ratio += f" ({finding.low:.3g}–{finding.high:.3g})"
    return [
        Cell(_name_of(finding.change), _TONES.get(finding.change, "known"), finding.detail),
        finding.id,
        *("" if value is None else format_figure(value, finding.unit) for value in figures),
        ratio,
    ]
