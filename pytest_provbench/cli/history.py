"""Find lasting changes. Exit 0: none for the worse. 1: one or more. 2: too few records."""

import sys
from argparse import ArgumentParser, Namespace

from pytest_provbench.cli._records import add_record_arguments, read_records
from pytest_provbench.reports.history import TOO_FEW, lines
from pytest_provbench.results.history.lasting import find_changes
from pytest_provbench.results.history.series import in_order, since_commit
from pytest_provbench.results.thresholds import Thresholds
from pytest_provbench.support.errors import within


def configure(parser: ArgumentParser) -> None:
    add_record_arguments(parser)
    parser.add_argument(
        "--threshold",
        action="append",
        default=[],
        metavar="[PATTERN=]RATIO",
        help="the sum of steps that counts; repeatable; "
        "default: 5%% of time, 2%% of instructions, 10%% of bytes; "
        "peak memory must also grow by 16 MB",
    )
    parser.add_argument(
        "--since", metavar="COMMIT", help="start at this commit, and so accept what came before"
    )


def run(arguments: Namespace) -> int:
    with within("--threshold"):
        Thresholds(arguments.threshold)
    records = in_order(read_records(arguments))
    if arguments.since:
        with within("--since"):
            records = since_commit(records, arguments.since)
    history = find_changes(records, arguments.threshold)
    print(*lines(history), sep="\n")
    if history.worse:
        return 1
    if not history.has_evidence:
        print(f"provbench: {TOO_FEW}", file=sys.stderr)
        return 2
    return 0
