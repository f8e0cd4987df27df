"""Judge an answer to a query. Exit 0: right. 1: wrong. 2: bad input. 3: undecided."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pytest_provbench.answers.values import Tolerance
from pytest_provbench.running.cache import DatasetCache
from pytest_provbench.support.errors import within
from pytest_provbench.support.folders import cache_folder

_EXIT_CODES = {"right": 0, "wrong": 1, "undecided": 3}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("query", type=Path, metavar="QUERY", help="a file with a SPARQL query")
    parser.add_argument(
        "answer",
        type=Path,
        metavar="ANSWER",
        help="a store's answer: .srj, .json, .srx, .tsv or .csv, or an RDF file for a graph. CSV "
        "has only the texts of terms, so their kinds are not checked",
    )
    parser.add_argument(
        "--data",
        type=Path,
        nargs="+",
        action="extend",
        required=True,
        metavar="PATH",
        help="RDF files or folders, compressed or not; repeatable",
    )
    parser.add_argument(
        "--union-default-graph",
        action="store_true",
        help="take the union of all graphs as the default graph, as does the comment "
        "'# provbench: union-default-graph' at the top of the query",
    )
    parser.add_argument(
        "--tolerance",
        default="exact",
        help="strict, digits:N or booleans-as-integers, or several joined by +",
    )
    parser.add_argument("--cache", type=Path, metavar="FOLDER", help="as for --provbench-cache")
    parser.epilog = (
        "In relative IRIs, http://suite.invalid/ stands for the nearest folder that holds the "
        "query and the data."
    )


def run(arguments: Namespace) -> int:
    from pytest_provbench.user_suites.check import Check  # Other commands' help need not load it.

    with within("--tolerance"):
        tolerance = Tolerance.parse(arguments.tolerance)
    check = Check.of(arguments.query, arguments.answer, arguments.data)
    cache = DatasetCache(arguments.cache or cache_folder())
    judgement = check.judge_with_cache(cache, arguments.union_default_graph, tolerance)
    print(judgement)
    if judgement and judgement.verdict and judgement.verdict.by_value:
        print(
            "A number has the right value but another datatype, which --tolerance=strict refuses."
        )
    if judgement and check.stored.text_only:
        print("The file holds only the terms' texts, so their kinds were not checked.")
    return _EXIT_CODES[judgement.outcome]
