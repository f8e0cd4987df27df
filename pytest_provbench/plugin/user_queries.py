"""Runs one of a user's queries: judged where it can be, and otherwise compared with a baseline."""

from typing import NoReturn

import pytest

from pytest_provbench.answers.answer import Answer, Expected
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.display import describe
from pytest_provbench.answers.query import Query
from pytest_provbench.plugin.bench import Bench
from pytest_provbench.questions.question import Case, Question
from pytest_provbench.results.findings import same_test
from pytest_provbench.sparql.parser import SparqlLimitError, SparqlSyntaxError
from pytest_provbench.sparql.query_text import prefixes_in
from pytest_provbench.sparql.reference import ReferenceAnswers
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.stores.contract import StoreError, Unsupported
from pytest_provbench.support.errors import InputError, ProvbenchError
from pytest_provbench.support.files import format_suffix
from pytest_provbench.support.text import first_line, printable, shortened
from pytest_provbench.user_suites.folder.agreement import (
    agreeing_with,
    answer_digest,
    leaves_a_choice,
)
from pytest_provbench.user_suites.folder.queries import QueryJudge
from pytest_provbench.user_suites.folder.recording import record_answer
from pytest_provbench.user_suites.folder.sources import NoData, UserQuery

_UPDATE_WORDS = ("INSERT", "DELETE", "DROP", "CLEAR", "LOAD", "CREATE", "ADD", "MOVE", "COPY")
_SERVICE = "SERVICE would reach out to the network"


def needs_data(bench: Bench, *, local: bool = False) -> None:
    if isinstance(bench.dataset, NoData) and (local or not bench.can("preloaded")):
        pytest.skip(
            "there is no local data. Give --provbench-data or a folder data; or, to query what an "
            "endpoint holds already, add ,preloaded=yes"
        )


def measure_query(bench: Bench, query: UserQuery, phase: str) -> None:
    _require_a_query(query)
    bench.describe(query.name, query.english)
    needs_data(bench)
    if phase == "cold":
        bench.needs("restart")
    if query.union:
        bench.needs("union-default-graph")
    unjudged: ProvbenchError = Undecided(_SERVICE)
    if not query.clauses.operands("SERVICE"):
        try:
            return _measure_judged(bench, query, phase)
        except (Undecided, SparqlSyntaxError) as error:
            unjudged = error
    return _measure_against_baseline(bench, query, phase, unjudged)


def _require_a_query(query: UserQuery) -> None:
    """Some servers would run an update that came as a query."""
    text = query.clauses.text
    is_update = query.clauses.has_any(*_UPDATE_WORDS)
    if is_update and query.listed:
        pytest.skip("an update in a list of queries is not run")
    if is_update or query.clauses.form is None:
        error = InputError(f"{query.place}: no query. Write SELECT, ASK, CONSTRUCT or DESCRIBE.")
        error.detail = printable(shortened(text.strip(), 200)) or None
        raise error


def _question(query: UserQuery, case: Case) -> Question:
    text = query.file.query if query.file else query.clauses.text
    return Question(query.name, query.english, text, [case], query.union)


def _measure_judged(bench: Bench, query: UserQuery, phase: str) -> None:
    computed, suite = None, bench._seen.suite
    try:
        computed = _computed_answers(bench, query)
    except (Undecided, SparqlSyntaxError):
        if not (query.file and query.file.answers):
            raise
    judge = QueryJudge(query, computed)
    if query.file and judge.stored:
        stored = judge.stored.stored
        if stored.recorded:
            bench.note(facts={"recorded_from": list(stored.recorded)})
            bench.disclose(f"answers in {suite} were recorded from {' and '.join(stored.recorded)}")
        if stored.text_only and format_suffix(query.file.answers[0]) == ".tsv":
            bench.disclose(f"the TSV answer to {query.name} has bare texts, and is compared as CSV")
    case = judge.case()
    if case.empty_by_design and judge.stored:
        bench.disclose(f"the answer to {query.name} is empty by design")
    elif case.empty_by_design:
        bench.note(facts={"empty": True})
        bench.disclose(
            f"some answers in {suite} are empty, which proves little. If the data is in named "
            "graphs, the comment # provbench: union-default-graph makes them the default graph"
        )
    bench.measure(_question(query, case), phase)
    for caveat in judge.caveats:
        bench.disclose(caveat)


def _computed_answers(bench: Bench, query: UserQuery) -> ReferenceAnswers:
    if isinstance(bench.dataset, NoData):
        raise Undecided("there is no local data, which --provbench-data gives")
    if bench.store.reasons:
        raise Undecided("the store reasons, and the reference evaluator does not")
    computed = bench.reference.answers(query.clauses.text, union=query.union)
    recording = bench._run.options.path("record-answers")
    if recording and recording.resolve() == query.source and query.file and not query.file.answers:
        try:
            record_answer(query, bench.reference)
        except Undecided as reason:
            bench.disclose(f"no answer to {query.name} was recorded: {reason}")
    return computed


def _measure_against_baseline(
    bench: Bench, query: UserQuery, phase: str, unjudged: ProvbenchError
) -> None:
    run, seen = bench._run, bench._seen
    is_invalid = not isinstance(unjudged, Undecided | SparqlLimitError)
    reason = f"not SPARQL: {first_line(str(unjudged))}" if is_invalid else str(unjudged)
    # A record keeps the answer for a later run to compare with. SERVICE needs a baseline.
    is_kept = bool(run.baseline or (run.options.last("json") and reason != _SERVICE))
    if not (is_kept or is_invalid):
        _skip(reason)
    try:
        ours = _ask(bench, query)
    except Unsupported:
        raise
    except StoreError as error:
        error.detail = f"{query.place}: {unjudged}\n\n{query.clauses.text}"
        if run.baseline or is_invalid:
            raise
        _skip(f"{reason}, and the store gave no answer: {first_line(error.message)}")
    if not is_kept:
        _skip(reason)
    question = _question(query, agreeing_with(ours, query.clauses))
    bench._runner(question)  # This gives the test its fingerprint.
    seen.answer_digest, seen.answer_may_vary = answer_digest(ours), leaves_a_choice(query.clauses)
    try:
        agrees = _agrees_with_baseline(bench, query, ours)
        bench.measure(question, phase)
    except Undecided as error:
        seen.answer_digest = None
        _skip(f"{reason}, and {error}")
    seen.sound = seen.complete = None
    if not agrees:
        seen.unverified_samples = seen.all_samples
        _skip(reason)
    bench.disclose(f"some answers in {seen.suite} only agree with the baseline: {reason}")


def _ask(bench: Bench, query: UserQuery) -> Answer:
    return bench._loaded_store().query(Query(query.clauses.text, union=query.union))[0]


def _agrees_with_baseline(bench: Bench, query: UserQuery, ours: Answer) -> bool:
    """False where the baseline has no answer to compare with. A difference raises an error."""
    baseline, seen, theirs = bench._run.baseline, bench._seen, None
    if baseline is None or seen.store not in baseline.labels:
        return False
    if baseline.within_run:
        try:
            other = bench.on(baseline.labels[seen.store])
            needs_data(other)
            theirs = _ask(other, query)
        except ProvbenchError as error:
            raise Undecided(f"the baseline gave no answer: {first_line(str(error))}") from None
        digest = answer_digest(theirs)
    elif (old := baseline.counterpart(seen)) and old.answer_digest and same_test(old, seen):
        digest = old.answer_digest
    else:
        return False
    if digest == seen.answer_digest:
        return True
    if seen.answer_may_vary:
        raise Undecided("it differs from the baseline's answer, as the query may allow")
    difference = ProvbenchError(
        f"the answer differs from that of {baseline.name}. One of them is wrong, and nothing can "
        f"tell which.\n\n{query.clauses.text}"
    )
    if theirs:
        verdict = compare(Expected(theirs), ours)
        difference.detail = describe(verdict, prefixes_in(query.clauses.text))
    raise difference


def _skip(reason: str) -> NoReturn:
    pytest.skip(f"cannot be judged: {reason}. With a baseline, it is compared with that")
