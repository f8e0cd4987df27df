"""What went wrong with a query, as data. It becomes text only when it is shown."""

from dataclasses import dataclass

from pytest_provbench.answers.compare import Verdict
from pytest_provbench.answers.display import describe
from pytest_provbench.answers.query import Query
from pytest_provbench.questions.question import Case, Question
from pytest_provbench.sparql.query_text import prefixes_in
from pytest_provbench.stores.requests import HEADING, format_query
from pytest_provbench.support.errors import ProvbenchError


class WrongAnswer(ProvbenchError):
    """The store answered, and the answer is not one of the valid ones.

    Args:
        message: What is wrong.
        sound: Whether the answer had no unexpected row.
        complete: Whether it missed no row.
    """

    def __init__(self, message: str, *, sound: bool, complete: bool) -> None:
        super().__init__(message)
        self.sound, self.complete = sound, complete


@dataclass(frozen=True)
class FailedQuery:
    """The `detail` of an error. A wrong answer also has `verdict`, `when` and `wrong_cases`."""

    question: Question
    case: Case
    query: Query
    verdict: Verdict | None = None
    when: str = ""
    wrong_cases: int = 0
    request: str | None = None
    """The adapter's own form of the request, such as a curl command."""

    def __str__(self) -> str:
        question, query = self.question, self.query
        shown = "\n".join(f"    {line}".rstrip() for line in format_query(query).split("\n"))
        parts = [f"{question.name}: {question.english}", shown]
        cases, this_case = len(question.cases), f"this is the case {self.case.name}"
        if self.verdict:
            where = f"wrong in {self.when}"
            if cases > 1:
                where += f", for {self.wrong_cases} of {cases} cases; {this_case}"
            prefixes = {**question.prefixes, **prefixes_in(query.text)}
            parts.append(f"{where}\n{describe(self.verdict, prefixes)}")
        elif cases > 1:
            parts.append(this_case)
        return "\n\n".join(parts) + (f"\n{HEADING}{self.request}" if self.request else "")
