"""Each suite's queries, in the words that failures and reports use, with their oracles' notes."""

import inspect
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from pytest_provbench.benchmarks.features.queries import written_queries
from pytest_provbench.benchmarks.features.shapes import shape_queries
from pytest_provbench.benchmarks.pc3 import questions as pc3
from pytest_provbench.benchmarks.spb import questions as spb
from pytest_provbench.benchmarks.spb.definitions import TABLE_7_QUERIES
from pytest_provbench.benchmarks.utpb import questions as utpb
from pytest_provbench.questions.question import words_of
from pytest_provbench.support.files import shipped
from pytest_provbench.support.grouping import group
from reference_pages._docstrings import details
from reference_pages._markdown import bullets, paragraphs

_INTRODUCTION = """\
# The suites' queries

A query's name is part of its test id, so `-k q09` selects it. The texts are in the folder `suites/`
of the repository and of the installed package.
"""


def _note(oracle: object) -> str:
    return (oracle and inspect.getdoc(oracle)) or ""


def _files(*folder: str) -> str:
    files: Iterable[Path] = sorted(shipped("suites", *folder).glob("*.rq"))
    return bullets((file.stem, words_of(file)) for file in files)


def _utpb_entry(question: utpb.UtpbQuestion) -> tuple[str, str]:
    skips = (f"{reason}, so it is skipped there." for reason in question.inexpressible.values())
    return question.name, " ".join([question.english, _note(question.oracle), *skips])


def _utpb() -> Iterator[str]:
    yield "## UTPB"
    yield "No answer repeats a row. [UTPB's page](../suites/utpb.md) defines the inferences."
    questions = [*utpb.QUESTIONS.values(), *utpb.PIPELINE_QUESTIONS.values()]
    for category, members in group(questions, lambda question: question.category).items():
        yield from (f"### {category}", bullets(map(_utpb_entry, members)))
    yield "### The paper's own forms"
    yield (
        "`test_further_query` asks these in OPMV and OPMO. The first two follow the paper's "
        "Figure 4, with `FROM` and `FROM NAMED` where `q01` and `q08` use `GRAPH` alone. The third "
        "has the size of the paper's Q9, which is 10 patterns in OPMV and 18 in OPMO."
    )
    yield bullets(map(_utpb_entry, utpb.FURTHER_QUESTIONS["opmo"].values()))


def _pc3() -> Iterator[str]:
    yield "## PC3"
    yield "The names of the challenge's core questions begin with `c`, and the optional with `o`."
    yield bullets((q.name, f"{q.english} {_note(q.oracle)}") for q in pc3.QUESTIONS.values())


def _spb() -> Iterator[str]:
    yield "## SPB"
    yield "The official queries that these are compared with are the 26 of January 2014."
    queries = spb.QUERIES.values()
    yield bullets((query.name, f"{query.english} {details(query.steps)}") for query in queries)
    yield "### Choke points"
    yield "\n".join(
        f"- {point.capitalize()}: "
        + ", ".join(f"`{query.name}`" for query in queries if point in query.choke_points)
        for point in sorted({point for query in queries for point in query.choke_points})
    )
    yield "### The mix of Table 7"
    names = (f"Q{number} is `{name}`" for number, name in enumerate(TABLE_7_QUERIES, 1))
    yield f"In the numbering of the report's Table 8, {', '.join(names)}."
    yield from ("### Short queries on the near misses", _files("spb", "constructs"))


def _features() -> Iterator[str]:
    counts = Counter(tag for query in (*shape_queries(), *written_queries()) for tag in query.tags)
    yield from ("## Features", "A query may count under several features.")
    rows = (f"| {tag} | {counts[tag]} |" for tag in sorted(counts, key=str.lower))
    yield "\n".join(["| Feature | Queries |", "|---|--:|", *rows])


def _crawls() -> Iterator[str]:
    yield "## Provenance-enabled queries"
    yield "`filtering` and `keeping` are the provenance queries, and the others are the workload."
    for crawl in ("btc", "wdc", "selective"):
        yield from (f"### The crawl `{crawl}`", _files("tripleprov", crawl))


def page() -> str:
    bsbm = ("## BSBM", _files("bsbm", "queries"))
    return paragraphs(_INTRODUCTION, *_utpb(), *_pc3(), *_spb(), *bsbm, *_features(), *_crawls())
