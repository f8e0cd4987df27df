"""Every strategy must give what pyoxigraph gives over only the allowed triples."""

import os
from collections import Counter

import pyoxigraph
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pytest_provbench.answers.pyoxigraph_results import from_solutions
from pytest_provbench.answers.terms import literal
from pytest_provbench.benchmarks.tripleprov.polynomials import context_of
from pytest_provbench.tripleprov import STRATEGIES, TripleProv

EXAMPLES = int(os.environ.get("PROVBENCH_EXAMPLES", "200"))
RESTRICTING = [name for name in STRATEGIES if name != "baseline"]
A, B, P, Q = NODES = ["<u:a>", "<u:b>", "<u:p>", "<u:q>"]
C1, C2, C3 = CONTEXTS = ["<u:c1>", "<u:c2>", "<u:c3>"]
ONE, TWO = literal(1), literal(2)
VARIABLES = ["?x", "?y", "?z"]

one_of = st.sampled_from
triples = st.tuples(one_of([A, B, P]), one_of([P, Q]), one_of([A, B, P, ONE, TWO, '"s"']))
datasets = st.lists(
    st.tuples(triples, st.sets(one_of(CONTEXTS), min_size=1)), min_size=4, max_size=14
).map(lambda asserted: [(*triple, c) for triple, contexts in asserted for c in sorted(contexts)])
allowed_sets = st.sets(one_of(CONTEXTS)) | st.sets(one_of(CONTEXTS), min_size=2, max_size=2)


def text(form, *parts):
    return st.builds(form.format, *parts)


variables = one_of(VARIABLES)
patterns = text(
    "{} {} {} .",
    one_of([*VARIABLES * 3, A]),
    one_of([P, Q, P, Q, "?w", "?w", "?z"]),
    one_of([*VARIABLES * 3, B, ONE]),
)
operands = variables | one_of([A, ONE, TWO, '"s"', "1.5"])
conditions = st.recursive(
    text("{}({})", one_of(["BOUND", "!BOUND", "isIRI", "isLiteral"]), variables)
    | text("{} {} {}", variables, one_of(["=", "!="]), operands)
    # Only numbers are ordered here: Oxigraph takes <a> <= <a> as true, where SPARQL has an error.
    | text("{} * 1 {} {}", variables, one_of(["<", ">", "<=", ">="]), operands)
    | text("{} {} (<u:a>, 2)", variables, one_of(["IN", "NOT IN"])),
    lambda inner: text("({}) {} ({})", inner, one_of(["&&", "||"]), inner) | text("!({})", inner),
    max_leaves=3,
)


def groups(depth):
    if not depth:
        return patterns | text("{} {}", patterns, patterns)
    inner = groups(depth - 1)
    forms = [
        "{0} OPTIONAL {{ {1} }}",
        "{0} OPTIONAL {{ {1} FILTER ({2}) }}",
        "{0} OPTIONAL {{ {1} }} {3}",
        "{{ {0} }} UNION {{ {1} }}",
        "{3} {{ {0} }} UNION {{ {1} }}",
        "{{ {0} }} {{ {1} }}",
        "{0} FILTER ({2})",
        "OPTIONAL {{ {0} }}",
        "{0}",
    ]
    return st.builds(str.format, one_of(forms), inner, inner, conditions, patterns)


@st.composite
def queries(draw):
    names = draw(st.lists(one_of([*VARIABLES, "?w"]), min_size=1, unique=True))
    longer_lists = st.lists(patterns, min_size=3, max_size=5).map(" ".join)
    distinct, where = draw(one_of(["", "DISTINCT"])), draw(groups(1) | groups(2) | longer_lists)
    return f"SELECT {distinct} {' '.join(names)} {{ {where} }}"


def reference(quads, allowed, query):
    store = pyoxigraph.Store()
    triples = "".join(f"{s} {p} {o} .\n" for s, p, o, context in quads if context in allowed)
    store.load(triples, pyoxigraph.RdfFormat.N_TRIPLES)
    solutions = store.query(query)
    answer = from_solutions(solutions.variables, solutions)
    return [dict(zip(answer.variables, row, strict=True)) for row in answer.rows]


def bag(rows):
    return Counter(frozenset((name, term) for name, term in row.items() if term) for row in rows)


def loaded(quads):
    store = TripleProv()
    store.add(quads)
    return store


@settings(max_examples=EXAMPLES)
@given(datasets, allowed_sets, queries())
# An allowed proof beside a disallowed one, which the paper's Algorithm 2 drops.
@example([(A, P, B, C1), (A, P, B, C2)], {C1}, "SELECT ?x { ?x ?w ?y }")
# An OPTIONAL that only a disallowed triple matches.
@example([(A, P, B, C1), (A, Q, B, C2)], {C1}, f"SELECT * {{ ?x {P} ?y OPTIONAL {{?x {Q} ?z}} }}")
# A disallowed inner match that hides an allowed outer one.
@example(
    [(A, P, B, C1), (B, Q, ONE, C1), (P, Q, TWO, C2)],
    {C1},
    f"SELECT * {{ ?x {P} ?y OPTIONAL {{ ?y {Q} ?z OPTIONAL {{ ?x {Q} 2 }} }} }}",
)
# An OPTIONAL whose only match conflicts with a binding from outside its group.
@example(
    [(A, P, B, C1), (A, Q, ONE, C1)],
    {C1},
    f"SELECT * {{ ?x {P} ?y {{ ?x {Q} 1 OPTIONAL {{ ?x {Q} ?y }} }} }}",
)
def test_every_strategy_gives_the_rows_of_the_allowed_triples(quads, allowed, query):
    store = loaded(quads)
    assert bag(row for row, _ in store.query(query)) == bag(reference(quads, CONTEXTS, query))
    expected = bag(reference(quads, allowed, query))
    # A store that was only ever given the allowed quads has the right polynomials.
    clean = loaded([quad for quad in quads if quad[3] in allowed]).query(query, level="triple")
    for strategy in [*RESTRICTING, "auto"]:  # The second time, auto runs its choice.
        result = store.query(query, contexts=allowed, strategy=strategy, level="triple")
        assert bag(row for row, _ in result) == expected, strategy
        assert Counter(zip(result.rows, result.polynomials, strict=True)) == Counter(
            zip(clean.rows, clean.polynomials, strict=True)
        )
        assert {context_of(v) for p in result.polynomials for v in p.variables} <= allowed


@settings(max_examples=EXAMPLES // 4)
@given(datasets, allowed_sets, groups(1), st.data())
def test_limit_counts_only_allowed_rows_in_order(quads, allowed, where, data):
    quads = [quad for quad in quads if quad[2] != '"s"']  # Text and numbers have no set order.
    keys = [data.draw(one_of([name, f"DESC({name})"])) for name in ("?y", "?x", "?z")]
    query = (
        f"SELECT {data.draw(one_of(['', 'DISTINCT']))} ?x ?y {{ {where} }} "
        f"ORDER BY {' '.join(keys)} "
        f"LIMIT {data.draw(st.integers(0, 6))} OFFSET {data.draw(st.integers(0, 2))}"
    )
    expected = [(row["x"], row["y"]) for row in reference(quads, allowed, query)]
    store = loaded(quads)
    for strategy in RESTRICTING:
        assert store.query(query, contexts=allowed, strategy=strategy).rows == expected, strategy


@settings(max_examples=EXAMPLES // 2)
@given(datasets, groups(0) | groups(1), one_of(["", "ORDER BY ?x LIMIT 2"]))
def test_a_provenance_query_allows_what_it_would_select_as_a_workload_query(quads, where, cut):
    store = loaded([*quads, *(("<u:mark>", "<u:of>", node, node) for node in NODES)])
    provenance, marks = f"SELECT ?x {{ {where} }} {cut}", "SELECT ?node { ?mark <u:of> ?node }"
    selected = {row for row in store.query(provenance).rows if row[0] in NODES}
    assert set(store.query(marks, provenance).rows) == selected


@settings(max_examples=EXAMPLES // 4)
@given(datasets, allowed_sets, groups(0), groups(0))
def test_a_polynomial_tells_whether_its_row_survives(quads, allowed, first, second):
    query = f"SELECT DISTINCT ?x ?y {{ {{ {first} }} UNION {{ {second} }} }}"
    survivors = [row for row, p in loaded(quads).query(query) if p.evaluate(allowed.__contains__)]
    assert bag(survivors) == bag(reference(quads, allowed, query))
