"""What the tables of verdicts share: the SPARQL stores, one run of each, and the printing."""

import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from pytest_provbench.results.record import RunRecord
from pytest_provbench.results.record_file import read_record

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
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pytest", "-q", "--tb=no", "--provbench-json=run.json"]
        command += [f"--provbench-store={store}", *options]
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=False)
        return read_record(Path(folder, "run.json"))


def name_of(record: RunRecord) -> str:
    (store,) = record.stores
    return f"`{store.label}` {store.version.partition(' on ')[0]}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    print(lines[0], "|---" * len(header) + "|", *lines[1:], "", sep="\n")
