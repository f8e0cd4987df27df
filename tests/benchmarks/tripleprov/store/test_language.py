"""The part of SPARQL that the store runs, and its refusal of the rest."""

import pyoxigraph
import pytest

from pytest_provbench.answers.terms import XSD, literal
from pytest_provbench.tripleprov import InputError, TripleProv

PREFIXES = f"BASE <http://u/> PREFIX : <http://u/> PREFIX xsd: <{XSD}> "


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("ASK { ?s ?p ?o }", "ASK"),
        ("CONSTRUCT WHERE { ?s ?p ?o }", "CONSTRUCT"),
        ("DESCRIBE :a", "DESCRIBE"),
        ("INSERT DATA { :a :b :c }", "updates"),
        ("SELECT * FROM :g { ?s ?p ?o }", "FROM"),
        ("SELECT * { GRAPH ?g { ?s ?p ?o } }", "GRAPH"),
        ("SELECT * { ?s ?p ?o MINUS { ?s ?p 1 } }", "MINUS"),
        ("SELECT * { BIND (1 AS ?x) }", "BIND"),
        ("SELECT * { VALUES ?x { 1 } }", "VALUES"),
        ("SELECT * { ?s ?p ?o } VALUES ?s { :a }", "VALUES"),
        ("SELECT * { SERVICE :remote { ?s ?p ?o } }", "SERVICE"),
        ("SELECT * { { SELECT * { ?s ?p ?o } } }", "a subquery"),
        ("SELECT ?s { ?s ?p ?o } GROUP BY ?s", "GROUP BY"),
        ("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", "COUNT"),
        ("SELECT (MAX(?o) AS ?n) { ?s ?p ?o }", "MAX"),
        ("SELECT * { ?s ?p <<( ?a ?b ?c )>> }", "a triple term"),
        ("SELECT (1 AS ?n) {}", "an expression in SELECT"),
        ("SELECT * { ?s ?p ?o FILTER NOT EXISTS { ?o ?p ?s } }", "NOT EXISTS"),
        ("SELECT * { ?s ?p ?o FILTER (RAND() < 1) }", "RAND"),
        ("SELECT * { ?s ?p ?o FILTER :f(?o) }", "the function <http://u/f>"),
        *((f"SELECT * {{ ?s {p} ?o }}", "a property path") for p in (":p+", "^:p", ":p/:q", "!:p")),
    ],
)
def test_the_rest_of_sparql_is_refused_by_name(query, name):
    with pytest.raises(InputError, match=f"does not support {name}"):
        TripleProv().query(PREFIXES + query)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT *\n{ ?s ?p }", "line 2, column 9"),
        ("SELECT * { ?s ex:p ?o }", "prefix ex: is not declared"),
        ("SELECT * " + "{" * 500 + "}" * 500, "nested more than 64 deep"),
        ("SELECT * {" + "{}" * 300 + "}", "nests too deeply"),
        ("SELECT * {}" + " " * 100_000, "more than 100,000 characters"),
        ("SELECT * { ?s ?p ?o FILTER REGEX(?o, '(') }", "not a regular expression"),
    ],
    ids=range(6),
)
def test_a_bad_query_gets_a_short_error(query, message):
    with pytest.raises(InputError, match=message):
        TripleProv().query(query)


@pytest.mark.parametrize(
    ("written", "term"),
    [
        ("-1.50", literal("-1.50", XSD + "decimal")),
        ("1e3", literal("1e3", XSD + "double")),
        ("-7", literal(-7)),
        ('"01"^^xsd:integer', literal("01", XSD + "integer")),
        ('"a\tb 1.5"@EN-gb', literal("a\tb 1.5", language="en-gb")),
        ('""', '""'),
        ('"s"^^xsd:string', '"s"'),
        (r":v1.5\-x", "<http://u/v1.5-x>"),
        ("<relative#>", "<http://u/relative#>"),
    ],
)
def test_a_term_matches_as_it_is_written(written, term):
    store = TripleProv()
    store.add([("<u:s>", "<u:p>", term, "<u:c>"), ("<u:t>", "<u:p>", '"other"', "<u:c>")])
    assert store.query(f"{PREFIXES} SELECT ?s {{ ?s ?p {written} }}").rows == [("<u:s>",)]


VALUES = [
    "<http://u/a>", '"Bern"', '""', '"bern"@de-ch', literal(2), literal(0), literal(2.5),
    literal("2.5", XSD + "decimal"), literal("x", "http://u/type"), literal(True),
    literal("2020-01-01T12:00:00+02:00", XSD + "dateTime"), literal("2020-01-01", XSD + "date"),
]  # fmt: skip


@pytest.mark.parametrize(
    "condition",
    [
        "?v = 2.5", "?v != 2", "?v > 'A'", "-?v < -2.1", "?v / 4 = 0.5", "1 / ?v > 0", "?v -1 = 1",
        "ABS(0 - ?v) = 2", "?v < '2020-01-01T11:00:00Z'^^xsd:dateTime",
        "?v > '2019-12-31'^^xsd:date", "isNumeric(?v) && ?v", "sameTerm(?v, 2.5)",
        "STR(?v) = 'http://u/a'", "LANG(?v) = ''", "langMatches(LANG(?v), 'DE')",
        "DATATYPE(?v) = xsd:string", "STRLEN(?v) = 4", "UCASE(?v) = 'BERN'", "LCASE(?v) = 'bern'",
        "CONTAINS(?v, 'er')", "STRSTARTS(?v, 'b')", "STRENDS(?v, 'n'@de-ch)",
        "REGEX(?v, '^B', 'i')", "IF(isIRI(?v), true, ?v = 0)", "COALESCE(?none, ?v + 1, 7) = 7",
        "?none || isIRI(?v)", "!(?none && isIRI(?v))", "?v NOT IN (2, 'Bern')",
    ],
)  # fmt: skip
def test_a_filter_keeps_what_oxigraph_keeps(condition):
    query = f"{PREFIXES} SELECT ?s {{ ?s ?p ?v FILTER ({condition}) }} ORDER BY ?s"
    quads = [(f"<u:s{n}>", "<u:p>", value, None) for n, value in enumerate(VALUES)]
    ours, theirs = TripleProv(), pyoxigraph.Store()
    ours.add(quads)
    theirs.load("".join(f"{s} {p} {o} .\n" for s, p, o, _ in quads), pyoxigraph.RdfFormat.N_TRIPLES)
    expected = [(str(solution[0]),) for solution in theirs.query(query)]
    assert 0 < len(expected) < len(VALUES)
    assert ours.query(query).rows == expected
