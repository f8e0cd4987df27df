"""The union that we supply gives the answers of an engine's own, through loads and updates."""

import random
from collections import Counter

import pytest

from pytest_provbench import Query, Unsupported
from pytest_provbench.stores.store_under_test import StoreUnderTest
from tests.plugin.data.memory_stores import NoUnion

ALL = "SELECT ?s ?p ?o { ?s ?p ?o }"


@pytest.fixture
def store():
    yield (store := StoreUnderTest(NoUnion(), 60))
    store.close()


def rows(store, text, *, union):
    return Counter(store.query(Query(text, union=union))[0].rows)


def test_any_order_of_updates_and_queries(store):
    choose, quads = random.Random(0).choice, set()
    for _ in range(300):
        graph, triple = f"<urn:{choose('gh')}>", ("<urn:s>", "<urn:p>", f"<urn:{choose('abc')}>")
        data = f"DATA {{ GRAPH {graph} {{ {' '.join(triple)} }} }}{choose(['', ' ;', ' # end'])}"
        match choose(["insert", "insert", "delete", "drop", "union", "union", "stored"]):
            case "insert":
                store.update(f"PREFIX a: <urn:> INSERT {data}")
                quads.add((triple, graph))
            case "delete":
                store.update(f"DELETE {data}")
                quads.discard((triple, graph))
            case "drop":
                store.update(f"DROP SILENT GRAPH {graph}")
                quads = {quad for quad in quads if quad[1] != graph}
            case "union":
                assert rows(store, ALL, union=True) == Counter({triple for triple, _ in quads})
            case "stored":
                assert not rows(store, ALL, union=False)
                assert store.count() == len(quads)


def test_the_copy_shares_blank_nodes_and_never_shows_as_the_stored_default_graph(store, tmp_path):
    (file := tmp_path / "data.nq").write_text('_:x <urn:p> "a b" <urn:g> .\n_:x <urn:q> "c" .\n')
    store.load([file])
    joined = "SELECT ?v { ?x <urn:p> ?o ; <urn:q> ?v GRAPH <urn:g> { ?x ?p ?o } }"
    assert rows(store, joined, union=True) == {('"c"',): 1}
    assert not rows(store, joined, union=False)


def test_an_update_that_the_copy_cannot_follow_skips_only_union_queries(store):
    assert not rows(store, ALL, union=True)
    store.update("INSERT DATA { <urn:s> <urn:p> <urn:o> }")
    with pytest.raises(Unsupported, match="cannot follow"):
        rows(store, ALL, union=True)
    assert len(rows(store, ALL, union=False)) == 1


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("# ASK\nBASE <urn:select#> prefix ask: <urn:a> PREFIX : <b>construct {} {}", "CONSTRUCT"),
        ('VERSION "1.2" PREFIX # a: comment\n a: <urn:a> DESCRIBE a:b', "DESCRIBE"),
        ("SELECT*{}", "SELECT"),
        ("INSERT { ?s ?p ?o } WHERE { SELECT * { ?s ?p ?o } }", ""),
    ],
)
def test_a_query_tells_its_form(text, form):
    assert Query(text).form == form
