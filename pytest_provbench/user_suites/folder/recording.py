"""Writes the reference evaluator's answer to a query beside it, for --provbench-record-answers."""

from contextlib import suppress
from dataclasses import replace

from pytest_provbench.answers.answer import first_valid
from pytest_provbench.answers.stored import Stored, write_stored
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.sparql.valid_answers import ValidAnswers
from pytest_provbench.support.errors import InputError
from pytest_provbench.user_suites.folder.sources import UserQuery

MOST_ROWS = 100_000
_RECORDER = ("the reference evaluator",)


def record_answer(query: UserQuery, reference: Reference) -> None:
    """Raises Undecided, with the reason, where no answer can be recorded."""
    assert query.file
    clauses = query.clauses
    if clauses.has_any("NOW"):
        raise Undecided("its answer depends on the time")
    answer = first_valid(reference.answers(clauses.text, union=query.union).expected)
    if len(answer.rows) > MOST_ROWS:
        raise Undecided(f"it has over {MOST_ROWS:,} rows")
    stored = Stored(answer, recorded=_RECORDER)
    # With its ties and sort keys, the file also serves where the data is not at hand.
    if answer.form == "rows" and (text := clauses.in_full(MOST_ROWS)) != clauses.text:
        with suppress(Undecided, InputError, ValueError):
            whole = first_valid(reference.answers(text, union=query.union).expected)
            wide = replace(
                stored, answer=whole, full=bool(clauses.offset) or clauses.limit is not None
            )
            if len((trimmed := ValidAnswers(clauses, wide).trimmed()).rows) < MOST_ROWS:
                stored = replace(wide, answer=trimmed)
    write_stored(query.file.query.parent, query.file.stem, stored)
