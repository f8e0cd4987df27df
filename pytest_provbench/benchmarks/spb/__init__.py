"""The LDBC Semantic Publishing Benchmark: creative works, their queries and their editors."""

from pytest_provbench import Benchmark
from pytest_provbench.benchmarks.spb.settings import DEFAULT_SCALE, SETTINGS, add_generate_options
from pytest_provbench.support.files import shipped
from pytest_provbench.support.lazy import Lazy

BENCHMARK = Benchmark(
    "the LDBC Semantic Publishing Benchmark",
    shipped("suites", "spb"),
    datasets=Lazy(f"{__name__}.dataset:datasets"),
    settings=SETTINGS,
    default_scale=DEFAULT_SCALE,
    generate=Lazy(f"{__name__}.generate:generate"),
    add_generate_options=add_generate_options,
    sections=Lazy(f"{__name__}.section:sections"),
    summary=Lazy(f"{__name__}.mixed.section:summary"),
    read_config=Lazy(f"{__name__}.config:options_and_notices"),
)
