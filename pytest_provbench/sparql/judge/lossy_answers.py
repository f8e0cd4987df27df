"""Answers in formats that lose something: the kinds of terms, or the order of rows."""

from collections import defaultdict, deque
from dataclasses import replace
from itertools import chain

from pytest_provbench.answers.answer import Answer, in_columns
from pytest_provbench.answers.compare import Verdict, row_key
from pytest_provbench.answers.csv_results import alike
from pytest_provbench.answers.terms import Row, is_iri
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.sparql.judge.cells import AsText, examples
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.solutions import OpenValue


def as_text(pool: Pool, answer: Answer) -> tuple[Pool, Answer]:
    """Both, reduced to what CSV can express."""
    answer, reduced = alike(answer, Answer(pool.variables, list(map(examples, pool.rows))))
    seen_as = [
        tuple(AsText(c) if isinstance(c, OpenValue) else t for c, t in zip(cells, row, strict=True))
        for cells, row in zip(pool.rows, reduced.rows, strict=True)
    ]
    return replace(pool, seen_as=seen_as), answer


def with_iris(verdict: Verdict, pool: Pool) -> Verdict:
    """Shows a text from CSV as an IRI if the solutions have that IRI."""
    pairs = zip(chain.from_iterable(pool.seen_as), chain.from_iterable(pool.rows), strict=True)
    terms = {text: term for text, term in pairs if text and isinstance(term, str) and is_iri(term)}
    missing, unexpected = (
        [tuple(text and terms.get(text, text) for text in row) for row in rows]
        for rows in (verdict.missing, verdict.unexpected)
    )
    return replace(verdict, missing=missing, unexpected=unexpected)


def in_some_order(pool: Pool, answer: Answer, tolerance: Tolerance) -> tuple[Pool, Answer]:
    """Where the order decides which rows are kept, the answer is put in that of the solutions."""
    if not pool.is_cut:
        return pool.unordered(), answer
    closed = [n for n in range(len(pool.variables)) if n not in pool.open_columns]

    def key(row: Row) -> Row:
        return row_key(tuple(row[column] for column in closed), tolerance)

    places: defaultdict[Row, deque[int]] = defaultdict(deque)
    window = range(len(pool.rows))[pool.select.offset :]
    for place in (*window, *reversed(range(window.start))):
        places[key(examples((pool.seen_as or pool.rows)[place]))].append(place)
    keys = map(key, in_columns(answer, pool.variables))
    found = [places[key].popleft() if places[key] else 0 for key in keys]
    order = sorted(range(len(found)), key=found.__getitem__)
    return pool, replace(answer, rows=[answer.rows[place] for place in order])
