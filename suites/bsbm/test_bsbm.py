"""Loading, each query alone, and the query mixes. The texts of the queries are in `queries`."""

import math

import pytest

from pytest_provbench.benchmarks.bsbm.dataset import datasets
from pytest_provbench.benchmarks.bsbm.mixes import MIXES, UPDATES, Mixes, Plan
from pytest_provbench.benchmarks.bsbm.parameters import DRAWS
from pytest_provbench.benchmarks.bsbm.questions import query_file, question
from pytest_provbench.benchmarks.bsbm.settings import read_settings
from pytest_provbench.support.files import read_text

pytestmark = pytest.mark.bsbm
provbench_datasets = datasets

# Whether a known fault shows in these depends on the numbers in the data, and on the engine's plan.
UNSTEADY = ("bi3", "bi6", "bi8")
NAMES = [
    pytest.param(name, marks=[pytest.mark.search] if name in UNSTEADY else []) for name in DRAWS
]
DESCRIBE = (
    "BSBM: a store chooses what DESCRIBE says, so q09 only has to mention the person, and to give "
    "no triple that the data lacks"
)


@pytest.mark.load
def test_load(provbench):
    provbench.measure_load()


@pytest.mark.parametrize("name", NAMES)
def test_query(provbench, name, provbench_phase):
    if provbench_phase == "cold":
        provbench.needs("restart")
    catalogue = provbench.dataset.catalogue
    provbench.measure(question(name, catalogue, reference_for(provbench)), provbench_phase)
    if name == "q09":
        provbench.disclose(DESCRIBE)


@pytest.mark.parametrize("clients", ["one-client", "many-clients"])
@pytest.mark.parametrize("use_case", ["explore", "bi", "update"])
def test_mix(provbench, use_case, clients):
    provbench.describe(f"{use_case}-mix-{clients}", "Clients send query mixes, one after another.")
    if clients == "many-clients":
        provbench.needs("concurrent")
    provbench.measure_workload(lambda bench: mixes(bench, use_case, clients == "many-clients"))


def mixes(provbench, use_case, many):
    settings, catalogue = read_settings(provbench.workload), provbench.dataset.catalogue
    reference = reference_for(provbench)
    if use_case == "update":
        # This changes nothing. It skips the test on a server whose default graph is not ours.
        provbench.update("DELETE WHERE { <urn:provbench:nothing> ?predicate ?value }")
    left_out = sorted({name for name in MIXES[use_case] if cannot_answer(provbench, name)})
    mix = [name for name in MIXES[use_case] if name not in left_out]
    if not (queries := set(mix).difference(UPDATES)):
        pytest.skip("every query of the mix is a known failure")
    if left_out:
        provbench.disclose(f"BSBM: the {use_case} mix leaves out {', '.join(left_out)}")
    if "q09" in mix:
        provbench.disclose(DESCRIBE)
    provbench.note(facts={"use_case": use_case, "left_out": left_out})
    clients = settings.clients if many else 1
    plan = Plan(
        catalogue.products,
        catalogue.seed,
        mix,
        {name: read_text(provbench.query_file(query_file(name))) for name in sorted(queries)},
        clients,
        # Rounded up to the same number for each client, so that none stands idle.
        mixes=math.ceil(settings.mixes / clients) * clients,
        warm_up_mixes=settings.warm_up_mixes,
    )
    workload = Mixes(settings.options, plan)
    workload.reference = reference
    return workload


def cannot_answer(provbench, name):
    if name == "q09" and provbench.can("no-describe"):
        return True
    parameters = f"{provbench.store.label}-{provbench.dataset.name}-{name}-warm"
    return provbench.known_failure(f"provbench/bsbm/test_bsbm.py::test_query[{parameters}]")


def reference_for(provbench):
    if provbench.store.reasons:
        pytest.skip(f"{provbench.store.label} reasons, and the reference evaluator does not")
    return provbench.reference
