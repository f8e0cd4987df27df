"""Q3 and Q4 of the mix behind the report's Table 7, which section 4.6 only outlines."""

import heapq
from collections.abc import Iterator
from random import Random

from pytest_provbench import Expected
from pytest_provbench.answers.terms import Row
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.catalogue import Catalogue
from pytest_provbench.benchmarks.spb.oracles.cases import Steps, case, in_order
from pytest_provbench.benchmarks.spb.statements import alt_text
from pytest_provbench.benchmarks.spb.works import CreativeWork, WorkStructure

_ROWS_OF_Q3, _ROWS_OF_Q4 = 5, 10
_TOPICS_TRIED = 8


def _is_in_a_branch(shape: WorkStructure) -> bool:
    """No work is in two branches of the union."""
    is_interactive_post = shape.kind.iri == v.BLOG_POST and v.INTERACTIVE in shape.formats
    return v.VIDEO in shape.formats or is_interactive_post or shape.kind.iri == v.NEWS_ITEM


def q3(catalogue: Catalogue, random: Random) -> Steps:
    """The latest works of three sorts about a topic, before a moment."""
    columns, time = catalogue.columns, catalogue.generator.time

    def newest_first(topic: int) -> list[int]:
        numbers = (
            n for n in columns.abouts.works_with(topic) if _is_in_a_branch(columns.shapes[n])
        )
        return sorted(numbers, key=columns.modified.__getitem__, reverse=True)

    for _ in range(_TOPICS_TRIED):  # For one with more works than the limit lets through.
        topic = catalogue.pick(random, lambda work: _is_in_a_branch(work.shape)).abouts[0]
        if len(numbers := newest_first(topic)) > _ROWS_OF_Q3 + 1:
            break
    # The bound is the very second of the newest work, which must stay out, unless it is alone.
    moments = [columns.modified[number] for number in numbers] or [0]
    before = max(moments[0], moments[-1] + 1)

    def rows(work: CreativeWork) -> Iterator[Row]:
        text = alt_text(work) if work.shape.has_alt_text else None
        yield v.work_iri(work.number), time(work.modified), text

    def oracle() -> Expected:
        works = catalogue.works(n for n in numbers if columns.modified[n] < before)
        return in_order("work modified altText", works, lambda w: w.modified, rows, _ROWS_OF_Q3)

    yield case(oracle, topic=catalogue.topics[topic], before=time(before))


def q4(catalogue: Catalogue, random: Random) -> Steps:
    """The most recently created works of a type and format."""
    columns, example = catalogue.columns, catalogue.pick(random).shape
    kind, wanted = example.kind, random.choice(example.formats)

    def rows(work: CreativeWork) -> Iterator[Row]:
        yield v.work_iri(work.number), f'"{work.title}"', catalogue.generator.time(work.created)

    def oracle() -> Expected:
        shapes = ((number, columns.shapes[number]) for number in reversed(columns.oldest_first))
        works: list[CreativeWork] = []
        latest: list[int] = []
        for work in catalogue.works(n for n, s in shapes if s.kind == kind and wanted in s.formats):
            if len(latest) == _ROWS_OF_Q4 and work.modified < latest[-1]:
                break  # No work is created after it was modified, so the rest are older.
            works.append(work)
            latest = heapq.nlargest(_ROWS_OF_Q4, [*latest, work.created])
        works.sort(key=lambda work: -work.created)
        return in_order("work title created", works, lambda w: w.created, rows, _ROWS_OF_Q4)

    yield case(oracle, type=kind.iri, format=wanted)
