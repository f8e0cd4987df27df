"""The price of materialized inference

This runs UTPB's `test_materialization_overhead` three times on 100 runs of each workflow, and takes
the medians. The test loads the same runs into an empty store twice, without their inferred edges
and with them, and verifies each load by its count and by queries. Virtuoso's size is that of its
file, with system tables and free pages, so it shows little at this scale. Other work may have
shared the machine.
"""

import statistics

from harness import each, print_table, run_pytest

from pytest_provbench.results.record import Result
from pytest_provbench.support.grouping import group
from pytest_provbench.support.units import format_bytes, format_seconds

STORES, VOCABULARIES = ("oxigraph", "virtuoso"), ("opmv", "opmo")
INSTANCES, REPEATS = 100, 3
SIDES = ("stated", "materialized")


def run() -> list[Result]:
    return run_pytest(
        *("--provbench-suite=utpb", "-k", "materialization_overhead"),
        f"--provbench-set=utpb.instances={INSTANCES}",
        *each("store", STORES),
        *each("vocabulary", VOCABULARIES),
    ).record.results


def row(runs: list[Result]) -> list[str | None]:
    before, after = (runs[0].facts[side] for side in SIDES)
    cells = [f"{before:,} → {after:,} ({after / before:.2f}×)"]
    for key, show in (("seconds", format_seconds), ("bytes", format_bytes)):
        before, after = (statistics.median(r.measurements[s][key] for r in runs) for s in SIDES)
        cells.append(f"{show(before)} → {show(after)} ({after / before:.2f}×)")
    return [f"`{runs[0].store}`", runs[0].vocabulary, *cells]


def main() -> None:
    results = [result for _ in range(REPEATS) for result in run()]
    repeated = group(results, lambda result: (result.store, result.vocabulary)).values()
    print_table(("Store", "Vocabulary", "Statements", "Loading time", "Size"), map(row, repeated))


if __name__ == "__main__":
    main()
