"""The suite on a user's data and queries."""

from dataclasses import replace

import pytest

from pytest_provbench import Answer, InputError, Tolerance, Workload, literal
from pytest_provbench.benchmarks.tripleprov.own.dataset import OwnDataset
from pytest_provbench.sparql.solutions import Undecided

MILL = """\
<u:mill> <u:in> <u:Bern> <u:a> .
<u:mill> <u:in> <u:Bern> <u:b> .
<u:mill> <u:built> "1820" <u:a> .
<u:barn> <u:in> <u:Bern> <u:b> .
<u:barn> <u:built> "1900" <u:b> .
<u:a> <u:by> <u:archive> .
<u:b> <u:by> <u:blogger> <u:b> .
"""
BUILT = "SELECT $level { ?thing <u:in> <u:Bern> ; <u:built> $level }"
TRUSTED = "SELECT ?source { ?source <u:by> <u:archive> }"


def save(folder, workload=BUILT, provenance=TRUSTED):
    (folder / "queries").mkdir()
    (folder / "mill.nq").write_text(MILL)
    (folder / "queries/built.rq").write_text(workload, encoding="utf-16")
    (folder / "queries/trusted.rq").write_text(provenance)
    paths = {"queries": folder / "queries", "provenance": folder / "queries/trusted.rq"}
    settings = {f"tripleprov.{name}": str(path) for name, path in paths.items()}
    return Workload(settings=settings, data=(folder / "mill.nq",))


def test_both_kinds_of_store_are_judged_and_no_crawl_runs(run_pytest, pytester):
    settings = save(pytester.path).settings
    (pytester.path / "queries/count.rq").write_text("SELECT (COUNT(*) AS ?n) { ?s <u:in> ?o }")
    ran = run_pytest(
        *("--provbench-suite=tripleprov", "--provbench-data=mill.nq", "--provbench-rounds=2"),
        *(f"--provbench-set={name}={path}" for name, path in settings.items()),
        *("--provbench-store=tripleprov", "--provbench-store=oxigraph", "-rs"),
    )
    assert (ran.status, ran.outcomes["passed"], ran.outcomes["skipped"]) == (0, 7, 1)
    assert "tripleprov does not support COUNT" in ran.text
    assert "oxigraph, own, trusted" in ran.text


@pytest.mark.parametrize(
    ("level", "year", "polynomial", "problem"),
    [
        ("source", "1820", "<u:a> ⊗ <u:a>", None),
        ("source", "1900", "<u:a>", ""),
        ("source", "1820", "(<u:a> ⊕ <u:b>) ⊗ <u:a>", "leaked from disallowed sources: <u:b>"),
        ("source", "1820", "0", "is zero"),
        ("source", "1820", "1", "names no source"),
        ("source", "1820", "trust me", "not a polynomial"),
        ("triple", "1820", '[<u:mill> <u:built> "1820" <u:a>]', None),
        ("triple", "1820", '[<u:mill> <u:built> "1066" <u:a>]', "what the data lacks"),
    ],
)
def test_rows_and_the_sources_of_polynomials_are_judged(tmp_path, level, year, polynomial, problem):
    (case,) = OwnDataset(save(tmp_path)).native_question("built", "trusted", level=level).cases
    answer = Answer(("level", "polynomial"), [(literal(year), literal(polynomial))])
    verdict = case.compare(case.oracle(), answer, Tolerance())
    assert verdict.right if problem is None else not verdict.right and problem in verdict.problem


def test_a_row_that_rests_on_no_triple_may_have_the_polynomial_one(tmp_path):
    workload = "SELECT ?year { OPTIONAL { <u:barn> <u:built> ?year } }"
    (case,) = OwnDataset(save(tmp_path, workload)).native_question("built", "trusted").cases
    answer = Answer(("year", "polynomial"), [(None, literal("1"))])
    assert case.compare(case.oracle(), answer, Tolerance()).right


@pytest.mark.parametrize(
    ("queries", "message"),
    [
        ({"workload": "SELECT ?s { ?s }"}, r"built\.rq: line 1"),
        ({"workload": "ASK {}"}, "only SELECT"),
        ({"workload": "SELECT * { GRAPH ?g { ?s ?p ?o } }"}, "Remove GRAPH"),
        ({"workload": "SELECT * FROM <u:a> { ?s ?p ?o }"}, "FROM and SERVICE"),
        ({"workload": "SELECT * { ?s ?p ?polynomial }"}, "Rename it"),
        ({"workload": "SELECT * { ?s <u:typo> ?o }"}, "no row even from all sources"),
        ({"provenance": "SELECT * { ?s ?p ?o }"}, r"trusted\.rq: .* selects 3 variables"),
        ({"provenance": "SELECT ?s { ?s <u:in> [] }"}, "selects no context"),
    ],
)
def test_a_query_that_cannot_serve_is_explained(tmp_path, queries, message):
    with pytest.raises(InputError, match=message):
        OwnDataset(save(tmp_path, **queries)).native_question("built", "trusted")


def test_a_provenance_query_with_several_valid_answers_is_not_judged(tmp_path):
    dataset = OwnDataset(save(tmp_path, provenance="SELECT ?s { ?s <u:by> [] } LIMIT 1"))
    with pytest.raises(Undecided, match="leaves it to the store"):
        dataset.native_question("built", "trusted")


def test_each_missing_part_is_named(tmp_path):
    whole = save(tmp_path)
    for change, message in [
        ({"data": ()}, "Add --provbench-data"),
        ({"settings": {"tripleprov.queries": "q.rq"}}, "tripleprov.provenance is not set"),
        ({"settings": {**whole.settings, "tripleprov.queries": "gone"}}, "gone: no such file"),
    ]:
        with pytest.raises(InputError, match=message):
            OwnDataset(replace(whole, **change))
