"""The endless stream of examples for one feature's test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pytest_provbench.answers.terms import RDF_TYPE, Quad
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.data import Data
from pytest_provbench.benchmarks.explore.sparql.edge_values import STORED
from pytest_provbench.benchmarks.explore.sparql.examples import QueryExample
from pytest_provbench.benchmarks.explore.sparql.features import (
    FEATURES,
    PATTERN_FEATURES,
    VALUE_FEATURES,
)
from pytest_provbench.benchmarks.explore.sparql.functions import SIGNATURES
from pytest_provbench.benchmarks.explore.sparql.isolation import showing
from pytest_provbench.benchmarks.explore.sparql.random_queries import Queries, random_query
from pytest_provbench.benchmarks.explore.sparql.terms import NAMESPACE
from pytest_provbench.benchmarks.explore.sparql.text import STYLES, STYLES_OF_1_2, query_text
from pytest_provbench.sparql import tree as t

_QUERIES_FOR_EACH_LOAD = 25  # Loading costs more than asking.
_TRIES_FOR_ROWS = 6
_SELDOM_APPLY = ("signed-operands", "synonyms", "offset-first", "construct-where", "few-brackets")


def query_examples(feature: str, seed: object) -> Iterator[QueryExample]:
    """Answers without rows show little, so most of their queries are dropped."""
    choose = RandomChoices.seeded(f"{seed} {feature} empty answers")
    for example in drawn_examples(feature, seed):
        if example.is_settled and (example.has_rows or not choose.pick(range(_TRIES_FOR_ROWS))):
            yield example


def drawn_examples(feature: str, seed: object) -> Iterator[QueryExample]:
    """Some are invalid, or have no answer that all stores must give."""
    choose = RandomChoices.seeded(f"{seed} {feature}")
    while True:
        extras = _extras(choose, feature)
        terms = v.random_terms(choose, [feature, *extras])
        renamed = {v.LINKS[1]: RDF_TYPE} if feature == "writing" and choose.chance(3) else {}
        data = Data(t.substitute(_quads(choose, {feature, *extras}, terms), renamed))
        for _ in range(_QUERIES_FOR_EACH_LOAD):
            query = t.substitute(_query(choose, feature, extras, terms), renamed)
            example = QueryExample(query, data, _style(choose, feature, query))
            if feature in VALUE_FEATURES or example.feature == feature:
                yield example


def _extras(choose: RandomChoices, feature: str) -> tuple[str, ...]:
    """The later features that join this one, for one load of data."""
    if feature in PATTERN_FEATURES:
        return ()
    earlier = [*VALUE_FEATURES, "blank-nodes", "blank-nodes", "functions"]
    earlier = [name for name in earlier if FEATURES.index(name) < FEATURES.index(feature)]
    counts = (1, 2, 3) if feature == "writing" else (0, 0, 1, 2)
    return tuple(choose.pick(earlier) for _ in range(choose.pick(counts)))


def _quads(choose: RandomChoices, features: set[str], terms: v.Terms) -> tuple[Quad, ...]:
    if features & {"graph", "from"}:
        return v.named_graph_data(choose, terms)
    quads = v.default_graph_data(choose, terms)
    if "sparql-1.2" in features:
        quads += v.reifier_data(choose, quads)
    if "blank-nodes" in features:
        quads += v.list_data(choose, terms)
    return quads


def _query(
    choose: RandomChoices, feature: str, extras: Sequence[str], terms: v.Terms
) -> t.QueryTree:
    features = {feature, *extras}
    called = sorted(features & {*VALUE_FEATURES, "sparql-1.2"})
    if feature == "writing" and choose.chance(2):
        query = showing(_operators(choose, choose.pick(("number", "truth")), 3))
    elif called and choose.chance(7 if feature in VALUE_FEATURES else 3):
        focus = feature if feature in called else choose.pick(called)
        query = _one_call(Queries(choose, features, focus, terms))
    else:
        query = random_query(choose, feature, extras, terms)
    if "blank-nodes" in features:
        names = choose.some(sorted(t.variables_in(query) & {*v.VARIABLES["node"]}), (1, 2))
        query = t.substitute(
            query, {name: f"_:{name[1:]}" for name in names if _is_local(name, query)}
        )
    has_iri = any(call.name == "IRI" for call in t.find(t.Call, query))
    return replace(query, base=NAMESPACE) if has_iri else query


def _operators(choose: RandomChoices, kind: str, depth: int) -> t.Expression:
    """Several in a row, for their precedence."""
    if depth == 0 or (depth < 3 and choose.chance(3)):
        return choose.pick(v.TERMS.get(kind) or STORED[kind])
    options = [s for s in SIGNATURES if s.feature == "filter" and s.result == kind]
    signature = choose.pick([s for s in options if set(s.arguments) <= {"number", "truth"}])
    return t.Call(
        signature.name, tuple(_operators(choose, k, depth - 1) for k in signature.arguments)
    )


def _is_local(variable: str, query: t.QueryTree) -> bool:
    """Whether it stands only in the triples of one group, where a blank node can do its job."""
    total = t.walk(query).count(variable)
    return any(
        t.walk(tuple(e for e in group.elements if isinstance(e, t.TriplePattern))).count(variable)
        == total
        for group in t.find(t.Group, query)
    )


def _one_call(queries: Queries) -> t.QueryTree:
    """On constants, on rows of VALUES, or on stored terms: a store may have code for each."""
    choose, expressions = queries.choose, queries.expressions
    signature = choose.pick([s for s in expressions.signatures if s.feature == queries.focus])
    kinds = ["text" if kind == "searched" else kind for kind in signature.arguments]
    kinds = [kind for kind in kinds if kind in v.PREDICATES and kind in queries.terms]
    names = list(dict.fromkeys(choose.pick(v.VARIABLES[kind]) for kind in kinds))
    source = choose.pick(("constants", "values", "stored")) if names else "constants"
    patterns: list[t.Element] = []
    if source == "values":
        rows = ((*(expressions.constant(v.KIND_OF[name]) for name in names),) for _ in range(4))
        patterns.append(t.Values(tuple(names), tuple(rows)))
    elif source == "stored":
        for subject, name in zip(("?x", "?y", "?z"), names, strict=False):
            patterns.append(t.TriplePattern(subject, v.PREDICATES[v.KIND_OF[name]][0], name))
    call = expressions.call(signature, names if patterns else (), choose.pick((0, 0, 0, 1, 2)))
    if not patterns:
        return showing(call)
    is_filter = signature.result == "truth" and choose.chance(5)
    return t.QueryTree(
        t.Select(t.Group((*patterns, t.Filter(call) if is_filter else t.Bind(call, "?r"))))
    )


def _style(choose: RandomChoices, feature: str, query: t.QueryTree) -> frozenset[str]:
    """Only ways of writing that show in this query's text."""
    if feature == "writing":
        drawn = choose.some(STYLES, (4, 8, 12)) + choose.some(_SELDOM_APPLY, (3,))
    elif feature == "sparql-1.2":
        drawn = choose.some((*STYLES_OF_1_2, "anonymous-nodes"), (0, 1, 2))
    else:
        drawn = ("anonymous-nodes",) if feature == "blank-nodes" and choose.chance(5) else ()
    plain = query_text(query) if drawn else ""
    return frozenset(name for name in drawn if query_text(query, {name}) != plain)
