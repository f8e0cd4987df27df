"""Judges answers by a stored answer, by the reference evaluator, or by both."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from pytest_provbench.answers.answer import Answer, Expected
from pytest_provbench.answers.compare import Verdict
from pytest_provbench.answers.data_files import base_of
from pytest_provbench.answers.display import describe
from pytest_provbench.answers.stored import read_stored
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.questions.question import Case
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.sparql.query_text import prefixes_in
from pytest_provbench.sparql.reference import Judgement, ReferenceAnswers
from pytest_provbench.sparql.valid_answers import ValidAnswers
from pytest_provbench.support.errors import InputError
from pytest_provbench.user_suites.folder.sources import UserQuery


def read_standard(clauses: QueryClauses, answer: Path, base: str) -> ValidAnswers:
    stored = read_stored(answer, clauses.form or "rows", base, clauses.answer_variables)
    try:
        return ValidAnswers(clauses, stored)
    except ValueError as error:
        raise InputError(f"{answer}: {error}. Correct the file or the query.") from None


def case_of(valid: ValidAnswers, file: Path) -> Case:
    def judge(_: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
        verdict = valid.judge(actual, tolerance)
        if verdict.right:
            return verdict
        in_doubt = valid.doubt if verdict.actual_count == verdict.expected_count else None
        if fault := valid.fault_of_file(actual, tolerance):
            raise InputError(
                f"{file} cannot show whether the answer is right: {fault}. Nothing else differs. "
                "Correct the file, or store the answer as .srj, which is exact."
            )
        if in_doubt:
            return _with_note(verdict, in_doubt)
        if valid.stored.tabular and not all(map(any, verdict.missing)):
            return _with_note(verdict, "an empty line of the file counts as a row")
        return verdict

    empty = not valid.expected.window
    return Case("stored", lambda: valid.expected, empty_by_design=empty, compare=judge)


class QueryJudge:
    """At least one of the answer file and the evaluator's answers must be there."""

    def __init__(self, query: UserQuery, computed: ReferenceAnswers | None) -> None:
        self._query, self._computed = query, computed
        self.stored: ValidAnswers | None = None
        self.caveats: dict[str, None] = {}
        """What could not be checked in the answers that passed."""
        if files := query.file.answers if query.file else ():
            if len(files) > 1:
                raise InputError(f"{files[0]} and {files[1].name} answer one query. Remove one.")
            self._file = files[0]
            self.stored = read_standard(query.clauses, files[0], base_of(files[0], query.folder))

    def case(self) -> Case:
        if self.stored:
            stored = case_of(self.stored, self._file)
            return replace(stored, compare=partial(self._by_both, stored))
        assert self._computed
        expected = self._computed.expected
        return Case("computed", lambda: expected, {}, not expected.window, self._by_evaluator)

    def _by_evaluator(self, _: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
        assert self._computed
        return self._verdict(self._computed.judge(actual, tolerance), actual)

    def _by_both(self, stored: Case, _: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
        """Each of the file and the evaluator decides what the other leaves open."""
        assert self.stored
        judgement = self._computed.judge(actual, tolerance) if self._computed else None
        if judgement is None or judgement.outcome == "undecided":
            return stored.compare(self.stored.expected, actual, tolerance)
        by_file = self.stored.judge(actual, tolerance)
        # Any graph of true statements may describe a resource, so the file says which is wanted.
        if judgement.caveat and judgement.outcome == "right":
            return by_file
        if by_file.right != bool(judgement):
            assert self._computed
            of_file = self._computed.judge_stored(
                self.stored.stored, replace(tolerance, strict=False)
            )
            if of_file.outcome != "right":
                stored.compare(self.stored.expected, actual, tolerance)  # It names an unclear file.
                raise self._disagreement(of_file, store_follows_file=by_file.right)
        return self._verdict(judgement, actual)

    def _verdict(self, judgement: Judgement, actual: Answer) -> Verdict:
        if judgement.caveat:
            self.caveats[judgement.caveat] = None
        return judgement.verdict_on(actual)

    def _disagreement(self, of_file: Judgement, *, store_follows_file: bool) -> InputError:
        error = InputError(
            f"{self._file} and the reference evaluator disagree, and the store sides with the "
            f"{'file' if store_follows_file else 'evaluator'}. Correct the file, or remove it.\n\n"
            f"The file's answer is {of_file.outcome}: {of_file.reason}"
        )
        if of_file.verdict:
            error.detail = describe(of_file.verdict, prefixes_in(self._query.clauses.text))
        return error


def _with_note(verdict: Verdict, note: str) -> Verdict:
    return replace(verdict, problem="; ".join(filter(None, (verdict.problem, note))))
