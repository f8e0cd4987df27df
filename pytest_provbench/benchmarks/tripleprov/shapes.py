"""The suite's query files as data, for the generator, the oracle and the rewriting.

They keep to a small part of SPARQL: a UNION of lists of triple patterns, or one list with an
OPTIONAL.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeAlias

from pytest_provbench.answers.terms import Triple
from pytest_provbench.questions.question import words_of
from pytest_provbench.sparql import tree
from pytest_provbench.sparql.parser import parse_query
from pytest_provbench.sparql.query_text import prefixes_in
from pytest_provbench.sparql.scope import in_scope
from pytest_provbench.support.files import read_text, shipped

Patterns: TypeAlias = tuple[Triple, ...]

SCENARIOS = ("keeping", "filtering")
"""Each names a provenance query: one that filters out no result, and one that does."""


@dataclass(frozen=True)
class QueryShape:
    file: Path
    english: str
    prefixes: Mapping[str, str]
    variables: tuple[str, ...]
    branches: tuple[Patterns, ...]
    optional: Patterns


def query_folder(crawl: str) -> Path:
    return shipped("suites", "tripleprov", crawl)


def query_names(crawl: str) -> list[str]:
    return sorted(file.stem for file in query_folder(crawl).glob("q*.rq"))


def variables_in(patterns: Patterns) -> list[str]:
    return list(dict.fromkeys(filter(tree.is_variable, (part for p in patterns for part in p))))


@cache
def shape_of(crawl: str, name: str) -> QueryShape:
    file = query_folder(crawl) / f"{name}.rq"
    text = read_text(file)
    select = parse_query(text).select
    first = select.where.elements[0]
    branches = first.groups if isinstance(first, tree.Union) else (select.where,)
    optional = tree.find(tree.Optional, select)
    return QueryShape(
        file,
        words_of(file),
        prefixes_in(text),
        in_scope(select),
        tuple(map(_patterns, branches)),
        _patterns(optional[0].group) if optional else (),
    )


def _patterns(group: tree.Group) -> Patterns:
    patterns = [part for part in group.elements if isinstance(part, tree.TriplePattern)]
    return tuple((str(p.subject), str(p.predicate), str(p.object)) for p in patterns)
