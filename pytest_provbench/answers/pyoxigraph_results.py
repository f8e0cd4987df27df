"""pyoxigraph's objects as terms and answers.

Apart from the readers in `results`, because an embedded store imports this at every restart.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import pyoxigraph

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.terms import Row, Term


def term_of(node: object) -> Term:
    """The term for one of pyoxigraph's, which prints a triple term without its outer brackets."""
    return f"<<( {node} )>>" if type(node) is pyoxigraph.Triple else str(node)


def from_solutions(variables: Sequence[pyoxigraph.Variable], solutions: Iterable[Any]) -> Answer:
    triple = pyoxigraph.Triple  # As in `term_of`, without a call for each cell.
    rows: list[Row] = [
        tuple([None if t is None else f"<<( {t} )>>" if type(t) is triple else str(t) for t in row])
        for row in solutions
    ]
    return Answer(tuple(variable.value for variable in variables), rows)


def from_triples(triples: Iterable[pyoxigraph.Triple | pyoxigraph.Quad]) -> Answer:
    return Answer.graph((str(t.subject), str(t.predicate), term_of(t.object)) for t in triples)
