"""The queries and updates on named graphs, which have a dataset of their own."""

import pytest

from pytest_provbench.benchmarks.features.dataset import datasets
from pytest_provbench.benchmarks.features.questions import all_queries

from .checked import measure, measure_update

pytestmark = pytest.mark.features
QUERIES = [query for query in all_queries() if query.in_graphs]


def provbench_datasets(workload):
    return datasets(workload, in_graphs=True)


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
