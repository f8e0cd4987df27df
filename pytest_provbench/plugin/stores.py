"""The stores of a run, whether built in, installed, or made by the user's fixtures."""

import inspect
from collections.abc import Callable
from types import ModuleType
from typing import TypeGuard

import pytest

from pytest_provbench.plugin.settings import Settings
from pytest_provbench.results.record import StoreInfo
from pytest_provbench.running.cache import DatasetCache
from pytest_provbench.running.subject import Adjustments, Subject
from pytest_provbench.stores.contract import Store
from pytest_provbench.stores.host import as_store_error
from pytest_provbench.stores.registry import find_store, make_store, store_names
from pytest_provbench.stores.spec import COMMON_KEYS, StoreSpec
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
        self._subjects: dict[str, Subject] = {}
        self._from_fixtures: list[StoreSpec] = []
        self._to_close: set[str] = set()
        for spec in settings.stores:
            if factory := find_store(spec.name):
                store = make_store(factory, spec)
                if missing := store.missing():
                    raise InputError(f"{spec.name}: {missing}")
                self._adopt(spec, store)
            else:
                Adjustments.of(spec)
                self._from_fixtures.append(spec)

    def language(self, label: str) -> str:
        """Known before any fixture has run, so a fixture's store names it in its spec."""
        subject = self._subjects.get(label)
        return subject.language if subject else self.specs[label].keys.get("language", "sparql")

    def introduce(self, label: str) -> str:
        spec = self.specs[label]
        name = label if label == spec.name else f"{label} = {spec.name}"
        if label not in self._subjects:
            return f"{name} (the fixture {_fixture_name(spec)})"
        try:
            with as_store_error("version()"):
                return redact(f"{name} {self._subjects[label].driver.store.version()}")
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
            for key in spec.adapter_keys:
                raise unknown_name(f"{spec.name} key", key, COMMON_KEYS)
            holder = holders[_fixture_name(spec)]
            if isinstance(holder, ModuleType) and holder.__name__.endswith("conftest"):
                conftests = [p for n, p in manager.list_name_plugin() if n.endswith("conftest.py")]
                _gather_fixtures(_fixture_name(spec), [holder, *conftests], shared)
        # A conftest.py in a subfolder serves only that folder, and our tests are in none.
        if shared:
            vars(plugin := ModuleType("provbench-fixtures")).update(shared)
            manager.register(plugin)

    def subject(self, label: str, request: pytest.FixtureRequest) -> Subject:
        spec = self.specs[label]
        if spec in self._from_fixtures:
            self._take_from_fixture(spec, request.getfixturevalue(_fixture_name(spec)))
        subject = self._subjects[label]
        if label not in self._to_close:
            self._to_close.add(label)
            # Added after the store's fixture was set up, so it runs before that is torn down.
            request.session.addfinalizer(lambda: self._close(subject))
        return subject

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
        if spec.label not in self._subjects:
            self._adopt(spec, store)
        elif not store.isolated and store is not self._subjects[spec.label].driver.store:
            raise InputError(f'the fixture {fixture} gave a second store. Add scope="session".')

    def _adopt(self, spec: StoreSpec, store: Store) -> None:
        store.timeout = self._settings.timeout
        self._subjects[spec.label] = Subject(spec, store, self._settings.timeout, self.cache)

    def _close(self, subject: Subject) -> None:
        self._to_close.discard(subject.label)
        try:
            subject.driver.close()
        except ProvbenchError as error:
            announce(redact(f"{subject.label} may still hold benchmark data: {error}"))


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


def describe_store(subject: Subject) -> StoreInfo:
    profile, spec = subject.driver.profile, subject.spec
    return StoreInfo(
        label=spec.label,
        name=spec.name,
        version=profile.version,
        language=subject.language,
        settings=spec.shown_keys,
        capabilities=sorted(profile.capabilities),
        disclosures=[*profile.disclosures, *subject.tolerance.describe()],
    )
