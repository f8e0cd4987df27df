"""The queries and updates that need no named graph."""

import pytest

from pytest_provbench.benchmarks.features.dataset import datasets
from pytest_provbench.benchmarks.features.questions import all_queries

from .checked import measure, measure_update

pytestmark = pytest.mark.features
provbench_datasets = datasets
QUERIES = [query for query in all_queries() if not query.in_graphs]


@pytest.mark.load
def test_load(provbench):
    provbench.measure_load()


@pytest.mark.warm
@pytest.mark.parametrize("query", [q for q in QUERIES if not q.is_update], ids=repr)
def test_query(provbench, query):
    measure(provbench, query)


@pytest.mark.warm
@pytest.mark.parametrize("update", [q for q in QUERIES if q.is_update], ids=repr)
def test_update(provbench, update):
    measure_update(provbench, update)
