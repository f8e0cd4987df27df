"""The stores of a run, whether built in, installed, or made by the user's fixtures."""

import inspect
from collections.abc import Callable
from types import ModuleType
from typing import TypeGuard

import pytest

from pytest_provbench.plugin.settings import Settings
from pytest_provbench.results.record import StoreInfo
from pytest_provbench.running.cache import DatasetCache
from pytest_provbench.running.loading import DatasetLoader
from pytest_provbench.running.result_cache import ResultCache, find_result_cache
from pytest_provbench.stores.contract import Store
from pytest_provbench.stores.in_process import as_store_error
from pytest_provbench.stores.registry import find_store, store_names
from pytest_provbench.stores.spec import COMMON_KEYS, CommonKeys, StoreSpec, make_store
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.errors import InputError, ProvbenchError, unknown_name
from pytest_provbench.support.progress import announce
from pytest_provbench.support.secrets import redact

FIXTURE_PREFIX = "provbench_store_"


def _fixture_name(spec: StoreSpec) -> str:
    return FIXTURE_PREFIX + spec.name.replace("-", "_")


class Stores:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.cache = DatasetCache(settings.cache, settings.cache_limit)
        self.specs = {spec.label: spec for spec in settings.stores}
        self._loaders: dict[str, DatasetLoader] = {}
        self._result_caches: dict[str, ResultCache | None] = {}
        self._from_fixtures: list[StoreSpec] = []
        self._to_close: set[str] = set()
        for spec in settings.stores:
            if factory := find_store(spec.name):
                store = make_store(factory, spec)
                if missing := store.missing():
                    raise InputError(f"{spec.name}: {missing}")
                self._adopt(spec, store)
            else:
                CommonKeys.of(spec)
                self._from_fixtures.append(spec)

    def language(self, label: str) -> str:
        """Known before any fixture has run, so a fixture's store names it in its spec."""
        loader = self._loaders.get(label)
        return loader.store.language if loader else self.specs[label].keys.get("language", "sparql")

    def introduce(self, label: str) -> str:
        spec = self.specs[label]
        name = label if label == spec.name else f"{label} = {spec.name}"
        if label not in self._loaders:
            return f"{name} (the fixture {_fixture_name(spec)})"
        try:
            with as_store_error("version()"):
                return redact(f"{name} {self._loaders[label].store.adapter.version()}")
        except ProvbenchError:
            return f"{name} (version unknown)"

    def find_fixtures(self, manager: pytest.PytestPluginManager) -> None:
        """Check that each store's fixture exists, and let every suite see it."""
        holders = {
            name: plugin
            for _, plugin in manager.list_name_plugin()
            for name in dir(plugin)
            if name.startswith(FIXTURE_PREFIX)
        }
        shared: dict[str, object] = {}
        for spec in self._from_fixtures:
            if _fixture_name(spec) not in holders:
                fixtures = [name.removeprefix(FIXTURE_PREFIX) for name in holders]
                raise unknown_name("store", spec.name, {*store_names(), *fixtures})
            if keys := list(spec.adapter_keys):
                raise unknown_name(f"{spec.name} key", keys[0], COMMON_KEYS)
            holder = holders[_fixture_name(spec)]
            if isinstance(holder, ModuleType) and holder.__name__.endswith("conftest"):
                conftests = [p for n, p in manager.list_name_plugin() if n.endswith("conftest.py")]
                _gather_fixtures(_fixture_name(spec), [holder, *conftests], shared)
        # A conftest.py in a subfolder serves only that folder, and our tests are in none.
        if shared:
            plugin = ModuleType("provbench-fixtures")
            vars(plugin).update(shared)
            manager.register(plugin)

    def loader(self, label: str, request: pytest.FixtureRequest) -> DatasetLoader:
        spec = self.specs[label]
        if spec in self._from_fixtures:
            self._take_from_fixture(spec, request.getfixturevalue(_fixture_name(spec)))
        loader = self._loaders[label]
        if label not in self._to_close:
            self._to_close.add(label)
            # Added after the store's fixture was set up, so it runs before that is torn down.
            request.session.addfinalizer(lambda: self._close(loader.store))
        return loader

    def result_cache(self, store: StoreUnderTest) -> ResultCache | None:
        """Each SPARQL store is probed once."""
        if store.language == "sparql" and store.label not in self._result_caches:
            self._result_caches[store.label] = find_result_cache(store)
        return self._result_caches.get(store.label)

    def describe(self, label: str) -> StoreInfo:
        store = self._loaders[label].store
        return StoreInfo(
            label=label,
            name=store.name,
            version=store.version,
            language=store.language,
            settings=store.spec.shown_keys,
            capabilities=sorted(store.capabilities),
            disclosures=[*store.profile.disclosures, *store.tolerance.describe()],
        )

    def _take_from_fixture(self, spec: StoreSpec, store: object) -> None:
        fixture = _fixture_name(spec)
        if not isinstance(store, Store):
            raise InputError(
                f"the fixture {fixture} gave {type(store).__name__}. "
                "Return an instance of a subclass of pytest_provbench.Store."
            )
        if store.language != self.language(spec.label):
            raise InputError(
                f"the fixture {fixture} gave a store that speaks {store.language}. "
                f"Write --provbench-store={spec.name},language={store.language}."
            )
        if spec.label not in self._loaders:
            self._adopt(spec, store)
        elif not store.isolated and store is not self._loaders[spec.label].store.adapter:
            raise InputError(f'the fixture {fixture} gave a second store. Add scope="session".')

    def _adopt(self, spec: StoreSpec, store: Store) -> None:
        store.timeout = self._settings.timeout
        under_test = StoreUnderTest(store, self._settings.timeout, spec)
        self._loaders[spec.label] = DatasetLoader(under_test, self.cache)

    def _close(self, store: StoreUnderTest) -> None:
        self._to_close.discard(store.label)
        try:
            store.close()
        except ProvbenchError as error:
            announce(redact(f"{store.label} may still hold benchmark data: {error}"))


def is_fixture(value: object) -> TypeGuard[Callable[..., object]]:
    """As near as can be told: pytest does not export their class."""
    return callable(value) and hasattr(value, "__wrapped__")


def _gather_fixtures(name: str, modules: list[object], found: dict[str, object]) -> None:
    """A fixture, and those that it asks for from the same files."""
    fixture = next((getattr(module, name) for module in modules if hasattr(module, name)), None)
    if name not in found and is_fixture(fixture):
        found[name] = fixture
        for argument in inspect.signature(fixture).parameters:
            _gather_fixtures(argument, modules, found)
