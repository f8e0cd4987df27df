"""Generates items that link to each other, with the skew of real data.

A few items get most of the links. The values are chosen so that a sloppy engine gives another
answer: they repeat, lie on the bounds that the queries compare with, and include language tags,
time offsets, fractions of seconds, numbers past 53 bits, long texts and blank nodes. The smallest
dataset has about 2,000 statements.
"""

import random
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

from pytest_provbench import iri, literal
from pytest_provbench.answers.terms import RDF_TYPE, XSD, Quad, Term, blank

NAMESPACE = "https://example.org/features/"
GRAPHS = 4
STATEMENTS_PER_ITEM = 9.2
FEWEST_ITEMS = 200
KEYS_EVERY, MOST_KEYS = 41, 1000
_RARE_EVERY, _SMALL_EVERY = 28, 30
_SHORTEST_CHAIN = 130
_MIDDLE = 20
_MOMENT = datetime(2020, 1, 1, tzinfo=UTC)
_OFFSETS = [timezone(timedelta(minutes=m)) for m in (0, 0, 0, 60, 330, -480, 840, -660)]
_LARGE_NUMBERS = (2**31, 2**32 + _MIDDLE, -(2**31) - 1, 2**53 + 1, 2**53)
_WORDS = (
    "river", "stone", "River", "driver", "north", "field", "café", "Zürich", "rivet", "a.b",
    "STONE", "mill", "東京", "a+b", "x/y", "naïve", "42", "𝄞clef", 'say "so"', "back\\slash",
    "two\nlines", "tab\tbed", "<&>", "50%",
)  # fmt: skip
_LANGUAGES = ("en", "de", "en-GB", "fr", "enm")
# Only the export of all statements holds these, so a store that changes one fails few tests.
_UNUSUAL_TERMS = (
    literal("0123456789" * 7000),
    literal("cafe\u0301"),
    literal(" carriage\r\nreturn "),
    literal("12.50", NAMESPACE + "euro"),
    literal("2020-02-29", XSD + "date"),
    literal("1969-12-31T23:59:59", XSD + "dateTime"),
    literal(Decimal("0.1234567891")),
    literal(1.5e-30),
    iri(NAMESPACE + "a%20b?c=d&e#f"),
    iri(NAMESPACE + "Zürich"),
)


def term(name: str) -> Term:
    return iri(NAMESPACE + name)


def item(number: int) -> Term:
    return term(f"item{number}")


def graph(number: int) -> Term:
    return term(f"graph{number % GRAPHS}")


class Generator:
    def __init__(self, scale: int, seed: int) -> None:
        self.items = max(FEWEST_ITEMS, round(scale / STATEMENTS_PER_ITEM))
        self.seed = seed
        self._chain = max(_SHORTEST_CHAIN, self.items // 8)

    def parameters(self) -> dict[str, Term]:
        """What each `$name` of the queries stands for in this data."""
        predicates = (
            "link", "owner", "small", "parent", "previous", "integer", "decimal", "double",
            "date", "text", "tagged", "mixed", "part",
        )  # fmt: skip
        keys = range(0, self.items, KEYS_EVERY)[:MOST_KEYS]
        return {name: term(name) for name in predicates} | {
            "sibling": term("owner"),
            "starKey": RDF_TYPE,
            "starValue": term("Rare"),
            "chainKey": RDF_TYPE,
            "chainValue": term("Rare"),
            "category": RDF_TYPE,
            "common": term("Kind0"),
            "hub": item(0),
            "root": item(0),
            "last": item(self._chain),
            "keys": " ".join(map(item, [*keys, 0])),
            "middle": literal(_MIDDLE),
            "high": literal(2**31),
            "moment": _date_time(_MOMENT, _OFFSETS[4]),
            "word": literal("river"),
        }

    def quads(self) -> Iterator[Quad]:
        """Most statements of an item share a graph. Some lie in the next, in both, or in none."""
        draw = random.Random(f"features {self.seed}")
        for number in range(self.items):
            for triple in dict.fromkeys(self._triples(number, draw)):
                home, place = number // 3, draw.random()
                if place < 0.9:
                    yield (*triple, graph(home))
                if place > 0.85:
                    yield (*triple, graph(home + 1) if place < 0.97 else None)

    def _triples(self, number: int, draw: random.Random) -> Iterator[tuple[Term, Term, Term]]:
        subject = item(number)
        yield subject, RDF_TYPE, term(f"Kind{_skewed(draw, 12)}")
        if number % _RARE_EVERY == 1:
            yield subject, RDF_TYPE, term("Rare")
        for name, value in (*self._links(number, draw), *_values(number, draw)):
            yield subject, term(name), value
        if number % 7 == 0:
            for part in (blank(f"part{number}x{n}") for n in range(1 + number % 2)):
                yield subject, term("part"), part
                yield part, term("integer"), literal(_skewed(draw, 5))
                if number % 5 == 0:
                    yield subject, term("mixed"), part

    def _links(self, number: int, draw: random.Random) -> Iterator[tuple[str, Term]]:
        links = [_skewed(draw, self.items) for _ in range(draw.choice((1, 1, 1, 1, 2, 3)))]
        # Neighbours give cycles and diamonds, and a few items link to themselves.
        if number % 8 < 2:
            links.append(number ^ 1 if number % 50 else number)
        if number % 9 != 3:
            yield from (("link", item(link)) for link in links)
        if number % 10 != 9:
            owner = _skewed(draw, self.items // 4) if number % 3 else number // 6 * 4 + 1
            yield "owner", item(links[0] if links and number % 8 == 0 else owner)
        if number % _SMALL_EVERY == 0:
            yield "small", item(draw.randrange(self.items) if number % 4 else number + 3)
        if number and number % 2 == 0:
            yield "parent", item(draw.randrange(number // 8 + 1) * 2 if number > 8 else 0)
        if 0 < number <= self._chain:
            yield "previous", item(number - 1)


def _values(number: int, draw: random.Random) -> Iterator[tuple[str, Term]]:
    if number == 2:
        yield from (("unusual", value) for value in _UNUSUAL_TERMS)
    if number % 37 == 5:
        yield "integer", literal(_LARGE_NUMBERS[number // 37 % len(_LARGE_NUMBERS)])
    elif number % 16 == 2:
        yield "integer", literal(_MIDDLE + number // 16 % 3 - 1)
    elif number % 8 != 7:
        yield "integer", literal(_skewed(draw, 2000) - 6)
    if draw.random() < 0.6:
        yield "decimal", literal(Decimal(draw.randrange(-200, 800)) / draw.choice((2, 4, 100)))
    if draw.random() < 0.3:
        yield "double", literal(draw.randrange(-400, 4000) / 8)
    if draw.random() < 0.8:
        yield "date", _date(draw)
    yield "text", literal(_text(number, draw))
    word = draw.choice(_WORDS[:8])
    for language in draw.sample(_LANGUAGES, draw.choice((0, 0, 1, 2))):
        yield "tagged", literal(word, language=language)
    if number % 11 == 0:
        yield "tagged", literal(word)
    if number % 3 == 0:
        small = number // 21 % 12
        kinds = (
            item(small), literal(small), literal(str(small)), literal(small + Decimal("0.5")),
            literal(small % 2 == 0), literal(word, language="en"), literal(item(small)[1:-1]),
        )  # fmt: skip
        yield "mixed", kinds[number // 3 % len(kinds)]


def _text(number: int, draw: random.Random) -> str:
    if number % 97 == 3:
        return ""
    length = 1500 if number % 1000 == 100 else 60 if number % 50 == 10 else 1 + _skewed(draw, 5)
    return " ".join(_WORDS[_skewed(draw, len(_WORDS))] for _ in range(length))


def _date(draw: random.Random) -> Term:
    """Many are so near `_MOMENT` that their offset or their fraction decides a comparison."""
    seconds = draw.choice((0, 0, 50_000, 300_000_000, 300_000_000))
    distance = timedelta(
        seconds=draw.randint(-seconds, seconds), milliseconds=draw.choice((0, 0, 0, 125, -500))
    )
    return _date_time(_MOMENT + distance, draw.choice(_OFFSETS))


def _date_time(instant: datetime, offset: timezone) -> Term:
    """In the canonical spelling, which a store that keeps only the value gives back."""
    local = instant.astimezone(offset)
    fraction = f".{local.microsecond:06}".rstrip("0").rstrip(".")
    zone = local.isoformat()[-6:].replace("+00:00", "Z")
    return literal(f"{local:%Y-%m-%dT%H:%M:%S}{fraction}{zone}", XSD + "dateTime")


def _skewed(draw: random.Random, count: int) -> int:
    """A number below `count`. The lowest tenth is drawn about half of the time."""
    uniform = draw.random()
    return int(count * uniform * uniform * uniform)
