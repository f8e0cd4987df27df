"""Speed bugs: a query takes far longer than an equivalent one, or than on the baseline store."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from pytest_provbench import paired_ratio
from pytest_provbench.benchmarks.explore.example import (
    Example,
    FailedRequest,
    NoAnswer,
    NotJudged,
    Steps,
    Target,
)
from pytest_provbench.benchmarks.explore.larger.medium_data import medium_examples
from pytest_provbench.benchmarks.explore.larger.rewrites import REWRITES, rewritten
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql.edits import edits
from pytest_provbench.benchmarks.explore.sparql.examples import QueryExample
from pytest_provbench.benchmarks.explore.sparql.oracle import Oracle
from pytest_provbench.benchmarks.explore.sparql.traits import names_of, query_traits
from pytest_provbench.support.units import format_seconds

BASELINE = "baseline"
"""In the place of a rewrite: the same text, on the baseline store."""
_FACTOR, _BASELINE_FACTOR = 10, 3
_SHORTEST = 0.01
"""A query that takes fewer seconds than this never counts as slow."""
_ROUNDS = 10
_COMPARISONS = 1_000
"""The error rate is shared among this many, as a search makes many."""


def speed_examples(size: int, baseline: Target | None, seed: object) -> Iterator[SpeedExample]:
    choose = RandomChoices.seeded(f"{seed} speed")
    for example in medium_examples(size, f"{seed} speed"):
        pairs = [SpeedExample(example, name, None) for name in choose.some([*REWRITES], (2,))]
        if baseline:  # A regression may show in only one way of writing the query.
            forms = [example, *(pair.other for pair in pairs if pair.other != example)]
            pairs = [SpeedExample(form, BASELINE, baseline) for form in forms]
        yield from (pair for pair in pairs if pair.is_settled)


@dataclass(frozen=True)
class SpeedExample(Example):
    written: QueryExample
    rewrite: str
    baseline: Target | None = field(compare=False)

    @cached_property
    def other(self) -> QueryExample:
        if self.rewrite == BASELINE:
            return self.written
        return replace(self.written, query=rewritten(self.written.query, self.rewrite))

    @property
    def is_settled(self) -> bool:
        """Under a LIMIT, one store or one plan may just be lucky."""
        differs = self.rewrite == BASELINE or self.other != self.written
        return (
            differs
            and "LIMIT" not in self.traits
            and self.written.is_settled
            and self.other.is_settled
        )

    @property
    def feature(self) -> str:
        return "speed"

    @cached_property
    def traits(self) -> frozenset[str]:
        return names_of(query_traits(self.written.query)) | {f"speed:{self.rewrite}"}

    @property
    def size(self) -> tuple[int, ...]:
        return self.written.size

    @property
    def has_rows(self) -> bool:
        return self.written.has_rows

    def variants(self) -> Iterator[SpeedExample]:
        """The data stays, since its size is what makes a plan slow."""
        for query in edits(self.written.query):
            yield replace(self, written=replace(self.written, query=query))

    def check(self, target: Target) -> FailedRequest | None:
        try:
            for store in filter(None, (target, self.baseline)):
                store.replace(self.written.data.quads)
        except NoAnswer:
            raise NotJudged from None
        return slowness(self.written.oracle, self.other.oracle, target, self.baseline)

    def steps(self, fault: FailedRequest) -> Steps:
        texts = [self.written.text, self.other.text]
        texts.remove(fault.query.text)
        return Steps(self.written.data.quads, related=texts)


def slowness(
    first: Oracle, second: Oracle, target: Target, baseline: Target | None
) -> FailedRequest | None:
    """The slower of the two, if it is far slower. With a baseline, `first` is asked there.

    Raises NotJudged unless every answer is right: the other tests are about wrong ones.
    """
    sides = [(first, baseline or target), (second, target)]

    def one_round() -> list[float]:
        return [oracle.seconds_on(store) for oracle, store in sides]

    factor, times = _BASELINE_FACTOR if baseline else _FACTOR, one_round()
    if not baseline and times[0] > times[1]:
        sides, times = sides[::-1], times[::-1]
    rounds: list[list[float]] = []
    while (
        times[1] > _SHORTEST and times[1] > math.sqrt(factor) * times[0] and len(rounds) < _ROUNDS
    ):
        rounds.append(one_round())  # The first, which may have met a cold store, does not count.
        times = [min(each) for each in zip(*rounds, strict=True)]
    if len(rounds) < _ROUNDS:
        return None
    quick, slow = zip(*rounds, strict=True)
    ratio, low, high = paired_ratio(quick, slow, _COMPARISONS)
    if ratio < factor or low < math.sqrt(factor):
        return None
    other = "on the baseline store" if baseline else "the related query"
    message = (
        f"It took {ratio:.0f} times as long as {other} (from {low:.1f} to "
        f"{high:.1f}, in {_ROUNDS} paired rounds): at best {format_seconds(times[1])} "
        f"against {format_seconds(times[0])}. Every answer was right."
    )
    return replace(sides[1][0].fault(NoAnswer("slow", message)), expected=None)
