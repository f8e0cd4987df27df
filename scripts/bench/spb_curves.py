"""SPB's mixed workload over scale and readers

The store is `oxigraph-server`, with the mix of Table 7 and two editors in a closed loop. Each row
is one run of 4 s, after a warm-up of 1 s. Driver and server share the machine, so the figures show
only a trend, and single rows may be far off. At the smallest scale, quick editors about double the
data within a run.

An argument names an HTML report to write as well, which draws the curves.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from pytest_provbench.results.record import Result
from pytest_provbench.results.record_file import read_record
from pytest_provbench.support.units import format_count

SCALES, READERS = (20_000, 60_000, 200_000), (1, 4, 14)
SETTINGS = (
    f"query-mix=table7 aggregation-agents={','.join(map(str, READERS))} editorial-agents=2 "
    "warm-up=1 seconds=4 min-editorial-rate=0"
)


def measure(folder: str, reports: list[str]) -> list[Result]:
    command = [
        *(sys.executable, "-m", "pytest", "-q", "--provbench-suite=spb", "-k", "test_workload"),
        *("--provbench-store=oxigraph-server", "--provbench-json=run.json"),
        *(f"--provbench-scale={scale}" for scale in SCALES),
        *(f"--provbench-set=spb.{setting}" for setting in SETTINGS.split()),
        *(f"--provbench-html={Path(report).absolute()}" for report in reports),
    ]
    subprocess.run(command, cwd=folder, stdout=sys.stderr, check=True)
    return read_record(Path(folder, "run.json")).results


def main() -> None:
    with TemporaryDirectory() as folder:
        results = measure(folder, sys.argv[1:2])
    rates = {(r.scale, r.facts["aggregation_agents"]): r.measurements for r in results}
    print("| Size | Readers | Queries/s | Edits/s |\n|---|--:|--:|--:|")
    for scale in SCALES:
        for readers in READERS:
            queries, edits = (rates[scale, readers][f"{k}_rate"] for k in ("query", "editorial"))
            print(f"| {format_count(scale)} | {readers} | {queries:,.1f} | {edits:,.1f} |")


if __name__ == "__main__":
    main()
