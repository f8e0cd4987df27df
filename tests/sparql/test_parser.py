"""What the parser makes of valid texts."""

import pytest

from pytest_provbench.answers.iris import resolve
from pytest_provbench.answers.terms import RDF, XSD, literal
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.parser import (
    SparqlSyntaxError,
    check_syntax,
    parse,
    parse_query,
    parse_update,
)
from pytest_provbench.sparql.scope import in_scope, is_grouped

PROLOGUE = f"PREFIX : <u:> PREFIX rdf: <{RDF}> PREFIX xsd: <{XSD}>\n"
P, Q = "<u:p>", "<u:q>"


def select(text):
    return parse_query(PROLOGUE + text).select


def elements(pattern):
    return select(f"ASK {{ {pattern} }}").where.elements


def expression(text):
    return elements(f"FILTER({text})")[0].condition


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("+01", literal("+01", XSD + "integer")),
        ("-.5", literal("-.5", XSD + "decimal")),
        ("1.E3", literal("1.E3", XSD + "double")),
        ("1.", literal(1)),
        ("TRUE", literal(True)),
        ("'a'^^xsd:string", '"a"'),
        ("'a'@EN-gb--rtl", '"a"@en-gb--rtl'),
        ("'''a'b\n'''", literal("a'b\n")),
        (r'"\u005Cn\t\\"', literal("\\n\t\\")),
        (r":a.b\#%20:.", "<u:a.b#%20:>"),
        (r"<u:\u00e9>", "<u:é>"),
        ("$é", "?é"),
        ("( )", f"<{RDF}nil>"),
        ("<<(:p :q <<(:p :q 'a')>>)>>", f'<<( {P} {Q} <<( {P} {Q} "a" )>> )>>'),
        ("<<(?s :p 'a')>>", t.TriplePattern("?s", P, '"a"')),
    ],
)
def test_terms(text, term):
    assert elements(f"?s ?p {text}") == (t.TriplePattern("?s", "?p", term),)


@pytest.mark.parametrize(
    ("short", "spelt_out"),
    [
        ("?s a ?a, ?b;; :p ?c;", "?s rdf:type ?a . ?s rdf:type ?b . ?s :p ?c"),
        ("?s :p [ :q _:anon1 ]", "?s :p _:anon2 . _:anon2 :q _:anon1"),
        (
            "(1 2)",
            "_:anon1 rdf:first 1; rdf:rest _:anon2 . _:anon2 rdf:first 2; rdf:rest rdf:nil",
        ),
        ("<< ?s :p ?o >> :q 1", "_:anon1 rdf:reifies <<( ?s :p ?o )>> ; :q 1"),
        (
            "?s :p ?o ~ ?r {| :q 1 |} {| :q 2 |}",
            "?s :p ?o . ?r rdf:reifies <<( ?s :p ?o )>> ; :q 1 ."
            "_:anon1 rdf:reifies <<( ?s :p ?o )>> ; :q 2",
        ),
    ],
)
def test_abbreviations_are_spelt_out(short, spelt_out):
    assert elements(short) == elements(spelt_out)


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("?a || ?b && !?c = ?d + ?e * -?f", "?a || (?b && ((!?c) = (?d + (?e * (-?f)))))"),
        ("?a - ?b - ?c / ?d / ?e", "(?a - ?b) - ((?c / ?d) / ?e)"),
        ("?a -1*2+3", "(?a - (1 * 2)) + 3"),
        ("?a<<u:p>", "?a < :p"),
        ("<<( ?s :p 1 )>>", "TRIPLE(?s, :p, 1)"),
        ("isUri(uri(?a))", "ISIRI(IRI(?a))"),
    ],
)
def test_operators_bind_as_the_grammar_says(text, bracketed):
    assert expression(text) == expression(bracketed)


def test_calls_and_paths():
    cast = t.Call(f"<{XSD}integer>", ("?b",))
    assert expression("?a NOT IN (xsd:integer(?b))") == t.Call("NOT IN", ("?a", cast))
    path = t.PropertyPath
    first = path("/", (path("^", (path("*", (P,)),)), Q))
    second = path("!", (P, path("^", (Q,))))
    assert elements("?s ^:p*/(:q)|!(:p|^:q) ?o")[0].predicate == path("|", (first, second))


def test_every_clause_of_a_select():
    text = """\ufeffVERSION "1.2" BASE <u:/a/> SELECT REDUCED ?k
        (GROUP_CONCAT(DISTINCT ?o; SEPARATOR='-') AS ?n) FROM <b> FROM NAMED <../c> {}
        GROUP BY (?s AS ?k) HAVING (COUNT(*)) ORDER BY DESC(?n) ?k OFFSET 2 LIMIT 0
        VALUES ?k { UNDEF }"""
    expected = t.Select(
        t.Group(()),
        columns=("?k", t.Bind(t.Aggregate("GROUP_CONCAT", "?o", True, '"-"'), "?n")),
        group_by=(t.Bind("?s", "?k"),),
        having=(t.Aggregate("COUNT", None),),
        order_by=(t.Order("?n", descending=True), t.Order("?k")),
        limit=0,
        offset=2,
        values=t.Values(("?k",), ((None,),)),
        reduced=True,
    )
    graphs = {"from_graphs": ("<u:/a/b>",), "from_named": ("<u:/c>",)}
    assert parse(text) == t.QueryTree(expected, base="u:/a/", **graphs)


def test_updates():
    text = """WITH :p DELETE { ?s :p ?o } INSERT { GRAPH ?g { ?s :p ?o } } USING NAMED :q WHERE {} ;
        DELETE WHERE { GRAPH ?g { ?s :p ?o } } ;
        LOAD SILENT :p INTO GRAPH :q ; MOVE DEFAULT TO :q ;"""
    triple = t.TriplePattern("?s", P, "?o")
    in_graph = (t.QuadPattern(triple, "?g"),)
    assert parse_update(PROLOGUE + text).operations == (
        t.Modify((t.QuadPattern(triple),), in_graph, with_graph=P, using_named=(Q,)),
        t.Modify(in_graph, where=t.Group((t.InGraph("?g", t.Group((triple,))),))),
        t.GraphOperation("LOAD", (P, Q), silent=True),
        t.GraphOperation("MOVE", ("DEFAULT", Q)),
    )


@pytest.mark.parametrize(
    "text",
    [
        "ASK { _:a :p 1 FILTER EXISTS { ?s ?p ?o } _:a :q 2 }",
        "CONSTRUCT { _:a :p 1 } { _:a :p 2 }",
        "SELECT ?k (:median(?o) AS ?m) { ?k :p ?o } GROUP BY ?k",
        "SELECT (:median(DISTINCT ?o) AS ?m) { ?k :p ?o }",
        "SELECT ?s ?s { ?s :p ?o } LIMIT1",
        "ASK { FILTER(?x) MINUS { ?x :p 1 } BIND(1 AS ?x) }",
    ],
)
def test_rare_but_valid(text):
    assert isinstance(parse(PROLOGUE + text), t.QueryTree)


def test_scope():
    star = select(
        """SELECT * { ?a :p [ ?b <<( ?c :p 1 )>> ] FILTER(?x) MINUS { ?x :p 1 }
        { SELECT ?d { ?x :p ?d } } UNION { GRAPH ?e {} } OPTIONAL { BIND(?x AS ?f) } }
        ORDER BY EXISTS { SELECT (COUNT(*) AS ?x) {} } VALUES ?g {}"""
    )
    assert in_scope(star) == tuple(f"?{name}" for name in "abcdefg")
    assert not is_grouped(star)
    assert is_grouped(select("ASK {} HAVING (COUNT(*) > 1)"))


@pytest.mark.parametrize(
    ("reference", "iri"),
    [
        ("", "x://h/a/b?q"),
        ("#", "x://h/a/b?q#"),
        ("?", "x://h/a/b?"),
        (".", "x://h/a/"),
        ("c//d/../e", "x://h/a/c//e"),
        ("../../c", "x://h/c"),
        ("//i/./c", "x://i/c"),
        ("y:a/../b", "y:a/../b"),
    ],
)
def test_relative_iris(reference, iri):
    assert resolve(reference, "x://h/a/b?q#f") == iri


def test_an_escape_in_a_name_is_sparql_1_1_only():
    text = r'PREFIX : <u:> \u0041SK { ?x\u0078 :\U00000070 "\u0022" }'
    assert parse(text) == parse("""ASK { ?xx <u:p> '"' }""")
    for refused in (lambda: parse(f'VERSION "1.2" {text}'), lambda: check_syntax(text)):
        with pytest.raises(SparqlSyntaxError, match="line 1"):
            refused()
