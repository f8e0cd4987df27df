"""Judges an answer to a query of any form, with as many evaluations as that takes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from pytest_provbench.answers.answer import Answer, Expected
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.sparql.engine import QuadIndex
from pytest_provbench.sparql.judge.choosers import EveryChoice, LikeTheAnswer
from pytest_provbench.sparql.judge.descriptions import description, judge_description
from pytest_provbench.sparql.judge.graphs import expected_graph, has_one_graph, judge_graph
from pytest_provbench.sparql.judge.judgement import Judgement
from pytest_provbench.sparql.judge.lossy_answers import as_text, in_some_order, with_iris
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.judge.rows import judge_rows
from pytest_provbench.sparql.judge.subquery_cuts import with_the_stores_cut
from pytest_provbench.sparql.solutions import Chooser, OpenValue, Solutions, Undecided
from pytest_provbench.sparql.tree import QueryTree

_NO_CHOICE = "no choice that the query allows gives this answer"


class Evaluator(Protocol):
    """Evaluates queries on one dataset."""

    @property
    def data(self) -> QuadIndex: ...

    def solutions(
        self,
        query: QueryTree,
        union: bool,
        *,
        near: Answer | None = None,
        chooser: Chooser | None = None,
        definite: bool = False,
    ) -> Solutions: ...


class GivenAnswer(NamedTuple):
    """An answer to be judged, and whether its format kept the kinds of terms and their order."""

    answer: Answer
    tolerance: Tolerance
    text_only: bool = False
    ordered: bool = True


@dataclass(frozen=True)
class Evaluated:
    """A query with its solutions."""

    evaluator: Evaluator
    query: QueryTree
    union: bool
    solutions: Solutions
    pool: Pool

    @classmethod
    def of(
        cls, evaluator: Evaluator, query: QueryTree, union: bool, solutions: Solutions
    ) -> "Evaluated":
        return cls(evaluator, query, union, solutions, Pool.of(solutions, query.select))

    def expected(self) -> Expected:
        query, pool = self.query, self.pool
        if query.form == "CONSTRUCT":
            return expected_graph(pool, query.template)
        if query.form == "DESCRIBE":
            return description(query, pool, self.evaluator.data, self.union)
        expected = pool.expected()
        return Expected.boolean(bool(expected.window)) if query.form == "ASK" else expected

    def is_exact_as_expected(self) -> bool:
        form, pool = self.query.form, self.pool
        if self.solutions.inexact or form == "DESCRIBE":
            return False
        if form == "ASK":
            return len(set(map(bool, (pool.sizes[0], pool.sizes[-1])))) == 1
        if self.solutions.partial:
            return False
        return pool.is_plain if form == "SELECT" else has_one_graph(pool)

    def judge(self, given: GivenAnswer) -> Judgement:
        """Raises Undecided."""
        judgement, doubt = self._judge_with_more_solutions(given)
        return self._by_witness(given, doubt) if judgement and doubt else judgement

    def _with(self, solutions: Solutions, query: QueryTree | None = None) -> "Evaluated":
        return self.of(self.evaluator, query or self.query, self.union, solutions)

    def _judge_with_more_solutions(
        self, given: GivenAnswer, chooser: Chooser | None = None
    ) -> tuple[Judgement, str]:
        """Judges the answer, and evaluates again if it fails against partial solutions.

        Under a LIMIT without order, the store may have found solutions that we did not seek.
        """
        judgement, doubt = self._judge_with_these_solutions(given)
        if judgement or not self.solutions.partial or self.query.form == "ASK":
            return judgement, doubt
        query, near = self.query, given.answer
        if query.form != "SELECT" or given.text_only or given.tolerance.text_only:
            whole = replace(query, select=replace(query.select, limit=None))
            more = self.evaluator.solutions(whole, self.union, chooser=chooser)
        else:
            more = self.evaluator.solutions(query, self.union, near=near, chooser=chooser)
        return self._with(more)._judge_with_these_solutions(given)

    def _judge_with_these_solutions(self, given: GivenAnswer) -> tuple[Judgement, str]:
        """The judgement, and a reason if `right` is not yet proven because choices interact."""
        query, pool, (answer, tolerance, _, _) = self.query, self.pool, given
        rests_on_inexact = False
        if query.form == "DESCRIBE":
            data = self.evaluator.data
            return judge_description(query, pool, data, self.union, answer, tolerance), ""
        if query.form == "ASK":
            possible = {bool(pool.sizes[0]), bool(pool.sizes[-1])}
            is_possible = answer.form == "boolean" and answer.is_true in possible
            expected = Expected.boolean(answer.is_true) if is_possible else self.expected()
            doubt = self.solutions.inexact if len(possible) > 1 else ""
            return Judgement.of(compare(expected, answer, tolerance)), doubt
        if query.form == "CONSTRUCT":
            verdict, rests_on_inexact = judge_graph(pool, query.template, answer, tolerance)
        else:
            if given.text_only and answer.form == "rows":
                pool, answer = as_text(pool, answer)
                tolerance = replace(tolerance, strict=False)
            if not given.ordered and pool.keys and answer.form == "rows":
                pool, answer = in_some_order(pool, answer, tolerance)
            verdict, rests_on_inexact = judge_rows(pool, answer, tolerance)
            if pool.seen_as and not verdict.right:
                verdict = with_iris(verdict, pool)
        doubt = self.solutions.inexact or (self._inexact_value() if rests_on_inexact else "")
        return Judgement.of(verdict), doubt

    def _inexact_value(self) -> str:
        cells = (cell for row in self.pool.rows for cell in row if isinstance(cell, OpenValue))
        return next(cell.reason for cell in cells if not cell.is_exact)

    def _by_witness(self, given: GivenAnswer, doubt: str) -> Judgement:
        """Searches for a witness: choices under which the evaluator gives exactly this answer."""
        nearest, is_impossible = None, False
        with suppress(Undecided):
            cut = None if given.text_only else self._stores_cut(given)
            is_impossible = cut is None and not given.text_only
            if cut:
                nearest, still_open = self._evaluated(cut)._judge_with_more_solutions(given)
                if nearest and not still_open:
                    return nearest
        for judgement, still_open in self._likely_witnesses(given):
            if judgement and not still_open:
                return judgement
            nearest = judgement if nearest is None else nearest
            if is_impossible:
                break
        if not is_impossible:
            chooser, is_impossible = EveryChoice(), True
            for _ in chooser.evaluations():
                chosen = self._evaluated(self.query, chooser)
                judgement, still_open = chosen._judge_with_these_solutions(given)
                if judgement and not still_open:
                    return judgement
                is_impossible &= not judgement and not chosen.solutions.partial
            is_impossible &= not chooser.is_too_many
        if not is_impossible:
            raise Undecided(f"the answer may be right, but no proof was found: {doubt}")
        if nearest is None or nearest:
            return Judgement("wrong", _NO_CHOICE)
        return replace(nearest, reason=f"{_NO_CHOICE}; against a likely one, {nearest.reason}")

    def _stores_cut(self, given: GivenAnswer) -> QueryTree | None:
        def solve(query: QueryTree) -> Solutions:
            return self.evaluator.solutions(query, self.union)

        return with_the_stores_cut(self.query, given.answer, given.tolerance, solve)

    def _likely_witnesses(self, given: GivenAnswer) -> Iterator[tuple[Judgement, str]]:
        for takes_greatest in (True, False):
            chooser = LikeTheAnswer(given.answer, takes_greatest)
            with suppress(Undecided):
                yield self._evaluated(self.query, chooser)._judge_with_more_solutions(
                    given, chooser
                )
        with suppress(Undecided):
            definite = self.evaluator.solutions(self.query, self.union, definite=True)
            yield self._with(definite)._judge_with_these_solutions(given)

    def _evaluated(self, query: QueryTree, chooser: Chooser | None = None) -> "Evaluated":
        return self._with(self.evaluator.solutions(query, self.union, chooser=chooser), query)
