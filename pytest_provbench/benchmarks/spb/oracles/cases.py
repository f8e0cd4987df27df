"""What the oracles share: making cases, drawing time windows, and answering under a LIMIT."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, islice
from random import Random
from typing import Any

from pytest_provbench import Answer, Case, Expected, Tolerance, Verdict, literal
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.terms import Row, Term
from pytest_provbench.benchmarks.spb.catalogue import Catalogue
from pytest_provbench.benchmarks.spb.vocabulary import work_number
from pytest_provbench.benchmarks.spb.works import CreativeWork

Steps = Iterator[Case]
Rows = Callable[[CreativeWork], Iterable[Row]]
_WINDOWS_TRIED = 16


def case(oracle: Callable[[], Expected], **parameters: Term) -> Case:
    """The dataset names it."""
    return Case("", oracle, parameters)


def most_first(variables: str, counts: Iterable[Sequence[Any]], limit: int | None) -> Expected:
    """Rows whose last cell is a count, by descending count."""
    rows = ((*row[:-1], literal(row[-1]), -row[-1]) for row in counts)
    return Expected.rows(variables, rows, order_by=lambda row: row[-1], limit=limit)


def in_order(
    variables: str,
    works: Iterable[CreativeWork],
    key: Callable[[CreativeWork], Any],
    rows: Rows,
    limit: int,
) -> Expected:
    """The rows of works that come sorted by `key`. It reads no further than the last tie."""
    kept: list[Any] = []
    for rank, (_, ties) in enumerate(groupby(works, key)):
        if len(kept) >= limit:
            break
        kept += ((*row, rank) for work in ties for row in rows(work))
    return Expected.rows(variables, kept, order_by=lambda row: row[-1], limit=limit)


def any_of(
    catalogue: Catalogue,
    variables: str,
    candidates: Callable[[], Iterable[int]],
    rows: Rows,
    limit: int,
    **parameters: Term,
) -> Case:
    """A LIMIT without order, where any rows will do and there may be millions.

    The oracle gives one valid answer. Other rows are checked against the works that they name.
    """

    def oracle() -> Expected:
        found = chain.from_iterable(map(rows, catalogue.works(candidates())))
        return Expected.rows(variables, islice(found, limit), limit=limit)

    def judge(expected: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
        named = works_named(catalogue, chain.from_iterable(actual.rows))
        valid = dict.fromkeys(chain(expected.answer.rows, *map(rows, named)))
        return compare(Expected.rows(variables, valid, limit=limit), actual, tolerance)

    return replace(case(oracle, **parameters), compare=judge)


def works_named(catalogue: Catalogue, terms: Iterable[Term | None]) -> Iterator[CreativeWork]:
    numbers = filter(None, map(work_number, dict.fromkeys(terms)))
    return catalogue.works(number for number in numbers if number in catalogue.numbers)


def window(catalogue: Catalogue, random: Random, length: int) -> tuple[CreativeWork, int, int]:
    """A work, and exclusive bounds around it.

    Where it can, the window starts at the very second of an earlier work, which must stay out.
    """
    order, modified = catalogue.columns.oldest_first, catalogue.columns.modified
    for _ in range(_WINDOWS_TRIED):
        position = random.randrange(1, len(order))
        start, moment = modified[order[position - 1]], modified[order[position]]
        if start < moment < start + length:
            break
    else:
        start = moment - random.randrange(1, length)
    return catalogue.generator.work(order[position]), start, start + length


def two_categories(catalogue: Catalogue, random: Random, first: Term) -> dict[str, Term]:
    others = sorted({entity.category for entity in catalogue.knowledge.entities} - {first})
    return {"category1": first, "category2": random.choice(others or [first])}
