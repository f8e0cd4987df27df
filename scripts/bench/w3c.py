"""Scores on the W3C's tests.

Each cell gives the [W3C tests](../how-to/w3c.md) that a store passed, out of those that it ran,
with its own tolerance and 10 s for a request. The columns from "Queries" to "Protocols" are SPARQL
1.1, and the last of them includes service descriptions. "Strict" counts the passes in which each
number also had the right datatype. SPARQL 1.1's `manifest-all.ttl` has 625 tests, and SPARQL 1.2
has 269. The tests of SPARQL 1.0 and the 18 deprecated ones in `http-rdf-update` are not scored. The
script reads the manifests in the folder `PROVBENCH_OUTSIDE`, or else the run records it is given.

A known failure counts as a failure here. The file `w3c.txt` in an engine's folder of
[known failures](../../fixtures/known_failures) gives each cause, with a minimal case that shows it
on the engine alone. A list called `without-parse.txt` applies only to a store that has to run the
requests of syntax tests. The failures of Corese and of Virtuoso without its rules are not listed,
nor are those of rdflib and RDF4J on SPARQL 1.2. The store `rdf4j` writes results in XML only.
"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from harness import print_table
from shipped_stores import STORES, name_of, run

from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.results.record_file import read_record

REASONERS = (
    "oxigraph,reasoner=owlrl",
    "oxigraph,reasoner=reasonable",
    "virtuoso,reasoner=rules",
    "rdf4j,reasoner=rdfs",
)
COLUMNS = {
    "Queries": ("query",),
    "Updates": ("update",),
    "Syntax": ("valid", "invalid"),
    "Formats": ("format",),
    "Protocols": ("protocol", "graph-store", "description"),
}


def run_manifests(store: str, *manifests: str) -> RunRecord:
    outside = Path(os.environ["PROVBENCH_OUTSIDE"]).absolute()
    suites = (f"--provbench-suite={outside / manifest}" for manifest in manifests)
    # Virtuoso never answers a dozen of the Protocol's requests.
    return run(store, *suites, "--provbench-timeout=10")


def score(results: Sequence[Result]) -> str:
    outcomes = [result.outcome for result in results if result.outcome != "skipped"]
    return f"{outcomes.count('passed')}/{len(outcomes)}" if outcomes else "-"


def of_kinds(results: Sequence[Result], *kinds: str) -> list[Result]:
    return [result for result in results if result.facts["w3c"]["kind"] in kinds]


def totals(results: Sequence[Result]) -> list[object]:
    strict = sum(result.outcome == "passed" and not result.by_value for result in results)
    return [score(results), strict, sum(result.outcome == "skipped" for result in results)]


def main(files: Sequence[str]) -> None:
    records = [read_record(Path(file)) for file in files] or [
        *(
            run_manifests(store, "w3c-sparql11/manifest-all.ttl", "w3c-sparql12")
            for store in STORES
        ),
        *(run_manifests(store, "w3c-sparql11/entailment") for store in REASONERS),
    ]
    engines, reasoners = [], []
    for record in records:
        results = record.results
        if len(of_kinds(results, "entailment")) == len(results):
            reasoners.append([name_of(record), *totals(results)])
            continue
        old = [result for result in results if result.suite == "manifest-all"]
        new = [result for result in results if result.suite != "manifest-all"]
        parts = (score(of_kinds(old, *kinds)) for kinds in COLUMNS.values())
        engines.append([name_of(record), *parts, score(new), *totals(results)])
    last = ("All, by value", "Strict", "Skipped")
    print_table(("Store", *COLUMNS, "SPARQL 1.2", *last), engines)
    print_table(("Store that reasons", "Entailment, by value", *last[1:]), reasoners)


if __name__ == "__main__":
    main(sys.argv[1:])
