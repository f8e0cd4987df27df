"""The same tests on the user's data, with each workload query under each provenance query."""

from contextlib import contextmanager

import pytest

from pytest_provbench.benchmarks.tripleprov.own.rewriting import NotRewritable
from pytest_provbench.benchmarks.tripleprov.settings import asks_for_own_data
from pytest_provbench.sparql.solutions import Undecided

from . import shared_tests
from .shared_tests import test_load  # noqa: F401

pytestmark = pytest.mark.tripleprov
# Filled in by provbench_datasets, which the plugin calls before pytest_generate_tests.
NAMES = {}


def provbench_datasets(workload):
    if not asks_for_own_data(workload):
        NAMES.update(query=["none"], scenario=["none"])
        return []
    from pytest_provbench.benchmarks.tripleprov.own.dataset import OwnDataset

    dataset = OwnDataset(workload)
    NAMES.update(query=list(dataset.queries.workload), scenario=list(dataset.queries.provenance))
    return [dataset]


def pytest_generate_tests(metafunc):
    for argument, names in NAMES.items():
        if argument in metafunc.fixturenames:
            metafunc.parametrize(argument, names)


@contextmanager
def skipping_what_cannot_be_asked():
    try:
        yield
    except Undecided as reason:
        pytest.skip(f"the reference evaluator cannot judge this: {reason}")
    except NotRewritable as reason:
        pytest.skip(f"not expressible in plain SPARQL: {reason}")


@pytest.mark.warm
@pytest.mark.provbench_languages("sparql-provenance")
def test_strategies(provbench, query, scenario):
    queries = provbench.dataset.queries
    texts = queries.workload[query].text, queries.provenance[scenario].text
    if refusal := provbench.store.call("refusal()", lambda store: store.refusal(*texts)):
        pytest.skip(refusal)
    provbench.disclose("on your data, a polynomial is checked only for the sources that it names")
    with skipping_what_cannot_be_asked():
        shared_tests.test_strategies(provbench, query, scenario)


@pytest.mark.warm
@pytest.mark.provbench_languages("sparql")
def test_rewriting(provbench, query, scenario):
    with skipping_what_cannot_be_asked():
        shared_tests.test_rewriting(provbench, query, scenario)


@pytest.mark.warm
@pytest.mark.provbench_languages("sparql")
def test_materializing(provbench, query, scenario):
    with skipping_what_cannot_be_asked():
        shared_tests.test_materializing(provbench, query, scenario)
