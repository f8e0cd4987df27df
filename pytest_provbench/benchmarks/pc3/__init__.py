"""The Third Provenance Challenge: runs of the Pan-STARRS load workflow, and 16 questions."""

from pytest_provbench import Benchmark
from pytest_provbench.benchmarks.pc3.settings import add_generate_options
from pytest_provbench.support.files import shipped
from pytest_provbench.support.lazy import Lazy

BENCHMARK = Benchmark(
    "The Third Provenance Challenge: runs of a workflow that loads CSV files into a database",
    shipped("suites", "pc3"),
    datasets=Lazy(f"{__name__}.dataset:datasets"),
    generate=Lazy(f"{__name__}.generate:generate"),
    add_generate_options=add_generate_options,
)
