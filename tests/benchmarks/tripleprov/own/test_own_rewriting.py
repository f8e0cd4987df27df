"""A rewritten query must give what the plain one gives over only the allowed triples."""

from collections import Counter
from pathlib import Path

import pyoxigraph
import pytest

from pytest_provbench.answers.results import from_solutions
from pytest_provbench.benchmarks.tripleprov.own.queries import OwnQuery
from pytest_provbench.benchmarks.tripleprov.own.rewriting import NotRewritable, OwnRewriting
from pytest_provbench.sparql.parser import parse_query

PREFIX = "PREFIX : <u:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
ALLOWED = ':mill :in :Bern ; :built 1820 . :barn :in :Bern , :Thun ; :built 1900 ; :name "}" .'
DATA = f"""{PREFIX}
:a {{ {ALLOWED} }}
:b {{ :mill :in :Bern . :a :by :archive . :b :by :archive }}
:spam {{ :mill :built 1066 ; :name "Spam" ; :in :Thun . :hut :in :Bern ; :built 1 }}
:c {{ :archive :is :trusted . :spam :by :nobody }}
"""
TRUSTED = "SELECT ?v0 { ?v0 :by [ :is :trusted ] }"  # Its two triples are in two graphs.


def rewriting(workload, provenance=TRUSTED):
    texts = (PREFIX + text for text in (provenance, workload))
    return OwnRewriting("a b", *(OwnQuery(Path(), t, parse_query(t).select) for t in texts))


def rows(store, text):
    solutions = store.query(text)
    answer = from_solutions(solutions.variables, solutions)
    return Counter(frozenset(zip(answer.variables, row, strict=True)) for row in answer.rows)


def holding(trig):
    store = pyoxigraph.Store()
    store.load(trig, pyoxigraph.RdfFormat.TRIG)
    return store


@pytest.mark.parametrize(
    "workload",
    [
        "SELECT * { [] :in ?v1 ; :built ?v0 }",
        "select ?s # WHERE {\n{ ?s :in :Bern OPTIONAL { ?s :name ?n } FILTER (!BOUND(?n)) }",
        "SELECT ?s { ?s :built ?y MINUS { ?s :in :Thun } }",
        "SELECT ?s (NOT EXISTS { ?s :name [] } AS ?nameless) { ?s :built ?y }",
        "SELECT ?s { { ?s :built 1066 } UNION { ?s :in ?t FILTER (?t NOT IN (:Thun, 1)) } }",
        "SELECT ?t (COUNT(*) AS ?n) { ?s :in ?t } GROUP BY ?t HAVING (COUNT(DISTINCT ?s) > 1)",
        "SELECT ?z { ?s :built ?y BIND (-xsd:float(?y) * (3-2) AS ?z) } ORDER BY DESC(?z) LIMIT 1",
        "SELECT ?s { { SELECT ?s {?s :built ?y} ORDER BY ?y OFFSET 1 } VALUES ?s {:mill UNDEF} }",
        "SELECT ?s { :mill :in :Bern . FILTER (1 < 2 && 2 > 1 || false) ?s :name ?n }",
    ],
)
def test_both_ways_give_the_rows_of_the_allowed_triples(workload):
    right, store, texts = (
        rows(holding(PREFIX + ALLOWED), PREFIX + workload),
        holding(DATA),
        rewriting(workload),
    )
    assert rows(store, texts.guarded_query()) == right
    store.update(texts.materialization())
    assert rows(store, texts.view_query()) == right
    everything = rewriting(workload, "SELECT ?g { GRAPH ?g { ?s ?p ?o } }").guarded_query()
    assert rows(holding(DATA), everything) != right


def test_a_provenance_query_that_counts_sees_each_triple_once():
    provenance = "SELECT ?c { ?c :by :archive . :mill :in :Bern } GROUP BY ?c HAVING (COUNT(*) = 1)"
    texts = rewriting("SELECT * { ?s :built ?y }", provenance)
    assert rows(holding(DATA), texts.guarded_query()).total() == 2


def test_a_path_cannot_be_guarded_but_can_be_put_to_the_copy():
    texts = rewriting("SELECT * { ?s :in+ ?t }")
    with pytest.raises(NotRewritable, match="property path"):
        texts.guarded_query()
    (store := holding(DATA)).update(texts.materialization())
    assert rows(store, texts.view_query()).total() == 3
