"""Provenance-enabled queries over synthetic web crawls, shaped like BTC and WDC."""

from pytest_provbench import Benchmark, Workload
from pytest_provbench.benchmarks.tripleprov.settings import (
    SETTINGS,
    add_generate_options,
    asks_for_own_data,
)
from pytest_provbench.support.files import shipped
from pytest_provbench.support.lazy import Lazy


def _check_settings(workload: Workload) -> None:
    if asks_for_own_data(workload):
        from pytest_provbench.benchmarks.tripleprov.own.dataset import OwnDataset

        OwnDataset(workload)


BENCHMARK = Benchmark(
    "Provenance-enabled queries over web crawls (TripleProv)",
    shipped("suites", "tripleprov"),
    datasets=Lazy(f"{__name__}.dataset:datasets"),
    settings=SETTINGS,
    check_settings=_check_settings,
    generate=Lazy(f"{__name__}.generate:generate"),
    add_generate_options=add_generate_options,
    sections=Lazy(f"{__name__}.section:sections"),
    summary=Lazy(f"{__name__}.section:summary"),
)
