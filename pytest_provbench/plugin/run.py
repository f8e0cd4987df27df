"""The state of one run, which the parts of the plugin share."""

from datetime import UTC, datetime
from importlib.metadata import version

import pytest

from pytest_provbench.plugin.options import CONFIG_OPTION, Options
from pytest_provbench.plugin.selection import Selection
from pytest_provbench.plugin.settings import STANDARD_ROUNDS, Settings
from pytest_provbench.plugin.stores import Stores
from pytest_provbench.plugin.suites import resolve_suites
from pytest_provbench.plugin.usage import usage_error
from pytest_provbench.questions.dataset import Dataset
from pytest_provbench.results.comparison import Baseline
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.support.units import plural

RESULT = pytest.StashKey[Result]()
"""In the stash of each test that uses a store, from collection on: what is known by then."""
DATASET = pytest.StashKey[Dataset]()


class Run:
    def __init__(self, config: pytest.Config, options: Options) -> None:
        self.config, self.options = config, options
        self.settings = settings = Settings.read(options)
        self.selection = Selection(config, options)
        with usage_error("suite"):
            self.suites = resolve_suites(options)
        for suite in self.suites:
            if suite.benchmark and suite.benchmark.check_settings:
                with usage_error():
                    suite.benchmark.check_settings(settings.workload)
        with usage_error("store"):
            self.stores = Stores(settings)
        self.is_worker = hasattr(config, "workerinput")
        """Under xdist, workers run the tests, and only the controller has the whole record."""
        untimed = self._why_untimed()
        if settings.meter == "instructions":
            if untimed:
                raise pytest.UsageError(
                    f"--provbench-meter: instructions cannot be counted, as {untimed}. "
                    "Run without xdist and --benchmark-disable."
                )
            untimed = "instructions are counted instead"
        self.record = RunRecord(
            started=datetime.now(UTC).isoformat(timespec="seconds"),
            plugin_version=version("pytest-provbench"),
            settings={
                "suites": [suite.name for suite in self.suites],
                "scales": list(settings.workload.scales),
                "seed": settings.workload.seed,
                "rounds": settings.rounds,
                "cold_rounds": settings.cold_rounds,
                "timeout": settings.timeout,
                **settings.workload.settings,
            },
            timed=not untimed,
            meter=settings.meter,
            selection=self.selection.describe(settings.workload.vocabularies),
        )
        if untimed:
            self.record.disclosures.append(f"answers are checked, but timings are off: {untimed}")
        elif settings.rounds < STANDARD_ROUNDS:
            rounds = plural(settings.rounds, "round")
            self.record.disclosures.append(
                f"warm times rest on {rounds}, fewer than the standard ten"
            )
        if notices := options.config_file[1]:
            self.record.settings[f"{CONFIG_OPTION} notices"] = list(notices)
        self.closing_lines = [*notices, *(line for suite in self.suites for line in suite.notices)]
        """Shown under the summary."""
        self.baseline: Baseline | None = None
        self.with_cold_tests: set[str] = set()
        """The labels of the stores that the selected tests restart in any case."""
        self.references: dict[str, Reference] = {}
        """The reference evaluator on the latest data that a test asked it about, by its digest."""
        self.problems = self.record.problems
        """Shown under the summary, in red. Any of them fails the run."""

    def result_on(self, label: str, result: Result) -> Result | None:
        """The result of the same test on the store `label`, if that has run already."""
        same = (r for r in self.record.results if (r.store, r.key) == (label, result.key))
        return next(same, None)

    def _why_untimed(self) -> str | None:
        option = self.config.getoption
        if self.is_worker or option("dist", "no") != "no":
            return "xdist runs tests side by side"
        if option("benchmark_disable", False) and not option("benchmark_enable", False):
            return "--benchmark-disable was given"
        return None


RUN = pytest.StashKey[Run]()
"""In the stash of the configuration."""
