"""--provbench-write-known-failures: adds an entry for each cause that the list lacks."""

from pathlib import Path

from pytest_provbench.plugin.causes import CAUSES
from pytest_provbench.plugin.run import Run
from pytest_provbench.results.causes import Failure, by_cause
from pytest_provbench.results.failure_patterns import patterns_for
from pytest_provbench.stores.known_failures import add_known_failures, entries_in
from pytest_provbench.support.grouping import group


def write_known_failures(run: Run, file: Path) -> int:
    """Returns how many lines were added."""
    ran = {result.id for result in run.record.results if result.outcome != "skipped"}
    causes = run.config.stash[CAUSES]
    lines, saw_all = [], causes.saw_every_id()
    # A failure that another list excuses keeps that list's reason.
    by_reason = group(_missing_from(run, file), lambda failure: failure.result.reason)
    for failures in (same for part in by_reason.values() for same in by_cause(part)):
        first, results = failures[0], [failure.result for failure in failures]
        others = ran - {result.id for result in results}
        patterns = (
            [first.pattern]
            if first.pattern
            else patterns_for(results, others, causes.deselected, saw_all=saw_all)
        )
        kind, reason = first.kind or first.result.failure_kind, first.result.reason
        lines += [(pattern, str(kind), reason or first.text) for pattern in patterns]
    add_known_failures(file, lines)
    return len(lines)


def _missing_from(run: Run, file: Path) -> list[Failure]:
    """No entry excuses a store that never opened, a regression, or a bug in a test."""
    users, held = run.settings.known_failures, entries_in(file)
    missing = []
    for failure in run.config.stash[CAUSES].failures:
        result = failure.result
        name, kind = failure.pattern or result.id, failure.kind or result.failure_kind
        counts = result.outcome == "failed" or any(entry.matches(name) for entry in users)
        is_held = any(entry.matches(name) and kind in entry.kinds for entry in held)
        if result.failure_kind and counts and not is_held:
            missing.append(failure)
    return missing
