"""Generates a crawl: entities, the contexts that assert them, and PROV about those contexts.

Contexts hold 5.8 triples on average, and their sizes follow a power law. A second context repeats
8% of the triples. One more graph describes the contexts in PROV. Scales run from 3k, to which a
smaller one is raised, to 10M, which has 1.4M contexts.

For each pattern of each query, the data holds a match that fails on that pattern alone, and one in
which only that triple is disallowed. So a store that forgets any one check leaks a row.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from random import Random

from pytest_provbench.answers.terms import Quad, Term, Triple
from pytest_provbench.benchmarks.tripleprov.entities import KINDS, LABEL, Values, own, prov
from pytest_provbench.benchmarks.tripleprov.oracle import Web
from pytest_provbench.benchmarks.tripleprov.shapes import (
    SCENARIOS,
    Patterns,
    QueryShape,
    query_names,
    shape_of,
)
from pytest_provbench.sparql.tree import is_variable

DESCRIPTIONS = own("provenance")
"""The context that describes the others."""
QUADS_A_CONTEXT = 5.8

_DESCRIPTIONS_A_CONTEXT = 1.25
_CRAWLS = 200
REPEATED = 0.08
"""The share of triples that a second context asserts too."""
_SKEW = 0.65
"""The size of a context falls with this power of its rank."""


@dataclass(frozen=True)
class Crawl:
    web: Web
    descriptions: Sequence[Triple]
    allowed: dict[str, frozenset[Term]]
    """The answer to each scenario's provenance query."""
    unmatched: Callable[[], Iterable[Quad]] = tuple
    """Gives further quads that are part of no match, so that the oracle need not hold them."""

    def quads(self) -> Iterator[Quad]:
        for triple, contexts in self.web.contexts.items():
            for context in contexts:
                yield *triple, context
        yield from self.unmatched()
        for triple in self.descriptions:
            yield *triple, DESCRIPTIONS


@lru_cache(maxsize=1)
def generate_crawl(name: str, scale: int, seed: int) -> Crawl:
    return CrawlGenerator(name, scale, seed).crawl()


class CrawlGenerator:
    def __init__(self, name: str, scale: int, seed: int) -> None:
        self.name, self.kinds = name, KINDS[name]
        self.random = Random(f"tripleprov {name} {seed}")
        count = round((scale - 3 * _CRAWLS) / (QUADS_A_CONTEXT + _DESCRIPTIONS_A_CONTEXT))
        self.contexts = [own(f"c{number}") for number in range(count)]
        self.asserted: dict[Triple, list[Term]] = {}
        self.planted = 0

    def crawl(self) -> Crawl:
        descriptions = list(self.describe_contexts())
        trusted = self.answer("filtering", descriptions)
        good = [context for context in self.contexts if context in trusted]
        bad = [context for context in self.contexts if context not in trusted]
        shapes = [shape_of(self.name, query) for query in query_names(self.name)]
        for shape in shapes:
            self.plant(shape, good, bad)
        planted = sum(map(len, self.asserted.values()))
        self.fill(round(len(self.contexts) * QUADS_A_CONTEXT) - planted)
        web = Web(self.asserted)
        for context in _also_needed(web, shapes, trusted):
            descriptions.append((context, prov("wasInfluencedBy"), own("review")))
        return Crawl(web, descriptions, {s: self.answer(s, descriptions) for s in SCENARIOS})

    def answer(self, scenario: str, descriptions: Sequence[Triple]) -> frozenset[Term]:
        web = Web(dict.fromkeys(descriptions, (DESCRIPTIONS,)))
        proofs = web.proofs(shape_of(self.name, scenario))
        return frozenset(context for proof in proofs for context in proof.row if context)

    def describe_contexts(self) -> Iterator[Triple]:
        random = self.random
        crawls = [own(f"crawl{number}") for number in range(_CRAWLS)]
        for number, crawl in enumerate(crawls):
            extractor = "rdfaExtractor" if number % 25 == 2 else "microdataExtractor"
            yield crawl, prov("wasAssociatedWith"), own(f"crawler{number % 100}")
            yield crawl, prov("atLocation"), own(f"site{number % 97}")
            yield crawl, prov("used"), own(extractor if self.name == "wdc" else "seedList")
        for number, context in enumerate(self.contexts):
            yield context, prov("wasGeneratedBy"), crawls[number % _CRAWLS]
            if random.random() < 0.15:
                yield context, prov("wasAttributedTo"), own(f"publisher{random.randrange(40)}")
            if number and random.random() < 0.06:
                yield context, prov("wasDerivedFrom"), self.contexts[random.randrange(number)]

    def plant(self, shape: QueryShape, good: Sequence[Term], bad: Sequence[Term]) -> None:
        """Matches and near misses that no seed or scale can lack."""
        pick = self.random.choice
        for branch in shape.branches:
            patterns = branch + shape.optional
            for triple in self.instance(patterns):
                self.asserted[triple] = [pick(good)]
            # Alternative proofs, of which some are allowed.
            for triple in self.instance(patterns):
                self.asserted[triple] = [pick(bad), *self.random.sample(good, 2)]
            # Each pattern in turn is matched only by a disallowed triple, and then by none.
            for place in range(len(patterns)):
                for sources in ([pick(bad)], []):
                    for index, triple in enumerate(self.instance(patterns)):
                        if contexts := sources if index == place else [pick(good)]:
                            self.asserted[triple] = contexts

    def instance(self, patterns: Patterns) -> list[Triple]:
        """Triples about new entities that match the patterns."""
        terms: dict[str, Term] = {}
        for subject, predicate, object_ in patterns:
            properties = self.properties_like({p for s, p, _ in patterns if s == subject})
            if is_variable(predicate):
                terms[predicate] = LABEL
            for part, values in ((subject, "entity"), (object_, properties.get(predicate))):
                if is_variable(part) and part not in terms:
                    self.planted += 1
                    new = own(f"entity{self.planted}")
                    terms[part] = values(self.random) if callable(values) else new
        return [(terms.get(s, s), terms.get(p, p), terms.get(o, o)) for s, p, o in patterns]

    def properties_like(self, predicates: set[Term]) -> dict[Term, Values]:
        """Those of the kind of entity that has the most of these predicates."""
        kinds = [{p: values for p, _, values in kind.properties} for kind in self.kinds.values()]
        return max(kinds, key=lambda properties: len(predicates.intersection(properties)))

    def fill(self, quads: int) -> None:
        """Deal this many quads of background to the contexts."""
        random = self.random
        triples = self.background(round(quads / (1 + REPEATED)))
        owners = self.contexts_for(len(triples))
        for triple, context in zip(triples, owners, strict=True):
            sources = self.asserted[triple] = [context]
            if random.random() < REPEATED and (mirror := random.choice(owners)) != context:
                sources.append(mirror)

    def contexts_for(self, triples: int) -> list[Term]:
        """The context of each of so many triples, in runs whose lengths follow a power law."""
        weights = [rank**-_SKEW for rank in range(1, len(self.contexts) + 1)]
        self.random.shuffle(weights)
        unit, reached = triples / sum(weights), 0.0
        owners: list[Term] = []
        for context, weight in zip(self.contexts, weights, strict=True):
            reached += weight * unit
            owners += [context] * (round(reached) - len(owners))
        return owners

    def population(self, triples: int) -> dict[str, int]:
        """How many entities of each kind it takes to have about so many triples."""
        kinds = self.kinds
        mean = sum(k.share * sum(chance for _, chance, _ in k.properties) for k in kinds.values())
        return {name: max(1, round(kind.share * triples / mean)) for name, kind in kinds.items()}

    def background(self, triples: int) -> list[Triple]:
        random, kinds = self.random, self.kinds
        members = {
            name: [own(f"{name}{n}") for n in range(count)]
            for name, count in self.population(triples).items()
        }
        entities = [(entity, kinds[name]) for name in kinds for entity in members[name]]
        random.shuffle(entities)
        found: list[Triple] = []
        for entity, kind in entities:
            description = [
                (entity, p, v(random) if callable(v) else random.choice(members[v]))
                for p, chance, v in kind.properties
                if random.random() < chance
            ]
            random.shuffle(description)
            found += dict.fromkeys(description)
        return found


def _also_needed(web: Web, shapes: Sequence[QueryShape], trusted: frozenset[Term]) -> list[Term]:
    """The contexts that must be allowed too, for the workload to lose no row."""
    allowed = set(trusted)
    for shape in shapes:
        for proof in web.proofs(shape):
            for triple in proof.triples:
                if not web.sources(triple, allowed):
                    allowed.add(web.contexts[triple][0])
    return sorted(allowed - trusted)
