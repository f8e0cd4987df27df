"""Makes a failing example as small and as plain as it can be."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from pytest_provbench.benchmarks.explore.causes import Cause
from pytest_provbench.benchmarks.explore.example import (
    FUNCTION_ERROR,
    Example,
    FailedRequest,
    NotJudged,
    Target,
)

_MOST_REQUESTS = 1200
# A crash costs a restart, and a time-out the whole wait as well. Slowness takes many rounds.
_COST = {"crash": _MOST_REQUESTS // 8, "time-out": _MOST_REQUESTS, "slow": 40}
_MOST_EXCERPTS = 40


class Shrinker:
    """For one fault. It takes each edit that keeps the symptom, until no edit is left."""

    def __init__(self, target: Target, seconds: float, known: Sequence[Cause] = ()) -> None:
        self._target, self._known, self._deadline = target, known, time.monotonic() + seconds
        self._tried: set[int] = set()
        self.requests = 0

    def shrink(self, example: Example, fault: FailedRequest) -> tuple[Example, FailedRequest]:
        self.requests += _COST.get(fault.kind, 0)
        resume = 0
        while step := self._step(example, fault, resume):
            example, fault, resume = step
        return example, fault

    def isolate(self, example: Example, fault: FailedRequest) -> tuple[Example, FailedRequest]:
        """The first excerpt that fails alone, so that a bug has one owner wherever it shows."""
        settled = (excerpt for excerpt in example.excerpts() if excerpt.is_settled)
        for excerpt in islice(settled, _MOST_EXCERPTS):
            if self._is_spent or excerpt == example:
                break
            if (found := self._check(excerpt)) and found.kind == fault.kind:
                return self.shrink(excerpt, found)
        return example, fault

    def _step(
        self, example: Example, fault: FailedRequest, resume: int
    ) -> tuple[Example, FailedRequest, int] | None:
        # The edits before the last one that worked have just failed, so they come last.
        later = islice(enumerate(example.variants()), resume, None)
        earlier = islice(enumerate(example.variants()), resume)
        for place, variant in chain(later, earlier, self._value_variants(example)):
            if self._is_spent:
                break
            if hash(variant) in self._tried or variant.size >= example.size:
                continue
            self._tried.add(hash(variant))
            found = self._check(variant) if variant.is_settled else None
            if found and found.detail == FUNCTION_ERROR and fault.detail != FUNCTION_ERROR:
                continue  # Many stores fail on any bad argument, which would hide this bug.
            moved = variant.feature != example.feature  # Its error may well read differently.
            if found and (found.kind == fault.kind if moved else found.symptom == fault.symptom):
                return variant, found, place
        return None

    def _value_variants(self, example: Example) -> Iterator[tuple[int, Example]]:
        """None leads to a known bug that the example lacks, since that would hide its own."""
        others = [cause for cause in self._known if not cause.may_be_in(example)]
        for variant in example.value_variants():
            if not any(cause.may_be_in(variant) for cause in others):
                yield 0, variant

    def _check(self, example: Example) -> FailedRequest | None:
        try:
            found = example.check(self._target)
        except NotJudged:
            found = None
        self.requests += _COST.get(found.kind if found else "", example.cost)
        return found

    @property
    def _is_spent(self) -> bool:
        return self.requests >= _MOST_REQUESTS or time.monotonic() > self._deadline
