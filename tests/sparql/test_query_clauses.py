import pyoxigraph
import pytest

from pytest_provbench.sparql.query_clauses import QueryClauses


def keys(text):
    return [(key.column, key.descending) for key in QueryClauses(text).order]


def test_only_the_outermost_query_counts():
    clauses = QueryClauses(
        "prefix limit: <http://e/order#limit> # LIMIT 1\n"
        "select $a (count(?b) as ?n) { { select * { ?a limit:offset 'LIMIT 2' } order by ?x "
        'limit 3 } filter(?a<1 && ?b>2) ?limit ?p """}\nORDER BY ?z""" } group by ?a offset 4'
    )
    assert (clauses.form, clauses.columns) == ("rows", ("a", "n"))
    assert (clauses.order, clauses.offset, clauses.limit) == ((), 4, None)


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("?a DESC(?n)", [("a", False), ("n", True)]),
        ("desc( Count( $b ) ) asc(?a)", [("n", True), ("a", False)]),
        ("(?a) STR(?a) ?z", [("a", False), ("sort_key_2", False), ("z", False)]),
        ("<urn:f>(?a) e:f(?a)", [("sort_key_1", False), ("sort_key_2", False)]),
        ("NOT EXISTS { ?a ?a ?a } ?a", [("sort_key_1", False), ("a", False)]),
    ],
)
def test_sort_keys(order, expected):
    select = "SELECT ?a (COUNT(?b) AS ?n) {} GROUP BY ?a"
    assert keys(f"{select} ORDER BY {order} LIMIT 1 VALUES ?v { {1} }") == expected


def test_in_full_shows_hidden_keys_and_all_rows():
    text = QueryClauses("SELECT ?a {} ORDER BY ?z DESC(STR(?a)) OFFSET 1 LIMIT 20").in_full()
    assert text.strip() == "SELECT ?a ?z ((STR(?a)) AS ?sort_key_2) {} ORDER BY ?z DESC(STR(?a))"
    assert QueryClauses("SELECT * {} LIMIT 1 OFFSET 2").in_full(9).split()[3:] == ["LIMIT", "9"]


def test_operands_are_resolved():
    clauses = QueryClauses(
        "BASE <http://e/a/> PREFIX p: <b#> SELECT ?from FROM <c> FROM NAMED p:d "
        "{ SERVICE SILENT ?s { ?x p:service 'LOAD <x>' } }"
    )
    assert clauses.operands("FROM") == ["http://e/a/c", "http://e/a/b#d"]
    assert clauses.operands("SERVICE") == ["?s"]
    assert clauses.operands("LOAD") == []


@pytest.mark.parametrize(
    "text",
    ["", "SELECT ((", "SELECT * {} ORDER BY DESC", "SELECT () {} ORDER BY () ? LIMIT", "{" * 9999],
    ids=range(5),
)
def test_broken_text_raises_nothing(text):
    clauses = QueryClauses(text)
    assert clauses.limit is None
    assert clauses.in_full() == text


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { ?s ?p ?o } ORDER BY ?o LIMIT 1 # the end",
        "SELECT (EXISTS { ?s ?p 2 } AS ?e) WHERE { SELECT ?s { ?s ?p ?o } }",
        "SELECT ?o { ?s ?p ?o } VALUES ?o { 2 }",
        "ASK { ?s ?p 2 }",
        "CONSTRUCT WHERE { ?s ?p 2 }",
        "CONSTRUCT { ?s ?p 3 } WHERE { ?s ?p 2 }",
        "DESCRIBE ?s { ?s ?p 2 }",
    ],
)
def test_a_filter_goes_round_the_whole_pattern(text):
    store = pyoxigraph.Store()
    store.update("INSERT DATA { <urn:a> <urn:p> 1, 2 }")

    def ask(query):
        found = store.query(query)
        return bool(found) if text.startswith("ASK") else sorted(map(str, found))

    assert ask(text) == ask(QueryClauses(text).filtered("1 > 0"))
    assert ask(text) and not ask(QueryClauses(text).filtered("1 < 0"))


def test_keywords_are_found_as_the_grammar_splits_them():
    assert QueryClauses("SELECT * { { SELECT * { ?s ?p ?o } limit10 } }").has_any("LIMIT")
    assert not QueryClauses('SELECT ?limit { ?s :limit "LIMIT" } # LIMIT').has_any("LIMIT")


def test_an_operand_may_escape_any_code_point():
    clauses = QueryClauses(r"ASK FROM <urn:\u00e9\U0010FFFD> {}")
    assert clauses.operands("FROM") == ["urn:\u00e9\U0010fffd"]
