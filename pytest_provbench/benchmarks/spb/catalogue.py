"""What oracles search: a few numbers for each work. Whole works are made again when needed."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from random import Random

from pytest_provbench.answers.terms import Term
from pytest_provbench.benchmarks.spb.knowledge import Knowledge
from pytest_provbench.benchmarks.spb.works import (
    KEYWORD,
    CreativeWork,
    WorkGenerator,
    WorkStructure,
)
from pytest_provbench.support.progress import progress


class Tags:
    """The topics of each work, end to end in one array."""

    def __init__(self) -> None:
        self._topics, self._ends = array("I"), array("Q", [0])

    def append(self, topics: Sequence[int]) -> None:
        self._topics.extend(topics)
        self._ends.append(len(self._topics))

    def __getitem__(self, number: int) -> Sequence[int]:
        return self._topics[self._ends[number - 1] : self._ends[number]]

    def works_with(self, topic: int) -> Iterator[int]:
        position = 0
        while True:
            try:
                position = self._topics.index(topic, position) + 1
            except ValueError:
                return
            yield bisect_left(self._ends, position)


class Columns:
    """About 60 bytes a work, looked up by its number."""

    def __init__(self, generator: WorkGenerator, numbers: range) -> None:
        first = generator.work(1)  # Fills position 0, which is no work's number.
        self.shapes: list[WorkStructure] = [first.shape]
        self.categories: list[Term] = [first.category]
        self.modified = array("I", [0])
        self.abouts, self.mentions = Tags(), Tags()
        self.with_keyword = array("I")
        with progress("indexing creative works for the oracle", len(numbers)) as state:
            for work in map(generator.work, numbers):
                self.shapes.append(work.shape)
                self.categories.append(work.category)
                self.modified.append(work.modified)
                self.abouts.append(work.abouts)
                self.mentions.append(work.mentions)
                if KEYWORD in work.title:
                    self.with_keyword.append(work.number)
                state.done = work.number
        self.oldest_first = array("I", sorted(numbers, key=self.modified.__getitem__))

    def modified_within(self, start: int, end: int) -> Sequence[int]:
        """From `start` up to but not including `end`, oldest first."""
        order, key = self.oldest_first, self.modified.__getitem__
        return order[bisect_left(order, start, key=key) : bisect_left(order, end, key=key)]


class Catalogue:
    """The generated works of one dataset."""

    def __init__(self, generator: WorkGenerator, knowledge: Knowledge, count: int) -> None:
        self.generator, self.knowledge, self.topics = generator, knowledge, knowledge.topics
        self.numbers = range(1, count + 1)

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.generator, self.numbers)

    def works(self, numbers: Iterable[int]) -> Iterator[CreativeWork]:
        return map(self.generator.work, numbers)

    def pick(self, random: Random, suits: Callable[[CreativeWork], object] = bool) -> CreativeWork:
        """A work to take parameters from, so that the answer is not empty. It suits if any does."""
        start = random.randrange(len(self.numbers))
        works = self.works(chain(self.numbers[start:], self.numbers[:start]))
        return next(filter(suits, works), None) or self.generator.work(self.numbers[start])
