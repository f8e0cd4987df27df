"""Compare two run records. Exit 0: no regression. 1: regression. 2: nothing comparable."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from pytest_provbench.reports.changes import lines
from pytest_provbench.results.comparison import Baseline, compare
from pytest_provbench.results.record_file import read_record
from pytest_provbench.results.thresholds import (
    DEFAULT,
    DEFAULT_FOR_INSTRUCTIONS,
    DEFAULT_FOR_MEMORY,
    ThresholdPatterns,
    Thresholds,
)
from pytest_provbench.support.errors import within


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("old", type=Path, metavar="OLD", help="the baseline's run record")
    parser.add_argument("new", type=Path, metavar="NEW", help="the run record to judge")
    parser.add_argument(
        "--threshold",
        action="append",
        default=[],
        metavar="[PATTERN=]RATIO",
        help=f"the slowdown or growth that counts; repeatable; default: {DEFAULT}, "
        f"and {DEFAULT_FOR_INSTRUCTIONS} for instructions",
    )
    parser.add_argument(
        "--memory-threshold",
        action="append",
        default=[],
        metavar="[PATTERN=]RATIO",
        help=f"the same for peak memory; default: {DEFAULT_FOR_MEMORY}",
    )


def run(arguments: Namespace) -> int:
    old, new = read_record(arguments.old), read_record(arguments.new)
    with within("--threshold"):
        thresholds = Thresholds(arguments.threshold, new.meter)
    with within("--memory-threshold"):
        thresholds.memory = ThresholdPatterns(arguments.memory_threshold)
    labels = list(dict.fromkeys(result.store for result in new.results))
    comparison = compare(Baseline.of_record(old, str(arguments.old), labels), new, thresholds)
    print(*lines(comparison), sep="\n")
    if comparison.problem:
        print(f"provbench: {comparison.problem}.", file=sys.stderr)
    if comparison.compared and comparison.regressions:
        return 1
    return 2 if comparison.problem else 0
