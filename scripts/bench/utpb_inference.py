"""The price of materialized inference

This runs UTPB's `test_materialization_overhead` three times on 100 runs of each workflow, and takes
the medians. The test loads the same runs into an empty store twice, without their inferred edges
and with them, and verifies each load by its count and by queries. Virtuoso's size is that of its
file, with system tables and free pages, so it shows little at this scale. Other work may have
shared the machine.
"""

import json
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pytest_provbench.support.grouping import group
from pytest_provbench.support.units import format_bytes, format_seconds

STORES, VOCABULARIES = ("oxigraph", "virtuoso"), ("opmv", "opmo")
INSTANCES, REPEATS = 100, 3
SIDES = ("stated", "materialized")


def run() -> list[dict[str, Any]]:
    command = [
        sys.executable, "-m", "pytest", "provbench", "-q", "-k", "materialization_overhead",
        "--provbench-suite=utpb", f"--provbench-set=utpb.instances={INSTANCES}",
        *(f"--provbench-store={store}" for store in STORES),
        *(f"--provbench-vocabulary={vocabulary}" for vocabulary in VOCABULARIES),
        "--provbench-json=run.json",
    ]  # fmt: skip
    with TemporaryDirectory() as folder:
        subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)
        results: list[dict[str, Any]] = json.loads(Path(folder, "run.json").read_text())["results"]
    return results


def main() -> None:
    results = [result for _ in range(REPEATS) for result in run()]
    print("| Store | Vocabulary | Statements | Loading time | Size |\n" + "|---" * 5 + "|")
    for (store, vocabulary), runs in group(
        results, lambda r: (r["store"], r["vocabulary"])
    ).items():
        before, after = (runs[0]["facts"][side] for side in SIDES)
        cells = [f"{before:,} → {after:,} ({after / before:.2f}×)"]
        for key, show in (("seconds", format_seconds), ("bytes", format_bytes)):
            before, after = (
                statistics.median(r["measurements"][side][key] for r in runs) for side in SIDES
            )
            cells.append(f"{show(before)} → {show(after)} ({after / before:.2f}×)")
        print(f"| `{store}` | {vocabulary} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
