"""Generating SPB's data

This times the whole command `provbench generate spb`, with its start-up, as it writes N-Quads on
one worker. The row for 1M is the median of 15 runs, and the row for 10M that of three.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pytest_provbench.support.files import folder_size
from pytest_provbench.support.units import format_bytes

COMMAND = Path(sys.executable).with_name("provbench")
RUNS = {"1M": 15, "10M": 3}
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def generate(suite: str, scale: str) -> tuple[float, int, int, int]:
    """Seconds, statements, bytes written, and peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        arguments = [str(COMMAND), "generate", suite, "--scale", scale, "--out", folder]
        with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"provbench generate failed at {scale}")
        statements = int(output.split()[0].replace(",", ""))
        return seconds, statements, folder_size(Path(folder)), usage.ru_maxrss * _RSS_UNIT


def main(scales: list[str], suite: str = "spb", repeats: dict[str, int] = RUNS) -> None:
    print("| Scale | Quads | Written | Time | Quads/s | Slowest to quickest run | Peak memory |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    for scale in scales or repeats:
        runs = sorted(generate(suite, scale) for _ in range(repeats.get(scale, 1)))
        seconds, statements, size, peak = runs[len(runs) // 2]
        slowest, quickest = (statements / run[0] / 1000 for run in (runs[-1], runs[0]))
        print(
            f"| {scale} | {statements:,} | {format_bytes(size)} | {seconds:.2f} s "
            f"| {statements / seconds / 1000:.0f}k | {slowest:.0f}k to {quickest:.0f}k "
            f"| {format_bytes(peak)} |"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
