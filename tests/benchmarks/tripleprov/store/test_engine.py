"""The store as it is used from Python."""

import doctest
import math
from pathlib import Path

import pytest

from pytest_provbench.answers.terms import literal
from pytest_provbench.benchmarks.tripleprov.store.costs import CostModel
from pytest_provbench.tripleprov import STRATEGIES, InputError, TripleProv

MILL = """\
<u:mill> <u:in> <u:Bern> <u:a> .
<u:mill> <u:in> <u:Bern> <u:b> .
<u:mill> <u:built> "1820" <u:a> .
<u:mill> <u:owner> "Éva" <u:b> .
<u:barn> <u:in> <u:Bern> <u:b> .
<u:barn> <u:built> "1900" <u:b> .
<u:a> <u:by> <u:archive> .
"""
BUILT = "SELECT ?year { ?thing <u:in> <u:Bern> ; <u:built> ?year } ORDER BY ?year"
ARCHIVE = "SELECT ?context { ?context <u:by> <u:archive> }"


@pytest.fixture
def store(tmp_path):
    (tmp_path / "mill.nq").write_text(MILL, encoding="utf-8")
    return TripleProv(tmp_path / "mill.nq")


def traced(result):
    return [(row, str(polynomial)) for row, polynomial in result]


def test_without_a_provenance_query_every_source_counts(store):
    assert traced(store.query(BUILT)) == [
        ({"year": '"1820"'}, "(<u:a> ⊕ <u:b>) ⊗ <u:a>"),
        ({"year": '"1900"'}, "<u:b> ⊗ <u:b>"),
    ]


@pytest.mark.parametrize("strategy", STRATEGIES[1:])
def test_a_provenance_query_limits_rows_and_polynomials(store, strategy):
    result = store.query(BUILT, ARCHIVE, strategy=strategy, level="triple")
    quads = '[<u:mill> <u:built> "1820" <u:a>] ⊗ [<u:mill> <u:in> <u:Bern> <u:a>]'
    assert traced(result) == [({"year": '"1820"'}, quads)]


def test_distinct_adds_the_polynomials_of_equal_rows(store):
    (polynomial,) = store.query("SELECT DISTINCT ?town { [] <u:in> ?town }").polynomials
    assert str(polynomial) == "<u:a> ⊕ <u:b> ⊕ <u:b>"


def test_no_allowed_context_means_no_data(store):
    assert not store.query(BUILT, contexts=[]).rows
    assert not store.query(BUILT, "SELECT ?context { ?context <u:by> <u:nobody> }").rows


def test_triples_without_a_context_must_be_allowed_by_name(store):
    assert not store.query(ARCHIVE, contexts=["u:a", "<u:b>"]).rows
    assert store.query(ARCHIVE, contexts="urn:provbench:default-graph").rows == [("<u:a>",)]


@pytest.mark.parametrize(
    ("strategy", "m", "mf", "ec", "er"),
    [
        ("post-filtering", 2, 2, 6, 6),
        ("rewriting", 2, 1, 2 + 3, 2),
        ("pre-filtering", 1, 1, 2 + 2, 2),
        ("partial-materialization", 1, 1, 2 + 2, 2),
        ("full-materialization", 1, 1, 2, 2),
    ],
)
def test_the_counters_show_what_each_strategy_skips(store, strategy, m, mf, ec, er):
    counters = store.query(BUILT, ARCHIVE, strategy=strategy).counters
    same = {"r": 1, "prov": 1, "im": 0, "imf": 0, "i": 0}
    assert counters == {**same, "m": m, "mf": mf, "ec": ec, "er": er}


def test_the_counters_of_a_join(store):
    query = "SELECT * { ?a <u:in> ?town . ?b <u:in> ?town }"
    counters = store.query(query, ARCHIVE, strategy="rewriting").counters
    assert [counters[name] for name in ("m", "im", "imf", "i")] == [4, 2, 1, 1]


@pytest.mark.parametrize("strategy", STRATEGIES[1:])
def test_a_load_renews_the_allowed_contexts_and_the_views(store, strategy):
    assert len(store.query(BUILT, ARCHIVE, strategy=strategy)) == 1
    store.add([("<u:b>", "<u:by>", "<u:archive>", None)])
    assert len(store.query(BUILT, ARCHIVE, strategy=strategy)) == 2


def test_auto_materializes_more_for_more_repetitions():
    def choice(repetitions):
        store = TripleProv()
        store.add(
            (f"<u:s{n}>", f"<u:p{k}>", literal(n), f"<u:c{(n + k) % 10}>")
            for n in range(100)
            for k in range(3)
        )
        store.add(("<u:bulk>", "<u:size>", literal(n), "<u:c0>") for n in range(300))
        query = "SELECT ?s { ?s <u:p0> ?o }"
        how = {"contexts": ["u:c0"], "strategy": "auto", "repetitions": repetitions}
        assert store.query(query, **how).strategy == "rewriting"
        return store.query(query, **how).strategy

    assert [choice(1), choice(2), choice(10_000)] == [
        "rewriting",
        "partial-materialization",
        "full-materialization",
    ]


def test_the_cost_model_recovers_the_curve_behind_its_measurements():
    model = CostModel.fit((n, math.exp(0.85 * math.log(n) - 9.85)) for n in range(5, 999, 50))
    assert (model.a, model.b, model.correlation) == pytest.approx((0.85, -9.85, 1))
    assert CostModel.fit((100 + n, 1 + n) for n in range(20)) is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"strategy": "rewritting"}, "Did you mean 'rewriting'"),
        ({"level": "quad"}, "Known: source, triple"),
        ({"provenance": ARCHIVE, "strategy": "baseline"}, "reads every context"),
        ({"provenance": ARCHIVE, "contexts": []}, "not both"),
        ({"provenance": "SELECT * { ?s ?p ?o }"}, "selects 3 variables"),
        ({"provenance": ""}, "the provenance query: the text has no query"),
        ({"repetitions": 0}, "1 or more"),
    ],
)
def test_wrong_arguments_are_explained(store, arguments, message):
    with pytest.raises(InputError, match=message):
        store.query(BUILT, **arguments)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_from_windows_read_like_clean_ones(store, tmp_path, encoding):
    (file := tmp_path / "MILL.NQ").write_bytes(MILL.replace("\n", "\r\n").encode(encoding))
    everything = "SELECT * { ?s ?p ?o }"
    assert traced(TripleProv(file).query(everything)) == traced(store.query(everything))


def test_a_broken_file_adds_nothing(store, tmp_path):
    (file := tmp_path / "broken.nq").write_text("<u:new> <u:in> <u:Bern> <u:a> .\n<u:new> oops\n")
    with pytest.raises(InputError, match=r"broken\.nq.*line 2"):
        store.load(file)
    assert len(store) == 7


def test_blank_nodes_of_two_files_differ(tmp_path):
    for name in ("one.nq", "two.nq"):
        (tmp_path / name).write_text("_:b <u:p> _:b <u:c> .\n")
    store = TripleProv(tmp_path / "one.nq", tmp_path / "two.nq")
    assert len(store.query("SELECT DISTINCT ?b { ?b <u:p> ?b }")) == 2


def test_the_example_in_the_docs(tmp_path, monkeypatch):
    page = Path(__file__).parents[4] / "docs" / "suites" / "tripleprov.md"
    quads = page.read_text(encoding="utf-8").partition("```nquads")[2].partition("```")[0]
    monkeypatch.chdir(tmp_path)
    Path("mill.nq").write_text(quads)
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8", verbose=False)
    assert (outcome.failed, outcome.attempted) == (0, 7)
