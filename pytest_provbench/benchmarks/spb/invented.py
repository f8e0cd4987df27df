"""Seeded reference data, all made up.

The reference data has 120 teams, 24 competitions with a season each, 150 politicians with two more
pages each, 240 places, and three trees of disciplines. Classes that a domain or a range would give
are stated too, so a store needs for each query only the reasoning that the report names.

The four ontologies in `fixtures/spb/ontologies` have the IRIs and axioms of the BBC's. The property
chains and the asymmetry in `fixtures/spb/ldbc.ttl` are always loaded, where the official driver
loads them only for conformance.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product
from random import Random
from uuid import UUID

from pytest_provbench import literal
from pytest_provbench.answers.terms import RDF_TYPE, Term, Triple
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.vocabulary import term

TEAMS, COMPETITIONS, POLITICIANS, PLACES = 120, 24, 150, 240
GROWING_STATEMENTS = 3_200
"""About how many triples describe those. `growth` multiplies them all."""
LATITUDES, LONGITUDES = (50.45, 53.25), (-2.15, 0.25)
"""Where query 24 looks. Four places in five lie there."""

_STARTS = "Alder Brack Cinder Dun Elm Fallow Gorse Hazel Ivel Kestrel Lark Marl Nettle Oster"
_MORE_STARTS = "Pell Quill Rush Sedge Tarn Wren"
_ENDS = "bourne by combe croft dale fleet garth haven holt mere minster stead thorpe wick"
_CLUBS = ("Albion", "Athletic", "Rovers", "Town", "United", "Wanderers", "& District", "Racing")
_PRIZES = ("League", "Cup", "Shield", "Grand Prix")
_FIRST_NAMES = "Ada Bram Cerys Dara Émile Farah Gwil Hana Idris Jo Kofi Lena Mirek Noor Siân Zoë"
_LAST_NAMES = (
    "Ashgrove Birtlow Corrowmore Dunmarrow Ellerwick Fenhallow Garrowby Hathermere Inchgarth "
    "Jessamy Kelderby Lowenmoor O'Tarrant Pennithorne"
)
_SPORTS = ("Football", "Motor racing", "Athletics")
_LEVELS = (("outdoor", "indoor"), ("senior", "junior"), ("open", "invitational"), ("elite",))
_FIRST_PLACE_ID = 900_000_000  # Far above any real GeoNames id.


def _thing(random: Random) -> Term:
    return f"<{v.SITE}/things/{UUID(int=random.getrandbits(128), version=4)}#id>"


def _names(random: Random, names: Iterable[str], count: int) -> list[str]:
    """All different. Where there are too few, they come again with a number."""
    plain = list(names)
    rounds = range(2, math.ceil(count / len(plain)) + 1)
    return random.sample(plain + [f"{name} {n}" for n in rounds for name in plain], count)


def _towns(random: Random, count: int) -> list[str]:
    starts = f"{_STARTS} {_MORE_STARTS}".split()
    return _names(random, map("".join, product(starts, _ENDS.split())), count)


def _sport_iri(path: str) -> Term:
    return f"<{v.SITE}/things/disciplines/{path.lower().replace(', ', '/').replace(' ', '-')}#id>"


def disciplines() -> Iterator[Triple]:
    """Trees of three, four and five levels, so that only some paths have three steps."""
    for depth, sport in enumerate(_SPORTS, 2):
        names = [sport]
        for level in _LEVELS[:depth]:
            pairs = [(parent, f"{parent}, {word}") for parent in names for word in level]
            for parent, child in pairs:
                yield _sport_iri(parent), v.SUB_DISCIPLINE, _sport_iri(child)
                yield _sport_iri(child), term("sport:subDisciplineOf"), _sport_iri(parent)
                yield _sport_iri(child), RDF_TYPE, v.DISCIPLINE
                yield _sport_iri(child), v.LABEL, literal(child)
            names = [child for _, child in pairs]
        yield _sport_iri(sport), RDF_TYPE, v.DISCIPLINE
        yield _sport_iri(sport), v.LABEL, literal(sport)


def sport(seed: int, growth: float) -> Iterator[Triple]:
    random = Random(f"spb sport {seed}")
    competitions = round(COMPETITIONS * growth)
    towns = _towns(random, competitions + round(TEAMS * growth))
    seasons = []
    for town in towns[:competitions]:
        competition, season, prize = _thing(random), _thing(random), random.choice(_PRIZES)
        discipline = _sport_iri("Motor racing" if prize == "Grand Prix" else "Football")
        kind = "domestic-league" if prize == "League" else "domestic-cup"
        yield competition, RDF_TYPE, v.RECURRING_COMPETITION
        yield competition, v.CANONICAL_NAME, literal(f"{town} {prize}")
        yield competition, term("sport:discipline"), discipline
        yield competition, RDF_TYPE, v.THING
        if prize != "Shield":  # So that the two classes of competition differ.
            yield competition, RDF_TYPE, v.COMPETITION
            link = term("sport:competitionType")
            yield competition, link, f"<{v.SITE}/things/competition-types/{kind}>"
        yield season, RDF_TYPE, v.COMPETITION
        yield season, term("bbcevent:recurringEvent"), competition
        seasons.append((season, discipline))
    for town in towns[competitions:]:
        team, name = _thing(random), literal(f"{town} {random.choice(_CLUBS)}")
        season, discipline = random.choice(seasons)
        yield team, RDF_TYPE, v.TEAM
        yield team, RDF_TYPE, v.THING
        yield team, v.CANONICAL_NAME, name
        yield team, v.LABEL, name
        yield team, term("domain:shortName"), literal(town)
        yield team, term("sport:discipline"), discipline
        yield team, term("sport:competesIn"), season


def politicians(seed: int, growth: float) -> Iterator[Triple]:
    random = Random(f"spb politicians {seed}")
    names = map(" ".join, product(_FIRST_NAMES.split(), _LAST_NAMES.split()))
    for number, name in enumerate(_names(random, names, round(POLITICIANS * growth)), 1):
        person = _thing(random)
        yield person, RDF_TYPE, v.PERSON
        yield person, v.PREFERRED_LABEL, literal(name)
        if number % 2:
            yield person, v.SHORT_LABEL, literal(name.partition(" ")[2])
        for link, site in (("bbc:sameAs", "members"), ("rdfs:seeAlso", "biographies")):
            page = f"<http://{site}.example/{number}>"
            yield person, term(link), page
            yield page, RDF_TYPE, v.THING


def places(seed: int, growth: float) -> Iterator[Triple]:
    random = Random(f"spb places {seed}")
    for number, town in enumerate(_towns(random, round(PLACES * growth))):
        place = f"<http://sws.geonames.org/{_FIRST_PLACE_ID + number}/>"
        latitudes, longitudes = (LATITUDES, LONGITUDES) if number % 5 else ((50, 58.5), (-6, 1.7))
        yield place, RDF_TYPE, term("gn:Feature")
        yield place, v.LABEL, literal(town)
        # GeoNames writes coordinates as plain strings, which a query must cast.
        yield place, v.LATITUDE, literal(f"{random.uniform(*latitudes):.4f}")
        yield place, v.LONGITUDE, literal(f"{random.uniform(*longitudes):.4f}")
        yield place, v.LIES_IN, v.UNITED_KINGDOM
