"""The keys of `--provbench-set tripleprov.KEY=VALUE`, and the options of `provbench generate`."""

from argparse import ArgumentParser

from pytest_provbench import Workload

CRAWLS = ("btc", "wdc", "selective")
QUERIES, PROVENANCE = "tripleprov.queries", "tripleprov.provenance"
SETTINGS = {
    "queries": (
        "Your workload query for --provbench-data, or a folder of them (.rq or .sparql). Each "
        "is a SELECT without FROM, SERVICE or GRAPH, and sees the allowed triples as one "
        "graph."
    ),
    "provenance": (
        "Your provenance query, or a folder of them, each of which is a scenario. It is a "
        "SELECT with one column, and sees the triples of all contexts as one graph."
    ),
}


def asks_for_own_data(workload: Workload) -> bool:
    return QUERIES in workload.settings or PROVENANCE in workload.settings


def add_generate_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--crawl", type=str.lower, choices=CRAWLS, default="btc", help="default: btc"
    )
