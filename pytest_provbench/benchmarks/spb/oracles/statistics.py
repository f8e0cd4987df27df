"""The queries that count: 3 to 12, and the report's form of 8."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain
from operator import itemgetter
from random import Random
from typing import Any

from pytest_provbench import Expected, literal
from pytest_provbench.answers.terms import Term, text_of
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.catalogue import Catalogue, Tags
from pytest_provbench.benchmarks.spb.oracles.cases import (
    Steps,
    case,
    most_first,
    two_categories,
    window,
)
from pytest_provbench.benchmarks.spb.works import DAY, HOUR, MINUTE

_TOPIC_CLASSES = (v.RECURRING_COMPETITION, v.COMPETITION, v.TEAM, v.PERSON)
_TOPICS_OF_AN_HOUR = 5
_WORKS_TRIED = 400


def _per_topic(tags: Tags, numbers: Iterable[int]) -> Counter[int]:
    return Counter(chain.from_iterable(map(tags.__getitem__, numbers)))


def _topics_by_count(catalogue: Catalogue, counts: dict[int, int], limit: int | None) -> Expected:
    rows = ((catalogue.topics[topic], count) for topic, count in counts.items())
    return most_first("topic count", rows, limit)


def q03(catalogue: Catalogue, random: Random) -> Steps:
    """Modifications in each minute of one hour.

    This follows the official driver. The report retrieves the works of the hour.
    """
    columns, time = catalogue.columns, catalogue.generator.time
    _, start, end = window(catalogue, random, HOUR)

    def oracle() -> Expected:
        numbers = columns.modified_within(start + 1, end)
        counts = Counter(columns.modified[number] % HOUR // MINUTE for number in numbers)
        rows: Iterator[Any] = (
            (literal(minute), literal(count), minute) for minute, count in counts.items()
        )
        return Expected.rows("minute count", rows, order_by=lambda row: row[-1])

    yield case(oracle, after=time(start), before=time(end))


def q04(catalogue: Catalogue, random: Random) -> Steps:
    """Works of each type in one month.

    The month is the official driver's condition. Its query filters an unbound date, and so is
    always empty.
    """
    columns, time = catalogue.columns, catalogue.generator.time
    _, start, end = window(catalogue, random, 30 * DAY)

    def oracle() -> Expected:
        counts = Counter(
            columns.shapes[n].kind.iri for n in columns.modified_within(start + 1, end)
        )
        return most_first("type count", counts.items(), 10)

    yield case(oracle, after=time(start), before=time(end))


def q05(catalogue: Catalogue, random: Random) -> Steps:
    """Works about each topic of a class, in two categories.

    The conditions are the official driver's, since the report names none.
    """
    columns, types = catalogue.columns, catalogue.knowledge.types

    def classes(topics: Iterable[int]) -> list[str]:
        return [kind for kind in _TOPIC_CLASSES if any(kind in types[topic] for topic in topics)]

    work = catalogue.pick(random, lambda work: classes(work.abouts))
    kind = random.choice(classes(work.abouts) or _TOPIC_CLASSES)
    categories = two_categories(catalogue, random, work.category)

    def oracle() -> Expected:
        numbers = (n for n in catalogue.numbers if columns.categories[n] in categories.values())
        counts = _per_topic(columns.abouts, numbers)
        of_class = {topic: count for topic, count in counts.items() if kind in types[topic]}
        return _topics_by_count(catalogue, of_class, 1000)

    yield case(oracle, topicClass=kind, **categories)


def q06(catalogue: Catalogue, random: Random) -> Steps:
    """Tags of each topic class, for one coverage and audience.

    The conditions are the official driver's. Only classes of the BBC ontologies count, where its
    query returns every class that the reasoner derives.
    """
    columns, kind = catalogue.columns, catalogue.pick(random).shape.kind

    def oracle() -> Expected:
        kinds = ((number, columns.shapes[number].kind) for number in catalogue.numbers)
        numbers = (n for n, k in kinds if (k.live, k.audience) == (kind.live, kind.audience))
        counts: Counter[str] = Counter()
        for topic, count in _per_topic(columns.abouts, numbers).items():
            counts.update(dict.fromkeys(catalogue.knowledge.types[topic], count))
        rows = ((topic_class, kind.live, kind.audience, n) for topic_class, n in counts.items())
        return most_first("topicClass live audience count", rows, 10)

    yield case(oracle, wantedLive=kind.live, wantedAudience=kind.audience)


def q07(catalogue: Catalogue, random: Random) -> Steps:
    """The topics most mentioned by works with more than two documents.

    The condition is the official driver's. The subquery is joined on the work, which the official
    one is not.
    """
    columns = catalogue.columns

    def oracle() -> Expected:
        numbers = (n for n in catalogue.numbers if len(columns.shapes[n].documents) > 2)
        return _topics_by_count(catalogue, _per_topic(columns.mentions, numbers), 10)

    yield case(oracle)


def q08(catalogue: Catalogue, random: Random) -> Steps:
    """Works about each topic, for one type in three days.

    This follows the official driver. The report's query 8 is `hour-topics`.
    """
    columns, time = catalogue.columns, catalogue.generator.time
    work, start, end = window(catalogue, random, 3 * DAY)
    kind = work.shape.kind

    def oracle() -> Expected:
        within = columns.modified_within(start + 1, end)
        numbers = (number for number in within if columns.shapes[number].kind == kind)
        return _topics_by_count(catalogue, _per_topic(columns.abouts, numbers), None)

    yield case(oracle, type=kind.iri, audience=kind.audience, after=time(start), before=time(end))


def hour_topics(catalogue: Catalogue, random: Random) -> Steps:
    """The most popular topics of one hour.

    This is query 8 as the report describes it, with five for its N and ties broken by IRI.
    """
    columns, time = catalogue.columns, catalogue.generator.time

    def ranking(start: int, end: int) -> list[tuple[Term, int]]:
        """One more than the limit, to show whether it cuts anything off."""
        counts = _per_topic(columns.abouts, columns.modified_within(start, end))
        rows = ((catalogue.topics[topic], count) for topic, count in counts.items())
        return heapq.nsmallest(_TOPICS_OF_AN_HOUR + 1, rows, lambda r: (-r[1], text_of(r[0])))

    # In a small dataset most hours have one work or none, and no hour tests everything. So each
    # draw seeks an hour that tests one bound, or the order, and then one that tests the limit.
    aim = random.choice(("start", "end", "order"))

    def suitability(start: int) -> tuple[bool, ...]:
        found = ranking(start + 1, start + HOUR)
        if aim == "order":
            meets_aim = len({count for _, count in found}) > 1
        else:
            with_bounds = ranking(start, start + HOUR + 1)
            meets_aim = found[:_TOPICS_OF_AN_HOUR] != with_bounds[:_TOPICS_OF_AN_HOUR]
        return bool(found), meets_aim, len(found) > _TOPICS_OF_AN_HOUR

    # Hours with a work on that bound, and hours that hold the work, which are never empty.
    offsets = (HOUR if aim == "end" else 0, 1)
    numbers = random.sample(catalogue.numbers, min(_WORKS_TRIED, len(catalogue.numbers)))
    starts = [columns.modified[number] - offset for number in numbers for offset in offsets]
    perfect = next((start for start in starts if all(suitability(start))), None)
    start = max(starts, key=suitability) if perfect is None else perfect

    def oracle() -> Expected:
        top = ranking(start + 1, start + HOUR)[:_TOPICS_OF_AN_HOUR]
        rows: Iterator[Any] = ((topic, literal(n), rank) for rank, (topic, n) in enumerate(top))
        return Expected.rows("topic count", rows, order_by=itemgetter(2), limit=_TOPICS_OF_AN_HOUR)

    yield case(oracle, after=time(start), before=time(start + HOUR))


def _most_mentions(catalogue: Catalogue) -> int:
    return max(len(catalogue.columns.mentions[number]) for number in catalogue.numbers)


def q09(catalogue: Catalogue, random: Random) -> Steps:
    """The most mentions in any work."""
    yield case(lambda: Expected.rows("most", [(literal(_most_mentions(catalogue)),)]))


def q10(catalogue: Catalogue, random: Random) -> Steps:
    """The newest works that have the most mentions.

    There is a row for each work, where the official query has one for each mention.
    """

    def oracle() -> Expected:
        most, mentions = _most_mentions(catalogue), catalogue.columns.mentions
        works = catalogue.works(n for n in catalogue.numbers if len(mentions[n]) == most)
        rows: Iterator[Any] = (
            (v.work_iri(w.number), literal(most), catalogue.generator.time(w.created), -w.created)
            for w in works
        )
        return Expected.rows("work count created", rows, order_by=lambda row: row[-1], limit=10)

    yield case(oracle)


def q11(catalogue: Catalogue, random: Random) -> Steps:
    """The works most like a given one. Query 12 has the same answer.

    Each work but the given one gets its own score, where the official query gives one score for
    all.
    """
    columns = catalogue.columns

    def candidates(topics: Iterable[int]) -> set[int]:
        both = (columns.abouts, columns.mentions)
        return {number for topic in topics for tags in both for number in tags.works_with(topic)}

    given = catalogue.pick(random, lambda work: len(candidates(work.abouts)) > 1)
    abouts, mentions = set(given.abouts), set(given.mentions)

    def scored() -> Iterator[tuple[int, int, int]]:
        for number in candidates(abouts | mentions) - {given.number}:
            halves = 4 * len(abouts.intersection(columns.abouts[number]))
            halves += 2 * len(abouts.intersection(columns.mentions[number]))
            halves += len(mentions.intersection(columns.mentions[number]))
            yield halves, columns.modified[number], number

    def oracle() -> Expected:
        scores = list(scored())
        least = min(heapq.nlargest(10, scores), default=(0, 0, 0))[:2]
        rows: list[Any] = [
            (
                v.work_iri(n),
                catalogue.generator.time(time),
                literal(Decimal(halves) / 2),
                -halves,
                -time,
            )
            for halves, time, n in scores
            if (halves, time) >= least
        ]
        return Expected.rows("work modified score", rows, order_by=lambda row: row[3:], limit=10)

    yield case(oracle, given=v.work_iri(given.number))
