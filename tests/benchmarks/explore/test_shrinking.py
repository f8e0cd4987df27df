"""A bug has one smallest case, one owner and one signature, wherever it shows."""

from dataclasses import replace
from itertools import repeat

import pytest

from pytest_provbench.benchmarks.explore.causes import Cause, cause_name_in
from pytest_provbench.benchmarks.explore.search import Budget, Search
from pytest_provbench.benchmarks.explore.sparql.random_examples import query_examples
from pytest_provbench.benchmarks.explore.sparql.terms import with_prefixes
from pytest_provbench.benchmarks.explore.updates.examples import UpdateExample, UpdateStep
from tests.benchmarks.explore.misreading import DATA, Misreading, example, findings, quads
from tests.sparql.proof.plain_updates import operations_of

ADDING = (r"(?<!SELECT) \* ", " + ")
ROUNDING = ("CEIL", "FLOOR")


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { ?x :size ?n FILTER(?n * ?n > 0) }",
        "SELECT (?n * ?n AS ?m) { ?x :size ?n }",
        "SELECT * { ?x :size ?n } ORDER BY (?n * ?n)",
        "SELECT (SUM(?n * ?n) AS ?m) { ?x :size ?n }",
        "SELECT ?x { ?x :size ?n } GROUP BY ?x HAVING (MIN(?n) * MAX(?n) > 0)",
        'SELECT * { ?x :size ?n FILTER(STR(?n * ?n) = "9") }',
        "SELECT * { VALUES ?n { 2.5E0 } BIND(?n * ?n AS ?m) }",
        "SELECT * { ?x :size ?n FILTER EXISTS { :a :p ?y FILTER(?n * ?n > 0) } }",
    ],
)
def test_an_operators_bug_shrinks_to_one_call(text):
    (found,) = findings(Misreading(ADDING), example(text))
    assert found.example.text == with_prefixes("") + "SELECT ?r\nWHERE { BIND(1 * 1 AS ?r) }\n"
    assert (found.example.feature, found.cause.name) == ("filter", "times+wrong-value")


def test_so_it_does_in_an_update():
    text = "WITH :g1 INSERT { ?x :q ?m } WHERE { ?x :size ?n BIND(?n * ?n AS ?m) }"
    step = UpdateStep(tuple(operations_of(with_prefixes("") + text)))
    run = UpdateExample(quads(f":g1 {{ {DATA} }}"), (step,), in_default=False)
    (found,) = findings(Misreading(ADDING), run)
    assert (found.cause.name, found.origin.feature) == ("times+wrong-value", "bind")


def test_a_bug_of_the_clause_stays_with_the_clause():
    ordered = example("SELECT * { ?x :size ?n } ORDER BY DESC(?n * ?n)")
    (found,) = findings(Misreading((r"DESC(?=\(\?n \*)", "ASC")), ordered)
    assert (found.example.feature, found.origin) == ("order-by", None)


def test_a_bug_of_the_writing_keeps_only_the_style_that_it_needs():
    styled = replace(example("SELECT * { ?x :size ?n }"), style=frozenset({"dollar", "spaces"}))
    (found,) = findings(Misreading((r"\$", "?other")), styled)
    assert found.cause.name == "dollar"


@pytest.mark.parametrize(
    ("feature", "bug", "signature"),
    [
        ("regex", (r'(REPLACE\((?:[^,]*, ){3}"[smx]*)i', r"\1"), "REPLACE+flag-i+wrong-value"),
        ("optional", ("OPTIONAL", ""), "OPTIONAL"),
    ],
)
def test_each_seed_finds_the_same_signature(feature, bug, signature):
    for seed in (1, 2):
        found = next(Search(Misreading(bug), Budget(500)).run(query_examples(feature, seed)))
        assert found.cause.name.replace("+no-pattern-first", "") == signature


def test_a_known_bug_does_not_hide_another_in_the_same_query():
    both = example("SELECT * { BIND(CEIL(1.5) AS ?n) BIND(2 * 3 AS ?m) }", "")
    for first, second in ((ADDING, ROUNDING), (ROUNDING, ADDING)):
        (known,) = findings(Misreading(first), both)
        alone = (
            example("SELECT * { BIND(CEIL(1.5) AS ?n) }", ""),
            example("ASK { FILTER(2 * 3 = 6) }", ""),
        )
        met = findings(Misreading(first, second), both, *alone, known=[known.cause])
        assert len({found.cause for found in met} - {known.cause}) == 1


def test_a_simpler_value_may_not_turn_a_new_bug_into_a_known_one():
    store = Misreading((r"1 / ", "2 / "), (r"/ -3", "/ 3"))
    known = Cause.named("wrong-answer", "divide+zero+wrong-value")
    store.changes += ((r"\b0 / ", "1 / "),)
    (found,) = findings(store, example("SELECT * { BIND(6 / -3 AS ?m) }", ""), known=[known])
    assert "zero" not in found.cause.traits


def test_the_search_steers_round_a_bug_that_it_keeps_meeting():
    search = Search(Misreading(ADDING), Budget(10))
    assert len(list(search.run(repeat(example("SELECT * { BIND(2 * 3 AS ?m) }", ""))))) == 1
    assert (search.checked, search.avoided) == (3, 28)


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        ("provbench/explore/mine::finding=IF+zero", "IF+zero"),
        ("provbench/explore/*::finding=IF", "IF"),
        ("provbench/explore/other::finding=IF", None),
        ("provbench/explore/*", None),
    ],
)
def test_a_known_failure_names_a_finding_of_one_store_or_of_all(pattern, name):
    assert cause_name_in(pattern, "mine") == name


def test_a_bug_that_needs_base_is_not_taken_for_one_of_every_bind():
    plain = example("SELECT * { BIND(1 AS ?m) }", "")
    based = replace(plain, query=replace(plain.query, base="http://example.org/"))
    assert based.traits - plain.traits == {"BASE"}
