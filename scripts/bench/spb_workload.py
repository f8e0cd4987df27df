"""SPB's mixed workload on two servers

Eight readers and two editors run the full mix in a closed loop, for 20 s after a warm-up of 2 s.
Each row is one run, with the entailments loaded beside the data. Driver and server share the
machine. Failures, torn reads and a rate below the required one are shown here, but would fail a
default run. Torn reads are counted among the watcher's reads during a write.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from pytest_provbench.benchmarks.spb.mixed.options import SpbOptions
from pytest_provbench.results.record import Result
from pytest_provbench.results.record_file import read_record

STORES, SCALES = ("oxigraph-server", "virtuoso"), ("100k", "1M")
# Failures, torn reads and the required rate are shown beside the rates, and fail nothing.
SETTINGS = (
    "aggregation-agents=8 editorial-agents=2 warm-up=2 seconds=20 "
    "min-editorial-rate=0 max-failures=10 torn-reads=count"
)


def measure(folder: str) -> list[Result]:
    command = [
        *(sys.executable, "-m", "pytest", "-q", "--provbench-suite=spb", "-k", "test_workload"),
        *(f"--provbench-store={store}" for store in STORES),
        *(f"--provbench-scale={scale}" for scale in SCALES),
        *(f"--provbench-set=spb.{setting}" for setting in SETTINGS.split()),
        *("--provbench-timeout=300", "--provbench-json=run.json"),
    ]
    subprocess.run(command, cwd=folder, stdout=sys.stderr, check=False)
    return read_record(Path(folder, "run.json")).results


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
    with TemporaryDirectory() as folder:
        results = measure(folder)
    print(
        "| Size | Store | Edits/s | Required | Queries/s | Failures | Torn reads | Driver's CPU |"
    )
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for result in results:
        print(f"| {' | '.join(row(result))} |")
    sys.exit(not all(result.measurements for result in results))


if __name__ == "__main__":
    main()
