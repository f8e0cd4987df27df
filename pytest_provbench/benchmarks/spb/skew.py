"""Correlated entities and popular places, which sections 4.2 and 4.3 of the report ask for.

The report gives no model for these three settings, so they are our own. Each is a share from 0 to
1, and is off by default. Test ids name them, as in `20k-correlated0.8-places0.6`.

- With `correlated-entities`, entities form seeded groups of about 12, nearly all within one
  category. That share of a work's further tags comes from the group of its first `about`.
- With `popular-places`, three seeded places stand for cities, and the 5% of places nearest to them
  are popular. That share of works mentions one of those.
- With `reference-share`, the entities multiply until their quads are that share of the scale. There
  are never fewer than the usual 3,200 quads, and more than 1M are refused because the oracle keeps
  them in memory. It cannot be used with `referenceDatasetsPath`.
"""

import heapq
import math
from collections.abc import Sequence
from hashlib import shake_128
from random import Random
from struct import Struct

from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.spb.definitions import MOST_TAGS, Definitions
from pytest_provbench.benchmarks.spb.knowledge import FEWEST_ENTITIES, Knowledge

GROUP_SIZE = FEWEST_ENTITIES
"""More than a work has tags of one kind, so that a group never runs out."""
CITIES = 3
_NEAR_A_CITY = 0.05
_NUMBERS = Struct(f"<{4 * MOST_TAGS}I")


class Skew:
    """Replaces some of a work's evenly drawn tags. Their number and the first `about` stay."""

    def __init__(self, seed: int, definitions: Definitions, knowledge: Knowledge) -> None:
        self._seed = seed
        self._related_cut = definitions.correlated_entities * 2**32
        self._place_cut = definitions.popular_places * 2**32
        self.group_of = _groups(Random(f"spb groups {seed}"), knowledge)
        self.popular_places = _near_cities(Random(f"spb cities {seed}"), knowledge)

    def apply(self, number: int, revision: int, abouts: list[int], mentions: list[int]) -> None:
        noise = shake_128(b"spb skew %d %d %d" % (self._seed, number, revision))
        numbers = _NUMBERS.unpack(noise.digest(_NUMBERS.size))
        draws = zip(numbers[::2], numbers[1::2], strict=True)
        chance, choice = next(draws)
        if chance < self._place_cut:
            mentions[0] = self.popular_places[choice % len(self.popular_places)]
        group = self.group_of[abouts[0]]
        for tags in (abouts, mentions):
            for position in range(1, len(tags)):
                chance, choice = next(draws)
                if chance < self._related_cut:
                    unused = [entity for entity in group if entity not in tags]
                    tags[position] = unused[choice % len(unused)]


def _groups(random: Random, knowledge: Knowledge) -> dict[int, Sequence[int]]:
    """Each entity's group. They are cut from a list that is sorted by category."""
    entities = knowledge.entities
    order = random.sample(range(len(entities)), len(entities))
    order.sort(key=lambda entity: entities[entity].category)
    starts = range(0, len(order) - GROUP_SIZE + 1, GROUP_SIZE)
    groups = [order[start : start + GROUP_SIZE] for start in starts]
    groups[-1] += order[len(groups) * GROUP_SIZE :]
    return {entity: group for group in groups for entity in group}


def _near_cities(random: Random, knowledge: Knowledge) -> list[int]:
    """A few places stand for cities. These are the topics that lie nearest to each."""
    positions = {
        topic: (float(text_of(place.latitude)), float(text_of(place.longitude)))
        for topic, place in enumerate(knowledge.places, len(knowledge.entities))
    }
    each = math.ceil(len(positions) * _NEAR_A_CITY / CITIES)

    def around(city: tuple[float, float]) -> list[int]:
        return heapq.nsmallest(each, positions, lambda topic: math.dist(city, positions[topic]))

    cities = random.sample(list(positions.values()), min(CITIES, len(positions)))
    return sorted({topic for city in cities for topic in around(city)})
