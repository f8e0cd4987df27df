"""Chooses the queries' predicates and constants from the statistics of a user's data.

On a user's data, the statements are merged into the default graph. For the tests of GRAPH they keep
their graphs, and those without one are spread over four. The queries' parts are chosen so:

- The two large patterns are the predicates between nodes that give the largest chain and star, of
  at most three times their own size. If they form no star, a third one does.
- The selective pattern is a predicate and an object that about one in twenty of the joined nodes
  has.
- The small pattern has about a twentieth of the statements of the first large one.
- A path follows the predicate that leads on to itself and branches least.
- Numbers, times and texts come from the largest predicate whose objects are all of that kind, by
  preference on the joined subjects.
- A constant is the median, the 98th percentile, or the commonest word.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import product

from pytest_provbench import literal
from pytest_provbench.answers.terms import (
    RDF_TYPE,
    XSD,
    Quad,
    Term,
    is_blank,
    is_iri,
    is_literal,
    split_literal,
    text_of,
)
from pytest_provbench.answers.values import number_of
from pytest_provbench.benchmarks.features.generator import KEYS_EVERY, MOST_KEYS
from pytest_provbench.support.progress import progress

_CANDIDATES = 20
_LARGEST_JOIN = 3
"""A join may have this many times the rows of its two patterns."""
_SELECTIVE = 0.05
_SAMPLE = 1000
_KIND_OF_DATATYPE = {
    **dict.fromkeys(("integer", "long", "int", "nonNegativeInteger", "positiveInteger"), "integer"),
    "decimal": "decimal",
    "double": "double",
    "dateTime": "date",
    "string": "text",
}


class Predicate:
    def __init__(self, term: Term) -> None:
        self.term = term
        self.subjects: list[Term] = []
        self.objects: list[Term] = []

    def __len__(self) -> int:
        return len(self.subjects)

    def pairs(self) -> Iterator[tuple[Term, Term]]:
        return zip(self.subjects, self.objects, strict=True)

    @cached_property
    def by_subject(self) -> Counter[Term]:
        return Counter(self.subjects)

    @cached_property
    def by_object(self) -> Counter[Term]:
        return Counter(self.objects)

    @cached_property
    def kinds(self) -> Set[str]:
        return set(map(_kind, self.by_object))


def choose_parameters(quads: Iterable[Quad]) -> dict[str, Term]:
    """A parameter that nothing fits is left out, and its queries skip."""
    found: dict[Term, Predicate] = {}
    graphs: Counter[Term] = Counter()
    with progress("choosing predicates from the data's statistics"):
        for subject, term, value, graph in quads:
            if term not in found:
                found[term] = Predicate(term)
            found[term].subjects.append(subject)
            found[term].objects.append(value)
            if graph:
                graphs[graph] += 1
        # The largest first, so that it wins wherever several fit equally well.
        predicates = sorted(found.values(), key=lambda p: (-len(p), p.term))
        links = [p for p in predicates if p.kinds <= {"iri", "blank"}]
        chosen = dict(_of_joins(links, predicates))
        link = found.get(chosen.get("link", ""))
        chosen |= dict(_of_values(predicates, link)) | dict(_of_paths(links))
        return chosen | dict(_commonest(graphs, "graph", "otherGraph"))


def _of_joins(
    links: list[Predicate], predicates: Sequence[Predicate]
) -> Iterator[tuple[str, Term]]:
    if not links:
        return
    # A chain must go on from the objects, which rules out most uses of rdf:type.
    subjects = set().union(*(p.by_subject for p in predicates))
    leading_on = [p for p in links if 2 * sum(map(subjects.__contains__, p.objects)) > len(p)]
    pairs = product(
        links[:_CANDIDATES], dict.fromkeys(leading_on[:_CANDIDATES] + links[:_CANDIDATES])
    )
    link, owner = max(pairs, key=lambda pair: _fitness(pair[0], pair[1], pair[1] in leading_on))
    yield from (("link", link.term), ("owner", owner.term))
    yield from _commonest(link.by_object, "hub")
    if keys := sorted(filter(is_iri, link.by_subject))[::KEYS_EVERY][:MOST_KEYS]:
        yield "keys", " ".join([*keys, keys[0]])
    beside = [p for p in predicates if p is not link and _join_size(p.by_subject, link.by_subject)]
    centres = set(link.by_subject)
    if beside:
        sibling = owner if owner in beside else max(beside, key=lambda p: _fitness(link, p, False))
        yield "sibling", sibling.term
        centres &= sibling.by_subject.keys()
    ends = {value for subject, value in owner.pairs() if subject in link.by_object}
    for shape, nodes in (("star", centres), ("chain", ends)):
        if pattern := _selective_pattern(predicates, nodes):
            yield from zip((f"{shape}Key", f"{shape}Value"), pattern, strict=True)
    if small := [p for p in beside if p in links]:
        yield "small", min(small, key=lambda p: _distance(len(p), _SELECTIVE * len(link))).term
    category = min(links, key=lambda p: (p.term != RDF_TYPE, len(p.by_object) / len(p)))
    yield "category", category.term
    yield from _commonest(category.by_object, "common")


def _fitness(link: Predicate, owner: Predicate, leads_on: bool) -> tuple[int, ...]:
    """Two different predicates should give a large star and a large chain, but no huge one."""
    star, chain = (_join_size(ends, owner.by_subject) for ends in (link.by_subject, link.by_object))
    is_modest = max(star, chain) <= _LARGEST_JOIN * (len(link) + len(owner))
    return is_modest, chain > 0 and leads_on, link is not owner, min(star, chain), max(star, chain)


def _selective_pattern(
    predicates: Sequence[Predicate], nodes: Set[Term]
) -> tuple[Term, Term] | None:
    """A predicate and an object that about one in twenty of these nodes has, and few others."""
    wanted = _SELECTIVE * len(nodes)
    candidates = (
        (_distance(hits, wanted) + _distance(p.by_object[value], wanted), p.term, value)
        for p in predicates
        for value, hits in Counter(o for s, o in p.pairs() if s in nodes).items()
        if _kind(value) in ("iri", "text", "tagged")
    )
    best = min(candidates, default=None)
    return best and best[1:]


def _of_paths(links: Sequence[Predicate]) -> Iterator[tuple[str, Term]]:
    """The closure of a hierarchy stays small, so each node should have few successors."""
    repeating = [p for p in links if _join_size(p.by_object, p.by_subject)]
    if not repeating:
        return
    parent = min(repeating, key=lambda p: round(len(p) / len(p.by_subject)))
    yield from (("parent", parent.term), ("previous", parent.term))
    yield from _commonest(parent.by_object, "root")
    successors = dict(sorted(parent.pairs()))
    if starts := _sample(sorted(filter(is_iri, successors))):
        yield "last", max(starts, key=lambda start: _depth(start, successors))


def _depth(node: Term, successors: dict[Term, Term]) -> int:
    seen: set[Term] = set()
    while node in successors and node not in seen and len(seen) < _SAMPLE:
        seen.add(node)
        node = successors[node]
    return len(seen)


def _of_values(
    predicates: Sequence[Predicate], link: Predicate | None
) -> Iterator[tuple[str, Term]]:
    if link:  # Values are joined with links, so those that share subjects with them come first.
        apart = link.by_subject.keys().isdisjoint
        predicates = sorted(predicates, key=lambda p: apart(p.by_subject))
    of_kind = {next(iter(p.kinds)): p for p in reversed(predicates) if len(p.kinds) == 1}
    labels = [p for p in predicates if p.kinds <= {"text", "tagged"}]
    if tagged := [p for p in labels if "tagged" in p.kinds]:
        of_kind["tagged"] = tagged[0]
        of_kind.setdefault("text", tagged[0])
    for kind in of_kind.keys() & {*_KIND_OF_DATATYPE.values(), "tagged"}:
        yield kind, of_kind[kind].term
    if predicates:
        yield "mixed", max(predicates, key=lambda p: len(p.kinds)).term
    if with_blanks := [p for p in predicates if "blank" in p.kinds]:
        yield "part", with_blanks[0].term
    if "integer" in of_kind:
        numbers = sorted(of_kind["integer"].objects, key=lambda term: number_of(term) or 0)
        yield "middle", numbers[len(numbers) // 2]
        yield "high", numbers[len(numbers) * 98 // 100]
    if "date" in of_kind:
        yield "moment", sorted(of_kind["date"].objects)[len(of_kind["date"]) // 2]
    if "text" in of_kind:
        texts = " ".join(map(text_of, _sample(sorted(of_kind["text"].objects))))
        for word, _ in Counter(re.findall("[A-Za-z]{3,}", texts)).most_common(1):
            yield "word", literal(word)


def _kind(term: Term) -> str:
    if not is_literal(term):
        return "iri" if is_iri(term) else "blank" if is_blank(term) else "other"
    _, datatype, language = split_literal(term)
    return "tagged" if language else _KIND_OF_DATATYPE.get(datatype.removeprefix(XSD), "other")


def _join_size(left: Counter[Term], right: Counter[Term]) -> int:
    return sum(left[key] * right[key] for key in left.keys() & right.keys())


def _distance(count: int, wanted: float) -> float:
    return abs(math.log(count / max(wanted, 1)))


def _commonest(counts: Counter[Term], *names: str) -> Iterator[tuple[str, Term]]:
    """Gives the names to the commonest IRIs, as far as there are any."""
    iris = sorted(filter(is_iri, counts), key=lambda term: (-counts[term], term))
    return zip(names, iris, strict=False)


def _sample(terms: Sequence[Term]) -> Sequence[Term]:
    return terms[:: len(terms) // _SAMPLE + 1]
