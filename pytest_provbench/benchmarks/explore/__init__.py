"""Generated data, queries and updates, in search of wrong answers."""

from pytest_provbench import Benchmark
from pytest_provbench.benchmarks.explore.section import sections, summary
from pytest_provbench.benchmarks.explore.settings import SETTINGS, read_settings
from pytest_provbench.support.files import shipped

BENCHMARK = Benchmark(
    "generated data and queries, in search of wrong answers",
    shipped("suites", "explore"),
    settings=SETTINGS,
    check_settings=read_settings,
    sections=sections,
    summary=summary,
)
