"""Compares the answers of two stores to a query that nothing can judge."""

import hashlib

from pytest_provbench.answers.answer import Answer, Expected
from pytest_provbench.answers.compare import Verdict, compare, row_key
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.questions.question import Case
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.sparql.solutions import Undecided

_CHOICES = {
    "LIMIT", "OFFSET", "REDUCED", "SAMPLE", "GROUP_CONCAT", "DESCRIBE", "NOW", "RAND", "UUID",
    "STRUUID", "AVG", "/",
}  # fmt: skip
# Sums of doubles depend on their order, in the last digits.
_DIGITS = Tolerance(digits=12)


def answer_digest(answer: Answer) -> str:
    """The same for answers with the same rows by value, in any order of rows and of columns."""
    rows = []
    for row in answer.rows:
        keys = row_key(row, _DIGITS)
        rows.append(
            sorted((name, key) for name, key in zip(answer.variables, keys, strict=True) if key)
        )
    return hashlib.sha256(repr((answer.form, sorted(rows))).encode()).hexdigest()[:32]


def leaves_a_choice(clauses: QueryClauses) -> bool:
    """Whether two right stores might give different rows."""
    return clauses.has_any(*_CHOICES)


def agreeing_with(first: Answer, clauses: QueryClauses) -> Case:
    """A case that every later round passes by having the rows of the first."""
    digest = answer_digest(first)

    def agrees(expected: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
        if answer_digest(actual) == digest:
            return Verdict(actual.variables, len(first.rows), len(actual.rows))
        if leaves_a_choice(clauses):
            raise Undecided("its answers vary, as the query may allow")
        return compare(expected, actual, tolerance)

    return Case("unjudged", lambda: Expected(first), empty_by_design=True, compare=agrees)
