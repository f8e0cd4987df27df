"""Turns a query of the suite into questions that the reference evaluator judges."""

from collections.abc import Mapping

from pytest_provbench import Question
from pytest_provbench.answers.terms import Term
from pytest_provbench.benchmarks.features.queries import FeatureQuery, written_queries
from pytest_provbench.benchmarks.features.shapes import shape_queries
from pytest_provbench.questions.reference_case import reference_case
from pytest_provbench.sparql.reference import Reference


def all_queries() -> list[FeatureQuery]:
    return [*shape_queries(), *written_queries()]


def question_of(
    query: FeatureQuery, text: str, reference: Reference, parameters: Mapping[str, Term]
) -> Question:
    """`text` is the query's timed text, or one that checks it."""
    used = {name: parameters[name] for name in sorted(query.parameters)}
    case = reference_case("timed" if text == query.timed else "rows", reference, text, used)
    return Question(query.name, query.english, text, [case], tags=query.tags)
