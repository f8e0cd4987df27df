"""Runs a test on its store, and turns what happened into a result."""

import shlex
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace

import pytest

from pytest_provbench.plugin.bench import Bench
from pytest_provbench.plugin.options import CONFIG_OPTION, OPTIONS
from pytest_provbench.plugin.run import RESULT, Run
from pytest_provbench.results.record import FailureKind, Result, StoreInfo
from pytest_provbench.results.record_file import plain
from pytest_provbench.running.failures import FailedQuery, WrongAnswer
from pytest_provbench.stores.contract import StoreTimeout, Unsupported
from pytest_provbench.stores.known_failures import KnownFailure
from pytest_provbench.stores.requests import HEADING
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.secrets import redact

BENCH = pytest.StashKey[Bench]()
_STORE = pytest.StashKey[StoreInfo]()
_ERROR = pytest.StashKey[ProvbenchError]()
_NOT_OPENED = pytest.StashKey[bool]()
_FAULTS = (pytest.fail.Exception, AssertionError)
# The options that decide what a test does, as against where a run's results go.
_NEEDED_TO_RERUN = {
    "suite", "scale", "seed", "rounds", "cold-rounds", "timeout", "vocabulary", "template",
    CONFIG_OPTION, "set", "known-failures", "baseline", "baseline-store", "threshold",
    "record-answers", "data", "meter", "memory-threshold",
}  # fmt: skip
_TimeOutKey = tuple[str, int | None, KnownFailure]


class Execution:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._opened: dict[str, bool] = {}
        """By label. A store that did not open at first is not tried again."""
        self._timed_out: dict[_TimeOutKey, str] = {}
        """By store, scale and known time-out: the test that has waited the whole limit."""

    def open_bench(self, request: pytest.FixtureRequest) -> Bench:
        item = request.node
        if RESULT not in item.stash:
            pytest.skip("no store of this run speaks this test's language")
        label = item.stash[RESULT].store
        if self._opened.get(label) is False:
            item.stash[_NOT_OPENED] = True
            pytest.skip(f"{label} did not open. The error of its first test says why")
        with self._short_failures(item), self._noting_whether_opened(label):
            bench = Bench(self.run, label, request)
            item.stash[_STORE], item.stash[BENCH] = self.run.stores.describe(label), bench
            if known := bench.known_failure(item.nodeid):
                # A search need not meet the fault in every run, nor a quick machine a time-out.
                strict = item.get_closest_marker("search") is None and known.kinds != ("time-out",)
                item.add_marker(
                    pytest.mark.xfail(reason=known.reason, strict=strict, raises=_FAULTS)
                )
                if first := self._timed_out.get(self._time_out_key(item.stash[RESULT], known)):
                    pytest.xfail(f"{known.reason} (not run, as {first} timed out)")
        return bench

    def _note_known_time_out(self, item: pytest.Item, bench: Bench, result: Result) -> None:
        """Later tests that match the same entry are then not run, which saves their wait."""
        if result.outcome == "known-failure" and result.failure_kind == "time-out":
            known = bench.known_failure(item.nodeid)
            if known and known.kinds == ("time-out",):
                self._timed_out[self._time_out_key(result, known)] = item.name

    def _time_out_key(self, result: Result, known: KnownFailure) -> _TimeOutKey:
        """Each scale that was asked for gets a try. A suite's own scales count as one."""
        several = len(self.run.settings.workload.scales) > 1
        return result.store, result.scale if several else None, known

    @contextmanager
    def _noting_whether_opened(self, label: str) -> Iterator[None]:
        try:
            yield
        except Unsupported:
            raise
        except Exception:
            self._opened.setdefault(label, False)
            raise
        self._opened[label] = True

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None]:
        if RESULT not in item.stash:
            return (yield)
        with self._short_failures(item):
            return (yield)

    @contextmanager
    def _short_failures(self, item: pytest.Item) -> Iterator[None]:
        try:
            yield
        except Unsupported as error:
            pytest.skip(redact(str(error)))
        except ProvbenchError as error:
            item.stash[_ERROR] = error
            # A search goes on after a fault, so its last request is seldom the one that failed.
            if (bench := item.stash.get(BENCH, None)) and not item.get_closest_marker("search"):
                _add_request(error, bench._store)
            message = self._with_rerun(str(error), item.stash[RESULT])
            raise pytest.fail.Exception(message, pytrace=False) from None

    def _with_rerun(self, failure: str, result: Result) -> str:
        return redact(f"{failure}\n\nrerun: {self._rerun_command(result)}")

    def _rerun_command(self, result: Result) -> str:
        options, specs = self.run.options, self.run.stores.specs
        labels = dict.fromkeys([options.last("baseline-store") or result.store, result.store])
        words = ["pytest"]
        if options.on_command_line("store") or not options.all("store"):
            words += [f"--provbench-store={specs[label]!r}" for label in labels if label in specs]
        for option in OPTIONS:
            if option.name in _NEEDED_TO_RERUN:
                values = options.on_command_line(option.name)
                words += [f"--provbench-{option.name}={value}" for value in values]
        return shlex.join([*words, result.id])

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if RESULT not in item.stash:
            return report
        bench = item.stash.get(BENCH, None)
        asserted = report.failed and report.when == "call" and _ERROR not in item.stash
        if asserted and bench and (last := bench._store.last_query):
            report.sections.append(("the last request", bench._store.shown(last)))
        if report.failed and redact(report.longreprtext) != report.longreprtext:
            report.longrepr = redact(report.longreprtext)
        report.sections = [(title, redact(text)) for title, text in report.sections]
        if report.when == "call" or (report.when == "setup" and not report.passed):
            own = _build_result(item, report, call)
            review = item.config.hook.pytest_provbench_review
            reviewed = None if _NOT_OPENED in item.stash else review(result=own, when=report.when)
            result = item.stash[RESULT] = reviewed or own
            self._overrule(report, result)
            if bench:
                self._note_known_time_out(item, bench, result)
            store = item.stash.get(_STORE, None)
            # On the report, it reaches the controller under xdist.
            vars(report)["provbench"] = plain(
                {
                    "result": asdict(result),
                    "store": store and asdict(store),
                    "causes": _causes_of(item),
                }
            )
        return report

    def _overrule(self, report: pytest.TestReport, result: Result) -> None:
        """Have pytest's report agree with the result."""
        if result.outcome == "known-failure":
            report.outcome, report.wasxfail = "skipped", result.reason
        elif result.outcome == "failed" and not report.failed:
            report.outcome, report.longrepr = "failed", self._with_rerun(result.failure, result)
            vars(report).pop("wasxfail", None)


def _add_request(error: ProvbenchError, store: StoreUnderTest) -> None:
    """A failed question shows its query, to which an adapter may have more to add."""
    if not isinstance(error, WrongAnswer) or HEADING in f"\n{error}":
        return
    if isinstance(error.detail, FailedQuery):
        error.detail = replace(error.detail, request=store.request_for(error.detail.query))
    elif store.last_query:
        error.args = (f"{error.message}\n{HEADING}{store.shown(store.last_query)}",)


def _causes_of(item: pytest.Item) -> list[list[str | None]]:
    """The fields of each `Failure` after its result."""
    bench, error = item.stash.get(BENCH, None), item.stash.get(_ERROR, None)
    noted = bench._causes if bench else []
    causes = noted or [(error.cause if error else None, None, None)]
    return [[part and redact(part) for part in cause] for cause in causes]


def _build_result(
    item: pytest.Item, report: pytest.TestReport, call: pytest.CallInfo[None]
) -> Result:
    """From what the test saw, and how it ended."""
    bench = item.stash.get(BENCH, None)
    seen: Result = bench._seen if bench else item.stash[RESULT]
    if report.passed:
        return replace(seen, outcome="passed")
    seen, error = seen.without_timings(), item.stash.get(_ERROR, None)
    raised = call.excinfo.value if call.excinfo else None
    text = str(error or raised or "")
    if report.skipped and not hasattr(report, "wasxfail"):
        return replace(seen, outcome="skipped", reason=text, sound=None, complete=None)
    sound, complete = (None, None) if error else (seen.sound, seen.complete)
    if isinstance(error, WrongAnswer):
        sound, complete = error.sound, error.complete
    kind = _kind_of(error) if report.when == "call" and isinstance(raised, _FAULTS) else None
    failure, reason = redact(text or report.longreprtext), getattr(report, "wasxfail", None)
    may_be_known = kind and not item.config.getoption("runxfail")
    if bench and may_be_known and (known := bench.known_failure(seen.id)):
        excusing = bench.known_failure(seen.id, kind)
        reason = excusing.reason if excusing else None
        if not excusing:  # An entry for a wrong answer must not hide a crash.
            failure += (
                f"\n\nThis failure is of the kind {kind}, and {known.file}, line {known.line}, "
                f"excuses only {' and '.join(known.kinds)}."
            )
    return replace(
        seen,
        outcome="failed" if reason is None else "known-failure",
        reason=reason or "",
        failure=failure,
        failure_kind=kind,
        sound=sound,
        complete=complete,
    )


def _kind_of(error: ProvbenchError | None) -> FailureKind:
    """Without an error of ours, an assertion of the test has failed."""
    if error is None or isinstance(error, WrongAnswer):
        return "wrong-answer"
    return "time-out" if isinstance(error, StoreTimeout) else "error"
