import random
from dataclasses import replace

import pyoxigraph
import pytest

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.rdf import read_nquads
from pytest_provbench.answers.terms import is_literal
from pytest_provbench.answers.values import EXACT
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.config import Config
from pytest_provbench.benchmarks.spb.dataset import SpbDataset
from pytest_provbench.benchmarks.spb.definitions import QUERY_NAMES, TABLE_7_QUERIES, Definitions
from pytest_provbench.benchmarks.spb.entailment import closure
from pytest_provbench.benchmarks.spb.questions import QUERIES, REASONING
from pytest_provbench.sparql.query_text import fill_in

PLAIN = frozenset()


@pytest.fixture(scope="module")
def engine(spb_engine):
    return spb_engine(SpbDataset(20_000, 0, Config()).for_store(PLAIN))


def test_every_query_has_a_place_in_a_mix():
    assert set(QUERIES) == {*QUERY_NAMES, *TABLE_7_QUERIES}


@pytest.mark.parametrize(("scale", "seed"), [(1, 1), (4000, 2)])
def test_an_engine_agrees_at_other_scales_and_seeds(spb_engine, scale, seed):
    assert not spb_engine(SpbDataset(scale, seed, Config()).for_store(PLAIN)).wrong_queries()


def test_an_engine_agrees_when_most_dates_tie(spb_engine):
    definitions = Definitions(mentions=(0.5, 0.5), year=2000)
    dataset = SpbDataset(6000, 3, Config(definitions=definitions)).for_store(PLAIN)
    dataset.catalogue.generator.year_seconds = 3
    assert not spb_engine(dataset).wrong_queries()


@pytest.mark.parametrize("seed", range(10, 16))
def test_no_answer_is_empty_even_at_the_smallest_scale(seed):
    dataset = SpbDataset(1, seed, Config())
    for name in QUERIES:
        for case in dataset.cases(name):
            assert bool(case.oracle().window) != case.empty_by_design, (name, case.name)


def test_the_queries_tagged_with_reasoning_are_those_that_need_it(spb_engine):
    tagged = {name for name, query in QUERIES.items() if REASONING in query.choke_points}
    assert spb_engine(SpbDataset(5000, 0, Config())).wrong_queries() == tagged


def test_a_store_with_only_rdfs_is_given_the_rest(spb_engine, tmp_path):
    engine = spb_engine(SpbDataset(2000, 0, Config()).for_store({"rdfs"}))
    assert {"q12", "q13"} <= engine.wrong_queries()
    stated = {
        quad[:3] for file in engine.dataset.write(tmp_path).files for quad in read_nquads(file)
    }
    derived = (t for t in closure(stated, owl=False) - stated if not is_literal(t[0]))
    lines = "".join(f"{' '.join(triple)} .\n" for triple in derived)
    engine.store.load(lines, pyoxigraph.RdfFormat.N_TRIPLES)
    assert not engine.wrong_queries()


@pytest.mark.parametrize(
    ("name", "right", "sloppy"),
    [
        ("q01", "DESC(?modified)", "?modified"),
        (
            "q01",
            "OPTIONAL { ?thumbnail cwork:altText ?altText }",
            "{ ?thumbnail cwork:altText ?altText }",
        ),
        ("q03", "> $after", ">= $after"),
        ("q04", "> $after", ">= $after"),
        ("q04", "FILTER (?type != cwork:CreativeWork)", ""),
        ("q05", " || ?category = $category2", ""),
        ("q05", "cwork:about", "cwork:tag"),
        ("q06", "?live = $wantedLive && ", ""),
        ("q07", "> 2", ">= 2"),
        ("q08", "cwork:about", "cwork:tag"),
        ("q09", "cwork:mentions", "cwork:tag"),
        ("q10", "?count = ?most", "?count >= ?most - 1"),
        ("q11", "FILTER (?work != $given)", ""),
        ("q12", "2 * ", ""),
        ("q13", "ORDER BY ?modified", "ORDER BY ?work"),
        ("q14", "$documentType", "?any"),
        ("q14", "DISTINCT", ""),
        ("q15", "?mention a ?class .", ""),
        ("q16", '"policy"', '"polic"'),
        ("q16", "FILTER (?audience = $wantedAudience)", ""),
        ("q18", "DISTINCT", ""),
        ("q19", "?text = ?chained", "?text != ?chained"),
        ("q20", "ldbc:thumbnailType ?type", "ldbc:partOf ?type"),
        ("q21", "sport:subDiscipline/", ""),
        ("q22", "FILTER (?platform = bbc:Mobile)", ""),
        ("q23", "FILTER (BOUND(?back) = $mutual)", ""),
        ("q24", " && xsd:double(?longitude) <= $east", ""),
        ("q25", "a $type", "a cwork:CreativeWork"),
        ("q26", ', "i"', ""),
        ("q26", 'REGEX(?title, $word, "i") || ', ""),
        ("facet-counts", "COUNT(DISTINCT ?work)", "COUNT(?work)"),
        ("facet-page", "?chosen a $topicClass", ""),
        ("hour-topics", "> $after", ">= $after"),
        ("hour-topics", "< $before", "<= $before"),
        ("hour-topics", "DESC(?count)", "?count"),
        ("hour-topics", "LIMIT 5", ""),
        ("hour-topics", "cwork:about", "cwork:tag"),
        ("hour-topics", "cwork:dateModified", "cwork:dateCreated"),
        ("table7-q3", "< $before", "<= $before"),
        ("table7-q3", "cwork:VideoFormat", "cwork:AudioFormat"),
        ("table7-q3", " ; cwork:primaryFormat cwork:InteractiveFormat", ""),
        ("table7-q3", "a cwork:NewsItem", "a cwork:Audience"),
        ("table7-q3", "OPTIONAL", ""),
        ("table7-q3", "LIMIT 5", ""),
        ("table7-q4", "$format", "?any"),
        ("table7-q4", "a $type ; ", ""),
        ("table7-q4", "DESC(?created)", "?created"),
        ("table7-q7", "DESC(?modified)", "?modified"),
        ("table7-q7", "OPTIONAL { ?work cwork:mentions ?mention }", ""),
    ],
)
def test_the_data_catches_a_sloppy_query(engine, name, right, sloppy):
    question = engine.dataset.question(name)
    assert right in question.text()
    assert not engine.is_right(question, question.text().replace(right, sloppy))


def test_without_order_any_rows_will_do_but_no_others(engine):
    question = engine.dataset.question("q19")
    (case,), every = question.cases, engine.ask(question.text().replace("LIMIT 100", ""))
    some = random.Random(0).sample(sorted(every.rows, key=str), 101)

    def is_right(rows):
        return case.compare(case.oracle(), replace(every, rows=rows), EXACT).right

    beyond = engine.dataset.works + 1
    assert is_right(some[:100])
    assert not is_right(some) and not is_right(some[:99])
    for last in (some[0], (*some[99][:2], '"forged"'), (v.work_iri(beyond), *some[99][1:])):
        assert not is_right([*some[:99], last])


def test_any_fifty_matching_works_will_do_if_each_is_whole(spb_engine):
    engine = spb_engine(SpbDataset(40_000, 0, Config()).for_store(PLAIN))
    question = engine.dataset.question("q26")
    case = question.cases[0]

    def ask(window):
        return engine.ask(fill_in(question.text(), case.parameters).replace("LIMIT 50", window))

    def is_right(answer):
        return case.compare(case.oracle(), answer, EXACT).right

    last = ask("ORDER BY DESC(?work) LIMIT 50")
    assert set(last.rows) != set(case.oracle().answer.rows)
    assert is_right(last)
    assert not is_right(Answer.graph(last.rows[1:]))
    assert not is_right(ask("LIMIT 49")) and not is_right(ask("LIMIT 51"))


@pytest.mark.parametrize("name", ["q24", "q25", "facet-page"])
def test_a_drill_down_narrows(engine, name):
    sizes = [len(step.oracle().window) for step in engine.dataset.steps(name, 1)]
    assert len(sizes) > 1 and sizes[0] > sizes[-1] > 0
