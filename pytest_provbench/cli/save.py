"""Add run records to a git branch, from which history and report can read them."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pytest_provbench.cli._records import record_files
from pytest_provbench.results.record_branch import RecordBranch
from pytest_provbench.support.units import plural


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "records",
        type=Path,
        nargs="+",
        metavar="RECORD",
        help="a run record of up to 100 MB, or a folder of them",
    )
    parser.add_argument("--branch", required=True, metavar="NAME", help="made if it is missing")
    parser.add_argument("--remote", metavar="NAME", help="push to the branch there, as origin")


def run(arguments: Namespace) -> None:
    branch = RecordBranch(arguments.branch, arguments.remote)
    added = branch.add(record_files(arguments.records))
    print(f"{plural(added, 'new record')} on the branch {branch.name}")
