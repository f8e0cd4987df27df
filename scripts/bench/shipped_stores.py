"""What the tables of verdicts share: the SPARQL stores, and one run of each."""

from harness import run_pytest

from pytest_provbench.results.record import RunRecord

STORES = (
    "reference",
    "oxigraph",
    "oxigraph-server",
    "rdflib",
    "virtuoso",
    "fuseki",
    "rdf4j",
    "comunica",
    "corese",
)


def run(store: str, *options: str) -> RunRecord:
    return run_pytest("--tb=no", f"--provbench-store={store}", *options, may_fail=True).record


def name_of(record: RunRecord) -> str:
    (store,) = record.stores
    return f"`{store.label}` {store.version.partition(' on ')[0]}"
