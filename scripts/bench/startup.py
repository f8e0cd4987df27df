"""Starting pytest, and a whole run

The first row is what the plugin adds to a run that does not use it. It compares the quickest ten of
60 alternating runs each, with and without `-p no:provbench`. It is mostly noise: under `cProfile`,
the plugin's import and hooks take under 5 ms. The other rows are single runs with an empty dataset
cache, in which Python may keep its compiled modules.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PYTEST = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider"]
PAIRS, QUICKEST = 60, 10


def seconds(folder: str, *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([*PYTEST, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def unused(folder: str) -> None:
    Path(folder, "test_sum.py").write_text("def test_sum():\n    assert 1 + 1 == 2\n")
    pairs = [(seconds(folder), seconds(folder, "-p", "no:provbench")) for _ in range(PAIRS)]
    # Runs differ by far more than the plugin adds, and noise only slows them.
    loaded, base = (statistics.fmean(sorted(side)[:QUICKEST]) for side in zip(*pairs, strict=True))
    added = loaded - base
    print(f"| Installed, but not used | {added * 1000:+.0f} ms on a run of {base * 1000:.0f} ms |")


def whole_run(folder: str, *arguments: str) -> None:
    environment = {**os.environ, "PROVBENCH_CACHE": f"{folder}/cache", "PYTHONUNBUFFERED": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    command, start, first = [*PYTEST, "-v", *arguments], time.perf_counter(), 0.0
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as run:
        for line in run.stdout:
            if not first and b" PASSED" in line:
                first = time.perf_counter() - start
    assert run.returncode == 0, command
    total = time.perf_counter() - start
    print(f"| `pytest {' '.join(arguments)}` | {total:.0f} s; first result after {first:.1f} s |")


def main() -> None:
    print("| Run | Time |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        unused(folder)
    for suite in ([], ["--provbench-suite=utpb"], ["--provbench-suite=spb"]):
        with tempfile.TemporaryDirectory() as folder:
            whole_run(folder, "--provbench-store=oxigraph", *suite)


if __name__ == "__main__":
    main()
