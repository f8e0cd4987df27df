"""What a test does with the store under test: the object behind the fixture `provbench`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from pytest_provbench.mixed.driver import WorkloadDriver
from pytest_provbench.mixed.workload import MixedWorkload
from pytest_provbench.plugin.bench_data import BenchData
from pytest_provbench.plugin.hooks import Measured
from pytest_provbench.questions.dataset import Written
from pytest_provbench.questions.question import Question
from pytest_provbench.questions.reference_files import reference_file
from pytest_provbench.results.record import Result
from pytest_provbench.results.single_times import rates_of, single_times
from pytest_provbench.running.cache import digest_files
from pytest_provbench.running.query_runner import QueryRunner
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.progress import progress

_CACHED_RATES = (
    "it has a result cache, which may have answered the workload's repeated queries. "
    "To measure the store without it, turn the cache off"
)


@dataclass(frozen=True)
class Timing:
    """The times of a question whose every round was right.

    Args:
        samples: The seconds of each round. A run without timings has none.
        counters: What the store reported about its work in the last round.
    """

    samples: Sequence[float]
    counters: Mapping[str, float]


class Bench(BenchData):
    """The fixture `provbench`, through which a test uses its store.

    The test's dataset is loaded and verified when it is first needed.

    Example:
        >>> def test_sizes(provbench, provbench_phase):
        ...     step, size = iri("urn:step"), iri("urn:size")
        ...     provbench.replace([(step, size, literal(7), None)])
        ...     case = Case("all", lambda: Expected.rows("size", [(literal(7),)]))
        ...     query = "SELECT ?size { ?step <urn:size> ?size }"
        ...     provbench.measure(Question("sizes", "Find sizes.", query, [case]), provbench_phase)
    """

    def check(self, question: Question) -> None:
        """Ask `question` once for each case, and fail on any wrong answer. Nothing is timed."""
        runner = self._runner(question)
        runner.check()
        self._seen.by_value |= runner.by_value
        self.verified()

    def measure(self, question: Question, phase: str = "warm") -> Timing:
        """Check every round of `question`, and keep the times if all were right.

        `phase` is `cold` or `warm`, as the fixture `provbench_phase` gives it.
        """
        self._describe(question)
        cold, seen = phase == "cold", self._seen
        if cold:
            self.needs("restart")
        self._is_measured = False
        runner = self._runner_to_time(question)
        self._is_measured = True
        timing = self._take_rounds(runner, cold)
        seen.phase, seen.counters = "cold" if cold else "warm", dict(timing.counters)
        seen.peak_memory = runner.peak_memory
        if timing.samples:
            seen.case_medians = runner.case_medians()
            seen.cold_case = question.cases[runner.cold_case].name
            seen.first_executions = runner.cache is not None
            seen.first_execution = runner.first_execution
            if warm_up := runner.warm_up:
                seen.warm_up_rounds, seen.warm_up_seconds = warm_up.rounds, warm_up.seconds
                seen.settled = warm_up.settled

        def runner_on(label: str) -> QueryRunner:
            other = self.on(label)
            if cold:
                other.needs("restart")
            return other._runner_to_time(question)

        self._keep(timing.samples, lambda bench: bench.measure(question, phase), runner, runner_on)
        return timing

    def time(self, question: Question) -> Timing:
        """Check and time warm rounds of a further `question`, which is not the test's own time."""
        timing = self._take_rounds(self._runner_to_time(question), cold=False)
        self.verified()
        return timing

    def measure_load(self) -> None:
        """Keep the time and the size on disk of the dataset's verified load."""
        loaded, seen = self._load(), self._seen
        self._needs_whole_load()
        _require_proof(loaded.proved)
        seen.phase, seen.size, seen.fingerprint = "load", loaded.size, loaded.data.digest[:32]
        seen.peak_memory = None if self.can("preloaded") else loaded.peak_memory
        self._keep([] if self.can("preloaded") else [loaded.seconds], Bench.measure_load)

    def measure_ordinal_load(
        self, additions: Callable[[Path], Sequence[Written]], checks: Sequence[Question] = ()
    ) -> None:
        """Time the load of each addition on top of the dataset.

        Args:
            additions: Writes them into the folder that it is given.
            checks: Prove that they arrived, where they cannot be read back as quads.
        """
        self._seen.phase = "ordinal-load"
        self._needs_writing()
        loaded = self._load()
        parts = additions(self._scratch)
        samples = [self._store.load(part.files) for part in parts]
        self._needs_whole_load()
        read_back = self._loader.verify_additions(loaded, parts)
        for question in checks:
            QueryRunner(self._store, question).check()
        _require_proof(read_back or bool(checks))
        added = digest_files(file for part in parts for file in part.files)
        self._seen.fingerprint = loaded.data.digest[:16] + added[:16]
        self._keep(samples, lambda bench: bench.measure_ordinal_load(additions, checks))

    def measure_update(self, update: str, effect: Question, prepare: str = "") -> None:
        """Time warm rounds of `update`, and check `effect` after each. It names the test.

        The update `prepare` runs before each round, untimed, and brings the data to its start.
        """
        self._describe(effect)
        self._remember(update)
        self._needs_writing()
        self.needs("update")
        runner, samples = self._runner(effect), []
        for _ in range(1 + (self._run.settings.rounds if self.timed else 0)):
            if prepare:
                self._store.update(prepare)
            samples.append(self._store.update(update))
            runner.check()
        self._seen.phase, self._is_measured = "warm", True
        self._keep(samples[1:], lambda bench: bench.measure_update(update, effect, prepare))

    def measure_workload(self, describe: Callable[["Bench"], MixedWorkload]) -> None:
        """Run agents at once, check their answers, and keep their rates and latencies.

        The test skips if nothing that the agents did was checked.

        Args:
            describe: Makes a new workload for the store of the `Bench` that it is given. The gate
                calls it again to measure a suspect rate again.
        """
        workload = describe(self)
        if workload.updates:
            self._needs_writing()
            self.needs("update")
        loaded = self._load() if self._dataset else None
        if self.timed and self._run.stores.result_cache(self._store):
            self.disclose(_CACHED_RATES)
        driver = WorkloadDriver(self._loader, workload, timed=self.timed)
        self._store.beyond_limits = None
        try:
            measurements = driver.run(loaded)
        except ProvbenchError as error:  # To an agent, a request that we held back has failed.
            raise self._store.beyond_limits or error from None
        finally:
            self.note(facts=driver.facts())
        if not (driver.checked or self._seen.sound):
            pytest.skip(
                "nothing that this workload did was checked, so it has no rates. "
                "Give its requests a case, or give it verify()."
            )
        self.note(times=measurements)

        def measure_again(bench: Bench) -> None:
            if self._own_files:  # Updates may have changed the data that the test brought.
                bench.replace_with_files(self._own_files)
            bench.measure_workload(describe)

        self._keep([], measure_again)

    def on(self, label: str) -> "Bench":
        """The same test on the run's store `label`. What it finds there is not recorded."""
        other = Bench(self._run, label, self._request)
        other._is_a_repeat = True
        return other

    # Undocumented ways into the internals, which code written for the first release may take.
    result = property(lambda self: self._seen)
    subject = property(lambda self: self._store)
    driver = property(lambda self: self._loaded_store())
    trial = property(lambda self: self._runner)

    def _runner(self, question: Question) -> QueryRunner:
        self._describe(question)
        if question.union:
            self.needs("union-default-graph")
        store = self._loaded_store()
        reference = reference_file(self.dataset, question.name) if self._dataset else None
        if isinstance(question.query, Path):
            question = replace(question, query=self.query_file(question.query))
        runner = QueryRunner(store, question, reference, self._data_digest)
        store.prepare_for(runner.queries)  # Now, and not within a cold round.
        if question.name == self._seen.question and not self._is_measured:
            self._remember(runner.queries[0].text)
            self._seen.fingerprint = runner.fingerprint()
            self._seen.normalized_fingerprint = runner.fingerprint(normalized=True)
        return runner

    def _runner_to_time(self, question: Question) -> QueryRunner:
        cache = self._run.stores.result_cache(self._store) if self.timed else None
        runner = self._runner(question)
        runner.cache = cache
        return runner

    def _take_rounds(self, runner: QueryRunner, cold: bool) -> Timing:
        settings, phase = self._run.settings, "cold" if cold else "warm"
        with progress(f"{runner.question.name} on {self._store.label}, {phase}", every=15):
            if cold:
                samples = runner.cold(settings.cold_rounds if self.timed else 1)
            else:
                samples = runner.warm_without_look_ups(settings.rounds if self.timed else 0)
        self._seen.by_value |= runner.by_value
        if runner.cache:
            self.disclose(runner.cache.disclosure)
        if self._store.busy:
            self.disclose("no times were kept while it still worked on a query that had timed out")
        return Timing(samples if self.timed and not self._store.busy else [], runner.counters)

    def _keep(
        self,
        samples: Sequence[float],
        measure: Callable[["Bench"], object],
        runner: QueryRunner | None = None,
        runner_on: Callable[[str], QueryRunner] | None = None,
    ) -> None:
        """Keep a verified measurement, and let the gate take it again with `measure`."""
        self.verified()
        has_times = self.timed and bool(samples or single_times(self._seen) or rates_of(self._seen))
        if has_times:
            self._seen.samples = list(samples)

        def repeat(label: str) -> Result:
            other = self.on(label)
            if runner is None:  # Loads and workloads start from nothing.
                other._store.changed = True
            elif label == self._store.label:  # The test's own data and updates stand.
                other._dataset, other._loaded = self._dataset, self._loaded
                other._data_digest = self._data_digest
                other._seen.statements = self._seen.statements
            measure(other)
            return other._seen

        if not self._is_a_repeat:
            measured = Measured(self._seen, self._store, repeat, runner, runner_on)
            hook = self._run.config.hook
            if has_times:
                hook.pytest_provbench_measured(measured=measured)
            hook.pytest_provbench_verified(measured=measured)


def _require_proof(proved: bool) -> None:
    if not proved:
        pytest.skip(
            "nothing of this load could be read back, so it has no time. "
            "Give the dataset load_checks(), and an ordinal load its checks."
        )
