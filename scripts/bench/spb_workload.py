"""SPB's mixed workload on two servers

Eight readers and two editors run the full mix in a closed loop, for 20 s after a warm-up of 2 s.
Each row is one run, with the entailments loaded beside the data. Driver and server share the
machine. Failures, torn reads and a rate below the required one are shown here, but would fail a
default run. Torn reads are counted among the watcher's reads during a write.
"""

import sys

from harness import each, print_table, run_pytest

from pytest_provbench.benchmarks.spb.mixed.options import SpbOptions
from pytest_provbench.results.record import Result

STORES, SCALES = ("oxigraph-server", "virtuoso"), ("100k", "1M")
# Failures, torn reads and the required rate are shown beside the rates, and fail nothing.
SETTINGS = (
    "aggregation-agents=8 editorial-agents=2 warm-up=2 seconds=20 "
    "min-editorial-rate=0 max-failures=10 torn-reads=count"
)


def row(result: Result) -> list[str]:
    head = [result.dataset or "", f"`{result.store}`"]
    if not (measured := result.measurements):
        return [*head, "failed: " + result.failure.partition("\n")[0], *[""] * 5]
    facts, operations = result.facts, result.facts["operations"].values()
    return [
        *head,
        f"{measured['editorial_rate']:,.1f}",
        f"{SpbOptions().required_rate(result.scale or 1):.0f}",
        f"{measured['query_rate']:,.1f}",
        f"{sum(operation['failures'] for operation in operations):,}",
        f"{facts['torn_reads']:,} of {facts['reads_during_a_write']:,}",
        f"{measured['driver_processor_share']:.0%}",
    ]


def main() -> None:
    results = run_pytest(
        *("--provbench-suite=spb", "-k", "test_workload", "--provbench-timeout=300"),
        *each("store", STORES),
        *each("scale", SCALES),
        *each("set", (f"spb.{setting}" for setting in SETTINGS.split())),
        may_fail=True,
    ).record.results
    numbers = ("Edits/s", "Required", "Queries/s", "Failures", "Torn reads", "Driver's CPU")
    print_table(("Size", "Store", *numbers), map(row, results), right_from=2)
    sys.exit(not all(result.measurements for result in results))


if __name__ == "__main__":
    main()
