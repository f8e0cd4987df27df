"""Registers the parts of the plugin, once a run has been asked for."""

from importlib import import_module

import pytest

from pytest_provbench.plugin.causes import Causes
from pytest_provbench.plugin.collection import Collection
from pytest_provbench.plugin.conclusion import Conclusion
from pytest_provbench.plugin.counting import counting_for
from pytest_provbench.plugin.execution import Execution
from pytest_provbench.plugin.further_rounds import FurtherRounds
from pytest_provbench.plugin.gate import gate_for
from pytest_provbench.plugin.lost_configuration import require_configuration
from pytest_provbench.plugin.options import MARKERS, Options
from pytest_provbench.plugin.outputs import Outputs
from pytest_provbench.plugin.reporting import Reporting
from pytest_provbench.plugin.run import RUN, Run
from pytest_provbench.plugin.signals import Signals
from pytest_provbench.plugin.stale_known_failures import StaleEntries
from pytest_provbench.plugin.timings import Timings


def activate(config: pytest.Config, options: Options) -> None:
    require_configuration(config)
    config.pluginmanager.add_hookspecs(import_module("pytest_provbench.plugin.hooks"))
    run = config.stash[RUN] = Run(config, options)
    for suite in run.suites:
        if suite.benchmark:
            markers = {suite.name: suite.benchmark.title, **suite.benchmark.markers}
            for name in sorted(markers.keys() - MARKERS.keys()):
                config.addinivalue_line("markers", f"{name}: {markers[name]} (provbench)")
    # Where the order of two parts matters, their hooks say so with tryfirst and trylast.
    parts = {
        "collection": Collection(run),
        "execution": Execution(run),
        "timings": Timings(run),
        "reporting": Reporting(run),
        "conclusion": Conclusion(run),
        "causes": Causes(run),
        "further-rounds": FurtherRounds(run),
        "gate": gate_for(run),
        "counting": counting_for(run),
        "outputs": Outputs(run),
        "signals": Signals(config),
        "stale-entries": StaleEntries(run),
    }
    for name, part in parts.items():
        if part:
            config.pluginmanager.register(part, f"provbench-{name}")
