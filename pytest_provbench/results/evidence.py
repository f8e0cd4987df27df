"""Decides whether a run proved what it was asked to prove. A run that did not, fails."""

from collections.abc import Sequence, Set

from pytest_provbench.results.findings import same_test
from pytest_provbench.results.ratios import FEWEST_SAMPLES
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.results.single_times import CHANCE, SingleChange, is_single, single_times
from pytest_provbench.results.thresholds import DEFAULT
from pytest_provbench.support.grouping import group

Pair = tuple[Result | None, Result]
"""A test in the baseline, if it is there, and in the new run."""

_LOADS = ("load", "ordinal-load")
_NO_ANSWER = "no answer was verified"
_VERDICTS_ALONE = "To gate verdicts alone, set the threshold to off"


def unproved_answers(record: RunRecord, baseline_store: str | None = None) -> list[str]:
    """What keeps a run without a failed test from being green."""
    stores = group(record.results, lambda result: result.store)
    baseline = stores.pop(baseline_store or "", [])
    problems = []
    for label, results in stores.items():
        # Beside a store that was verified, one may lack the capability for all the queries.
        if not _has_verdict(results) and any(r.outcome == "known-failure" for r in results):
            problems.append(
                f"{_NO_ANSWER} on {label}: each of its queries was skipped or is a known failure, "
                "so this run fails"
            )
    if not problems and not any(map(_has_verdict, stores.values())):
        problems.append(f"{_NO_ANSWER}, so this run fails. Select a query that the store can run")
    answered = (r.sound is not None or r.answer_digest for r in _queries(baseline) or baseline)
    if baseline and not any(answered):
        problems.append(f"the baseline store {baseline_store} gave no answer to compare with")
    return problems


def _queries(results: Sequence[Result]) -> list[Result]:
    return [result for result in results if result.phase not in _LOADS]


def _has_verdict(results: Sequence[Result]) -> bool:
    """A load is evidence only in a run that selected nothing else."""
    if any(result.outcome == "failed" for result in results):
        return True
    passed = [result for result in _queries(results) or results if result.outcome == "passed"]
    return any(result.asked or result.sound or result.only_agrees for result in passed)


def unproved_times(
    pairs: Sequence[Pair], compared: Set[str], old: RunRecord, new: RunRecord
) -> str:
    """Why the gate cannot vouch for the times, or nothing.

    `pairs` has the tests with a threshold, and `compared` the ids of those whose times were
    compared. The run needs such a test, and so does each suite on each store that passed before.
    """
    wanted = [(was, now) for was, now in pairs if now.own_outcome == "passed" and _timed(was, now)]
    for where, part in _parts(wanted).items():
        # A load that was compared says nothing about the queries.
        needed = [(was, now) for was, now in part if now.phase == "warm"] or part
        if _none_compared(needed, compared):
            cause = _why_not_timed(*needed[0], old, new)
            return f"no time was compared{where}, as {cause}. {_VERDICTS_ALONE}"
    for was, now in wanted:
        if was and _may_hide_a_slowdown(was, now):
            return (
                f"{now.id} takes far longer than in the baseline, which is too old to show whether "
                "its query has changed or only a comment. Record a new baseline"
            )
    return ""


def unproved_counts(pairs: Sequence[Pair], compared: Set[str], old: RunRecord) -> str:
    """As `unproved_times`, for the instructions of warm tests."""
    wanted = [
        (was, now) for was, now in pairs if (now.own_outcome, now.phase) == ("passed", "warm")
    ]
    for where, part in _parts(wanted).items():
        if _none_compared(part, compared):
            cause = _why_not_counted(*part[0], old)
            return f"no instructions were compared{where}, as {cause}. {_VERDICTS_ALONE}"
    return ""


def unproved_memory(pairs: Sequence[Pair], compared: Set[str]) -> str:
    """As `unproved_times`, for the tests that were given a threshold for their memory."""
    wanted = [(was, now) for was, now in pairs if now.own_outcome == "passed"]
    measuring = [(was, now) for was, now in wanted if now.phase in ("load", "cold", "warm")]
    for where, part in _parts(measuring or wanted).items():
        if _none_compared(part, compared):
            cause = _why_no_memory(*part[0])
            return (
                f"no peak memory was compared{where}, as {cause}. "
                "To do without, set the memory threshold to off"
            )
    return ""


def _none_compared(pairs: Sequence[Pair], compared: Set[str]) -> bool:
    return bool(pairs) and not any(now.id in compared for _, now in pairs)


def _parts(wanted: list[Pair]) -> dict[str, list[Pair]]:
    """The whole run, and each suite on each store that passed before. Keys go into messages."""
    parts = {"": wanted}
    for was, now in wanted:
        if was and was.own_outcome == "passed":
            parts.setdefault(f" for {now.suite} on {now.store}", []).append((was, now))
    return parts


def _why_not_alike(was: Result | None, now: Result) -> str:
    if was is None:
        return "the baseline has none of these tests. Use its options, or record a new one"
    if was.own_outcome != "passed":
        return "the baseline did not pass these tests"
    if not same_test(was, now):
        return "the data or the queries have changed. Record a new baseline"
    if was.counted_by and was.counted_by != now.counted_by:
        return f"only the baseline was counted by {was.counted_by}. Record a new one"
    if was.peak_memory and now.counted_by and not was.counted_by:
        return "only the new run counted instructions. Record a new baseline"
    return ""


def _may_hide_a_slowdown(was: Result, now: Result) -> bool:
    if was.normalized_fingerprint or not now.normalized_fingerprint or same_test(was, now):
        return False
    change = SingleChange.between(was, now) if now.phase == "warm" else None
    return change is not None and change.ratio > CHANCE * DEFAULT


def _timed(was: Result | None, now: Result) -> bool:
    return now.phase in ("cold", "warm") or any(single_times(r) for r in (was, now) if r)


def _why_not_counted(was: Result | None, now: Result, old: RunRecord) -> str:
    if not now.instructions:
        return "the new run could not count them"
    if old.meter != "instructions":
        return "the baseline has none. Record it with --provbench-meter=instructions"
    if cause := _why_not_alike(was, now):
        return cause
    if was and was.instructions:
        return "the counts are too unsteady for the threshold. Raise it"
    return "the baseline could not count them"


def _why_no_memory(was: Result | None, now: Result) -> str:
    if not now.peak_memory:
        return (
            "the new run has none. It is measured for loads and queries, on Linux, and only in a "
            "store that runs in a process which the plugin has started for it"
        )
    if cause := _why_not_alike(was, now):
        return cause
    if was and was.peak_memory:
        return "xdist runs tests side by side"
    return "the baseline has none. Record a new one"


def _why_not_timed(was: Result | None, now: Result, old: RunRecord, new: RunRecord) -> str:
    if old.meter != new.meter:
        return "the baseline has instructions instead. Add --provbench-meter=instructions"
    for side, record in (("the new run", new), ("the baseline", old)):
        if not record.timed:
            return f"{side} has none. Run it without xdist and --benchmark-disable"
    if not is_single(now) and len(now.all_samples) < FEWEST_SAMPLES:
        return f"the new run has too few rounds. Give --provbench-rounds={FEWEST_SAMPLES} or more"
    if cause := _why_not_alike(was, now):
        return cause
    if was and not is_single(was) and len(was.all_samples) < FEWEST_SAMPLES:
        return f"the baseline has too few rounds. Record it with {FEWEST_SAMPLES} or more"
    return "the two were not measured in the same way. Record a new baseline"
