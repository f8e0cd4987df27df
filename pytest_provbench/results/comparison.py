"""Compares a run with its baseline: an earlier record, or one of the run's own stores."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import get_args

from pytest_provbench.results.evidence import unproved_counts, unproved_memory, unproved_times
from pytest_provbench.results.findings import (
    by_single_times,
    change_of_time,
    change_of_verdict,
    same_test,
    timed_alike,
    with_unverified_times,
)
from pytest_provbench.results.ratios import Times, scatter_between_runs
from pytest_provbench.results.record import Change, Comparison, Finding, Result, RunRecord
from pytest_provbench.results.resources import Judged
from pytest_provbench.results.selection import selects
from pytest_provbench.results.single_times import SingleChange, is_single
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
        self._pace = record.calibration

    @classmethod
    def of_record(cls, record: RunRecord, file: str, labels: list[str]) -> "Baseline":
        return cls(record, f"{file}, commit {record.commit}" if record.commit else file, labels)

    @classmethod
    def of_store(cls, record: RunRecord, label: str, labels: list[str]) -> "Baseline":
        baseline = cls(record.of_store(label), f"the store {label}", [])
        baseline.labels = {other: label for other in labels if other != label}
        baseline.within_run = True
        return baseline

    def counterpart(self, result: Result) -> Result | None:
        old = self._results.get((self.labels.get(result.store, ""), result.key))
        if old is None or not old.answer_digest:
            return old
        if result.answer_digest:
            return with_unverified_times(old)
        return None if result.outcome == "skipped" and old.only_agrees else old

    def drift(self, calibration: float | None, machine: Mapping[str, object]) -> float:
        """How many times as long the calibration takes now. It is 1 if Python has changed."""
        same_python = machine.get("python") == self.record.machine.get("python")
        return calibration / self._pace if calibration and self._pace and same_python else 1.0

    def times(
        self, old: Result, new: Result, machine: Mapping[str, object], pace: float | None
    ) -> Times:
        """The calibration `pace` is used where those of the two tests cannot be compared."""
        alike = all(machine.get(key) == self.record.machine.get(key) for key in _MACHINE_KEYS)
        if alike and old.in_step and new.in_step and old.calibration and new.calibration:
            drift = new.calibration / old.calibration
            return Times(old.all_samples, new.all_samples, drift=drift, in_step=True)
        return Times(old.all_samples, new.all_samples, drift=self.drift(pace, machine))


def compare(
    baseline: Baseline,
    new: RunRecord,
    thresholds: Thresholds,
    judged: Mapping[str, Finding | None] | None = None,
    resources: Judged | None = None,
) -> Comparison:
    """The comparison of a run with its baseline.

    The gate passes in what it found while the tests ran: `judged` for times, and `resources` for
    instructions and memory. No other time is then called slower, and no other resource compared.
    """
    results = [result for result in new.results if result.store in baseline.labels]
    if judged is None:  # Two records may each have skipped a query that nothing could judge.
        results = list(map(with_unverified_times, results))
    matched = [(old, result) for result in results if (old := baseline.counterpart(result))]
    pairs = [(old, result) for old, result in matched if _comparable(old, result)]
    by_time, findings = _compare_times(baseline, new, pairs, thresholds, judged)
    once = by_time & {result.id for result in results if is_single(result)}
    # Of several findings for a test, the last stands.
    findings += (change_of_verdict(old, now, thresholds.of_size(now.id)) for old, now in matched)
    resources = resources or Judged.from_records(pairs, thresholds)
    passed = {result.id: result for result in results if result.own_outcome == "passed"}
    counted, by_memory = set(filter(resources.is_counted, passed)), resources.memory.keys() & passed
    comparison = Comparison(
        baseline.name,
        compared=len(by_time | counted | by_memory | {result.id for _, result in pairs}),
        counted=len(counted),
        by_memory=len(by_memory),
        timed=len(by_time - once),
        timed_once=len(once),
        findings=list({finding.id: finding for finding in findings if finding}.values()),
    )
    comparison.findings += [found for test_id in passed for found in resources.of_test(test_id)]
    if (unmatched := len(results) - len(matched)) and not baseline.within_run:
        comparison.notes.append(f"{plural(unmatched, 'test')} not in the baseline")
    for pattern in thresholds.unused([result.id for result in results]):
        comparison.notes.append(f"the threshold for {pattern} matches no test")
    comparison.notes += _notes_on_conditions(baseline, new)
    sides = [(baseline.counterpart(result), result) for result in results]
    gated = [(old, result) for old, result in sides if math.isfinite(thresholds.of(result.id))]
    if new.meter == "time":
        comparison.problem = unproved_times(gated, by_time, baseline.record, new)
    else:
        comparison.problem = unproved_counts(gated, counted, baseline.record)
    demanded = [(old, result) for old, result in sides if thresholds.demands_memory(result.id)]
    comparison.problem = comparison.problem or unproved_memory(demanded, by_memory)
    if not comparison.by_memory and any(
        r.peak_memory and math.isfinite(thresholds.of_memory(r.id)) for _, r in pairs
    ):
        comparison.notes.append("no peak memory was compared with the baseline's")
    if not baseline.within_run:
        _account_for_missing(baseline, new, comparison)
    if not comparison.compared and not (baseline.within_run and comparison.problem):
        comparison.problem = (
            "nothing was comparable: no test ran in both with the same id and fingerprint. "
            "Use the baseline's stores, suites, scale and seed, or record a new baseline"
        )
    comparison.findings.sort(key=lambda f: (get_args(Change).index(f.change), -(f.ratio or 0)))
    return comparison


def _compare_times(
    baseline: Baseline,
    new: RunRecord,
    pairs: list[tuple[Result, Result]],
    thresholds: Thresholds,
    judged: Mapping[str, Finding | None] | None,
) -> tuple[set[str], list[Finding | None]]:
    """The ids of the tests whose times were compared, and what was found."""
    limited = [
        (old, result)
        for old, result in pairs
        if math.isfinite(thresholds.of(result.id)) and timed_alike(old, result)
    ]
    pace = new.calibration
    times = {
        result.id: baseline.times(old, result, new.machine, pace)
        for old, result in limited
        if old.samples and result.samples and not by_single_times(old, result)
    }
    recorded = _changes_of_time(times, thresholds, judged, baseline.within_run)
    if judged is not None:
        ids = {i for i, found in judged.items() if not found or found.change != "not-compared"}
        return ids, [*recorded, *judged.values()]
    single = {
        result.id: change.without_measuring_again(result, thresholds.of(result.id))
        for old, result in limited
        if by_single_times(old, result) and (change := SingleChange.between(old, result))
    }
    ids = {*single, *(test_id for test_id, both in times.items() if both.testable)}
    return ids, [*recorded, *single.values()]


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


def _measured_once(finding: Finding) -> Finding:
    if finding.change != "slower":
        return finding
    detail = f"{finding.detail}; it cannot be measured again"
    return replace(finding, change="unconfirmed", detail=detail)


def _account_for_missing(baseline: Baseline, new: RunRecord, comparison: Comparison) -> None:
    old = baseline.record
    ran = {(baseline.labels.get(result.store), result.key) for result in new.results}
    missing = [r for r in old.results if (r.store, r.key) not in ran and r.outcome != "skipped"]
    labels = {theirs: ours for ours, theirs in baseline.labels.items()}
    expected = [r for r in missing if r.store in labels and selects(new, old, r, labels[r.store])]
    old_labels = {result.store for result in old.results}
    unmatched = [ours for theirs, ours in labels.items() if theirs not in old_labels]
    if unmatched and (unused := sorted(old_labels - labels.keys())):
        comparison.problem = (
            f"{unmatched[0]} was not compared, as the baseline has no store of that label. "
            f"If it is the baseline's {unused[0]}, add ,label={unused[0]}; or record a new baseline"
        )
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


def _notes_on_conditions(baseline: Baseline, new: RunRecord) -> list[str]:
    old, drift, notes = baseline.record, baseline.drift(new.calibration, new.machine), []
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
