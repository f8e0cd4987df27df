"""The options of `provbench generate pc3`."""

from argparse import ArgumentParser

LANGUAGES = {"prov": "sparql", "opmx": "sql"}
"""The vocabularies that have queries, and the language of each."""


def add_generate_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--vocabulary", type=str.lower, choices=list(LANGUAGES), default="prov",
        help="prov (the default) writes N-Quads, and opmx the same runs as OPM XML",
    )  # fmt: skip
