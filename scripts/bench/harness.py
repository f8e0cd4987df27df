"""What the scripts share: running pytest and other programs, and printing a table."""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pytest_provbench.results.record import RunRecord
from pytest_provbench.results.record_file import read_record

PROVBENCH = Path(sys.executable).with_name("provbench")


class Run(NamedTuple):
    record: RunRecord
    failed: bool
    seconds: float


def run_pytest(*options: str, may_fail: bool = False) -> Run:
    """Runs in an empty folder. Its output goes to stderr, since stdout is for the figures."""
    command = [sys.executable, "-m", "pytest", "provbench", "-q", "--provbench-json=run.json"]
    with TemporaryDirectory() as folder:
        start = time.monotonic()
        status = subprocess.run([*command, *options], cwd=folder, stdout=sys.stderr).returncode
        seconds = time.monotonic() - start
        if status not in ((0, 1) if may_fail else (0,)):
            sys.exit(f"pytest ended with the status {status}.")
        return Run(read_record(Path(folder, "run.json")), bool(status), seconds)


def each(option: str, values: Iterable[object]) -> list[str]:
    """A repeatable option of the plugin, once for each value."""
    return [f"--provbench-{option}={value}" for value in values]


def install(*stores: str) -> None:
    subprocess.run([PROVBENCH, "install", *stores], check=True, stdout=sys.stderr)


def run_measured(*command: str | Path) -> tuple[str, resource.struct_rusage]:
    """What a program printed, and what it used."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed.")
    return output, usage


def peak_bytes(usage: resource.struct_rusage | None = None) -> int:
    """The peak resident size, by default of this process."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def print_table(
    header: Sequence[str], rows: Iterable[Iterable[object]], right_from: int | None = None
) -> None:
    """In Markdown, each row as soon as it is there. `right_from` is the first column of numbers."""
    left = len(header) if right_from is None else right_from
    print(_line(header))
    print("|---" * left + "|--:" * (len(header) - left) + "|")
    for row in rows:
        print(_line(row), flush=True)
    print()


def _line(cells: Iterable[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"
