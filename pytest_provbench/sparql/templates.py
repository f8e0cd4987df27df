"""The triples that a template of CONSTRUCT, INSERT or DELETE makes of a solution."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial

from pytest_provbench.answers.terms import Row, Term, Triple, is_blank, is_iri, is_node, triple_term
from pytest_provbench.sparql.tree import TriplePattern, is_variable


def triples_of(
    template: Sequence[TriplePattern], variables: Sequence[str], rows: Iterable[Row]
) -> Iterator[Triple]:
    """The triples of a CONSTRUCT. The template's blank nodes are new for each row."""
    names = [f"?{name}" for name in variables]
    for number, row in enumerate(rows):
        solution, new_node = dict(zip(names, row, strict=True)), partial(_new_node, number)
        for pattern in template:
            if triple := instantiate(pattern, solution, new_node):
                yield triple


def _new_node(row_number: int, written: Term) -> Term:
    return f"_:new{row_number}x{written[2:].encode().hex()}"


def instantiate(
    pattern: TriplePattern, solution: Mapping[str, Term | None], new_node: Callable[[Term], Term]
) -> Triple | None:
    """The triple, or None if a variable is unbound or RDF does not allow a term in its place.

    `new_node` gives the blank node that stands for one in the template.
    """

    def term(part: object) -> Term | None:
        if isinstance(part, TriplePattern):
            triple = instantiate(part, solution, new_node)
            return triple_term(*triple) if triple else None
        assert isinstance(part, str)  # A template has no paths.
        if is_variable(part):
            return solution.get(part)
        return new_node(part) if is_blank(part) else part

    subject, predicate, value = term(pattern.subject), term(pattern.predicate), term(pattern.object)
    if subject and predicate and value and is_node(subject) and is_iri(predicate):
        return subject, predicate, value
    return None
