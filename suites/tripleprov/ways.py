"""The tests of both crawls: the ways to put a provenance-enabled query to a store.

Each query is asked under two provenance queries: one keeps all its results, and one filters some.
"""

import statistics
from functools import partial

import pytest

from pytest_provbench.benchmarks.reference import reference_file
from pytest_provbench.benchmarks.tripleprov.shapes import SCENARIOS
from pytest_provbench.support.errors import within

# By store and scenario: the load that the view was added to, and the seconds that this took.
VIEWS = {}


@pytest.mark.load
def test_load(provbench):
    provbench.measure_load()


@pytest.mark.warm
@pytest.mark.provbench_languages("sparql-provenance")
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_strategies(provbench, query, scenario):
    """Rows and polynomials at both levels. The test's own time is that of the first strategy."""
    ask = partial(provbench.dataset.native_question, query, scenario)
    trial = partial(provbench.subject.trial, reference=reference_file(provbench.dataset, query))
    strategies = provbench.driver.call("strategies")
    with within(strategies[0]):
        # Left unnamed, so that stores with different strategies can be compared on this test.
        provbench.measure(ask(restricted=strategies[0] != "baseline"))
    for strategy in strategies:
        how = {"restricted": strategy != "baseline", "strategy": strategy}
        with within(strategy):
            trial(ask(**how, level="triple")).check()
            timed = trial(ask(**how))
            samples = timed.warm(len(provbench.result.samples))
        counters = dict(timed.counters)
        note(provbench, scenario, strategy, samples, counters.pop("setup_seconds", 0), counters)


@pytest.mark.warm
@pytest.mark.provbench_languages("sparql")
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_rewriting(provbench, query, scenario):
    """One read-only query, which joins each triple pattern with the provenance query."""
    text = provbench.dataset.rewriting(query, scenario).guarded_query()
    provbench.measure(provbench.dataset.plain_question(query, scenario, text))
    note(provbench, scenario, "rewriting", provbench.result.samples, 0)


@pytest.mark.warm
@pytest.mark.provbench_languages("sparql")
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_materializing(provbench, query, scenario):
    """Copy the allowed triples to one graph, and put the query to that."""
    provbench.needs("update")
    if provbench.can("preloaded"):
        pytest.skip("materializing writes a graph, and a preloaded store is not written to")
    texts, driver = provbench.dataset.rewriting(query, scenario), provbench.driver
    holding, setup_seconds = VIEWS.get((provbench.result.store, scenario), (None, 0))
    if holding is not driver.holding:
        setup_seconds = driver.update(texts.materialization())
        VIEWS[provbench.result.store, scenario] = (driver.holding, setup_seconds)
        driver.changed = False  # A view alters no answer, so it stays until the data goes.
    provbench.measure(provbench.dataset.plain_question(query, scenario, texts.view_query()))
    note(provbench, scenario, "materializing", provbench.result.samples, setup_seconds)


def note(provbench, scenario, strategy, samples, setup_seconds, counters=()):
    """For the report."""
    measured = {"counters": dict(counters)}
    if samples:
        measured |= {"seconds": statistics.median(samples), "setup": setup_seconds}
    provbench.result.facts["scenario"] = scenario
    provbench.result.measurements.setdefault("strategies", {})[strategy] = measured
