"""The generated crawls, and the judging of answers about them."""

from collections import Counter
from dataclasses import replace

import pyoxigraph
import pytest

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.pyoxigraph_results import from_solutions
from pytest_provbench.answers.terms import literal, nquad, text_of
from pytest_provbench.answers.values import EXACT
from pytest_provbench.benchmarks.tripleprov.dataset import SMALLEST_SCALE, CrawlDataset
from pytest_provbench.benchmarks.tripleprov.generator import generate_crawl
from pytest_provbench.benchmarks.tripleprov.polynomials import Polynomial
from pytest_provbench.benchmarks.tripleprov.shapes import shape_of
from pytest_provbench.support.errors import InputError


@pytest.fixture(
    scope="module", params=[("btc", 1), ("wdc", 2), ("selective", 3)], ids=lambda p: p[0]
)
def dataset(request):
    crawl, seed = request.param
    return CrawlDataset(crawl, SMALLEST_SCALE, seed)


@pytest.fixture(scope="module")
def oxigraph(dataset):
    store = pyoxigraph.Store()
    store.load("".join(map(nquad, dataset.model().quads())), pyoxigraph.RdfFormat.N_QUADS)
    return store


def ask(store, text):
    solutions = store.query(text)
    return from_solutions(solutions.variables, solutions)


def judge(question, answer):
    (case,) = question.cases
    return case.compare(case.oracle(), answer, EXACT)


def test_contexts_are_as_skewed_and_small_as_the_papers():
    crawl = generate_crawl("btc", 20_000, 3)
    sizes = Counter(context for contexts in crawl.web.contexts.values() for context in contexts)
    assert len(set(crawl.quads())) == sum(1 for _ in crawl.quads()) == pytest.approx(20_000, 0.03)
    assert sizes.total() / len(sizes) == pytest.approx(5.8, abs=0.2)
    assert max(sizes.values()) > 200
    assert sum(len(contexts) > 1 for contexts in crawl.web.contexts.values()) > 1_000


def test_the_selective_background_has_partial_matches_but_adds_no_row():
    small, large = (CrawlDataset("selective", scale, 4) for scale in (SMALLEST_SCALE, 40_000))
    quads = list(large.model().quads())
    assert len(set(quads)) == len(quads) == pytest.approx(40_000, 0.03)
    assert quads == list(large.model().quads())
    store = pyoxigraph.Store()
    store.load("".join(nquad((*quad[:3], None)) for quad in quads), pyoxigraph.RdfFormat.N_QUADS)
    for query in large.question_names:
        rows = ask(store, shape_of("selective", query).file.read_text()).rows
        right, right_when_small = (d.cases(query)[0].oracle().answer.rows for d in (large, small))
        assert Counter(rows) == Counter(row[:-1] for row in right)
        assert len(rows) == len(right_when_small) < 20
    triangle = shape_of("selective", "q06").file.read_text()
    assert len(ask(store, triangle.replace("?spouse dbo:deathPlace ?town .", "")).rows) > 50


def test_one_scenario_keeps_every_row_and_the_other_only_some(dataset):
    for query in dataset.question_names:
        everything, keeping, filtering = (
            Counter(row[:-1] for row in case.oracle().answer.rows) for case in dataset.cases(query)
        )
        assert keeping == everything
        assert 0 < filtering.total() < everything.total()


def test_the_rewriting_is_right_and_leaks_without_any_one_of_its_guards(dataset, oxigraph):
    for query in dataset.question_names:
        text = dataset.rewriting(query, "filtering").guarded_query()
        question, lines = dataset.plain_question(query, "filtering", text), text.split("\n")
        assert judge(question, ask(oxigraph, text)).right
        guards = [place for place, line in enumerate(lines) if "?described" in line]
        shape = shape_of(dataset.crawl, query)
        assert len(guards) == sum(map(len, (*shape.branches, shape.optional)))
        for place in guards:
            verdict = judge(question, ask(oxigraph, "\n".join(lines[:place] + lines[place + 1 :])))
            assert not verdict.sound
            assert "leaked from disallowed sources: <http" in verdict.problem


def test_a_repeated_row_is_wrong_but_no_leak(dataset, oxigraph):
    text = dataset.rewriting("q01", "filtering").guarded_query().replace("DISTINCT", "")
    verdict = judge(dataset.plain_question("q01", "filtering", text), ask(oxigraph, text))
    assert (verdict.sound, verdict.problem) == (False, "")


def with_polynomials(question, change):
    right = question.cases[0].oracle().answer
    rows = [(*row[:-1], literal(change(text_of(row[-1])))) for row in right.rows]
    return judge(question, replace(right, rows=rows))


@pytest.mark.parametrize("level", ["source", "triple"])
def test_polynomials_are_judged_by_value(dataset, level):
    question = dataset.native_question("q03", "filtering", level=level)
    assert with_polynomials(question, lambda text: f"1 ⊗ ({text}) ⊕ 0").right
    doubled = with_polynomials(question, lambda text: f"{text} ⊕ {text}")
    assert doubled.problem == "the rows are right, but not their polynomials"
    leaking = with_polynomials(question, lambda text: str(Polynomial.parse(f"{text} ⊕ <u:spam>")))
    assert leaking.problem.endswith("rows leaked from disallowed sources: <u:spam>")
    assert "not a polynomial" in with_polynomials(question, lambda text: "trust me").problem


def test_right_rows_without_polynomials_are_not_enough(dataset):
    question = dataset.native_question("q01", "filtering")
    right = question.cases[0].oracle().answer
    verdict = judge(question, Answer(right.variables[:-1], [row[:-1] for row in right.rows]))
    assert verdict.problem == "the answer has no column ?polynomial"


def test_a_scale_beyond_memory_is_refused():
    with pytest.raises(InputError, match="at most 10M"):
        CrawlDataset("btc", 11_000_000, 0)
