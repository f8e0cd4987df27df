"""The University of Texas Provenance Benchmark: templates, their instances, and the oracle."""

from pytest_provbench import Benchmark, Command
from pytest_provbench.benchmarks.utpb.settings import SETTINGS, add_generate_options
from pytest_provbench.support.files import shipped
from pytest_provbench.support.lazy import Lazy

_TEMPLATES = Command(
    "List UTPB's templates, show the literals of some, or export them in each vocabulary.",
    Lazy(f"{__name__}.templates_command:configure"),
    Lazy(f"{__name__}.templates_command:run"),
)

BENCHMARK = Benchmark(
    "UTPB: the provenance of workflow runs",
    shipped("suites", "utpb"),
    datasets=Lazy(f"{__name__}.dataset:datasets"),
    settings=SETTINGS,
    generate=Lazy(f"{__name__}.generate:generate"),
    add_generate_options=add_generate_options,
    commands={"templates": _TEMPLATES},
    sections=Lazy(f"{__name__}.section:sections"),
)
