"""The speed of each part of SPARQL, with every answer checked by the reference evaluator."""

from pytest_provbench import Benchmark
from pytest_provbench.benchmarks.features.settings import DEFAULT_SCALE, add_generate_options
from pytest_provbench.support.files import shipped
from pytest_provbench.support.lazy import Lazy

BENCHMARK = Benchmark(
    "Features: the speed of each part of SPARQL, checked",
    shipped("suites", "features"),
    datasets=Lazy(f"{__name__}.dataset:all_datasets"),
    default_scale=DEFAULT_SCALE,
    generate=Lazy(f"{__name__}.generate:generate"),
    add_generate_options=add_generate_options,
    sections=Lazy(f"{__name__}.section:sections"),
    summary=Lazy(f"{__name__}.section:summary"),
)
