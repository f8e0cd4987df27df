"""Loading, and the aggregation queries. Their texts are in `queries`."""

import pytest

from pytest_provbench.benchmarks.spb.dataset import datasets
from pytest_provbench.benchmarks.spb.questions import QUERIES

pytestmark = pytest.mark.spb
provbench_datasets = datasets

NAMES = [
    pytest.param(name, marks=[pytest.mark.inference] if query.inference else [])
    for name, query in QUERIES.items()
]


@pytest.mark.load
def test_load(provbench):
    provbench.measure_load()


@pytest.mark.parametrize("name", NAMES)
def test_query(provbench, name, provbench_phase):
    provbench.measure(provbench.dataset.question(name), provbench_phase)
