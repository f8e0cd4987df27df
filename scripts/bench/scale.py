"""Verified runs of up to a hundred million statements.

Each row is one pytest run that proves the load, asks every query once for each of its cases, and
checks every answer. Nothing is timed. The runs leave out cold tests, mixed workloads, UTPB's
comparison of two further loads, and the near misses, whose data does not grow. UTPB is in OPMV.
The scale of SPB does not count the entailments that are loaded with it.

"Own" is pytest's process, which generates the data, computes the right answers and checks the
store's. Its memory is the peak resident size. The store's CPU time is that of its server and its
loader. Both are user and system time together, and they are higher on a busy machine.

In the rows with shards, `provbench generate` writes four shards with two workers each, and
Oxigraph's own loader reads them. The files are then deleted, and pytest is given the manifests and
a read-only server. The generators' CPU time is their sum, and their memory that of the largest.

Virtuoso's own join order for UTPB's Q20 costs it ten times as much already at 500k, so here that
query starts with `DEFINE sql:select-option "order"`. A query fails after five minutes.

The two failures of SPB at 10M are wrong answers of Virtuoso 7.2.5, which gets both right at 1M.
For `q24` it gives 15,334 rows despite `LIMIT 1000`. For `q10` it leaves out five works that have
the same count as those that it gives, and later dates. BSBM's memory is mostly that of the
reference evaluator, which holds all the data.

All the rows need about 50 minutes of CPU time, 8 GB of memory and 25 GB of disk.
The variable PARTS names those to measure, and the others keep their figures. KEEP names a folder
that keeps the result of each run, so that an interrupted measurement can go on.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pytest_provbench.stores.server import LOOPBACK, Server
from pytest_provbench.support.files import read_text, shipped, write_text
from pytest_provbench.support.units import format_bytes

PAGE = Path(__file__).parents[2] / "docs" / "measurements" / "scale.md"
PROGRAMS = Path(sys.executable).parent
COLUMNS = (
    "Suite", "Store", "Scale", "Statements", "Tests",
    "Own memory", "Own CPU time", "Generators", "Store's CPU time",
)  # fmt: skip
SHARDS = 4
LEFT_OUT = ("overhead", "near_misses", "test_workload", "test_mix")
MEASURED_PYTEST = """
import json, resource, sys, pytest
pytest.main(sys.argv[1:])
own, others = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
seconds = [each.ru_utime + each.ru_stime for each in (own, others)]
json.dump([own.ru_maxrss * 1024, *seconds], open("usage.json", "w"))
"""


def verify(suite: str, scale: str, store: str, folder: Path) -> None:
    """Leaves run.json, and usage.json: own bytes, own seconds, and the seconds of its children."""
    options = {"suite": suite, "scale": scale, "store": store, "vocabulary": "opmv"}
    options |= {"timeout": "300", "cache": "cache", "json": "run.json"}
    arguments = [f"--provbench-{key}={value}" for key, value in options.items()]
    arguments += ["-m", "not cold", "-k", " and ".join(f"not {word}" for word in LEFT_OUT)]
    command = [sys.executable, "-c", MEASURED_PYTEST, "provbench", "-v", "--benchmark-disable"]
    subprocess.run([*command, *arguments], cwd=folder, check=True, stdout=sys.stderr)
    shutil.rmtree(folder / "cache", ignore_errors=True)


def on_virtuoso(suite: str, memory: str, scale: str, folder: Path) -> None:
    q20 = Path("utpb", "opmv", "q20.rq")
    text = 'DEFINE sql:select-option "order"\n' + read_text(shipped("suites") / q20)
    write_text(folder / "texts" / q20, text)
    verify(suite, scale, f"virtuoso,memory={memory},queries=texts", folder)


def used_by(*command: str | Path, folder: Path) -> tuple[int, float]:
    """The peak bytes of its largest process, and the CPU seconds of all."""
    with subprocess.Popen(command, cwd=folder, stdout=sys.stderr) as process:
        _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return used.ru_maxrss * 1024, used.ru_utime + used.ru_stime


def from_shards(scale: str, folder: Path) -> None:
    generate = f"generate utpb --vocabulary opmv --scale {scale} --workers 2 --out data".split()
    generators = [
        used_by(PROGRAMS / "provbench", *generate, f"--shard={k}/{SHARDS}", folder=folder)
        for k in range(1, SHARDS + 1)
    ]
    oxigraph, files = PROGRAMS / "oxigraph", sorted(folder.glob("data/*.nq"))
    shutil.rmtree(database := folder / "store", ignore_errors=True)
    before = os.times()
    used_by(oxigraph, "load", "--location", database, "--file", *files, folder=folder)
    for file in files:
        file.unlink()
    serve = [oxigraph, "serve-read-only", "--location", database, "--bind"]
    server = Server("oxigraph", lambda port: [*serve, f"{LOOPBACK}:{port}"], "Listening for")
    server.start()
    try:
        url = f"http://{LOOPBACK}:{server.ports[0]}/query"
        verify("utpb", scale, f"{url},preloaded=yes,manifests=data", folder)
    finally:
        server.stop()
        shutil.rmtree(database)
    after = os.times()
    children = sum(after[2:4]) - sum(before[2:4])
    memory, own, _ = json.loads((folder / "usage.json").read_text())
    generating = [max(peak for peak, _ in generators), sum(taken for _, taken in generators)]
    write_text(folder / "usage.json", json.dumps([memory, own, children - own, *generating]))


Run = Callable[[str, Path], None]
PARTS: dict[str, tuple[str, Run, tuple[str, ...]]] = {
    "utpb": ("UTPB | Virtuoso", partial(on_virtuoso, "utpb", "7G"), ("1M", "100M")),
    "spb": ("SPB | Virtuoso", partial(on_virtuoso, "spb", "2G"), ("1M", "10M")),
    "bsbm": ("BSBM | Virtuoso", partial(on_virtuoso, "bsbm", "1G"), ("1M", "10M")),
    "shards": ("UTPB | Oxigraph, from shards", from_shards, ("1M", "10M")),
}


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.1f} min"


def cells(folder: Path) -> list[str]:
    memory, own, store, *generators = json.loads((folder / "usage.json").read_text())
    results = json.loads((folder / "run.json").read_text())["results"]
    outcomes = Counter(result["outcome"] for result in results)
    return [
        f"{max(result.get('statements') or 0 for result in results):,}",
        ", ".join(
            f"{count} {outcome.replace('-', ' ')}" for outcome, count in outcomes.most_common()
        ),
        format_bytes(memory),
        duration(own),
        f"{format_bytes(generators[0])}, {duration(generators[1])}" if generators else "-",
        duration(store),
    ]


def main() -> None:
    asked = re.findall(r"[\w-]+", os.environ.get("PARTS", "")) or list(PARTS)
    if unknown := set(asked) - PARTS.keys():
        sys.exit(f"no such part: {', '.join(unknown)}. Known: {', '.join(PARTS)}.")
    rows, lines = [], PAGE.read_text().splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        kept = Path(os.environ.get("KEEP") or scratch).absolute()
        for name, (title, run, scales) in PARTS.items():
            if name not in asked:
                rows += [line for line in lines if line.startswith(f"| {title} |")]
                continue
            for scale in scales:
                (folder := kept / f"{name}-{scale}").mkdir(parents=True, exist_ok=True)
                if not (folder / "done").exists():
                    run(scale, folder)
                    (folder / "done").touch()
                rows.append(f"| {' | '.join([title, scale, *cells(folder)])} |")
    print(f"| {' | '.join(COLUMNS)} |", "|---" * len(COLUMNS) + "|", *rows, sep="\n")


if __name__ == "__main__":
    main()
