"""The options of `provbench generate utpb`. Every `generate` imports this, so it stays light."""

from argparse import ArgumentParser
from pathlib import Path

from pytest_provbench.opm.generation.layouts import LAYOUTS

DEFAULT_VOCABULARY = "opmo"
SETTINGS_FILE = "settings.toml"


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--vocabulary",
        metavar="NAME",
        help=f"see provbench templates; default: {DEFAULT_VOCABULARY}",
    )
    add(
        "--template", action="append", default=[], metavar="NAME|FILE",
        help="a template, pipeline-DEPTHxWIDTH or a trace; repeatable; default: the nine shipped",
    )  # fmt: skip
    add("--instances", metavar="N", help="this many runs of each template, in place of --scale")
    add(
        "--layout", choices=LAYOUTS,
        help="default: parts, of about a million statements each; one-file uses just one worker",
    )  # fmt: skip
    add("--shard", default="1/1", metavar="K/N", help="write only the K-th of every N files")
    add("--settings", type=Path, metavar="FILE", help=f"a saved {SETTINGS_FILE}; options beat it")
