"""SPB's mixed workload over scale and readers

The store is `oxigraph-server`, with the mix of Table 7 and two editors in a closed loop. Each row
is one run of 4 s, after a warm-up of 1 s. Driver and server share the machine, so the figures show
only a trend, and single rows may be far off. At the smallest scale, quick editors about double the
data within a run.

An argument names an HTML report to write as well, which draws the curves.
"""

import sys
from itertools import product
from pathlib import Path

from harness import each, print_table, run_pytest

from pytest_provbench.support.units import format_count

SCALES, READERS = (20_000, 60_000, 200_000), (1, 4, 14)
SETTINGS = (
    f"query-mix=table7 aggregation-agents={','.join(map(str, READERS))} editorial-agents=2 "
    "warm-up=1 seconds=4 min-editorial-rate=0"
)


def main() -> None:
    run = run_pytest(
        *("--provbench-suite=spb", "-k", "test_workload", "--provbench-store=oxigraph-server"),
        *each("scale", SCALES),
        *each("set", (f"spb.{setting}" for setting in SETTINGS.split())),
        *each("html", (Path(report).absolute() for report in sys.argv[1:2])),
    )
    rates = {(r.scale, r.facts["aggregation_agents"]): r.measurements for r in run.record.results}
    rows = []
    for scale, readers in product(SCALES, READERS):
        queries, edits = (rates[scale, readers][f"{k}_rate"] for k in ("query", "editorial"))
        rows.append([format_count(scale), readers, f"{queries:,.1f}", f"{edits:,.1f}"])
    print_table(("Size", "Readers", "Queries/s", "Edits/s"), rows, right_from=1)


if __name__ == "__main__":
    main()
