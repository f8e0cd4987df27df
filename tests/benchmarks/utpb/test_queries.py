"""The queries against the oracle, and the data against sloppy queries."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import pyoxigraph
import pytest
from hypothesis import given, settings

from pytest_provbench import Workload
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.pyoxigraph_results import from_solutions, from_triples
from pytest_provbench.answers.terms import text_of
from pytest_provbench.answers.values import EXACT
from pytest_provbench.benchmarks.utpb.dataset import UtpbDataset, datasets
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.template import NAMESPACE, Template
from pytest_provbench.opm.generation.vocabularies import find_vocabulary
from pytest_provbench.opm.model import Edge, Graph, Relation
from pytest_provbench.opm.strategies import legal_graphs
from pytest_provbench.support.errors import InputError

VOCABULARIES = ("opmv", "opmo")


def load(dataset):
    store = pyoxigraph.Store()
    with tempfile.TemporaryDirectory() as folder:
        for file in dataset.write(Path(folder)).files:
            store.load(path=file, format=pyoxigraph.RdfFormat.N_QUADS)
    return store


@cache
def smallest(vocabulary):
    (dataset,) = datasets(Workload(scales=(1,), vocabularies=(vocabulary,)))
    return dataset, load(dataset)


def is_right(store, question):
    for case, query in zip(question.cases, question.queries("sparql"), strict=True):
        found = store.query(query.text)
        selects = isinstance(found, pyoxigraph.QuerySolutions)
        answer = from_solutions(found.variables, found) if selects else from_triples(found)
        if not compare(case.oracle(), answer, EXACT).right:
            return False
    return True


def wrong_answers(dataset, store):
    names = [n for n, e in dataset.entries.items() if dataset.vocabulary not in e.inexpressible]
    return [name for name in names if not is_right(store, dataset.question(name))]


def own(vocabulary, *graphs):
    raw = [Template.of_trace(f"run{n}", graph) for n, graph in enumerate(graphs)]
    templates = [*raw, raw[0].with_inferences()]
    plan = GenerationPlan(templates, [1] * len(templates)).covering_window()
    return UtpbDataset("own", plan, find_vocabulary(vocabulary))


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_every_query_is_right_and_has_an_answer(vocabulary):
    dataset, store = smallest(vocabulary)
    assert wrong_answers(dataset, store) == []
    for name in dataset.question_names:
        assert any(case.oracle().window for case in dataset.cases(name)), name
    assert len(dataset.cases("q03")) == 9


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
@settings(max_examples=20)
@given(legal_graphs(), legal_graphs())
def test_the_queries_are_right_on_random_graphs(vocabulary, first, second):
    dataset = own(vocabulary, first, second)
    assert wrong_answers(dataset, load(dataset)) == []


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_and_on_an_illegal_one(vocabulary):
    ends = {
        Relation.DERIVED_FROM: "ab ba aa Pb",
        Relation.GENERATED_BY: "aP aQ",
        Relation.USED: "Pa PQ",
    }
    edges = [Edge(r, f"urn:{a}", f"urn:{b}") for r, pairs in ends.items() for a, b in pairs.split()]
    dataset = own(vocabulary, Graph.of("urn:g", edges=edges))
    assert wrong_answers(dataset, load(dataset)) == []
    assert all(case.empty_by_design for case in dataset.cases("q15"))


@pytest.mark.parametrize(
    ("name", "case", "rows"),
    [
        ("q09", "database-error", "dataset input, query input, schemaScript input"),
        ("heavy-q9", "database-error", "dataset input, query input, schemaScript input"),
        ("q11", "jeans-error", "attachRivets, fulfilOrder"),
        ("q13", "jeans-success", "order lineA, order lineB"),
        ("q15", "database-error", "_researcher 2"),
        ("q17", "coffee-success", "cup vessel, tapWater water"),
        ("q18", "database-success", "rowsLoaded *, rowsRequested *"),
        ("q19", "coffee-success", "grounds dose, kettleWater tapWater"),
        ("q24", "database-error", "loadData createSchema"),
        ("q22", "window", "database-success database-success, jeans-error jeans-error"),
    ],
)
def test_the_oracle_gives_what_the_sources_say(name, case, rows):
    def short(term):
        text = text_of(term).removeprefix(NAMESPACE).rstrip("0123456789")
        return text.removesuffix("_") or ("*" if name == "q18" else text_of(term))

    (found,) = (c.oracle() for c in smallest("opmo")[0].cases(name) if c.name == case)
    assert ", ".join(sorted(" ".join(map(short, row)) for row in found.answer.rows)) == rows


NUMERIC = "isNumeric(?number) && (?number < 0 || ?number >= 0)"
SAME = "CONTAINS(?holders, ?one) = CONTAINS(?holders, ?other)"
SLOPPY = [
    ("opmv", "q01", "GRAPH utpb:dictionary { ?graph a owl:Thing }", "GRAPH ?graph {}"),
    ("opmv", "q03", "GRAPH $graph", "GRAPH ?any"),
    ("opmv", "q03", "wasDerivedFrom ", "wasDerivedFrom+ "),
    ("opmv", "q04", "opmv:wasTriggeredBy", "opmv:wasTriggeredBy|opmv:used/opmv:wasGeneratedBy"),
    ("opmo", "q05", "DISTINCT", ""),
    ("opmo", "q07", "DISTINCT", ""),
    ("opmv", "q08", "OPTIONAL", ""),
    ("opmv", "q09", "?user opmv:used ?artifact .", "?artifact a opmv:Artifact ."),
    ("opmv", "q09", "?artifact opmv:wasGeneratedBy ?maker }", "?artifact opmv:wasDerivedFrom ?b }"),
    ("opmo", "q10", "OPTIONAL", ""),
    ("opmv", "q11", "a opmv:Process ;", ""),
    ("opmo", "q11", "opmo:key pb:error", "opmo:key ?key"),
    ("opmo", "q12", "UNION { ?second pb:overlaps ?first }", ""),
    ("opmo", "q12", "{ ?second pb:overlaps ?first }", "{ ?first ^opmo:hasAccount/opmo:hasAccount ?second }", "PREFIX", "PREFIX opmo: <http://openprovenance.org/model/opmo#> PREFIX"),  # noqa: E501
    ("opmo", "q13", "?refinement pb:refines ?account", "?account pb:refines ?refinement"),
    ("opmv", "q14", "OPTIONAL", ""),
    ("opmv", "q15", ">= 2", "> 2"),
    ("opmo", "q15", "DISTINCT ", ""),
    ("opmo", "q16", "DISTINCT ", ""),
    ("opmo", "q17", "DISTINCT ?process) >= 2", "DISTINCT ?process) >= 1"),
    ("opmv", "q18", "GRAPH $graph { ?holder", "GRAPH ?any { ?holder"),
    ("opmv", "q18", "MAX(?number)", "MAX(STR(?number))", "?value = ", "STR(?value) = "),
    ("opmv", "q18", "MAX(?number)", "MAX(<http://www.w3.org/2001/XMLSchema#decimal>(?number))", NUMERIC, 'REGEX(STR(?number), "^[0-9.]+$")'),  # noqa: E501
    ("opmv", "q18", "= ?largest)\n}", "= ?largest)\n} LIMIT 1"),
    ("opmv", "q19", "wasDerivedFrom ", "wasDerivedFrom+ "),
    ("opmv", "q19", "?effect opmv:wasDerivedFrom ?cause .", "FILTER (?effect != ?cause)"),
    ("opmv", "q20", "0)) = COUNT(DISTINCT ?value)", "0)) > 0"),
    ("opmv", "q20", "&& COUNT(DISTINCT ?value) = COUNT(DISTINCT ?other)", ""),
    ("opmv", "q21", SAME, "!CONTAINS(?holders, ?one) || CONTAINS(?holders, ?other)"),
    ("opmv", "q21", "opmv:wasTriggeredBy,", ""),
    ("opmv", "q22", "rdf:value,", ""),
    ("opmv", "q22", "opmv:wasTriggeredBy,", ""),
    ("opmv", "q23", "From*", "From?"),
    ("opmv", "q23", "From*", "From+"),
    ("opmv", "q24", "opmv:wasDerivedFrom*", "(opmv:wasDerivedFrom|opmv:wasGeneratedBy/opmv:used)*"),
    ("opmv", "q24", "From*", "From?"),
    ("opmv", "q24", "wasTriggeredBy", "nothing"),
    ("opmv", "q25", "From*", "From+"),
    ("opmv", "q25", "opmv:wasDerivedFrom*", "(opmv:wasDerivedFrom|opmv:wasGeneratedBy/opmv:used)*"),
    ("opmo", "q26", "DISTINCT", ""),
    ("opmv", "q26", "From*", "From?"),
    ("opmv", "trigger-closure", ")+", ")"),
    ("opmv", "figure-q1", "FROM utpb", "FROM NAMED utpb"),
    ("opmv", "figure-q1", "a owl:Thing", "?p ?o", "*", "?graph"),
    ("opmv", "figure-q8", "FROM NAMED", "FROM"),
    ("opmv", "figure-q8", "FROM NAMED $graph", "", "GRAPH $graph", "GRAPH ?any"),
    ("opmv", "figure-q8", "OPTIONAL {", "{"),
    ("opmo", "figure-q8", "opmo:value ?value", "opmo:value ?other"),
    ("opmo", "figure-q8", "opmo:content ?value", "opmo:content ?other"),
    ("opmo", "figure-q8", "}\n    OPTIONAL {", "} UNION {", "OPTIONAL {", "OPTIONAL { {", "content ?value", "content ?value }"),  # noqa: E501
    ("opmo", "figure-q8", "?artifact a opmv:Artifact .", "?artifact a ?kind ."),
    ("opmv", "heavy-q9", "DISTINCT", ""),
    ("opmo", "heavy-q9", " && !BOUND(?source)", ""),
    ("opmo", "heavy-q9", " && !BOUND(?product)", ""),
    ("opmv", "heavy-q9", "!BOUND(?user) && ", ""),
    ("opmv", "heavy-q9", " || BOUND(?source)", ""),
]  # fmt: skip


@pytest.mark.parametrize("slip", SLOPPY, ids=lambda slip: "-".join(slip[:2]))
def test_the_data_catches_a_sloppy_query(slip):
    vocabulary, name, *edits = slip
    dataset, store = smallest(vocabulary)
    text = (question := dataset.question(name)).text()
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    assert not is_right(store, replace(question, query=text))


def test_a_number_of_instances_gives_each_vocabulary_the_same_runs():
    workload = Workload(vocabularies=VOCABULARIES, settings={"utpb.instances": "3"})
    first, second = datasets(workload)
    assert (first.name, first.plan) == ("opmv-3runs", second.plan)
    with pytest.raises(InputError, match="Give one of them"):
        datasets(replace(workload, scale_given=True))
