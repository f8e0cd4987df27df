"""Generating UTPB's data

This writes 10M statements on one and on two workers in turn, and takes the median of nine runs.
"Over bulk loading" is the time that pyoxigraph takes to bulk-load 500k statements on disk, divided
by the time to generate those files. For the second table, a new process generates OPMV and computes
the answer to every query.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyoxigraph
from harness import print_table

from pytest_provbench.benchmarks.utpb.workflows import templates_from
from pytest_provbench.opm.generation.generator import Generator
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.vocabularies import find_vocabulary

SCALE = 10_000_000
LOADED_SCALE = 500_000
REPEATS = 9

# In a process of its own, so that the peak of memory is this work's.
OWN_WORK = """
import pathlib, resource, sys
from pytest_provbench.benchmarks.utpb.dataset import Workload, datasets
start = resource.getrusage(resource.RUSAGE_SELF)
(dataset,) = datasets(Workload(scales=(int(sys.argv[1]),), vocabularies=("opmv",)))
dataset.write(pathlib.Path(sys.argv[2]))
for name in ("q02", *dataset.question_names):
    [case.oracle() for case in dataset.cases(name)]
end = resource.getrusage(resource.RUSAGE_SELF)
peak = end.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(end.ru_utime - start.ru_utime, end.ru_stime - start.ru_stime, peak)
"""


def generate(name: str, scale: int, workers: int, folder: Path) -> tuple[float, list[Path], int]:
    shutil.rmtree(folder, ignore_errors=True)
    vocabulary, start = find_vocabulary(name), time.perf_counter()
    plan = GenerationPlan.at_scale(templates_from([]), vocabulary, scale, 0)
    written = Generator(plan, vocabulary).write(folder, workers=workers)
    return time.perf_counter() - start, list(written.files), written.statements


def rates(name: str, folder: Path) -> list[str]:
    seconds: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(REPEATS):
        for workers, taken in seconds.items():
            taken.append(generate(name, SCALE, workers, folder / "data")[0])
    one, two = map(statistics.median, seconds.values())

    writing, files, statements = generate(name, LOADED_SCALE, 1, folder / "data")
    store, start = pyoxigraph.Store(folder / name), time.perf_counter()
    for file in files:
        store.bulk_load(path=file, format=pyoxigraph.RdfFormat.N_QUADS)
    loading = time.perf_counter() - start
    assert len(store) == statements
    return [name, f"{SCALE / one / 1e6:.1f}M", f"{one / two:.2f}×", f"{loading / writing:.0f}×"]


def growth(scale: int, folder: Path) -> list[str]:
    shutil.rmtree(folder, ignore_errors=True)
    command = [sys.executable, "-c", OWN_WORK, str(scale), str(folder)]
    own, kernel, megabytes = map(float, subprocess.check_output(command).split())
    return [f"{scale // 10**6}M", f"{own:.1f} s", f"{kernel:.1f} s", f"{megabytes:.0f} MB"]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # These come first, because a child inherits its parent's peak of memory.
        growths = [growth(scale, folder / "data") for scale in (SCALE // 10, SCALE)]
        speeds = ("Quads/s, one worker", "Two workers over one", "Over bulk loading")
        print_table(("Vocabulary", *speeds), (rates(name, folder) for name in ("opmv", "opmo")))
    times = ("CPU time of generator and oracle", "Kernel's time")
    print_table(("Statements", *times, "Peak memory"), growths)


if __name__ == "__main__":
    main()
