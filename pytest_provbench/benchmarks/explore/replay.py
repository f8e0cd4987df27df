"""Runs a saved finding on a store. The test modules in folders of findings call this."""

from dataclasses import replace

from pytest_provbench import (
    Answer,
    Bench,
    Expected,
    Query,
    StoreError,
    StoreTimeout,
    Unsupported,
    WrongAnswer,
)
from pytest_provbench.answers.rdf import read_quads
from pytest_provbench.benchmarks.explore import bug_reports
from pytest_provbench.benchmarks.explore.example import (
    FailedRequest,
    NoAnswer,
    NotJudged,
    Steps,
    ask,
    update_or_restart,
)
from pytest_provbench.benchmarks.explore.findings import Finding, findings_in
from pytest_provbench.benchmarks.explore.larger.relations import broken_relation, counts_of
from pytest_provbench.benchmarks.explore.larger.speed import slowness
from pytest_provbench.benchmarks.explore.sparql.oracle import Oracle
from pytest_provbench.benchmarks.explore.target import BenchTarget
from pytest_provbench.sparql.engine import QuadIndex, apply_update
from pytest_provbench.sparql.parser import parse_update

__all__ = ["findings_in", "replay"]


def replay(bench: Bench, finding: Finding) -> None:
    """Fail for as long as the store has the finding's bug."""
    bench.describe(finding.folder.name, finding.summary)
    if finding.language != bench.language or bench.store.reasons:
        raise Unsupported(
            f"it is a case for a store that speaks {finding.language}, and does not reason"
        )
    if any(finding.updates):
        bench.needs("update")
    if None in finding.updates:
        bench.needs("restart")
    if any(finding.updates):
        bench.replace([])
        if bench.store.holds_any_quad():
            raise Unsupported(f"{bench.store.label} holds other data, which an update could erase")
    target = BenchTarget(bench, keeps_errors=True)
    try:
        fault = fault_of(finding, target)
    except NotJudged:
        raise Unsupported(target.refusal or "its answer cannot be judged") from None
    if fault:
        title = bug_reports.title(fault, finding.feature)
        raise failure(bug_reports.plain_text(title, steps_of(finding), fault), [fault])
    bench.verified()


def failure(text: str, faults: list[FailedRequest]) -> Exception:
    verdicts = [fault.verdict for fault in faults if fault.verdict]
    if not verdicts:
        is_slow = all(fault.kind in ("time-out", "slow") for fault in faults)
        return StoreTimeout(text) if is_slow else StoreError(text)
    sound, complete = all(v.sound for v in verdicts), all(v.complete for v in verdicts)
    return WrongAnswer(text, sound=sound, complete=complete)


def steps_of(finding: Finding) -> Steps:
    if finding.language != "sparql":
        files = {name: finding.text_of(name) for name in finding.data or ()}
        return Steps(None, files=files, language=finding.language)
    updates = [name and finding.text_of(name) for name in finding.updates]
    quads = tuple(quad for name in finding.data or () for quad in read_quads(finding.folder / name))
    after = QuadIndex(quads)
    for text in filter(None, updates):
        apply_update(parse_update(text), after)
    related = [finding.text_of(name) for name in finding.related]
    return Steps(
        None if finding.data is None else quads, updates, (*after.quads(),), related=related
    )


def fault_of(finding: Finding, target: BenchTarget) -> FailedRequest | None:
    steps, text = steps_of(finding), finding.text_of(finding.query)
    if finding.feature == "relations":
        texts = [text, *steps.related]
        return broken_relation(texts, counts_of(texts, target))
    if steps.quads is None and not steps.files:
        raise NotJudged  # The right answer came from data that is not in the folder.
    if finding.feature == "speed":
        return _slowness(text, steps, target)
    query = Query(text, finding.parameters, finding.union)
    oracle = None if finding.expected else Oracle(text, QuadIndex(steps.after), finding.strict)
    expected = oracle.expected if oracle else _expected(finding)
    try:
        if None in steps.updates:
            target.reset()
        if steps.files:
            target.replace_with_files(steps.files)
        elif steps.quads is not None:
            target.replace(steps.quads)
        for update in steps.updates:
            update_or_restart(target, update)
    except NoAnswer as error:
        return FailedRequest(query, expected, error)
    return oracle.check(target) if oracle else ask(target, query, expected)


def _slowness(text: str, steps: Steps, target: BenchTarget) -> FailedRequest | None:
    """A query that is its own related query is compared with the baseline store."""
    (other,), data = steps.related, QuadIndex(steps.after)
    baseline = target.baseline() if other == text else None
    if other == text and not baseline:
        target.refusal = "it compares two stores. Name one with --provbench-baseline-store."
        raise NotJudged
    for store in filter(None, (target, baseline)):
        store.replace(steps.after)
    return slowness(Oracle(other, data), Oracle(text, data), target, baseline)


def _expected(finding: Finding) -> Expected:
    assert finding.expected
    stored = Expected(**finding.expected)
    parts = finding.expected["answer"]
    answer = Answer(tuple(parts["variables"]), [*map(tuple, parts["rows"])], parts["form"])
    return replace(stored, answer=answer)
