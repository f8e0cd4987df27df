"""Generating SPB's data

This times the whole command `provbench generate spb`, with its start-up, as it writes N-Quads on
one worker. The row for 1M is the median of 15 runs, and the row for 10M that of three.
"""

import sys
import tempfile
import time
from pathlib import Path

from harness import PROVBENCH, peak_bytes, print_table, run_measured

from pytest_provbench.support.files import folder_size
from pytest_provbench.support.units import format_bytes

RUNS = {"1M": 15, "10M": 3}


def generate(suite: str, scale: str) -> tuple[float, int, int, int]:
    """Seconds, statements, bytes written, and peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        output, usage = run_measured(
            PROVBENCH, "generate", suite, "--scale", scale, "--out", folder
        )
        seconds = time.perf_counter() - start
        statements = int(output.split()[0].replace(",", ""))
        return seconds, statements, folder_size(Path(folder)), peak_bytes(usage)


def row(suite: str, scale: str, repeats: int) -> list[str]:
    runs = sorted(generate(suite, scale) for _ in range(repeats))
    seconds, statements, size, peak = runs[len(runs) // 2]
    rate, slowest, quickest = (
        f"{statements / taken / 1000:.0f}k" for taken in (seconds, runs[-1][0], runs[0][0])
    )
    speed = [f"{seconds:.2f} s", rate, f"{slowest} to {quickest}"]
    return [scale, f"{statements:,}", format_bytes(size), *speed, format_bytes(peak)]


def main(scales: list[str], suite: str = "spb", repeats: dict[str, int] = RUNS) -> None:
    numbers = ("Quads", "Written", "Time", "Quads/s", "Slowest to quickest run", "Peak memory")
    rows = (row(suite, scale, repeats.get(scale, 1)) for scale in scales or repeats)
    print_table(("Scale", *numbers), rows, right_from=1)


if __name__ == "__main__":
    main(sys.argv[1:])
