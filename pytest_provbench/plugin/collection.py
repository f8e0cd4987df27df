"""Adds the suites to the session, and pairs each test with stores and datasets."""

from collections import defaultdict
from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import pytest

from pytest_provbench.plugin.collectors import SuiteCollector, collector_for, suite_of
from pytest_provbench.plugin.run import DATASET, RESULT, Run
from pytest_provbench.plugin.suites import Suite
from pytest_provbench.plugin.usage import usage_error
from pytest_provbench.questions.dataset import Dataset
from pytest_provbench.results.record import Result
from pytest_provbench.stores.registry import adapter_class
from pytest_provbench.support.errors import ProvbenchError

_PHASES = [pytest.param(name, marks=getattr(pytest.mark, name)) for name in ("cold", "warm")]
# In place of an empty list, which `empty_parameter_set_mark` can make an error.
_NO_STORE = pytest.param(
    None, id="NOTSET", marks=pytest.mark.skip("no store of this run speaks this test's language")
)


class Collection:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.selection = run.selection
        self._datasets: dict[tuple[Suite, object], Sequence[Dataset]] = {}
        self._by_name: dict[tuple[str, str], Dataset] = {}
        self._paired: defaultdict[Suite, set[str | None]] = defaultdict(set)
        self._bad_input: list[ProvbenchError] = []

    @pytest.hookimpl(wrapper=True)
    def pytest_collection(self, session: pytest.Session) -> Generator[None, object, object]:
        arguments, session.config.args = session.config.args, self.selection.other_arguments
        try:
            return (yield)
        finally:
            session.config.args = arguments

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        """A user's suite is collected once, under its stable id."""
        sources = [suite.source for suite in self.run.suites if suite.source]
        return True if sources and collection_path.resolve() in sources else None

    @pytest.hookimpl(wrapper=True)
    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> Generator[None]:
        uses_store = "provbench" in metafunc.fixturenames
        try:
            if uses_store:
                pairings = self._pairings(metafunc) or [_NO_STORE]
                metafunc.parametrize("provbench", pairings, indirect=True)
            yield
        except ProvbenchError as error:
            self._bad_input.append(error)
            raise
        if uses_store and "provbench_phase" in metafunc.fixturenames:
            metafunc.parametrize("provbench_phase", _PHASES, indirect=True)

    def _pairings(self, metafunc: pytest.Metafunc) -> list[Any]:
        """Plain names, because pytest-benchmark writes parameters into its JSON."""
        suite, stores = suite_of(metafunc.definition), self.run.stores
        pairs: list[tuple[str, str | None]] = []
        if make_datasets := getattr(metafunc.module, "provbench_datasets", None):
            for dataset in self._datasets_of(suite, make_datasets):
                labels = [s for s in stores.specs if stores.language(s) in dataset.languages]
                pairs += [(label, dataset.name) for label in labels]
        else:
            languages = getattr(metafunc.module, "provbench_languages", {"sparql"})
            pairs += [(s, None) for s in stores.specs if stores.language(s) in languages]
        if only := metafunc.definition.get_closest_marker("provbench_languages"):
            pairs = [pair for pair in pairs if stores.language(pair[0]) in only.args]
        return [
            pytest.param(
                {"store": label, "dataset": name}, id="-".join(filter(None, (label, name)))
            )
            for label, name in pairs
        ]

    def _datasets_of(self, suite: Suite, make_datasets: Any) -> list[Dataset]:
        if (suite, make_datasets) not in self._datasets:
            workload = replace(self.run.settings.workload, source=suite.source)
            self._datasets[suite, make_datasets] = list(make_datasets(workload))
        # Modules of one suite share a dataset by its name, so that it is loaded once.
        return [
            self._by_name.setdefault((suite.name, dataset.name), dataset)
            for dataset in self._datasets[suite, make_datasets]
        ]

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        """Drops a suite's tests that have no store or were not named, before pytest counts them."""
        noted = len(self._bad_input)
        report = yield
        if len(self._bad_input) > noted:  # It stops the run in one line, once collection ends.
            report.outcome, report.longrepr = "passed", None
        if collector.getparent(SuiteCollector):
            for item in filter(_uses_store, report.result):
                self._paired[suite_of(item)].add(_pairing(item).get("store"))
            report.result = [node for node in report.result if self._is_wanted(node)]
        return report

    def _is_wanted(self, node: pytest.Item | pytest.Collector) -> bool:
        if isinstance(node, pytest.Collector):
            return True
        return self.selection.keeps(node.nodeid) and (bool(_pairing(node)) or not _uses_store(node))

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, session: pytest.Session, items: list[pytest.Item]
    ) -> Generator[None]:
        with usage_error("store"):
            self.run.stores.find_fixtures(session.config.pluginmanager)
        ours = []
        for suite in self.run.suites if self.selection.wants_suites else ():
            if self.selection.keeps_suite(suite.name):
                ours += self._collect(suite, session)
        with usage_error():
            if self._bad_input:
                raise self._bad_input[0]
        for item in filter(_pairing, items):
            self._prepare(item)
        self.selection.require_found(ours)
        items += ours
        yield
        self._group_by_dataset(items)

    def _collect(self, suite: Suite, session: pytest.Session) -> list[pytest.Item]:
        items = list(session.genitems(collector_for(suite, session)))
        for item in filter(_pairing, items):
            self._prepare(item)
        paired = self._paired[suite]
        for label in self.run.stores.specs if suite.requested and paired else ():
            if label not in paired:
                self.run.closing_lines.append(
                    f"{label} does not run {suite.name}: with these options, "
                    f"the suite has no data for stores that speak {self.run.stores.language(label)}"
                )
        return items

    def _prepare(self, item: pytest.Item) -> None:
        label, name = _pairing(item)["store"], _pairing(item)["dataset"]
        suite = suite_of(item).name
        head, bracket, parameters = item.nodeid.partition("[")
        shown = label.encode("unicode_escape").decode()
        result = Result(
            item.nodeid, label, head + bracket + parameters.replace(shown, "*", 1), suite
        )
        if name:
            dataset = item.stash[DATASET] = self._by_name[suite, name]
            result.dataset, result.scale = name, dataset.scale
            result.vocabulary = dataset.vocabulary
        for phase in ("cold", "warm", "load"):
            if item.get_closest_marker(phase):
                result.phase = phase
        result.markers = sorted({marker.name for marker in item.iter_markers()})
        item.stash[RESULT] = result

    def _group_by_dataset(self, items: list[pytest.Item]) -> None:
        """Each store then loads each dataset once. Other tests keep their places."""
        places = [place for place, item in enumerate(items) if RESULT in item.stash]
        groups: dict[tuple[str, str | None, str], list[pytest.Item]] = {}
        for place in places:
            result = items[place].stash[RESULT]
            groups.setdefault((result.suite, result.dataset, result.store), []).append(items[place])
        in_order = []
        for (_, _, label), group in groups.items():
            adapter = adapter_class(self.run.stores.specs[label].name)
            in_order += _cold_first(group) if adapter.needs_warm_up else group
        for place, item in zip(places, in_order, strict=True):
            items[place] = item


def _cold_first(items: list[pytest.Item]) -> list[pytest.Item]:
    """Within each test function, so that no restart undoes the warming between its warm tests."""
    functions = groupby(items, lambda item: item.nodeid.partition("[")[0])
    return [
        item
        for _, tests in functions
        for item in sorted(tests, key=lambda test: test.stash[RESULT].phase != "cold")
    ]


def _uses_store(item: pytest.Item | pytest.Collector) -> bool:
    return "provbench" in getattr(item, "fixturenames", ())


def _pairing(item: pytest.Item | pytest.Collector) -> dict[str, Any]:
    pairing = getattr(getattr(item, "callspec", None), "params", {}).get("provbench")
    return pairing if isinstance(pairing, dict) else {}
