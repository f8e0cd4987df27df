"""The keys of `--provbench-set utpb.KEY=VALUE`, and the options of `provbench generate utpb`."""

from argparse import ArgumentParser
from pathlib import Path

from pytest_provbench.opm.generation.layouts import LAYOUTS

DEFAULT_VOCABULARY = "opmo"
SETTINGS_FILE = "settings.toml"
SETTINGS = {
    "instances": (
        "This many runs of each template, at least two, in place of a scale. Every vocabulary "
        "then holds the same information."
    ),
    "depth": (
        "In place of the templates, a pipeline whose lanes have this many steps. Depth times "
        "width is at most 100,000, and there are at least four runs. Default: 1."
    ),
    "width": "In place of the templates, a pipeline with this many lanes. Default: 1.",
    "window": (
        "How many runs Q20 to Q22 compare, from 10 to 1,000. Generated data then has at least "
        "that many. Default: 14."
    ),
    "settings": "A settings file of `provbench generate utpb`, whose data is to be queried.",
}


def add_generate_options(parser: ArgumentParser) -> None:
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
