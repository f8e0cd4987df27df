"""The whole step: the gate, its files, and the history."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pytest_provbench.ci.base import NO_BASE, find_base, is_on_default_branch
from pytest_provbench.ci.job_page import JobPage
from pytest_provbench.ci.runs import BASE_RECORD, JUNIT, RECORD, Job, run_gate
from pytest_provbench.reports import history, markdown, write_report
from pytest_provbench.reports.trackers import TRACKERS
from pytest_provbench.results.history.lasting import find_changes
from pytest_provbench.results.history.series import in_order, since_commit
from pytest_provbench.results.record import RunRecord
from pytest_provbench.results.record_branch import RecordBranch
from pytest_provbench.results.record_file import write_record
from pytest_provbench.stores.spec import StoreSpec
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import write_text

_REPORT = "report.html"
_FILES = (RECORD, BASE_RECORD, JUNIT, _REPORT, *(f"{form}.json" for form in TRACKERS))
_TESTS_FAILED = 1
_NOT_BUILT = (
    "Nothing is built, so the store is probably compared with itself. Give the commands that "
    "build it, or put {checkout} in its spec."
)
_NOT_COMPARED = "The base is none, so the answers were checked, but nothing was compared."


def gate(job: Job, given_base: str, page: JobPage) -> tuple[bool, RunRecord]:
    """Whether it passed, and the record without the base's results."""
    for name in _FILES:  # An earlier job's must not pass for this one's.
        (job.out / name).unlink(missing_ok=True)
    base = None if given_base == NO_BASE else find_base(given_base)
    if base is None:
        page.warn("no baseline", _NOT_COMPARED)
    elif job.ignores_the_checkout:
        page.warn("the same store on both sides", _NOT_BUILT)
    status, record = run_gate(job, base)
    page.annotate_failures(record)
    page.add_section(markdown.render([record]))
    if base:
        page.add_section(f"The base is commit {history.short_commit(base)}.\n")
    write_report("html", job.out / _REPORT, [record])
    if status not in (0, _TESTS_FAILED):
        raise InputError(f"pytest ended with status {status}; the log says why.")
    if base and job.interleaves:
        record = replace(record.of_store(StoreSpec.parse(job.store).label), comparison=None)
    if record.results:
        for form, render in TRACKERS.items():
            write_text(job.out / f"{form}.json", render([record]))
    return status == 0, record


def keep_history(
    record: RunRecord, branch: RecordBranch, since: str, thresholds: Sequence[str], page: JobPage
) -> bool:
    """Saves a run of the default branch. False if there is a lasting change for the worse."""
    if not is_on_default_branch() or not record.complete:
        return True
    with tempfile.TemporaryDirectory() as folder:
        write_record(file := Path(folder, RECORD), record)
        branch.add([file])
    records = in_order(branch.read())
    found = find_changes(since_commit(records, since) if since else records, thresholds)
    print(*history.lines(found), sep="\n")
    if found.worse:
        page.fail("slow drift", "\n".join(history.lines(found)))
    elif not found.has_evidence:
        page.warn("no verdict on slow drift yet", f"There are {history.TOO_FEW}")
    else:
        page.add_section(f"History: {history.verdict(found)}.\n")
    return not found.worse
