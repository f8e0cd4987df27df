"""The generated data and the queries, on the reference evaluator."""

from collections import Counter, defaultdict

import pytest

from pytest_provbench.benchmarks.features.dataset import GeneratedData
from pytest_provbench.benchmarks.features.questions import all_queries, question_of
from pytest_provbench.benchmarks.features.settings import DEFAULT_SCALE
from pytest_provbench.benchmarks.features.updates import UPDATE_PARAMETERS, UpdateRound
from pytest_provbench.sparql.reference import Reference


@pytest.fixture(scope="module")
def smallest():
    data = {in_graphs: GeneratedData(1, 0, in_graphs) for in_graphs in (False, True)}
    references = {in_graphs: Reference.of_quads(d.quads()) for in_graphs, d in data.items()}
    return references, data[False].parameters(references[False]) | UPDATE_PARAMETERS


def test_names_are_unique_and_most_queries_need_no_named_graph():
    queries = all_queries()
    assert len({query.name for query in queries}) == len(queries)
    assert sum(query.in_graphs for query in queries) < len(queries) / 8
    for query in queries:
        assert query.in_graphs or not ("GRAPH" in query.timed or "FROM" in query.timed)


def test_no_answer_is_empty_and_equivalent_queries_agree(smallest):
    references, parameters = smallest
    answers = defaultdict(list)
    for query in (query for query in all_queries() if not query.is_update):
        question = question_of(query, query.timed, references[query.in_graphs], parameters)
        rows = question.cases[0].oracle().answer.rows
        assert rows, query
        assert not (query.rows and rows[0][0].startswith('"0"')), query
        answers[query.equivalents or query.name].append(Counter(rows))
    assert [name for name, same in answers.items() if same.count(same[0]) != len(same)] == []


def test_each_update_changes_something_but_not_the_evaluators_own_data(smallest):
    references, parameters = smallest
    for query in (query for query in all_queries() if query.is_update):
        reference = references[query.in_graphs]
        size = len(reference.data)
        assert UpdateRound(query, reference, parameters).changed_statements, query
        assert len(reference.data) == size


def test_the_data_depends_on_the_seed_and_has_about_the_size_asked_for():
    quads = list(GeneratedData(DEFAULT_SCALE, 0).quads())
    assert 10_000 < len(set(quads)) == len(quads) < 1.05 * DEFAULT_SCALE
    assert {quad[3] for quad in quads} == {None}
    first, again, other = (list(GeneratedData(1, seed).quads()) for seed in (0, 0, 1))
    assert first == again != other
