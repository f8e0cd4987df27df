"""Checking an answer beside parsing it

The table gives the CPU time to check 200,000 rows of three columns, over the time to parse them
from SPARQL JSON. Each time is the best of three. An answer that needs blank nodes renamed, or that
a LIMIT cuts, or that is wrong, takes a slower way.
"""

import random
import time
from collections.abc import Callable, Sequence

import pyoxigraph

from pytest_provbench import Answer, Expected, iri, literal, parse_answer
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.results import format_tsv
from pytest_provbench.answers.terms import XSD, Row

ROWS = 200_000
VARIABLES = ("artifact", "label", "size")
JSON = "application/sparql-results+json"


def rows(datatype: str) -> list[Row]:
    return [
        (iri(f"urn:example:artifact:{n}"), literal(f"file {n}"), literal(n // 8, XSD + datatype))
        for n in range(ROWS)
    ]


def as_json(answer: Sequence[Row]) -> bytes:
    formats = pyoxigraph.QueryResultsFormat
    results = pyoxigraph.parse_query_results(format_tsv(Answer(VARIABLES, answer)), formats.TSV)
    return results.serialize(format=formats.JSON)


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        assert work()
        times.append(time.process_time() - start)
    return min(times)


def report(name: str, expected: Expected, answer: Sequence[Row]) -> None:
    body = as_json(answer)
    parsing = seconds(lambda: parse_answer(body, JSON))
    first, again = parse_answer(body, JSON), parse_answer(body, JSON)
    checking = seconds(lambda: compare(expected, first).right)
    later = seconds(lambda: again == first)
    print(f"| {name} | {parsing:.2f} s | {checking / parsing:.2f}× | {later / parsing:.3f}× |")


def main() -> None:
    wanted, shuffle = rows("integer"), random.Random(0).sample
    tied = [row for start in range(0, ROWS, 8) for row in shuffle(wanted[start : start + 8], 8)]
    any_order = Expected.rows(VARIABLES, wanted)
    in_order = Expected(any_order.answer, [n // 8 for n in range(ROWS)])
    print("| Answer | Parsing | First check | An identical later round |\n|---|---|---|---|")
    report("in another order", any_order, shuffle(wanted, ROWS))
    report("ordered, with ties", in_order, tied)
    report("a number in another datatype in each row", any_order, shuffle(rows("int"), ROWS))


if __name__ == "__main__":
    main()
