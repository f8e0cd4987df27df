"""The mixed workload: aggregation and editorial agents at once, with their answers checked."""

from dataclasses import replace

import pytest

from pytest_provbench.benchmarks.spb.dataset import SpbDataset, datasets
from pytest_provbench.benchmarks.spb.mixed.options import agent_counts, read_options
from pytest_provbench.benchmarks.spb.mixed.workload import SpbWorkload, disclosures
from pytest_provbench.support.progress import progress

pytestmark = pytest.mark.spb


def provbench_datasets(workload):
    """One for each scale and number of agents. None, if warmUp and runBenchmark are both off."""
    runs = []
    for first in datasets(workload):
        _, *further = agent_counts(workload, first.config)
        runs.append(first)
        runs += (SpbDataset(first.scale, first.seed, first.config, agents=a) for a in further)
    chosen = {d: read_options(workload, d.config, d.scale, d.agents) for d in runs}
    return [dataset for dataset, run in chosen.items() if run.warm_up or run.seconds]


def is_known_failure(provbench, query):
    parameters = f"{provbench.store.label}-{provbench.dataset.data_name}-{query}-warm"
    return provbench.known_failure(f"provbench/spb/test_aggregation.py::test_query[{parameters}]")


def checked_texts(provbench):
    """The text of each query in the mix, once the store has answered it rightly at rest."""
    dataset, texts = provbench.dataset, {}
    mix = dataset.config.definitions.query_mix
    names = [name for name in mix if not is_known_failure(provbench, name)]
    if not names:
        pytest.skip("every query of the mix is a known failure")
    if left_out := ", ".join(name for name in mix if name not in names):
        provbench.disclose(f"SPB workload: the mix leaves out the known failures {left_out}")
    with progress(f"checking the mix on {provbench.store.label}", len(names), 15) as state:
        for name in names:
            question = dataset.question(name, dataset.steps(name, 1))
            provbench.check(question)
            texts[name] = replace(question, query=provbench.query_file(question.query)).text()
            state.done += 1
    return texts


@pytest.mark.search  # A race need not show in every run.
def test_mixed_workload(provbench):
    provbench.measure_workload(describe_workload)


def describe_workload(provbench):
    dataset = provbench.dataset
    options = read_options(provbench.workload, dataset.config, dataset.scale, dataset.agents)
    if options.edits:
        provbench.needs("update")
    provbench.describe("mixed-workload", "Readers and editors work at once.")
    in_turns = not provbench.can("concurrent")
    for line in disclosures(options, in_turns=in_turns):
        provbench.disclose(line)
    texts = checked_texts(provbench)
    return SpbWorkload(options, dataset, texts, provbench.store.tolerance, in_turns=in_turns)
