"""The default scale, and the options of `provbench generate features`."""

from argparse import ArgumentParser

DEFAULT_SCALE = 10_000


def add_generate_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--named-graphs", action="store_true", help="write the dataset of the GRAPH queries"
    )
