"""A user's queries, from a folder, from one file or from a list, and the data that they are for."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from pytest_provbench.answers.data_files import find_data
from pytest_provbench.questions.dataset import Dataset, Written
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.sparql.query_text import tokens_of
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, format_suffix, portable_name, read_text
from pytest_provbench.support.text import at_most, printable
from pytest_provbench.support.units import plural
from pytest_provbench.user_suites.folder.data import UserData
from pytest_provbench.user_suites.folder.layout import (
    QUERY_SUFFIXES,
    QueryFile,
    data_folders,
    find_own_data,
    find_queries,
    query_with_answers,
    unread_files,
)
from pytest_provbench.user_suites.folder.query_list import (
    LARGEST_LIST,
    Listed,
    is_one_query_a_line,
    read_query_list,
)

LARGEST_QUERY = MEGABYTE
_UNION = re.compile(r"\s*#+\s*provbench:\s*union-default-graph\s*", re.IGNORECASE)
_LONGEST_NAME = 80


@dataclass(frozen=True, repr=False)
class UserQuery:
    """A query with a file of its own is read only when its test runs, so that it fails alone."""

    name: str
    """Its part of test ids."""
    source: Path
    """The folder, or the file, that the user named."""
    file: QueryFile | None = None
    listed: Listed | None = None
    all_in_union: bool = False
    """Its list asks for the union default graph."""

    def __repr__(self) -> str:
        return self.name

    @property
    def place(self) -> str:
        if self.file:
            return str(self.file.query)
        return f"{self.source}, line {self.listed and self.listed.line}"

    @property
    def folder(self) -> Path:
        return _folder_of(self.source)

    @cached_property
    def clauses(self) -> QueryClauses:
        if self.file:
            return QueryClauses(read_text(self.file.query, LARGEST_QUERY))
        assert self.listed
        if len(self.listed.text) > LARGEST_QUERY:
            raise InputError(f"{self.place}: longer than the limit of 1 MB. Remove it.")
        return QueryClauses(self.listed.text)

    @property
    def union(self) -> bool:
        return self.all_in_union or asks_for_union(self.clauses.text)

    @property
    def english(self) -> str:
        heading = _heading(self.clauses.text)
        words = (line.lstrip("#").strip() for line in heading if not _UNION.fullmatch(line))
        default = self.file.query.name if self.file else self.place.removeprefix(f"{self.folder}/")
        return " ".join(words).strip()[:300] or default


def asks_for_union(query: str) -> bool:
    """Whether a comment at the top of the query asks for the union default graph."""
    return any(map(_UNION.fullmatch, _heading(query)))


def _heading(query: str) -> list[str]:
    return list(takewhile(lambda line: line.startswith("#"), query.strip().split("\n")))


@dataclass(frozen=True)
class QuerySource:
    queries: Sequence[UserQuery]
    notices: Sequence[str]


def read_source(source: Path) -> QuerySource:
    if source.is_dir():
        unread = [portable_name(f.relative_to(source).as_posix()) for f in unread_files(source)]
        names = printable(", ".join(at_most(10, unread)))
        notices = [f"not read, as neither NAME.rq nor the answer to one: {names}"] if unread else []
        return QuerySource([UserQuery(f.name, source, f) for f in find_queries(source)], notices)
    is_query = format_suffix(source) in QUERY_SUFFIXES
    if is_query and not is_one_query_a_line(read_text(source, LARGEST_LIST)):
        file = query_with_answers(source)
        return QuerySource([UserQuery(file.name, source, file)], ())
    found = read_query_list(source)
    union = any(map(_UNION.fullmatch, found.comments))
    queries = [UserQuery(name, source, None, q, union) for name, q in _named(found.queries).items()]
    notices = []
    if repeats := len(found.queries) - len(queries):
        notices.append(f"left out {plural(repeats, 'repeat')} of earlier queries")
    if found.other_requests:
        notices.append(f"left out {plural(found.other_requests, 'request')} without a query")
    return QuerySource(queries, notices)


def _named(queries: Iterable[Listed]) -> dict[str, Listed]:
    """A name depends on no other line, unless two queries were given the same one."""
    distinct: dict[tuple[str, str], Listed] = {}
    for query in queries:
        tokens = tokens_of(query.text[:LARGEST_QUERY], "sparql")
        digest = hashlib.sha256(ascii(tokens).encode()).hexdigest()[:10]
        name = re.sub(r"[^\w.+-]+", "-", portable_name(query.name)).strip("-")[:_LONGEST_NAME]
        distinct.setdefault((name, digest), query)
    uses = Counter(name for name, _ in distinct)
    return {
        name if name and uses[name] == 1 else f"{name or 'q'}-{digest}": query
        for (name, digest), query in distinct.items()
    }


class NoData(Dataset):
    """Stands for whatever a preloaded store holds."""

    name = "data"

    def identity(self) -> Mapping[str, object]:
        return {}

    def write(self, folder: Path) -> Written:
        return Written([], 0)


def _folder_of(source: Path) -> Path:
    return source if source.is_dir() else source.parent


def has_own_data(source: Path) -> bool:
    """Whether there is a `data` folder in this folder, or beside this file."""
    return bool(data_folders(_folder_of(source)))


def dataset_for(source: Path, given: Sequence[Path]) -> Dataset:
    """A folder's own data comes first, as its answers belong to it. `given` is --provbench-data."""
    folder = _folder_of(source)
    is_query = format_suffix(source) in QUERY_SUFFIXES
    if has_own_data(source) and (source.is_dir() or (is_query and not given)):
        return UserData(find_own_data(folder), folder)
    return UserData(find_data(given), None) if given else NoData()
