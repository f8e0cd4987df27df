"""Collects a suite's modules from wherever they lie, under ids that hold no path."""

import inspect
import sys
import traceback
from collections.abc import Iterator
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

import pytest

from pytest_provbench.plugin.stores import FIXTURE_PREFIX, is_fixture
from pytest_provbench.plugin.suites import Suite
from pytest_provbench.results.selection import ROOT

_CONFTEST = "conftest.py"


class SuiteModule(pytest.Module):
    suite: Suite

    def funcnamefilter(self, name: str) -> bool:
        """The project's `python_functions` is about its own tests."""
        if name.startswith("test_"):
            return True
        return not self.suite.is_shipped and super().funcnamefilter(name)

    def _getobj(self) -> ModuleType:
        if self.path.name == _CONFTEST:
            return self._fixtures_only()
        module = self._import()
        if not self.suite.is_shipped:
            return module
        for name, test in vars(module).items():
            if name.startswith("test_") and inspect.isfunction(test):
                test.__module__ = module.__name__  # Or `collect_imported_tests` could drop it.
        return module

    def _fixtures_only(self) -> ModuleType:
        conftest = self.config.pluginmanager.get_plugin(str(self.path)) or self._import()
        holder = ModuleType(self.path.stem)
        for name, value in vars(conftest).items():
            if is_fixture(value) and not name.startswith(FIXTURE_PREFIX):  # Suites share stores.
                setattr(holder, name, value)
        return holder

    def _import(self) -> ModuleType:
        # Each suite is a package of its own, so that two may have modules of one name.
        package = "provbench_suite_" + "".join(c if c.isalnum() else "_" for c in self.suite.name)
        folder = str(self.suite.modules)
        if list(getattr(sys.modules.get(package), "__path__", ())) != [folder]:
            for name in [name for name in sys.modules if name.partition(".")[0] == package]:
                del sys.modules[name]
            spec = ModuleSpec(package, None, is_package=True)
            spec.submodule_search_locations = [folder]
            sys.modules[package] = module_from_spec(spec)
        if not self.suite.is_shipped and folder not in sys.path:
            sys.path.append(folder)  # For `import helper`, which pytest allows its own modules.
        try:
            return import_module(f"{package}.{self.path.stem}")
        except SyntaxError as error:  # Every frame of its traceback would be ours or pytest's.
            raise self.CollectError("".join(traceback.format_exception_only(error))) from None


class SuiteCollector(pytest.Collector):
    suite: Suite

    def collect(self) -> Iterator[pytest.Collector]:
        parent: pytest.Collector = self
        conftest = self.suite.modules / _CONFTEST
        # From the root folder, pytest shows fixtures to every test by itself.
        if conftest.is_file() and not self.config.rootpath.is_relative_to(conftest.parent):
            parent = self._module(self, conftest, self.nodeid)
            parent.collect()
        for file in sorted(self.suite.modules.glob("test_*.py")):
            nodeid = f"{self.nodeid}/{file.name}"
            proxy = _ModuleProxy.from_parent(self, path=file, name=file.name, nodeid=nodeid)
            proxy.module = self._module(parent, file, nodeid)
            yield proxy

    def _module(self, parent: pytest.Collector, file: Path, nodeid: str) -> SuiteModule:
        module = SuiteModule.from_parent(parent, path=file, name=file.name, nodeid=nodeid)
        module.suite = self.suite
        return module


class _ModuleProxy(pytest.Collector):
    """Stands in for a module, because --lf passes over files outside the user's tree."""

    module: SuiteModule

    def collect(self) -> Iterator[pytest.Item | pytest.Collector]:
        yield from self.module.collect()


def collector_for(suite: Suite, session: pytest.Session) -> SuiteCollector:
    nodeid = f"{ROOT}/{suite.name}"
    collector = SuiteCollector.from_parent(session, name=suite.name, nodeid=nodeid)
    collector.suite = suite
    return collector


def suite_of(node: pytest.Item | pytest.Collector) -> Suite:
    """A module among the user's own tests is a suite by itself."""
    if collector := node.getparent(SuiteCollector):
        return collector.suite
    return Suite(node.path.stem.removeprefix("test_"), node.path.parent)


def source_of(node: pytest.Item | pytest.Collector) -> Path:
    """The user's folder or manifest, for the modules that run it."""
    source = suite_of(node).source
    assert source, "this module runs only through --provbench-suite=PATH"
    return source
