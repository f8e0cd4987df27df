"""Query your own N-Quads from only the sources that you trust. See docs/suites/tripleprov.md.

store = TripleProv("crawl.nq")
for row, polynomial in store.query(workload_query, provenance_query):
    print(row, polynomial)
"""

from pytest_provbench.benchmarks.tripleprov.polynomials import Polynomial
from pytest_provbench.benchmarks.tripleprov.store.engine import Result, TripleProv
from pytest_provbench.benchmarks.tripleprov.store.strategies import STRATEGIES
from pytest_provbench.support.errors import InputError

__all__ = ["STRATEGIES", "InputError", "Polynomial", "Result", "TripleProv"]
