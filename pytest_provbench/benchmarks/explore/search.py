"""Tries examples on a store until a budget is spent, and shrinks those that it gets wrong."""

import math
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pytest_provbench.benchmarks.explore.causes import Cause, listed_kind
from pytest_provbench.benchmarks.explore.example import Example, FailedRequest, NotJudged, Target
from pytest_provbench.benchmarks.explore.shrinking import Shrinker

_FEWEST_EXAMPLES = 12
_SHRINKING_SECONDS = 15
_FAILURES_BEFORE_AVOIDING = 3
"""How often a cause must show before the search skips the examples that may have it."""
_COST_OF_AVOIDING = 0.25
_MOST_WITHOUT_ROWS = 200
"""Examples for each one that was judged and had rows. Past that, there is little to test."""
_FREE_REQUESTS, _REQUESTS_PER_EXAMPLE = 100, 2
"""How many requests may go into shrinking faults whose cause was reported already."""


@dataclass(frozen=True)
class Budget:
    examples: float = math.inf
    seconds: float = math.inf


@dataclass(frozen=True)
class Counterexample:
    """An example that the store got wrong, shrunk as far as it would go."""

    example: Example
    fault: FailedRequest
    number: int
    """The least budget of examples that meets it."""
    cause: Cause
    """Its own, or a known one that explains it."""
    origin: Example | None = None
    """The shrunk example, where this is one call out of it."""


class Search:
    def __init__(
        self,
        target: Target,
        budget: Budget,
        known: Iterable[Cause] = (),
        reported: Iterable[Cause] = (),
    ) -> None:
        """A `known` cause is yielded when it is first met, and a `reported` one is not."""
        self.target, self.budget = target, budget
        self.checked = self.with_rows = self.wrong = self.avoided = self.not_judged = 0
        self._spent = self._requests_on_old_causes = 0.0
        self._reported = set(reported)
        self._causes = sorted({*known, *self._reported}, key=lambda c: (-len(c.traits), c.id))
        self._asked: Counter[Cause] = Counter()
        self._failed: Counter[Cause] = Counter()

    def run(self, examples: Iterable[Example]) -> Iterator[Counterexample]:
        """Each new finding. The search goes on, so that one bug does not hide the next."""
        deadline = time.monotonic() + self.budget.seconds
        for example in examples:
            suspects = [cause for cause in self._causes if cause.may_be_in(example)]
            if any(map(self._is_avoided, suspects)):
                self.avoided += 1
                self._spent += _COST_OF_AVOIDING
            elif finding := self._try(example, suspects):
                yield finding
            # A short time or a busy machine must not let a feature pass on an example or two.
            late = (
                time.monotonic() > deadline and self.checked + self.not_judged >= _FEWEST_EXAMPLES
            )
            over = late or self._spent >= self.budget.examples
            if over and self.with_rows:  # Until then, a store that returns nothing would pass.
                return
            if self.avoided + self.not_judged + self.checked > _MOST_WITHOUT_ROWS * (
                self.with_rows + 1
            ):
                return

    def _is_avoided(self, cause: Cause) -> bool:
        """Whether examples with its traits would mostly show it again, or cost a long wait."""
        failed = self._failed[cause]
        return cause.kind == "time-out" or (
            failed >= _FAILURES_BEFORE_AVOIDING and 2 * failed > self._asked[cause]
        )

    def _try(self, example: Example, suspects: list[Cause]) -> Counterexample | None:
        number, self._spent = int(self._spent) + 1, self._spent + example.cost
        try:
            fault = example.check(self.target)
        except NotJudged:
            self.not_judged += 1
            return None
        self.checked += 1
        self.with_rows += example.has_rows
        self._asked.update(suspects)
        if not fault:
            return None
        self.wrong += 1
        suspects = [cause for cause in suspects if cause.kind == listed_kind(fault)]
        # Only shrinking tells an old cause from a new one, so it gets a share of the requests.
        allowance = _FREE_REQUESTS + self.checked * _REQUESTS_PER_EXAMPLE
        is_affordable = self._requests_on_old_causes < allowance
        old = self._reported.intersection(suspects)
        if any(not is_affordable or example.traits <= cause.traits for cause in old):
            self._failed.update(suspects)
            return None
        seconds = _SHRINKING_SECONDS if self.budget.seconds < math.inf else math.inf
        shrinker = Shrinker(self.target, seconds, self._causes)
        shrunk, fault = shrinker.shrink(example, fault)
        smallest, fault = shrinker.isolate(shrunk, fault)
        cause = Cause.of(smallest, fault)
        cause = next((old for old in self._causes if old.explains(cause)), cause)
        self._failed[cause] += _FAILURES_BEFORE_AVOIDING if fault.kind == "crash" else 1
        if cause in self._reported:
            self._requests_on_old_causes += shrinker.requests
            return None
        self._reported.add(cause)
        if cause not in self._causes:
            self._causes.append(cause)
        return Counterexample(
            smallest, fault, number, cause, shrunk if smallest != shrunk else None
        )
