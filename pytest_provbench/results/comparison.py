"""Compares a run with its baseline: an earlier record, or one of the run's own stores."""

import math
import statistics
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import get_args

from pytest_provbench.results.findings import change_of_time, change_of_verdict, same_test
from pytest_provbench.results.ratios import FEWEST_SAMPLES, Times, scatter_between_runs
from pytest_provbench.results.record import Change, Comparison, Finding, Result, RunRecord
from pytest_provbench.results.thresholds import Thresholds
from pytest_provbench.support.units import plural

_DRIFT_WORTH_A_NOTE = 1.15
_MACHINE_KEYS = ("processor", "architecture", "cores", "python")


class Baseline:
    """Finds each test's counterpart in a record, given the labels of the new run's stores."""

    def __init__(self, record: RunRecord, name: str, labels: list[str]) -> None:
        self.record, self.name = record, name
        self._results = {(result.store, result.key): result for result in record.results}
        own = list(dict.fromkeys(result.store for result in record.results))
        # Two builds are often labelled by their versions. With one store each, no doubt arises.
        self.labels = {new: own[0] if len(own) == len(labels) == 1 else new for new in labels}
        """The baseline's label for each of the new ones."""
        self.within_run = False
        self._pace = _pace(record)

    @classmethod
    def of_record(cls, record: RunRecord, file: str, labels: list[str]) -> "Baseline":
        return cls(record, f"{file}, commit {record.commit}" if record.commit else file, labels)

    @classmethod
    def of_store(cls, record: RunRecord, label: str, labels: list[str]) -> "Baseline":
        results = [result for result in record.results if result.store == label]
        baseline = cls(replace(record, results=results), f"the store {label}", [])
        baseline.labels = {other: label for other in labels if other != label}
        baseline.within_run = True
        return baseline

    def counterpart(self, result: Result) -> Result | None:
        return self._results.get((self.labels.get(result.store, ""), result.key))

    def drift(self, calibration: float | None, machine: Mapping[str, object]) -> float:
        """How many times as long the machine takes now. Another Python has another pace."""
        same_python = machine.get("python") == self.record.machine.get("python")
        return calibration / self._pace if calibration and self._pace and same_python else 1.0

    def times(
        self, old: Result, new: Result, machine: Mapping[str, object], pace: float | None
    ) -> Times:
        """`pace` stands in where the two tests' own calibrations cannot be set side by side."""
        alike = all(machine.get(key) == self.record.machine.get(key) for key in _MACHINE_KEYS)
        if alike and old.in_step and new.in_step and old.calibration and new.calibration:
            drift = new.calibration / old.calibration
            return Times(old.all_samples, new.all_samples, drift=drift, in_step=True)
        return Times(old.all_samples, new.all_samples, drift=self.drift(pace, machine))


def _pace(record: RunRecord) -> float | None:
    """The run's usual calibration. That of a slow test, taken once, is noisier than its times."""
    calibrations = [result.calibration for result in record.results if result.calibration]
    return statistics.median(calibrations) if calibrations else None


def compare(
    baseline: Baseline,
    new: RunRecord,
    thresholds: Thresholds,
    judged: Mapping[str, Finding | None] | None = None,
) -> Comparison:
    """`judged` has the times that the gate judged as the tests ran. No other is then `slower`."""
    results = [result for result in new.results if result.store in baseline.labels]
    matched = [(old, result) for result in results if (old := baseline.counterpart(result))]
    pairs = [(old, result) for old, result in matched if _comparable(old, result)]
    limited = [(old, result) for old, result in pairs if math.isfinite(thresholds.of(result.id))]
    pace = _pace(new)
    times = {
        result.id: baseline.times(old, result, new.machine, pace)
        for old, result in limited
        if old.samples and result.samples
    }
    testable = {test_id for test_id, both in times.items() if both.testable}
    timed = testable
    if judged is not None:
        timed = {i for i, found in judged.items() if not found or found.change != "not-compared"}
    # Of several findings for a test, the last stands.
    findings = [
        *_changes_of_time(times, thresholds, judged, baseline.within_run),
        *(judged or {}).values(),
        *(change_of_verdict(old, result, thresholds.of(result.id)) for old, result in matched),
    ]
    comparison = Comparison(
        baseline.name,
        compared=len(timed | {result.id for _, result in pairs}),
        timed=len(timed),
        findings=list({finding.id: finding for finding in findings if finding}.values()),
    )
    if (unmatched := len(results) - len(matched)) and not baseline.within_run:
        comparison.notes.append(f"{plural(unmatched, 'test')} not in the baseline")
    if too_few := len(times) - len(testable):
        comparison.notes.append(
            f"the times of {plural(too_few, 'test')} cannot fail the gate, with fewer than "
            f"{FEWEST_SAMPLES} samples. A load has one; --provbench-cold-rounds gives more"
        )
    for pattern in thresholds.unused([result.id for result in results]):
        comparison.notes.append(f"the threshold for {pattern} matches no test")
    comparison.notes += _notes_on_conditions(baseline, new, baseline.drift(pace, new.machine))
    if _times_went_unchecked(baseline, new, limited):
        comparison.problem = (
            f"no time was compared, as {'the baseline' if new.timed else 'the new run'} has "
            "none. Run without xdist and --benchmark-disable, or set the threshold to off"
        )
    if not baseline.within_run:
        _account_for_missing(baseline, new, comparison)
    if not comparison.compared:
        comparison.problem = (
            "nothing was comparable: no test ran in both with the same id and fingerprint. "
            "Use the baseline's stores, suites, scale and seed, or record a new baseline"
        )
    comparison.findings.sort(key=lambda f: (get_args(Change).index(f.change), -(f.ratio or 0)))
    return comparison


def _comparable(old: Result, new: Result) -> bool:
    return same_test(old, new) and not old.own_outcome == new.own_outcome == "skipped"


def _changes_of_time(
    times: Mapping[str, Times],
    thresholds: Thresholds,
    judged: Mapping[str, Finding | None] | None,
    interleaved: bool,
) -> Iterator[Finding]:
    """From the recorded samples alone."""
    ratios = [both.ratio for both in times.values() if both.testable]
    scatter = scatter_between_runs(ratios)
    for test_id, both in times.items():
        was_judged = test_id in (judged or ())
        if was_judged and (interleaved or both.apparent_ratio > 1):
            continue
        if finding := change_of_time(test_id, both, thresholds.of(test_id), len(ratios), scatter):
            yield finding if judged is None else _measured_once(finding)


def _times_went_unchecked(
    baseline: Baseline, new: RunRecord, pairs: list[tuple[Result, Result]]
) -> bool:
    if baseline.within_run:
        return not new.timed and any(result.phase == "warm" for _, result in pairs)
    one_sided = baseline.record.timed != new.timed
    return one_sided and any(old.samples or result.samples for old, result in pairs)


def _measured_once(finding: Finding) -> Finding:
    if finding.change != "slower":
        return finding
    detail = f"{finding.detail}; it cannot be measured again"
    return replace(finding, change="unconfirmed", detail=detail)


def _account_for_missing(baseline: Baseline, new: RunRecord, comparison: Comparison) -> None:
    old = baseline.record
    ran = {(baseline.labels.get(result.store), result.key) for result in new.results}
    missing = [r for r in old.results if (r.store, r.key) not in ran and r.outcome != "skipped"]
    expected = [r for r in missing if r.store in baseline.labels.values() and _wanted(r, old, new)]
    if left_out := len(missing) - len(expected):
        comparison.notes.append(
            f"{plural(left_out, 'test')} of the baseline not selected in the new run"
        )
    if new.complete:
        detail = "it is in the baseline, but not in the new run. If it should go, record a new one"
        comparison.findings += [Finding(result.id, "vanished", detail) for result in expected]
    elif expected:
        comparison.problem = (
            f"the new run is incomplete: it stopped {plural(len(expected), 'test')} short"
        )
    elif any(result.store in baseline.labels.values() for result in missing):
        # What a selection left out cannot be told from what the run never reached.
        comparison.problem = "the new run is incomplete: it may have stopped short of some tests"


def _wanted(result: Result, old: RunRecord, new: RunRecord) -> bool:
    """Whether the new run's options ask for a test of the old one."""
    narrower = not set(new.selection) <= set(old.selection) or {"--lf", "--sw"} & {*new.selection}
    suites = [record.settings.get("suites") for record in (old, new)]
    had, has = (isinstance(names, list) and result.suite in names for names in suites)
    rescaled = result.scale is not None and old.settings.get("scales") != new.settings.get("scales")
    return not (narrower or (had and not has) or rescaled)


def _notes_on_conditions(baseline: Baseline, new: RunRecord, drift: float) -> list[str]:
    old, notes = baseline.record, []
    if not old.complete:
        notes.append("the baseline is incomplete")
    notes += [
        f"the machine differs in its {key}: {old.machine.get(key)} → {new.machine.get(key)}"
        for key in _MACHINE_KEYS
        if old.machine.get(key) != new.machine.get(key)
    ]
    if max(drift, 1 / drift) > _DRIFT_WORTH_A_NOTE:
        notes.append(
            f"the machine took {drift:.2f}× the baseline's time for the same work, which can hide "
            "a change of that size. --provbench-baseline-store is immune to this"
        )
    return notes
