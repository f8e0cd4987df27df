"""The few terms and variables of random data and queries. With so few, patterns often match."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from pytest_provbench import iri, literal
from pytest_provbench.answers.terms import Quad, Term, blank, triple_term
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql.edge_values import STORED
from pytest_provbench.benchmarks.explore.sparql.terms import NAMESPACE
from pytest_provbench.benchmarks.explore.sparql.triples_text import FIRST, NIL, REIFIES, REST

Terms: TypeAlias = Mapping[str, Sequence[Term]]
"""By kind, the terms that some data and its queries share."""


def named(*names: str) -> tuple[Term, ...]:
    return tuple(iri(NAMESPACE + name) for name in names)


GRAPHS = named("g1", "g2", "g3")
LINKS = named("p", "q")
(LIST,) = named("list")
# Each predicate and variable keeps to one kind of term, so that most expressions are well typed.
PREDICATES = {
    "node": LINKS,
    "number": named("size"),
    "text": named("name"),
    "time": named("time"),
    "truth": named("flag"),
}
TERMS: Terms = {
    "node": named("a", "b", "c"),
    "number": (*map(literal, (1, 2, 0, -3)), *map(literal, map(Decimal, ("1.5", "-0.5")))),
    "text": (*map(literal, ("a", "ab", "B", "", "é")), literal("a", language="en")),
    "predicate": (*LINKS, *named("size")),
    "graph": GRAPHS,
}
VARIABLES = {
    "node": ("?x", "?y", "?z"),
    "number": ("?n", "?m"),
    "text": ("?t", "?u"),
    "time": ("?d", "?e"),
    "predicate": ("?p",),
    "graph": ("?g", "?h"),
    "truth": ("?b", "?c"),
    "any": ("?o", "?r"),
}
KIND_OF = {name: kind for kind, names in VARIABLES.items() for name in names}
NODE_VARIABLES = (*VARIABLES["node"], "?v", "?w")
"""Queries on larger data have two more."""
KIND_OF |= dict.fromkeys(NODE_VARIABLES, "node")
DIRECTED = tuple(literal("a", language="en", direction=way) for way in ("ltr", "rtl"))
_KINDS_BY_FEATURE = {
    "numbers": ("number",),
    "strings": ("text",),
    "regex": ("text",),
    "dates": ("time",),
    "casts": ("number", "time", "truth"),
    "terms": ("node", "truth", "number", "text"),
    "writing": ("node", "text", "number", "truth"),
}


def random_terms(choose: RandomChoices, features: Sequence[str]) -> Terms:
    """The plain terms, with edge values of the kinds that the features are about."""
    terms = dict(TERMS)
    if choose.chance(3):  # A store chooses how to write other numbers, which rules out more.
        terms["number"] = TERMS["number"][:4]
    for feature in features:
        for kind in _KINDS_BY_FEATURE.get(feature, ()):
            edges = choose.some(STORED[kind], (1,) if kind == "node" else (2, 3, 4))
            terms[kind] = (*TERMS.get(kind, ())[:2], *edges)
    if "sparql-1.2" in features:
        terms["text"] = (*terms["text"], *DIRECTED)
    return terms


def object_kinds(terms: Terms) -> list[str]:
    kinds = ["node", "node", "node", "number", "number", "text"]
    for kind in ("number", "text", "time", "truth"):
        if set(terms.get(kind, ())) - set(TERMS.get(kind, ())):
            kinds += [kind, kind]
    return kinds


def random_triple(choose: RandomChoices, terms: Terms = TERMS) -> tuple[Term, Term, Term]:
    kind = choose.pick(object_kinds(terms))
    return choose.pick(terms["node"]), choose.pick(PREDICATES[kind]), choose.pick(terms[kind])


def default_graph_data(
    choose: RandomChoices, terms: Terms = TERMS, blanks: bool = True
) -> tuple[Quad, ...]:
    if blanks and choose.chance(2):
        terms = {**terms, "node": (*terms["node"], blank("n"))}
    triples = [random_triple(choose, terms) for _ in range(choose.pick(range(8, 19)))]
    return tuple((*triple, None) for triple in dict.fromkeys(triples))


def named_graph_data(choose: RandomChoices, terms: Terms = TERMS) -> tuple[Quad, ...]:
    triples = [random_triple(choose, terms) for _ in range(choose.pick(range(6, 13)))]
    return tuple((*t, g) for t in dict.fromkeys(triples) for g in choose.some(GRAPHS, (1, 2, 3)))


def list_data(choose: RandomChoices, terms: Terms) -> tuple[Quad, ...]:
    """A list of one number, and a list of two."""
    one, two, three = map(blank, ("l1", "l2", "l3"))
    triples = [(choose.pick(terms["node"]), LIST, head) for head in (one, two)]
    triples += [(cell, FIRST, choose.pick(terms["number"])) for cell in (one, two, three)]
    triples += [(one, REST, NIL), (two, REST, three), (three, REST, NIL)]
    return tuple((*triple, None) for triple in triples)


def reifier_data(choose: RandomChoices, quads: Sequence[Quad]) -> tuple[Quad, ...]:
    """About some triples of the data, and about some that it lacks."""
    triples = [*(quad[:3] for quad in choose.some(quads, (4, 6))), random_triple(choose)]
    said = [triple_term(*triple) for triple in triples]
    said.append(triple_term(TERMS["node"][0], LINKS[0], said[0]))
    return tuple(dict.fromkeys((choose.pick(TERMS["node"]), REIFIES, term, None) for term in said))
