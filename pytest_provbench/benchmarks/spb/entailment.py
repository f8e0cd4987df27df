"""Which entailments a store must be given, and what the reference data entails."""

from collections import defaultdict
from collections.abc import Iterable, Set
from enum import Enum

from pytest_provbench.answers.terms import RDF_TYPE, Term, Triple, is_literal
from pytest_provbench.benchmarks.spb import vocabulary as v

_TRANSITIVE = v.term("owl:TransitiveProperty")
_SCHEMA = (v.SUBCLASS_OF, v.SUBPROPERTY_OF, v.DOMAIN, v.RANGE, v.INVERSE_OF)


class Materialized(Enum):
    """The entailments that are written out, because the store does not derive them."""

    NONE = "none"
    OWL = "owl"
    ALL = "all"

    @classmethod
    def for_store(cls, capabilities: Set[str]) -> "Materialized":
        if "owl2rl" in capabilities:
            return cls.NONE
        return cls.OWL if "rdfs" in capabilities else cls.ALL


def closure(triples: Iterable[Triple], *, owl: bool = True) -> set[Triple]:
    """Under the RDFS rules, and with `owl` also under inverse and transitive properties."""
    known = set(triples)
    schema: defaultdict[tuple[Term, Term], list[Term]] = defaultdict(list)
    transitive = {v.SUBCLASS_OF, v.SUBPROPERTY_OF}
    for s, p, o in known:
        if p in _SCHEMA and (owl or p != v.INVERSE_OF):
            schema[p, s].append(o)
            if p == v.INVERSE_OF:
                schema[p, o].append(s)
        elif owl and (p, o) == (RDF_TYPE, _TRANSITIVE):
            transitive.add(s)

    after: defaultdict[tuple[Term, Term], list[Term]] = defaultdict(list)
    before: defaultdict[tuple[Term, Term], list[Term]] = defaultdict(list)
    waiting = list(known)
    while waiting:
        s, p, o = waiting.pop()
        derived = [(s, wider, o) for wider in schema[v.SUBPROPERTY_OF, p]]
        derived += ((s, RDF_TYPE, kind) for kind in schema[v.DOMAIN, p])
        if p == RDF_TYPE:
            derived += ((s, p, wider) for wider in schema[v.SUBCLASS_OF, o])
        if not is_literal(o):
            derived += ((o, RDF_TYPE, kind) for kind in schema[v.RANGE, p])
            derived += ((o, inverse, s) for inverse in schema[v.INVERSE_OF, p])
        if p in transitive:
            after[p, s].append(o)
            before[p, o].append(s)
            derived += ((s, p, end) for end in after[p, o])
            derived += ((start, p, o) for start in before[p, s])
        new = set(derived) - known
        known |= new
        waiting += new
    return known
