"""The Berlin SPARQL Benchmark: products, offers and reviews, in three use cases."""

from pytest_provbench import Benchmark
from pytest_provbench.benchmarks.bsbm.settings import SETTINGS, add_generate_options, read_settings
from pytest_provbench.support.files import shipped
from pytest_provbench.support.lazy import Lazy

BENCHMARK = Benchmark(
    "the Berlin SPARQL Benchmark",
    shipped("suites", "bsbm"),
    datasets=Lazy(f"{__name__}.dataset:datasets"),
    settings=SETTINGS,
    check_settings=read_settings,
    generate=Lazy(f"{__name__}.generate:generate"),
    add_generate_options=add_generate_options,
    sections=Lazy(f"{__name__}.section:sections"),
    summary=Lazy(f"{__name__}.section:summary"),
)
