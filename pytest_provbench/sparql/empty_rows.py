"""Tells from a query's text when an empty row in its answer file cannot be a row of the answer."""

from collections.abc import Iterator
from itertools import takewhile

from pytest_provbench.sparql import lexer, tree
from pytest_provbench.sparql.parser import SparqlSyntaxError, parse_query
from pytest_provbench.sparql.query_clauses import QueryClauses


def never_empty(clauses: QueryClauses) -> set[str]:
    """Some variables that are never unbound nor an empty string: counts, and subjects."""
    try:
        select = parse_query(clauses.text).select
    except SparqlSyntaxError:
        return _first_subject(clauses.text)
    counts = [
        column.variable
        for column in select.columns
        if isinstance(column, tree.Bind)
        and isinstance(column.expression, tree.Aggregate)
        and column.expression.name == "COUNT"
    ]
    return {variable[1:] for variable in (*counts, *_subjects(select.where))}


def _subjects(group: tree.Group) -> Iterator[str]:
    """Of the triples that every solution matches."""
    for element in group.elements:
        match element:
            case tree.TriplePattern(str(subject), predicate) if _starts_forwards(predicate):
                yield from filter(tree.is_variable, [subject])
            case tree.InGraph():
                yield from _subjects(element.group)
            case tree.Group():
                yield from _subjects(element)


def _starts_forwards(path: tree.PropertyPath | str) -> bool:
    """A path that starts backwards, or may have no step at all, can start at a literal."""
    if isinstance(path, str):
        return True
    first_steps = path.steps[:1] if path.operator == "/" else path.steps
    return path.operator not in "^*?" and all(map(_starts_forwards, first_steps))


def _first_subject(text: str) -> set[str]:
    """In a vendor's own syntax, only a variable that opens the pattern is sure to be a subject."""
    tokens = lexer.split(text)
    head = list(takewhile(lambda kind: kind not in ("{", "EXISTS"), map(lexer.kind_of, tokens)))
    match [lexer.kind_of(token) for token in tokens[len(head) : len(head) + 3]]:
        case ["{", "variable", "variable" | "iri" | "prefixed name" | "a"]:
            return {tokens[len(head) + 1][1:]}
    return set()
