"""The run record: all that a run found, as plain data."""

import statistics
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from pytest_provbench.support.units import plural

Outcome: TypeAlias = Literal["passed", "failed", "known-failure", "skipped"]
Phase: TypeAlias = Literal["cold", "warm", "load", "ordinal-load", "check"]
FailureKind: TypeAlias = Literal["wrong-answer", "error", "time-out"]
Change: TypeAlias = Literal[
    "newly-wrong", "newly-skipped", "vanished", "slower", "more-instructions", "more-memory",
    "larger", "fixed", "faster", "fewer-instructions", "newly-known", "unconfirmed", "not-compared",
]  # fmt: skip
REGRESSIONS: tuple[Change, ...] = (
    "newly-wrong", "newly-skipped", "vanished", "slower", "more-instructions", "more-memory",
    "larger",
)  # fmt: skip
Meter: TypeAlias = Literal["time", "instructions"]
Unit: TypeAlias = Literal["seconds", "instructions", "bytes"]
UNEXPECTED_PASS = "[XPASS(strict)]"
"""How pytest's message starts for a known failure that passes."""


@dataclass
class Result:
    """What one test found on one store. The plugin makes these, and a suite's report reads them.

    Later releases keep the attributes below. The others serve the plugin itself.

    Attributes:
        id: The test's id.
        store: The store's label.
        key: The id with `*` for the label, which is the same for one test on every store.
        suite: The suite's name.
        outcome: `passed`, `failed`, `known-failure` or `skipped`.
        reason: Why it was skipped, or is a known failure.
        failure: The message of a failure, known or not.
        sound: Whether no row was unexpected. None where no answer was compared.
        complete: Whether no row was missing. None where no answer was compared.
        phase: `cold`, `warm`, `load`, `ordinal-load`, or `check` for a test that is not timed.
        dataset: The dataset's name.
        scale: The scale that the dataset was asked for.
        statements: How many statements the dataset has.
        question: The question's name.
        english: The question in words.
        tags: The question's tags.
        samples: The seconds of each round in order, or of the load. Only a test that passed, or
            that only the gate failed, has any.
        case_medians: The median seconds for each case, by its name.
        size: Bytes on disk after a load.
        counters: What the store reported about its work.
        facts: The JSON values from `provbench.note(facts=...)`, kept whatever the outcome.
        measurements: Those from `provbench.note(times=...)`, dropped unless the test passed.
        disclosures: What every report must say about this result.
    """

    id: str
    store: str
    key: str
    suite: str
    outcome: Outcome = "skipped"
    reason: str = ""
    failure: str = ""
    sound: bool | None = None
    complete: bool | None = None
    phase: Phase = "check"
    dataset: str | None = None
    scale: int | None = None
    statements: int | None = None
    vocabulary: str | None = None
    """The dataset's vocabulary, such as `prov`."""
    question: str | None = None
    english: str | None = None
    expressible: bool = True
    """False where the vocabulary cannot ask the question."""
    tags: list[str] = field(default_factory=list)
    fingerprint: str | None = None
    """A hash of the data's bytes, the query's text and its parameters."""
    samples: list[float] = field(default_factory=list)
    case_medians: dict[str, float] = field(default_factory=dict)
    size: int | None = None
    counters: dict[str, float] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    measurements: dict[str, Any] = field(default_factory=dict)
    disclosures: list[str] = field(default_factory=list)
    further_samples: list[float] = field(default_factory=list)
    """More rounds of a quick query, so that the gate does not rest on one moment."""
    calibration: float | None = None
    """Seconds that a fixed piece of work took beside the samples: the machine's pace."""
    in_step: bool = False
    """Whether that work ran often, between the samples, and on the store's own machine."""
    regression: Change | None = None
    """Why the gate failed a test that would have passed or been skipped.

    It is `slower`, `more-instructions`, `more-memory`, `larger` or `newly-skipped`. The test's
    verdicts and times then stand.
    """
    failure_kind: FailureKind | None = None
    """How the store failed. None where it is not at fault, as after a bug in the test."""
    asked: bool = False
    """The test put a query to the store, and the plugin or the test itself judged the reply."""
    markers: list[str] | None = None
    """The names of the test's markers. None in a record that did not keep them."""
    normalized_fingerprint: str | None = None
    """As `fingerprint`, without the query's comments and layout. The gate prefers this one."""
    cold_case: str | None = None
    """The case that the cold test of this question times."""
    first_executions: bool | None = None
    """The store has a result cache, so only queries that were new to it were timed."""
    first_execution: float | None = None
    """The seconds that a quick query took when it was new to the store.

    The gate compares it where only one of two runs found a result cache.
    """
    warm_up_rounds: int | None = None
    """The checked rounds before the samples, on a store that needs more than one."""
    warm_up_seconds: float | None = None
    """The time that those rounds took."""
    settled: bool | None = None
    """Whether their times had stopped falling when the samples began."""
    by_value: bool = False
    """An answer was right, but a number in it had another datatype than it should."""
    answer_digest: str | None = None
    """A hash of an answer that nothing could judge. If the test passed, it is the baseline's."""
    answer_may_vary: bool = False
    """Two right stores could differ in that answer."""
    unverified_samples: list[float] = field(default_factory=list)
    """The times of such a test if it was skipped, for a later run that agrees with its answer."""
    instructions: list[int] = field(default_factory=list)
    """The store's instructions in each counted round, as the mean of its cases."""
    counted_by: str | None = None
    """`hardware` or `valgrind`. Figures from one cannot be compared with those from the other."""
    peak_memory: int | None = None
    """The most bytes that the store's processes had resident during the load or one round."""
    query: str | None = None
    """The text of the first query or update that the test asked, up to 4,000 characters."""

    @property
    def own_outcome(self) -> Outcome:
        """The outcome without the gate."""
        if self.regression is None:
            return self.outcome
        return "skipped" if self.regression == "newly-skipped" else "passed"

    @property
    def all_samples(self) -> list[float]:
        """The samples, and the further ones that were taken for the gate."""
        return self.samples + self.further_samples

    @property
    def only_agrees(self) -> bool:
        """It passed by having the baseline's answer, which is not verified."""
        return bool(self.answer_digest) and self.own_outcome == "passed"

    @property
    def passed_unexpectedly(self) -> bool:
        """It failed only because it is listed as a known failure, and its answer was right."""
        return self.failure.startswith(UNEXPECTED_PASS)

    @property
    def has_wrong_answer(self) -> bool:
        """Early records have the verdicts, but no `failure_kind`."""
        return self.failure_kind == "wrong-answer" or False in (self.sound, self.complete)

    def without_timings(self) -> "Result":
        """A copy that holds no time, as a test that failed must leave none."""
        return replace(
            self, samples=[], case_medians={}, measurements={},
            further_samples=[], calibration=None, in_step=False,
            warm_up_rounds=None, warm_up_seconds=None, settled=None,
            instructions=[], counted_by=None, peak_memory=None,
            first_execution=self.first_execution if self.unverified_samples else None,
        )  # fmt: skip


@dataclass
class StoreInfo:
    """One store of a run.

    Attributes:
        label: Its name in test ids and reports.
        name: The name in its spec, such as `oxigraph` or `sparql`.
        version: The version that it reported.
        language: `sparql`, `sql` or `xquery`.
        settings: The keys of its spec.
        capabilities: What it can do, such as `update` or `restart`.
        disclosures: What every report must say about it, such as a tolerance.
    """

    label: str
    name: str
    version: str
    language: str
    settings: dict[str, str] = field(default_factory=dict)
    capabilities: list[str] = field(default_factory=list)
    disclosures: list[str] = field(default_factory=list)


@dataclass
class Finding:
    """How one test differs from the baseline."""

    id: str
    """The test's id."""
    change: Change
    """The kind of difference."""
    detail: str
    """The difference in words."""
    before: float | None = None
    """The baseline's figure."""
    after: float | None = None
    """This run's figure."""
    ratio: float | None = None
    """The estimated ratio of this run's figure to the baseline's."""
    low: float | None = None
    """The lower end of the ratio's confidence interval."""
    high: float | None = None
    """Its upper end."""
    p_value: float | None = None
    """The p-value. Like the interval, it is corrected for the number of tests."""
    unit: Unit = "seconds"
    """The unit of `before` and `after`."""

    def __post_init__(self) -> None:
        if self.change == "larger":  # Early records name no unit.
            self.unit = "bytes"


@dataclass
class Comparison:
    """What the gate found."""

    baseline: str
    """In words: a record and its commit, or a store."""
    compared: int = 0
    """Tests whose verdicts were compared."""
    timed: int = 0
    """Those among them with enough samples to compare their times."""
    findings: list[Finding] = field(default_factory=list)
    """The tests that differ from the baseline."""
    notes: list[str] = field(default_factory=list)
    """What a reader should know, such as a change of machine."""
    problem: str = ""
    """Why the comparison cannot vouch for the run, as when nothing was comparable."""
    timed_once: int = 0
    """Further tests, whose single times were compared: loads, cold times and rates."""
    counted: int = 0
    """Tests whose instructions were compared."""
    by_memory: int = 0
    """Tests whose peak memory was compared."""

    @property
    def regressions(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.change in REGRESSIONS]

    @property
    def passed(self) -> bool:
        return not self.problem and not self.regressions


@dataclass
class RunRecord:
    """All that a run found, as `Benchmark.sections` and `Benchmark.summary` receive it.

    It may have been read from a file, or be made of several runs. Later releases keep the
    attributes below, and `of_suite`. The others serve the plugin itself.

    Attributes:
        started: When the run began: ISO 8601, in UTC.
        plugin_version: The release that made the record.
        settings: `suites`, `scales`, `seed`, `rounds`, `cold_rounds`, `timeout`, and each
            `--provbench-set` by its full name.
        complete: Whether every selected test ran.
        timed: False under xdist and `--benchmark-disable`, and where instructions are counted.
        commit: `--provbench-commit`, or else git's HEAD where pytest was started, with `-dirty` if
            tracked files have changed. None outside a repository.
        stores: The stores of the run. Each has a `label`, a `name` and a `version`.
        results: A Result for each test that used a store, of all the suites.

    Example:
        >>> result = Result("test_load[mine]", "mine", "test_load[*]", "citations", "passed")
        >>> record = RunRecord("2026-01-01T00:00:00+00:00", "0.1.0", {}, results=[result])
        >>> [(result.store, result.outcome) for result in record.of_suite("citations")]
        [('mine', 'passed')]
    """

    started: str
    plugin_version: str
    settings: dict[str, Any]
    complete: bool = False
    timed: bool = True
    commit: str | None = None
    machine: dict[str, Any] = field(default_factory=dict)
    """Where pytest ran: `system`, `architecture`, `processor`, `cores`, `memory` and `python`."""
    disclosures: list[str] = field(default_factory=list)
    """What every report must say about the run as a whole."""
    stores: list[StoreInfo] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    selection: list[str] = field(default_factory=list)
    """The arguments that left tests out, such as `-k q01`."""
    comparison: Comparison | None = None
    """What the gate found, if a baseline was given."""
    problems: list[str] = field(default_factory=list)
    """What failed the run, apart from its tests."""
    meter: Meter = "time"
    """`time`, or `instructions`: warm tests then have counts, and no test has times."""

    def of_suite(self, suite: str) -> list[Result]:
        """The results of the suite with the name `suite`."""
        return [result for result in self.results if result.suite == suite]

    def of_store(self, label: str) -> "RunRecord":
        """The record as if the store `label` had run alone."""
        return replace(
            self,
            stores=[store for store in self.stores if store.label == label],
            results=[result for result in self.results if result.store == label],
        )

    @property
    def calibration(self) -> float | None:
        """The median of the tests' calibrations, since that of one slow test is too noisy."""
        calibrations = [result.calibration for result in self.results if result.calibration]
        return statistics.median(calibrations) if calibrations else None

    def all_disclosures(self) -> list[str]:
        """The run's, the stores' and the tests', each once."""
        said = [(store.label, line) for store in self.stores for line in store.disclosures]
        said += [(result.store, line) for result in self.results for line in result.disclosures]
        said += [(store.label, line) for store in self.stores for line in self._warm_up(store)]
        labels: dict[str, list[str]] = {}
        for label, line in dict.fromkeys(said):
            labels.setdefault(line, []).append(label)
        of_stores = [f"{', '.join(stores)}: {line}" for line, stores in labels.items()]
        return list(dict.fromkeys([*self.disclosures, *of_stores]))

    def _warm_up(self, store: StoreInfo) -> list[str]:
        warmed = [r for r in self.results if r.store == store.label and r.warm_up_rounds]
        if not warmed:
            return []
        rounds = sum(result.warm_up_rounds or 0 for result in warmed)
        seconds = sum(result.warm_up_seconds or 0 for result in warmed)
        return [
            f"warming up took {seconds:.1f} s and {plural(rounds, 'checked round')}, after which "
            f"the times had settled in {sum(bool(result.settled) for result in warmed)} of "
            f"{plural(len(warmed), 'test')}"
        ]
