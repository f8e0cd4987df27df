"""A crawl in which each query has the same few results at every scale, as in the paper.

All results are planted. The rest is the background of `btc`, under two rules that keep it from
completing a match, however many partial matches it holds:

- Each link joins an entity with an even number to one with an odd number, so no triangle closes.
- Scientists, politicians and cities are even, and surgeons are odd. So no politician is a surgeon,
  and no scientist is born in a city or in the same place as a surgeon.

The other queries name a value that the background lacks. The oracle therefore reads only the
planted triples, and the background is written without being held in memory.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from random import Random

from pytest_provbench.answers.terms import Quad, Triple
from pytest_provbench.benchmarks.tripleprov.entities import dbo, own
from pytest_provbench.benchmarks.tripleprov.generator import REPEATED, Crawl, CrawlGenerator

SELECTIVE = "selective"
_PARITY = {dbo("Scientist"): 0, dbo("Politician"): 0, dbo("City"): 0, own("surgeon"): 1}


@lru_cache(maxsize=1)
def generate_selective(scale: int, seed: int) -> Crawl:
    generator = _SelectiveGenerator(SELECTIVE, scale, seed)
    return replace(generator.crawl(), unmatched=generator.unmatched)


class _SelectiveGenerator(CrawlGenerator):
    def fill(self, quads: int) -> None:
        """Only plans the background, which `unmatched` gives."""
        triples = round(quads / (1 + REPEATED))
        self._owners, self._population = self.contexts_for(triples), self.population(triples)
        self._background_seed = self.random.getrandbits(64)

    def unmatched(self) -> Iterator[Quad]:
        random, owners = Random(self._background_seed), self._owners
        for triple, context in zip(self._triples(random), owners, strict=False):
            yield *triple, context
            if random.random() < REPEATED and (mirror := random.choice(owners)) != context:
                yield *triple, mirror

    def _triples(self, random: Random) -> Iterator[Triple]:
        entities = [(name, n) for name, count in self._population.items() for n in range(count)]
        random.shuffle(entities)
        for name, number in entities:
            subject, parity, description = own(f"{name}{number}"), number % 2, []
            for predicate, chance, values in self.kinds[name].properties:
                if random.random() >= chance:
                    continue
                if not callable(values):
                    other = random.randrange(1 - parity, max(2, self._population[values]), 2)
                    description.append((subject, predicate, own(f"{values}{other}")))
                elif _PARITY.get(value := values(random), parity) == parity:
                    description.append((subject, predicate, value))
            random.shuffle(description)
            yield from dict.fromkeys(description)
