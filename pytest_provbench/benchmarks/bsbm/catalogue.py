"""The model: product types, and products with their offers and reviews.

There is a product for each 350 statements, and there are at least 40. On average, a product has 20
offers and 10 reviews. Each follows from the seed and its own number, so any one can be made without
the others.

As in the original, a vendor has 2,000 offers and a producer 50 products, but there are at least 20
vendors and 4 producers, so that each country sells. One product in 50 has about 60 reviews, and one
person in 12 gives only 9 or 10, so that `q08` reaches its limit and `bi6` finds somebody. A
product's ancestor types are always written.
"""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import product as combinations
from random import Random
from typing import NamedTuple, TypeAlias

TODAY = date(2008, 6, 20)
STATEMENTS_PER_PRODUCT = 350
FEWEST_PRODUCTS = 40
"""With fewer, some queries would have nothing to find."""
FEATURES_PER_TYPE = 24
LANGUAGES = {
    "US": "en", "DE": "de", "GB": "en", "JP": "ja", "CN": "zh",
    "FR": "fr", "ES": "es", "RU": "ru", "KR": "ko", "AT": "de",
}  # fmt: skip
"""The countries, each with the language of its reviews."""
_COUNTRY_CYCLE = "US DE GB US JP US CN US FR US ES DE RU US GB JP KR US CN AT".split()  # noqa: SIM905
_GENEROUS_ONE_IN = 12

ProductType: TypeAlias = tuple[int, ...]
"""The branches that lead to it from the root."""
Feature: TypeAlias = tuple[int, ...]
"""Its type, and then its number within that."""


class Offer(NamedTuple):
    product: int
    number: int
    vendor: int
    cents: int
    valid_from: date
    valid_to: date
    delivery_days: int


class Review(NamedTuple):
    product: int
    number: int
    person: int
    day: date
    ratings: dict[int, int]


class Product(NamedTuple):
    number: int
    type: ProductType
    producer: int
    features: tuple[Feature, ...]
    numbers: dict[int, int]


def country_of(number: int) -> str:
    """Of a producer, a vendor or a person. A cycle gives even a few of them the usual shares."""
    return _COUNTRY_CYCLE[number % len(_COUNTRY_CYCLE)]


def ancestry(leaf: ProductType) -> list[ProductType]:
    """From the root down to the type itself."""
    return [leaf[:depth] for depth in range(len(leaf) + 1)]


@dataclass(frozen=True)
class Catalogue:
    """Products are numbered from 0. Updates add those from `products` on."""

    products: int
    seed: int

    @classmethod
    def of_scale(cls, statements: int, seed: int) -> "Catalogue":
        return cls(max(FEWEST_PRODUCTS, round(statements / STATEMENTS_PER_PRODUCT)), seed)

    @property
    def producers(self) -> int:
        return max(4, self.products // 50)

    @property
    def vendors(self) -> int:
        return max(len(_COUNTRY_CYCLE), self.products // 100)

    @property
    def people(self) -> int:
        return self.products // 2

    def random(self, *subject: object) -> Random:
        return Random(f"bsbm {self.seed} {subject}")

    @cached_property
    def leaves(self) -> list[ProductType]:
        digits = math.log10(self.products)
        depth, part = divmod(digits / 2 + 1.5, 1)
        branches = [2 * round(digits), *[8] * (int(depth) - 2), (2, 4, 8)[int(3 * part)]]
        return list(combinations(*map(range, branches)))

    @cached_property
    def _type_cycle(self) -> list[ProductType]:
        """The types of successive products. Some leaves occur five times as often as others."""
        random = self.random("types")
        cycle = [leaf for leaf in self.leaves for _ in range(_normal(random, 3, 1, 5))]
        random.shuffle(cycle)
        return cycle

    def products_of(self, product_type: ProductType, most: int) -> list[int]:
        """The first products of a type or of its subtypes."""
        cycle, depth = self._type_cycle, len(product_type)
        places = [place for place, leaf in enumerate(cycle) if leaf[:depth] == product_type]
        starts = range(0, self.products, len(cycle))[: most // len(places) + 1]
        return [n for start in starts for at in places if (n := start + at) < self.products][:most]

    def made_by(self, producer: int) -> range:
        return range(producer, self.products, self.producers)

    @lru_cache(maxsize=4096)  # noqa: B019
    def product(self, number: int) -> Product:
        random = self.random("product", number)
        leaf = self._type_cycle[number % len(self._type_cycle)]
        features = tuple(
            (*owner, feature)
            for owner in ancestry(leaf)
            for feature in range(FEATURES_PER_TYPE)
            if random.random() < 0.25
        )
        present = [n for n in range(1, 7) if n <= 3 or random.random() < 0.5]
        numbers = {n: 1 + int(2000 * random.random() ** 2) for n in present}
        return Product(number, leaf, number % self.producers, features, numbers)

    def offers(self, product: int) -> list[Offer]:
        random, vendors = self.random("offers", product), self.vendors
        return [
            Offer(
                product,
                number,
                random.randrange(vendors),
                random.randint(500, 1_000_000),
                TODAY - timedelta(random.randint(61, 180)),
                TODAY + timedelta(random.randint(-60, 120)),
                1 + int(21 * random.random() ** 2),
            )
            for number in range(_normal(random, 20, 2, 38))
        ]

    def reviews(self, product: int) -> list[Review]:
        random, reviews = self.random("reviews", product), []
        # One product in fifty is so popular that a page of twenty reviews cannot hold them all.
        count = _normal(random, 60, 50, 70) if product % 50 == 7 else _normal(random, 9, 0, 18)
        for number in range(count):
            person = random.randrange(self.people)
            lowest = 1 if person % _GENEROUS_ONE_IN else 9
            ratings = {n: random.randint(lowest, 10) for n in range(1, 5) if random.random() < 0.7}
            day = TODAY - timedelta(random.randint(1, 365))
            reviews.append(Review(product, number, person, day, ratings))
        return reviews


def _normal(random: Random, mean: int, least: int, most: int) -> int:
    return min(most, max(least, round(random.gauss(mean, (most - least) / 5))))
