"""Parsing SPARQL

The script measures the CPU time that our parser takes for a log of 10,000 queries, which repeats
the queries of the shipped suites. rdflib's parser reads each of those queries once, and the last
column compares the two parsers' mean times for a query.
"""

import itertools
import re
import time
from collections.abc import Callable

from harness import print_table
from rdflib.plugins.sparql.parser import parseQuery

from pytest_provbench.sparql.parser import parse_query
from pytest_provbench.sparql.query_text import fill_in
from pytest_provbench.support.files import read_text, shipped

QUERIES = 10_000


def seconds_each(parse: Callable[[str], object], texts: list[str]) -> float:
    parse(texts[0])
    start = time.process_time()
    for text in texts:
        parse(text)
    return (time.process_time() - start) / len(texts)


def main() -> None:
    templates = map(read_text, sorted(shipped("suites").rglob("*.rq")))
    texts = [fill_in(t, dict.fromkeys(re.findall(r"\$(\w+)", t), "<urn:a>")) for t in templates]
    ours = seconds_each(parse_query, list(itertools.islice(itertools.cycle(texts), QUERIES)))
    times = seconds_each(parseQuery, texts) / ours
    row = (f"{QUERIES:,} queries", f"{ours * QUERIES:.1f} s", f"{times:.0f}")
    print_table(("Parsing", "Time", "Times as fast as rdflib"), [row])


if __name__ == "__main__":
    main()
