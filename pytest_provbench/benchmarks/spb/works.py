"""Creative works. Each is a function of the seed, its number and its revision.

A work has about 22 quads. It is the same at every scale, unless `reference-share` is set.

- 45% are a `BlogPost`, 35% a `NewsItem` and 20% a `Programme`. The type decides audience, coverage
  and formats.
- A work has 1 to 6 `about` tags and 1 to 6 `mentions`, by the two separate distributions of the
  report's Table 4. In 30% of works, the first `about` is among the popular 5% of entities. The
  first mention is a place.
- It was modified in 2013, and created up to a year before. Edited works are modified in 2014.
- Its words are drawn evenly from `fixtures/spb/words.txt`. The title starts with the name of the
  first `about`.
- It has 1 to 3 documents, which are numbered where the official generator uses UUIDs. In half of
  the works the first has a platform, and a quarter of second ones are part of the first.
- It has one thumbnail. Half of these have a type, and three in four an alternative text, which
  names the work's graph. The official generator puts a random one on the work, which makes the work
  a thumbnail.

Dates cover the whole year and day. In the official generator December never occurs, and windows use
a 12-hour clock.
"""

from bisect import bisect
from calendar import isleap
from collections.abc import Sequence
from datetime import date, timedelta
from hashlib import shake_128
from itertools import accumulate
from operator import itemgetter
from random import Random
from struct import Struct
from typing import NamedTuple

from pytest_provbench import literal
from pytest_provbench.answers.terms import XSD, Term
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.definitions import MOST_TAGS, Definitions
from pytest_provbench.benchmarks.spb.knowledge import Knowledge
from pytest_provbench.benchmarks.spb.skew import Skew
from pytest_provbench.support.files import read_text, shipped

MINUTE, HOUR, DAY = 60, 3600, 86400
KEYWORD = "policy"
"""What queries 15 to 18 look for in titles."""
_KEYWORD_EVERY = 500  # So that the smallest dataset has it too.


class WorkType(NamedTuple):
    iri: Term
    audience: Term
    live: Term
    formats: tuple[tuple[Term, ...], tuple[Term, ...]]
    """Two choices, equally likely."""


_BOTH = (v.TEXTUAL, v.INTERACTIVE)
KINDS = (
    WorkType(v.BLOG_POST, v.INTERNATIONAL, literal(False), ((v.TEXTUAL,), _BOTH)),
    WorkType(v.NEWS_ITEM, v.NATIONAL, literal(False), (_BOTH, _BOTH)),
    WorkType(v.PROGRAMME, v.INTERNATIONAL, literal(True), ((v.VIDEO,), (v.AUDIO,))),
)


class WorkStructure(NamedTuple):
    """The choices that works have in common: one of a few thousand, all equally likely."""

    kind: WorkType
    formats: tuple[Term, ...]
    documents: tuple[Term, ...]
    """The type of each."""
    has_platform: bool
    """The first document states its platform, which is its type."""
    has_part: bool
    """The second document is part of the first."""
    has_alt_text: bool
    thumbnail_type: Term | None


class CreativeWork(NamedTuple):
    """Texts are escaped for N-Triples. Times are seconds from the start of the dataset's year."""

    number: int
    shape: WorkStructure
    title: str
    short_title: str
    description: str
    category: Term
    abouts: list[int]
    mentions: list[int]
    modified: int
    created: int


def _shapes(kind: WorkType) -> list[WorkStructure]:
    types = (v.HIGH_WEB, v.MOBILE)
    documents = [(a, b, c)[:n] for a in types for b in types for c in types for n in (1, 2, 3)]
    return [
        WorkStructure(
            kind, formats, some, has_platform, has_part and len(some) > 1, has_text, thumbnail
        )
        for formats in kind.formats
        for some in documents
        for has_platform in (True, False)
        for has_part in (True, False, False, False)
        for has_text in (True, True, True, False)
        for thumbnail in (v.STANDARD, v.CLOSE_UP, None, None)
    ]


def _cuts(shares: Sequence[float]) -> list[int]:
    """Bisecting these with 32 random bits selects a share."""
    return [round(total / sum(shares) * 2**32) for total in accumulate(shares[:-1])]


_NUMBERS = Struct(f"<{9 + 2 * MOST_TAGS}I")
_WORDS = Struct("<45H")
_BYTES = _NUMBERS.size + _WORDS.size
_CLOCK = [f"T{minute // 60:02}:{minute % 60:02}:" for minute in range(DAY // MINUTE)]
_SECONDS = [f'{second:02}Z"^^<{XSD}dateTime>' for second in range(MINUTE)]
_DAYS_BEFORE = 366


class WorkGenerator:
    """Makes works. Revision 0 is the generated one; edits are dated in the year after it."""

    def __init__(self, seed: int, definitions: Definitions, knowledge: Knowledge) -> None:
        self.seed, self.definitions, self.topics = seed, definitions, knowledge.topics
        self.words = read_text(shipped("fixtures", "spb", "words.txt")).split()
        self.shapes = [_shapes(kind) for kind in KINDS]
        self.year_seconds = (365 + isleap(definitions.year)) * DAY
        entities = knowledge.entities
        order = Random(f"spb popularity {seed}").sample(range(len(entities)), len(entities))
        popular = round(len(entities) * definitions.popularity[0])
        popular = max(1, min(popular, len(entities) - MOST_TAGS))
        self.popular, self.regular = order[:popular], order[popular:]
        is_skewed = definitions.correlated_entities or definitions.popular_places
        self.skew = Skew(seed, definitions, knowledge) if is_skewed else None

        self._labels_and_categories = [
            (literal(entity.label)[1:-1], entity.category) for entity in entities
        ]
        self._places = range(len(entities), len(self.topics))
        self._word_table = self.words * (2**16 // len(self.words) + 1)
        self._kind_cuts = _cuts(definitions.kinds)
        self._popular_cut = _cuts(definitions.use_popular)
        self._about_cuts = _cuts(definitions.abouts)
        self._mention_cuts = _cuts(definitions.mentions)
        first = date(definitions.year, 1, 1) - timedelta(_DAYS_BEFORE)
        self._days = [f'"{first + timedelta(day)}' for day in range(3 * 366 + 1)]

    def work(self, number: int, revision: int = 0) -> CreativeWork:
        # One hash gives all its random numbers, several times faster than a seeded Random.
        random_bytes = shake_128(b"spb %d %d %d" % (self.seed, number, revision)).digest(_BYTES)
        draws = _NUMBERS.unpack_from(random_bytes)
        kind, shape, popular, abouts, mentions, length, moment, age, about = draws[:9]
        words = itemgetter(*_WORDS.unpack_from(random_bytes, _NUMBERS.size))(self._word_table)
        if number % _KEYWORD_EVERY == 1:
            words = (KEYWORD, *words[1:])

        entities = self.popular if popular < self._popular_cut[0] else self.regular
        about = entities[about % len(entities)]
        label, category = self._labels_and_categories[about]
        place = self._places[draws[9] % len(self._places)]
        shapes = self.shapes[bisect(self._kind_cuts, kind)]
        modified = (moment * self.year_seconds >> 32) + (self.year_seconds if revision else 0)
        work = CreativeWork(
            number,
            shapes[shape % len(shapes)],
            f"{label} {' '.join(words[:10])}.",
            " ".join(words[10:20]),
            " ".join(words[20 : 28 + length % 18]),
            category,
            self._tags(about, draws[10 : 10 + bisect(self._about_cuts, abouts)]),
            self._tags(place, draws[20 : 20 + bisect(self._mention_cuts, mentions)]),
            modified,
            modified - age % (365 * 24) * HOUR,
        )
        if self.skew:
            self.skew.apply(number, revision, work.abouts, work.mentions)
        return work

    def _tags(self, first: int, draws: Sequence[int]) -> list[int]:
        tags, regular = [first], self.regular
        for draw in draws:
            while (tag := regular[draw % len(regular)]) in tags:
                draw += 1
            tags.append(tag)
        return tags

    def time(self, seconds: int) -> Term:
        """The xsd:dateTime of a moment."""
        day = self._days[seconds // DAY + _DAYS_BEFORE]
        return f"{day}{_CLOCK[seconds % DAY // MINUTE]}{_SECONDS[seconds % MINUTE]}"

    def month_around(self, seconds: int) -> tuple[int, int]:
        """The start of the moment's month, and of the next."""
        new_year = date(self.definitions.year, 1, 1)
        first = (new_year + timedelta(seconds // DAY)).replace(day=1)
        following = (first + timedelta(31)).replace(day=1)
        return (first - new_year).days * DAY, (following - new_year).days * DAY
