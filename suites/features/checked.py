"""What the test modules share: a count is timed, and the rows behind it are checked once."""

from contextlib import contextmanager

import pytest

from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.features.questions import question_of
from pytest_provbench.benchmarks.features.updates import UPDATE_PARAMETERS, UpdateRound
from pytest_provbench.sparql.solutions import Undecided

MOST_ROWS = 1_000_000


def measure(provbench, query):
    parameters = parameters_for(provbench, query)
    with skipping_undecided():
        timed = question_of(query, query.timed, provbench.reference, parameters)
        answer = timed.cases[0].oracle()
        rows = int(text_of(answer.answer.rows[0][0])) if query.rows else len(answer.window)
        if not rows:
            pytest.skip("its answer on this data is empty, which would prove nothing")
        if query.rows and rows > MOST_ROWS:
            provbench.disclose(f"the rows behind counts over {MOST_ROWS:,} were not checked")
        elif query.rows:
            provbench.check(question_of(query, query.rows, provbench.reference, parameters))
        provbench.note(facts={"rows": rows, "equivalents": query.equivalents})
        provbench.measure(timed, "warm")


def measure_update(provbench, query):
    parameters = parameters_for(provbench, query)
    provbench.needs("update")
    with skipping_undecided():
        requests = UpdateRound(query, provbench.reference, parameters)
        if not requests.changed_statements:
            pytest.skip("its effect on this data is empty, which would prove nothing")
        provbench.note(facts={"rows": requests.changed_statements})
        provbench.measure_update(requests.update, requests.effect, requests.prepare)
        provbench.check(requests.others_unchanged)


def parameters_for(provbench, query):
    provbench.describe(query.name, query.english, query.tags)
    if provbench.store.reasons:
        pytest.skip("the store reasons, and the reference evaluator does not")
    parameters = provbench.dataset.parameters(provbench.reference) | UPDATE_PARAMETERS
    if missing := sorted(query.parameters - parameters.keys()):
        pytest.skip(f"nothing in this data fits ${missing[0]}")
    return parameters


@contextmanager
def skipping_undecided():
    try:
        yield
    except Undecided as reason:
        pytest.skip(f"cannot be judged: {reason}")
