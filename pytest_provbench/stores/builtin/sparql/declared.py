"""The keys with which a user says how an endpoint reasons, and how it treats contradictions."""

import re
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench.answers.answer import Answer
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.stores.builtin.sparql.access import choice
from pytest_provbench.stores.builtin.sparql.replies import HttpError
from pytest_provbench.stores.requests import without_request
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, read_text

_CONTRADICTION = re.compile(r"inconsisten|consistency|contradict", re.IGNORECASE)


@dataclass(frozen=True)
class DeclaredReasoning:
    regimes: set[str] | None
    """The entailment regimes. None if the user named none, so that they must be probed."""
    refuses_inconsistency: bool
    inconsistency_query: str
    """The text of a query that lists contradictions, or an empty text."""

    @classmethod
    def read(cls, reasoning: str, inconsistency: str, query_file: str) -> "DeclaredReasoning":
        """Check the keys reasoning=, inconsistency= and inconsistency-query=."""
        regimes = None
        if reasoning:
            parts = reasoning.split("+")
            regimes = {choice("reasoning", part, "none", "rdfs", "owl2rl") for part in parts}
            regimes -= {"none", ""}
        refuses = bool(choice("inconsistency", inconsistency, "refuses"))
        return cls(regimes, refuses, _read_query(query_file) if query_file else "")

    def capabilities(self, probed_regimes: set[str]) -> set[str]:
        """The capabilities that follow from the keys. A declared regime overrules the probe."""
        found = set(probed_regimes if self.regimes is None else self.regimes)
        if self.refuses_inconsistency:
            found.add("refuses-inconsistency")
        if self.inconsistency_query:
            found.add("reports-inconsistency")
        return found

    def is_refusal(self, error: HttpError) -> bool:
        """Whether a server error is the store's way of refusing a contradiction."""
        if not self.refuses_inconsistency or error.status != 500:
            return False
        return bool(_CONTRADICTION.search(without_request(error)))


def contradictions_in(answer: Answer) -> list[str]:
    """A line for each contradiction in the answer to the inconsistency query."""
    if answer.form == "boolean":
        return ["the store reports that its data is inconsistent"] if answer.is_true else []
    return [" ".join(filter(None, row)) for row in answer.rows]


def _read_query(name: str) -> str:
    text = read_text(Path(name).expanduser(), MEGABYTE)
    if not QueryClauses(text).form:
        raise InputError(f"inconsistency-query={name}: holds no query. Write a SELECT or an ASK.")
    return text
