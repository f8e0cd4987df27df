"""The interface of the reference evaluator: it evaluates a query on data, and judges answers.

The evaluator and its libraries are imported on first use, since most runs need neither.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self, cast

from pytest_provbench.answers.answer import Answer, Expected, first_valid, in_columns
from pytest_provbench.answers.stored import Stored
from pytest_provbench.answers.terms import Quad, Row
from pytest_provbench.answers.values import EXACT, Tolerance
from pytest_provbench.sparql.judge.judgement import Judgement
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.sparql.solutions import Chooser, Solutions, Undecided
from pytest_provbench.sparql.tree import Call, QueryTree, find
from pytest_provbench.sparql.valid_answers import ValidAnswers
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.progress import progress

if TYPE_CHECKING:
    from pytest_provbench.sparql.engine import QuadIndex
    from pytest_provbench.sparql.judge.evaluated import Evaluated, GivenAnswer
    from pytest_provbench.sparql.solution_cache import SolutionCache

__all__ = ["Judgement", "Reference", "ReferenceAnswers", "one_answer"]


class Reference:
    """The reference evaluator on some N-Quads files, which it reads only when it must.

    `cache` is the folder of the dataset cache, and `digest` is that of the files, if it is known.
    """

    def __init__(self, files: Sequence[Path], cache: Path | None = None, digest: str = "") -> None:
        self.files, self._folder, self._digest = files, cache, digest

    @classmethod
    def of_quads(cls, quads: Iterable[Quad]) -> Self:
        from pytest_provbench.sparql.engine import QuadIndex

        return cls.of_index(QuadIndex(quads))

    @classmethod
    def of_index(cls, data: "QuadIndex") -> Self:
        reference = cls(())
        reference.data = data
        return reference

    @cached_property
    def data(self) -> "QuadIndex":
        from pytest_provbench.sparql.engine import QuadIndex

        with progress("reading the data for the reference evaluator"):
            data = QuadIndex.read(self.files)
            data.sort_added()
        return data

    def answers(
        self, text: str, *, union: bool = False, base: str | None = None
    ) -> "ReferenceAnswers":
        """Raises SparqlSyntaxError, or Undecided if no answer to the query can be judged."""
        from pytest_provbench.sparql.parser import parse_query

        return ReferenceAnswers(self.evaluated(parse_query(text, base), union), text, self)

    def evaluated(self, query: QueryTree, union: bool, definite: bool = False) -> "Evaluated":
        from pytest_provbench.sparql.judge.evaluated import Evaluated

        return Evaluated.of(self, query, union, self.solutions(query, union, definite=definite))

    def solutions(
        self,
        query: QueryTree,
        union: bool,
        *,
        near: Answer | None = None,
        chooser: Chooser | None = None,
        definite: bool = False,
    ) -> Solutions:
        from pytest_provbench.sparql.engine import evaluate

        def solve() -> Solutions:
            data = self.data
            with progress("evaluating a query with the reference evaluator"):
                return evaluate(
                    query, data, union=union, definite=definite, chooser=chooser, near=near
                )

        if chooser or not self._cache or any(call.name == "NOW" for call in find(Call, query)):
            return solve()
        rows = near and (near.variables, sorted(map(repr, near.rows)))
        return self._cache.fetch(repr((query, union, definite, rows)), solve)

    @cached_property
    def _cache(self) -> "SolutionCache | None":
        from pytest_provbench.sparql.solution_cache import SolutionCache

        if self._folder is None:
            return None
        return SolutionCache(self._folder, self._digest or " ".join(map(_digest, self.files)))


def _digest(file: Path) -> str:
    with file.open("rb") as data:
        return hashlib.file_digest(data, "sha256").hexdigest()


class ReferenceAnswers:
    """All valid answers to one query on one dataset."""

    def __init__(self, evaluated: "Evaluated", text: str, reference: Reference) -> None:
        self.query, self.text = evaluated.query, text
        self._evaluated, self._reference = evaluated, reference
        self._last: tuple[GivenAnswer, Judgement] | None = None

    @cached_property
    def expected(self) -> Expected:
        """Valid answers, with an example for each value that is left to the store."""
        evaluated = self._evaluated
        if evaluated.solutions.inexact:  # Its examples need not go together.
            evaluated = self._reference.evaluated(self.query, evaluated.union, definite=True)
        return evaluated.expected()

    @property
    def is_exact_as_expected(self) -> bool:
        """Whether `expected` alone describes all valid answers."""
        return self._evaluated.is_exact_as_expected()

    def judge(self, answer: Answer, tolerance: Tolerance = EXACT) -> Judgement:
        from pytest_provbench.sparql.judge.evaluated import GivenAnswer

        # A store mostly gives the same answer in each round. The caller may change its rows.
        given = GivenAnswer(replace(answer, rows=list(answer.rows)), tolerance)
        if self._last is None or self._last[0] != given:
            self._last = given, _judged(self._evaluated, given)
        return self._last[1]

    def judge_stored(
        self, stored: Stored, tolerance: Tolerance = EXACT, *, as_given: bool = False
    ) -> Judgement:
        """Judge what an answer file holds.

        A suite's file may hold the rows before OFFSET and LIMIT, and columns for hidden sort keys.
        With `as_given` it may not: it is to be the very answer of a store.
        """
        from pytest_provbench.sparql.judge.evaluated import GivenAnswer

        clauses, evaluated = QueryClauses(self.text), self._evaluated
        try:
            read = ValidAnswers(clauses, replace(stored, ordered=False))
        except ValueError as error:
            return Judgement("wrong", str(error))
        answer = read.answer
        if answer.form == "rows" and not as_given:
            answer = _without_columns(answer, {key.column for key in clauses.hidden_keys}, clauses)
        if read.full and not as_given:
            select = self.query.select
            # It may end with the last row that a valid answer can hold, or go on.
            limit = None if select.end is None else max(select.end, len(answer.rows))
            query = replace(self.query, select=replace(select, offset=0, limit=limit))
            try:
                evaluated = self._reference.evaluated(query, evaluated.union)
            except Undecided as error:
                return Judgement("undecided", str(error))
        return _judged(evaluated, GivenAnswer(answer, tolerance, stored.text_only, stored.ordered))


def _judged(evaluated: "Evaluated", given: "GivenAnswer") -> Judgement:
    try:
        with progress("judging an answer"):
            return evaluated.judge(given)
    except ProvbenchError as error:  # Undecided, or blank nodes that are too hard to match.
        return Judgement("undecided", str(error))


def _without_columns(answer: Answer, hidden: set[str], clauses: QueryClauses) -> Answer:
    variables = tuple(name for name in answer.variables if name not in hidden)
    if variables == answer.variables:
        return answer
    rows = in_columns(answer, variables)
    return Answer(variables, list(dict.fromkeys(rows)) if clauses.distinct else rows)


def one_answer(query: QueryTree, data: "QuadIndex", union: bool = False) -> Answer:
    """One valid answer. Raises Undecided."""
    from pytest_provbench.sparql.engine import evaluate

    select = query.select
    if query.form == "SELECT" and not (select.order_by and (select.distinct or select.reduced)):
        solutions = evaluate(query, data, union=union, definite=True)
        rows = solutions.rows[select.offset : select.end]
        return Answer(solutions.variables, cast("list[Row]", rows))
    expected = Reference.of_index(data).evaluated(query, union, definite=True).expected()
    return first_valid(expected)
