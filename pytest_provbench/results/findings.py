"""What changed in one test, between its result in the baseline and its result now."""

import statistics
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pytest_provbench.results.ratios import ERROR_RATE, FEWEST_SAMPLES, Estimate, Times, typical
from pytest_provbench.results.record import REGRESSIONS, Change, Finding, Result
from pytest_provbench.results.single_times import by_first_executions, is_single
from pytest_provbench.support.text import first_line
from pytest_provbench.support.units import format_bytes, format_seconds

# A single sample often doubles by chance, so less than this is not worth a line.
_LEAST_UNCONFIRMED_RATIO = 3.0
_ENOUGH_REGRESSIONS = 3


def has_enough_regressions(judged: Mapping[str, Finding | None]) -> bool:
    """Whether the run has surely failed, so that further suspects are not worth much time."""
    found = sum(finding.change in REGRESSIONS for finding in judged.values() if finding)
    return found >= _ENOUGH_REGRESSIONS


def same_test(old: Result, new: Result) -> bool:
    """A test that ended before it had its data and its query has no fingerprint."""
    if old.normalized_fingerprint and new.normalized_fingerprint:
        return old.normalized_fingerprint == new.normalized_fingerprint
    return None in (old.fingerprint, new.fingerprint) or old.fingerprint == new.fingerprint


def timed_alike(old: Result, new: Result) -> bool:
    """Early records did not look for a result cache, so their times may be those of look-ups."""
    return not (new.first_executions and old.first_executions is None)


def by_single_times(old: Result, new: Result) -> bool:
    """Whether two results are compared by single times, and not by a statistical test."""
    other_cases = new.phase == "cold" and old.case_medians.keys() != new.case_medians.keys()
    return is_single(old) or is_single(new) or other_cases or by_first_executions(old, new)


def with_unverified_times(result: Result) -> Result:
    """Treats a test that nothing could judge as passed, to compare it with another such test."""
    if not result.answer_digest or result.outcome != "skipped":
        return result
    samples = result.unverified_samples
    medians = {result.cold_case or "": statistics.median(samples)} if samples else {}
    return replace(result, outcome="passed", samples=samples, case_medians=medians)


def _was_right(result: Result) -> bool:
    return result.own_outcome == "passed" or result.passed_unexpectedly


def change_of_verdict(old: Result, new: Result, threshold: float) -> Finding | None:
    """Any change but one of time."""
    if not same_test(old, new):
        detail = "its fingerprint differs: the data, the query or its parameters have changed"
        return Finding(new.id, "not-compared", detail)
    if not _was_right(old):
        if old.own_outcome != "skipped" and _was_right(new):
            return Finding(new.id, "fixed", f"was: {first_line(old.failure or old.reason)}")
        if old.own_outcome == "skipped" and new.own_outcome == "failed" and not _was_right(new):
            return Finding(new.id, "newly-wrong", f"was skipped; {first_line(new.failure)}")
        return None
    if new.own_outcome == "skipped":
        return Finding(new.id, "newly-skipped", f"passed in the baseline; now: {new.reason}")
    if new.own_outcome == "known-failure":
        return Finding(new.id, "newly-known", f"passed in the baseline; now: {new.reason}")
    if not _was_right(new):
        return Finding(new.id, "newly-wrong", first_line(new.failure))
    differs = old.answer_digest and new.answer_digest and old.answer_digest != new.answer_digest
    if differs and not new.answer_may_vary:
        return Finding(new.id, "newly-wrong", "its answer differs from the baseline's")
    if old.size and new.size and (ratio := new.size / old.size) > threshold:
        detail = (
            f"{ratio:.2f}× the size on disk, {format_bytes(old.size)} → {format_bytes(new.size)}; "
            f"the threshold is {threshold:g}×"
        )
        return Finding(new.id, "larger", detail, old.size, new.size, ratio)
    return None


def change_of_time(
    test_id: str, times: Times, threshold: float, tests: int, scatter: float = 0.0
) -> Finding | None:
    """The machine's drift can explain a change away. It can reveal one only if `in_step`."""
    seen = times.apparent_ratio
    if not times.testable:
        if seen <= max(threshold, _LEAST_UNCONFIRMED_RATIO):
            return None
        doubt = f"a test needs {FEWEST_SAMPLES} samples on each side"
        return _timed(test_id, "unconfirmed", times, f"{seen:.2f}× the time", doubt, ratio=seen)
    if 1 / threshold <= seen <= threshold:
        return None
    slower = seen > 1
    if not times.in_step:
        times = replace(times, drift=max(1.0, times.drift) if slower else min(1.0, times.drift))
    estimate = times.estimate(tests, scatter)
    large = estimate.ratio > threshold if slower else estimate.ratio < 1 / threshold
    if not slower and not (large and estimate.significant):
        return None
    headline = f"{estimate.ratio:.2f}× the time"
    if f"{times.drift:.2f}" != "1.00":
        headline += f" (beyond the machine's own {times.drift:.2f}×)"
    remark = _evidence(estimate, tests)
    change: Change = "slower" if slower else "faster"
    if not large:
        change, remark = "unconfirmed", "the machine's pace explains it"
    elif not estimate.significant:
        change, remark = "unconfirmed", f"too noisy to be sure: {remark}"
    elif slower:
        remark += f"; the threshold is {threshold:g}×"
    return _timed(test_id, change, times, headline, remark, **vars(estimate))


def _evidence(estimate: Estimate, tests: int) -> str:
    corrected = f", corrected for {tests} tests" if tests > 1 else ""
    return (
        f"{1 - ERROR_RATE:.0%} interval {estimate.low:.3g}–{estimate.high:.3g}, "
        f"p = {estimate.p_value:.2g}{corrected}"
    )


def _timed(
    test_id: str, change: Change, times: Times, headline: str, remark: str, **figures: Any
) -> Finding:
    before, after = typical(times.before), typical(times.after)
    detail = f"{headline}, {format_seconds(before)} → {format_seconds(after)}; {remark}"
    return Finding(test_id, change, detail, before, after, **figures)
