"""The aggregation queries again, on small data that a nearly right engine gets wrong. Untimed."""

import pytest

from pytest_provbench.benchmarks.spb.dataset import datasets
from pytest_provbench.benchmarks.spb.near_misses import CONSTRUCTS, near_misses
from pytest_provbench.benchmarks.spb.questions import QUERIES

pytestmark = pytest.mark.spb
provbench_datasets = near_misses

NAMES = [
    pytest.param(name, marks=[pytest.mark.inference] if query.inference else [])
    for name, query in QUERIES.items()
]


def check(provbench, name):
    if provbench.can("preloaded") or provbench.store.reasons:
        pytest.skip("the near misses need a store that loads them, and does not reason")
    provbench.needs("union-default-graph")
    provbench.check(provbench.dataset.question(name, provbench.reference))


@pytest.mark.parametrize("name", NAMES)
def test_near_misses(provbench, name):
    # A list of known failures cannot tell whether this data shows that fault too.
    for dataset in datasets(provbench.workload):
        parameters = f"{provbench.store.label}-{dataset.name}-{name}-warm"
        test_id = f"provbench/spb/test_aggregation.py::test_query[{parameters}]"
        # A time-out is no reason to skip, as this data is small.
        if any(provbench.known_failure(test_id, kind) for kind in ("wrong-answer", "error")):
            pytest.skip("the query is a known failure on the benchmark's own data")
    check(provbench, name)


@pytest.mark.parametrize("name", CONSTRUCTS)
def test_construct(provbench, name, request):
    """A short query from `constructs`, about one thing that the papers' queries rely on."""
    known = provbench.known_failure(request.node.nodeid)
    if known and "near" not in known.pattern and "test_construct" not in known.pattern:
        pytest.skip("a known failure that is about other tests covers this one too")
    check(provbench, name)
