"""Notices a store that answers a repeated query from a cache, and finds a way round it.

A probe is quick to compile and slow to run, so a cache of plans does not look like one of results.
It reads no data, and is new each time, so that no earlier run has left its answer in the cache.
"""

import random
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from pytest_provbench.answers.query import Query
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.stores.contract import StoreError
from pytest_provbench.stores.store_under_test import StoreUnderTest

# A probe counts among the fourth power of this many rows. It grows until it takes long enough.
_PROBE_SIZES = (4, 8, 12, 18, 27)
_PROBE_SECONDS = 0.02
_PROBES = 3
_LOOK_UP_SHARE = 0.25
# A query's own repeats are look-ups if its first executions take this many times as long.
FIRST_OVER_REPEAT = 10


def _new_number() -> int:
    return random.SystemRandom().randrange(1, 2**31)


def _with_comment(text: str) -> str:
    return f"{text}\n# {_new_number()}"


def _with_filter(text: str) -> str:
    return QueryClauses(text).filtered(f"{_new_number()} > 0")


_REWORDINGS: dict[Callable[[str], str], str] = {
    _with_comment: "a comment",
    _with_filter: "a filter that is always true",
}


@dataclass
class ResultCache:
    reword: Callable[[str], str] | None = _with_filter
    """Gives a text with the same answer that the cache does not know. None if none does."""
    _first_seconds: dict[tuple[str, str, bool], float] = field(default_factory=dict)
    """By the digest of the data, and the query."""

    def note(self, data: str, queries: Sequence[Query], seconds: Sequence[float]) -> None:
        for query, taken in zip(queries, seconds, strict=True):
            self._first_seconds.setdefault((data, query.text, query.union), taken)

    def first_seconds(self, data: str, query: Query) -> float:
        return self._first_seconds[data, query.text, query.union]

    @property
    def disclosure(self) -> str:
        how = "a warm time is a single first execution"
        if self.reword:
            how = f"times are of first executions, each made new by {_REWORDINGS[self.reword]}"
        return (
            f"it has a result cache, so {how}. To time repeated queries, turn the cache off, or "
            "empty it with the key before-query= or the method before_query()"
        )


def find_result_cache(store: StoreUnderTest) -> ResultCache | None:
    """None also for a store that cannot run the probe."""
    try:
        probe = _Probe(store)
        if not probe.is_looked_up(str):
            return None
        useful = (reword for reword in _REWORDINGS if not probe.is_looked_up(reword))
        return ResultCache(next(useful, None))
    except StoreError:
        return None


def probe_query(store: StoreUnderTest, query: Query, seconds: float) -> tuple[float | None, bool]:
    """The time of a quick query's first execution, and whether its repeats are look-ups.

    This finds a cache that admits only some queries. `seconds` is the time of a repeat.
    """
    if store.language != "sparql" or seconds > _PROBE_SECONDS:
        return None, False
    firsts: list[float] = []
    with suppress(StoreError):
        while len(firsts) < _PROBES:
            new = replace(query, text=_with_filter(query.text))
            firsts.append(store.query(new)[1])
            if firsts[-1] < max(_PROBE_SECONDS, FIRST_OVER_REPEAT * seconds):
                return min(firsts), False
            if FIRST_OVER_REPEAT * min(store.run([new, new])[1]) > firsts[-1]:
                return min(firsts), False  # The filter is what makes it slow.
        return min(firsts), True
    return None, False


class _Probe:
    def __init__(self, store: StoreUnderTest) -> None:
        self._store = store
        self._round_trip = min(store.run([Query(self._text(1))] * 3)[1])
        for size in _PROBE_SIZES:
            self._size = size
            # Twice, since one pause of a busy machine would leave a probe too small to judge by.
            if self._is_long_enough() and self._is_long_enough():
                break

    def _is_long_enough(self) -> bool:
        start = time.monotonic()
        self._store.query(Query(self._text(self._size)))
        return time.monotonic() - start > _PROBE_SECONDS + 3 * self._round_trip

    def is_looked_up(self, reword: Callable[[str], str]) -> bool:
        """Whether a repeat, in other words or the same, skips most of the work."""
        for _ in range(_PROBES):
            text = self._text(self._size)
            queries = [Query(text), Query(reword(text)), Query(reword(text))]
            first, *repeats = self._store.run(queries)[1]
            work, work_again = first - self._round_trip, min(repeats) - self._round_trip
            if work < self._round_trip or work_again > _LOOK_UP_SHARE * work:
                return False
        return True

    @staticmethod
    def _text(size: int) -> str:
        first = _new_number() % 10**6
        numbers = " ".join(str(first + number) for number in range(size))
        tables = " ".join(f"VALUES ?{name} {{ {numbers} }}" for name in "abcd")
        return f"SELECT (COUNT(*) AS ?n) WHERE {{ {tables} FILTER(?a + ?b > ?c + ?d) }}"
