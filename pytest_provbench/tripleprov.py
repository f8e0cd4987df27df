"""Query your own N-Quads from only the sources that you trust.

[Provenance-enabled queries](../suites/tripleprov.md) has an example. A bad file, query or argument
raises `InputError`.
"""

from pytest_provbench.benchmarks.tripleprov.polynomials import Polynomial
from pytest_provbench.benchmarks.tripleprov.store.engine import Result, TripleProv
from pytest_provbench.benchmarks.tripleprov.store.strategies import STRATEGIES
from pytest_provbench.support.errors import InputError

__all__ = ["STRATEGIES", "InputError", "Polynomial", "Result", "TripleProv"]
