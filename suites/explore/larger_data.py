"""Prepares the searches on larger data. Each gives its examples, and the store if it is ready."""

from collections import Counter
from functools import partial

import pytest

from pytest_provbench import StoreError
from pytest_provbench.benchmarks.explore.example import NoAnswer, NotJudged
from pytest_provbench.benchmarks.explore.larger import own_data, relations
from pytest_provbench.benchmarks.explore.larger.medium_data import medium_examples
from pytest_provbench.benchmarks.explore.larger.speed import speed_examples
from pytest_provbench.benchmarks.explore.settings import read_settings
from pytest_provbench.benchmarks.explore.target import BenchTarget

from .searching import needs_an_empty_store, needs_no_reasoning

_COUNTED_GRAPHS = 5


def _medium_data(bench):
    return partial(medium_examples, read_settings(bench.workload).quads), None


def _own_data(bench):
    if not bench.workload.data:
        pytest.skip("it asks about your own data. Name that with --provbench-data.")
    quads = own_data.read_own_data(bench.workload.data)
    if not 0 < len(quads) <= own_data.MOST_QUADS:
        pytest.skip(
            f"it takes from 1 to {own_data.MOST_QUADS:,} quads. Give it a part of the data."
        )
    if not bench.can("preloaded"):
        return partial(own_data.own_examples, quads, False), None
    needs_no_reasoning(bench)
    target = BenchTarget(bench, read_settings(bench.workload).keeps_errors)
    _needs_the_same_data(target, quads)
    return partial(own_data.own_examples, quads, True), target


def _needs_the_same_data(target, quads):
    """Or every answer would be a finding."""
    sizes = Counter(quad[3] for quad in set(quads))
    graphs = [graph for graph, _ in sizes.most_common() if graph and graph.startswith("<")]
    for graph in graphs[:_COUNTED_GRAPHS] or [None]:
        text = f"SELECT (COUNT(*) AS ?n) {f'FROM {graph}' if graph else ''} WHERE {{ ?s ?p ?o }}"
        try:
            (count,) = relations.counts_of([text], target)
        except NotJudged:
            raise StoreError(f"the store did not answer {text}") from None
        if count != sizes[graph]:
            where = graph or "its default graph"
            pytest.skip(
                f"the store has {count:,} triples in {where}, and --provbench-data has "
                f"{sizes[graph]:,}. Name the data that it holds."
            )


def _relations(bench):
    target = BenchTarget(bench)
    if not bench.can("preloaded") and not bench.workload.data:
        pytest.skip("it asks about your own data. Give --provbench-data, or a preloaded store.")
    try:
        if not bench.can("preloaded"):
            target.replace(own_data.read_own_data(bench.workload.data))
        sample = relations.sample_of(target)
    except NoAnswer as error:
        raise StoreError(str(error)) from None
    except NotJudged:
        pytest.skip(target.refusal)
    if not sample:
        pytest.skip(f"{bench.store.label} holds no triple to ask about")
    return partial(relations.relation_examples, sample), target


def _speed(bench):
    settings = read_settings(bench.workload)
    if not settings.speed:
        pytest.skip("it times queries, so ask for it with --provbench-set explore.speed=yes")
    if not bench.timed:
        pytest.skip("it times queries. Run it without xdist and --benchmark-disable.")
    if bench.baseline_store == bench.store.label:
        pytest.skip("it is the baseline store")
    if baseline := BenchTarget(bench).baseline():
        needs_an_empty_store(baseline.bench)
    return partial(speed_examples, settings.quads, baseline), None


SEARCHES = {
    "medium-data": _medium_data,
    "own-data": _own_data,
    "relations": _relations,
    "speed": _speed,
}
