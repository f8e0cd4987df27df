"""Conformance to the OWL 2 RL/RDF and RDFS rules. Each case brings its own data."""

from pytest_provbench import Benchmark
from pytest_provbench.support.files import shipped
from pytest_provbench.support.lazy import Lazy

BENCHMARK = Benchmark(
    "the OWL 2 RL and RDFS rules",
    shipped("suites", "owl2rl"),
    sections=Lazy(f"{__name__}.section:sections"),
    summary=Lazy(f"{__name__}.section:summary"),
)
