"""The queries that narrow down step by step: 24, 25 and the faceted search.

A step follows a seeded choice among the right rows of the step before, so that every store is
asked the same.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from pytest_provbench import Case, Expected, literal
from pytest_provbench.answers.terms import Row, Term, text_of
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.catalogue import Catalogue
from pytest_provbench.benchmarks.spb.invented import LATITUDES, LONGITUDES
from pytest_provbench.benchmarks.spb.oracles.cases import Steps, any_of, case, in_order
from pytest_provbench.benchmarks.spb.works import DAY, HOUR, MINUTE, CreativeWork

_FOLLOW_UPS = 5
_PAGE = 10


def _position(catalogue: Catalogue, topic: int) -> tuple[float, float]:
    place = catalogue.knowledge.places[topic - len(catalogue.knowledge.entities)]
    return float(text_of(place.latitude)), float(text_of(place.longitude))


def q24(catalogue: Catalogue, random: Random) -> Steps:
    """Works that mention a place in a square, which moves to a result and shrinks."""

    def is_central(work: CreativeWork) -> bool:
        north, east = _position(catalogue, work.mentions[0])
        return LATITUDES[0] <= north <= LATITUDES[1] and LONGITUDES[0] <= east <= LONGITUDES[1]

    centre, reach = catalogue.pick(random, is_central).mentions[0], random.uniform(0.20, 0.25)
    for _ in range(1 + _FOLLOW_UPS):
        step, numbers = _square(catalogue, _position(catalogue, centre), reach)
        yield step
        centre = catalogue.columns.mentions[random.choice(numbers)][0]
        if (reach := reach - random.uniform(0.01, 0.08)) < 0.01:
            return


def _square(
    catalogue: Catalogue, centre: tuple[float, float], reach: float
) -> tuple[Case, list[int]]:
    # The sixth decimal keeps the edges off every place, however a store rounds.
    south, north, west, east = (
        float(f"{middle + side:.4f}05") for middle in centre for side in (-reach, reach)
    )
    inside = {}
    for topic, place in enumerate(catalogue.knowledge.places, len(catalogue.knowledge.entities)):
        latitude, longitude = _position(catalogue, topic)
        if south <= latitude <= north and west <= longitude <= east:
            inside[topic] = place

    def rows(work: CreativeWork) -> Iterator[Row]:
        places = (inside[topic] for topic in work.mentions if topic in inside)
        return ((v.work_iri(work.number), *place) for place in places)

    mentions = catalogue.columns.mentions
    numbers = [number for number in catalogue.numbers if mentions[number][0] in inside]
    edges = {"south": south, "north": north, "west": west, "east": east}
    parameters = {name: literal(edge) for name, edge in edges.items()}
    variables = "work place latitude longitude"
    return any_of(catalogue, variables, lambda: numbers, rows, 1000, **parameters), numbers


def q25(catalogue: Catalogue, random: Random) -> Steps:
    """Works of a type in the year, then in the month, day, hour and minute of a result.

    It starts with the year, as in the report. The official driver starts with a month.
    """
    generator, columns = catalogue.generator, catalogue.columns
    kind = catalogue.pick(random).shape.kind

    def within(start: int, end: int) -> tuple[Case, list[int]]:
        def rows(work: CreativeWork) -> Iterator[Row]:
            if work.shape.kind == kind and start <= work.modified < end:
                yield v.work_iri(work.number), generator.time(work.modified)

        numbers = [n for n in columns.modified_within(start, end) if columns.shapes[n].kind == kind]
        parameters = {"type": kind.iri, "from": generator.time(start), "until": generator.time(end)}
        step = any_of(catalogue, "work modified", lambda: numbers, rows, 1000, **parameters)
        return step, numbers

    step, numbers = within(0, generator.year_seconds)
    yield step
    for length in (None, DAY, HOUR, MINUTE):
        moment = columns.modified[random.choice(numbers)]
        if length:
            start = moment - moment % length
            step, numbers = within(start, start + length)
        else:
            step, numbers = within(*generator.month_around(moment))
        yield step


class _Selection(NamedTuple):
    parameters: dict[str, Term]
    numbers: Sequence[int]
    """The selected works, oldest first."""


def _selections(catalogue: Catalogue, random: Random) -> Iterator[_Selection]:
    """A reader picks a category and a month, then a type of work, then a topic's class."""
    generator, columns, types = catalogue.generator, catalogue.columns, catalogue.knowledge.types
    work = catalogue.pick(random)
    start, end = generator.month_around(work.modified)
    parameters = {
        "category": work.category,
        "from": generator.time(start),
        "until": generator.time(end),
        "type": v.CREATIVE_WORK,
        "topicClass": v.THING,
    }
    within = columns.modified_within(start, end)
    numbers = [n for n in within if columns.categories[n] == work.category]
    yield _Selection(parameters, numbers)

    parameters = parameters | {"type": work.shape.kind.iri}
    numbers = [n for n in numbers if columns.shapes[n].kind == work.shape.kind]
    yield _Selection(parameters, numbers)

    # The classes of the first `about` go with the category, and so would narrow nothing.
    classes = {kind for topic in work.abouts[1:] for kind in types[topic]}
    if choices := sorted(classes.difference(types[work.abouts[0]])):
        chosen = random.choice(choices)
        numbers = [n for n in numbers if any(chosen in types[t] for t in columns.abouts[n])]
        yield _Selection(parameters | {"topicClass": chosen}, numbers)


def facet_counts(catalogue: Catalogue, random: Random) -> Steps:
    """How many selected works have each value of each facet.

    The reader selects a category and a month, then a type of work, then a class of topic.
    """
    columns, types = catalogue.columns, catalogue.knowledge.types

    def facets(number: int) -> set[tuple[str, Term]]:
        shape = columns.shapes[number]
        return {
            ("type", shape.kind.iri),
            ("audience", shape.kind.audience),
            *(("format", one) for one in shape.formats),
            *(("document", one) for one in shape.documents),
            *(("topic", one) for topic in columns.abouts[number] for one in types[topic]),
        }

    def step(selection: _Selection) -> Case:
        def oracle() -> Expected:
            counts = Counter(facet for number in selection.numbers for facet in facets(number))
            rows: Iterator[Any] = (
                (literal(f), value, literal(n), f, -n) for (f, value), n in counts.items()
            )
            return Expected.rows("facet value count", rows, order_by=lambda row: row[3:])

        return case(oracle, **selection.parameters)

    yield from map(step, _selections(catalogue, random))


def facet_page(catalogue: Catalogue, random: Random) -> Steps:
    """The newest of the selected works."""

    def rows(work: CreativeWork) -> Iterator[Row]:
        yield v.work_iri(work.number), f'"{work.title}"', catalogue.generator.time(work.modified)

    def step(selection: _Selection) -> Case:
        def oracle() -> Expected:
            works = catalogue.works(reversed(selection.numbers))
            return in_order("work title modified", works, lambda w: w.modified, rows, _PAGE)

        return case(oracle, **selection.parameters)

    yield from map(step, _selections(catalogue, random))
