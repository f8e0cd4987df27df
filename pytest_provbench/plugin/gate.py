"""The gate: --provbench-baseline, --provbench-baseline-store and --provbench-threshold."""

from collections.abc import Generator
from dataclasses import replace

import pytest

from pytest_provbench.plugin.conclusion import report_failure
from pytest_provbench.plugin.hooks import Measured
from pytest_provbench.plugin.resource_gate import ResourceDetector
from pytest_provbench.plugin.run import RESULT, Run
from pytest_provbench.plugin.slowdowns import SlowdownDetector
from pytest_provbench.plugin.usage import usage_error
from pytest_provbench.reports.changes import describe
from pytest_provbench.results.comparison import Baseline, compare
from pytest_provbench.results.findings import change_of_verdict
from pytest_provbench.results.record import REGRESSIONS, Comparison, Result, RunRecord
from pytest_provbench.results.record_file import read_record
from pytest_provbench.results.thresholds import ThresholdPatterns, Thresholds
from pytest_provbench.support.errors import InputError, unknown_name


def gate_for(run: Run) -> "Gate | None":
    options, labels = run.options, list(run.stores.specs)
    with usage_error("threshold"):
        thresholds = Thresholds(options.all("threshold"), run.settings.meter)
    with usage_error("memory-threshold"):
        thresholds.memory = ThresholdPatterns(options.all("memory-threshold"))
    file, label = options.path("baseline"), options.last("baseline-store")
    if label:
        with usage_error("baseline-store"):
            _check_label(label, labels, with_file=bool(file))
        return Gate(run, Baseline.of_store(run.record, label, labels), thresholds, label)
    if file:
        with usage_error("baseline"):
            if not file.exists():
                raise InputError(f"{file} does not exist. Record it first, with --provbench-json.")
            baseline = Baseline.of_record(read_record(file), file.name, labels)
        return Gate(run, baseline, thresholds, None)
    for name in filter(options.on_command_line, ("threshold", "memory-threshold")):
        run.closing_lines.append(f"--provbench-{name} had no effect, as the run has no baseline")
    return None


def _check_label(label: str, labels: list[str], with_file: bool) -> None:
    if with_file:
        raise InputError("a run has one baseline. Leave out this or --provbench-baseline.")
    if label not in labels:
        raise unknown_name("store label", label, labels)
    if len(labels) < 2:
        raise InputError(f"{label} is the only store. Add the new build with --provbench-store.")


class Gate:
    def __init__(
        self, run: Run, baseline: Baseline, thresholds: Thresholds, store: str | None
    ) -> None:
        self.run, self.baseline, self.thresholds, self.store = run, baseline, thresholds, store
        run.baseline = baseline
        self.times = SlowdownDetector(run, thresholds)
        self.resources = ResourceDetector(run, thresholds)

    def pytest_report_header(self) -> str:
        return f"provbench baseline: {self.baseline.name}"

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        results = [item.stash[RESULT] for item in session.items if RESULT in item.stash]
        self.run.with_cold_tests = {result.store for result in results if result.phase == "cold"}
        self.times.expect([result for result in results if result.store in self.baseline.labels])

    def pytest_provbench_measured(self, measured: Measured) -> None:
        self._judge(self.times, measured)

    def pytest_provbench_verified(self, measured: Measured) -> None:
        if not self.run.is_worker:  # A worker's findings would not reach the comparison.
            self._judge(self.resources, measured)

    def _judge(self, detector: SlowdownDetector | ResourceDetector, measured: Measured) -> None:
        label, store = self.store, measured.store
        if label is None:
            detector.against_record(self.baseline, measured)
        elif store.label != label and store.language == self.run.stores.language(label):
            detector.against_store(label, measured)

    def pytest_provbench_review(self, result: Result, when: str) -> Result | None:
        if result.store == self.store:
            # Or the commit that fixes a bug could never pass. It must start, though.
            if result.outcome == "failed" and when == "call":
                return replace(result, outcome="known-failure", reason="it is the baseline store")
            return None
        if result.outcome == "skipped" and result.answer_digest:  # It had nothing to agree with.
            return None
        findings = []
        if result.outcome in ("passed", "skipped") and (old := self.baseline.counterpart(result)):
            findings.append(change_of_verdict(old, result, self.thresholds.of_size(result.id)))
        if result.outcome == "passed":
            findings.append(self.times.judged.get(result.id))
            findings += self.resources.judged.of_test(result.id)
        for found in findings:
            if found and found.change in REGRESSIONS:
                text = f"{describe(found)}\n\nbaseline: {self.baseline.name}"
                return replace(result, outcome="failed", regression=found.change, failure=text)
        return None

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, object, object]:
        outcome = yield  # After -x or Ctrl-C this raises, and the end compares what there is.
        record = self.run.record
        if record.results and not self.run.is_worker:
            comparison = self._compare(replace(record, complete=True))
            failed = {result.id for result in record.results if result.outcome == "failed"}
            failures = {
                f"{finding.change}[{finding.id}]": describe(finding)
                for finding in comparison.regressions
                if finding.id not in failed and comparison.compared
            }
            if comparison.problem:
                failures["baseline"] = f"{comparison.problem}."
            session.testscollected += len(failures)
            for name, message in failures.items():
                report_failure(session.config, f"gate::{name}", message)
        return outcome

    def pytest_provbench_finish(self, record: RunRecord) -> None:
        comparison = record.comparison or self._compare(record)
        if comparison.problem:
            self.run.problems.append(comparison.problem)

    def _compare(self, record: RunRecord) -> Comparison:
        baseline = self.baseline
        if self.store:
            baseline = Baseline.of_store(record, self.store, list(self.run.stores.specs))
        self.run.record.comparison = compare(
            baseline, record, self.thresholds, self.times.judged, self.resources.judged
        )
        return self.run.record.comparison
