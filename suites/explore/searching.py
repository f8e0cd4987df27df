"""Runs one test's search on its store, writes out what it finds, and gives the verdict."""

from contextlib import suppress
from dataclasses import dataclass

import pytest

from pytest_provbench.benchmarks.explore import bug_reports, folders
from pytest_provbench.benchmarks.explore.causes import Cause, cause_name_in
from pytest_provbench.benchmarks.explore.example import FailedRequest, NotJudged
from pytest_provbench.benchmarks.explore.findings import Finding, findings_in
from pytest_provbench.benchmarks.explore.replay import failure, fault_of, steps_of
from pytest_provbench.benchmarks.explore.search import Budget, Search
from pytest_provbench.benchmarks.explore.settings import read_settings
from pytest_provbench.benchmarks.explore.specification import sections_of
from pytest_provbench.benchmarks.explore.target import BenchTarget
from pytest_provbench.support.files import read_text, write_text
from pytest_provbench.support.progress import progress
from pytest_provbench.support.secrets import redact

_REPORTED = pytest.StashKey[dict]()


@dataclass(frozen=True)
class Occurrence:
    """A finding, as it showed in this test."""

    finding: Finding
    fault: FailedRequest
    text: str
    how: str
    features: tuple[str, ...]
    """Its own, and for an expression's bug, that of the clause in which it showed."""


def needs_an_empty_store(bench):
    needs_no_reasoning(bench)
    if bench.language == "sparql":
        bench.replace([])
        if bench.store.holds_any_quad():  # Answers would show it, and updates could erase it.
            pytest.skip(f"{bench.store.label} holds other data. Explore needs an empty store.")


def needs_no_reasoning(bench):
    if bench.store.reasons:
        pytest.skip(f"{bench.store.label} reasons, and the oracle does not. Turn reasoning off.")


def explore(bench, request, feature, examples, share, target=None):
    """Fails on each finding that is neither known nor has failed this run already.

    `examples` makes them from a seed. A test that gives its own `target` has prepared the store.
    """
    workload, label = bench.workload, bench.store.label
    settings = read_settings(workload)
    out = settings.folder_for(label)
    if target is None:
        needs_an_empty_store(bench)
        target = BenchTarget(bench, settings.keeps_errors)
    # The causes that have failed this run or are marked as known, by the test that met them.
    reported = request.session.stash.setdefault(_REPORTED, {}).setdefault(label, {})
    reported[feature] = []
    known = _known_causes(bench)
    # Noted now and filled in below, so that a search that breaks off keeps its findings.
    facts = {"feature": feature, "findings": []}
    bench.note(facts={"explore": facts})
    bench.describe(feature)
    failures, seed = [], workload.seed

    def record(met):
        """Notes the finding, which fails the test unless it is known or belongs to another."""
        finding, cause = met.finding, met.finding.cause
        stem = request.node.nodeid.removesuffix(f"{feature}]")
        marks = (bench.known_failure(f"{stem}{name}]", cause.kind) for name in met.features)
        mark = next(filter(None, marks), None)
        named = next((entry for old, entry in known.items() if old.explains(cause)), None)
        own_mark = bench.known_failure(request.node.nodeid, cause.kind)
        entry = named or mark or own_mark
        facts["findings"].append(
            {name: getattr(finding, name) for name in ("feature", "kind", "signature")}
            | {
                "folder": str(finding.folder),
                "text": met.text,
                "known": entry.reason if entry else "",
            }
        )
        if not named and mark in (None, own_mark):
            failures.append(met)
            bench.note_cause(finding.summary, cause.pattern(label), cause.kind)
        if named or mark or not own_mark:
            reported[feature].append(cause)

    with progress(f"exploring {feature} on {label}", every=15):
        earlier = []
        if settings.resume:
            seed = f"{seed}.{_next_round(out / 'rounds' / f'{feature}.txt')}"
            for met in _still_failing(out, feature, target):
                record(met)
                earlier.append(met.finding.cause)
        earlier += [cause for causes in reported.values() for cause in causes]
        search = Search(target, Budget(settings.examples, settings.seconds * share), known, earlier)
        for found in search.run(examples(seed)):
            record(_saved(found, out, feature, f"{bench.store.name} {bench.store.version}"))
    facts |= {
        name: getattr(search, name) for name in ("with_rows", "wrong", "avoided", "not_judged")
    }
    facts["examples"] = search.checked
    if failures:
        raise _failure(failures, search, label)
    if not search.with_rows:
        pytest.skip(target.refusal or "no example with rows was left that could be judged")
    bench.verified()


def _known_causes(bench):
    names = ((cause_name_in(e.pattern, bench.store.label), e) for e in bench.known_failures)
    return {Cause.named(kind, name): entry for name, entry in names if name for kind in entry.kinds}


def _next_round(file):
    """Each resumed run of a test has a stream of examples of its own."""
    text = read_text(file).strip() if file.exists() else ""
    number = int(text) + 1 if text.isdecimal() and len(text) < 10 else 1
    write_text(file, f"{number}\n")
    return number


def _still_failing(out, feature, target):
    for finding in findings_in(out):
        with suppress(NotJudged):
            if finding.test == feature and (fault := fault_of(finding, target)):
                text = bug_reports.plain_text(finding.title, steps_of(finding), fault)
                yield Occurrence(finding, fault, text, "from an earlier run", (finding.feature,))


def _saved(found, out, test, store):
    example, fault, cause = found.example, found.fault, found.cause
    steps, title = example.steps(fault), bug_reports.title(fault, example.feature)
    sections = [] if steps.own_oracle or steps.related else sections_of(example.traits)
    folder = out / f"{example.feature}-{cause.id}"
    finding = Finding(
        folder,
        title,
        redact(bug_reports.one_line(steps, fault)),
        example.feature,
        cause.kind,
        cause.name,
        sections,
        "",
        test=test,
    )
    finding = folders.save(finding, steps, fault)
    write_text(
        folder / "report.md", redact(bug_reports.markdown(title, steps, fault, sections, store))
    )
    folders.save_index(out)
    features = tuple(form.feature for form in (example, found.origin) if form)
    how = f"met within explore.examples={found.number}"
    return Occurrence(
        finding, fault, redact(bug_reports.plain_text(title, steps, fault)), how, features
    )


def _failure(failures, search, label):
    lines = [failures[0].text, ""]
    lines.append(f"{search.wrong:,} of {search.checked:,} examples failed. The causes:")
    lines += (f"    {met.finding.folder}  ({met.how})" for met in failures)
    lines.append("To mark them as known, add these lines to your list of known failures:")
    for finding in (met.finding for met in failures):
        lines.append(
            f"    {finding.cause.pattern(label)}  kind={finding.kind}  # {finding.summary}"
        )
    return failure("\n".join(lines), [met.fault for met in failures])
