"""Judges one answer to one query, for `provbench check` and for anybody's own tests."""

import logging
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import pyoxigraph

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.data_files import BASE, base_of, convert, find_data
from pytest_provbench.answers.pyoxigraph_results import from_solutions, from_triples
from pytest_provbench.answers.stored import Stored, read_stored
from pytest_provbench.answers.values import EXACT, Tolerance
from pytest_provbench.running.cache import DatasetCache
from pytest_provbench.sparql.parser import parse_query
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.sparql.query_text import prefixes_in
from pytest_provbench.sparql.reference import Judgement, Reference
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.sparql.tree import variables_in
from pytest_provbench.support.errors import InputError, within
from pytest_provbench.support.files import read_text
from pytest_provbench.user_suites.folder.data import UserData
from pytest_provbench.user_suites.folder.sources import asks_for_union

_Place: TypeAlias = str | os.PathLike[str]


def check_answer(
    query: str | Path,
    answer: object,
    data: _Place | Iterable[_Place],
    *,
    union: bool = False,
    tolerance: Tolerance | str = EXACT,
) -> Judgement:
    """Judge a store's answer by the reference evaluator. Bad input raises InputError.

    Args:
        query: The text of a SPARQL query, or the Path of a file that holds it.
        answer: An Answer, a bool, the path of a file of results, or what `query()` returned in
            pyoxigraph or rdflib.
        data: An RDF file or a folder, or several. They are read again only if they change.
        union: Whether the default graph is the union of all graphs.
        tolerance: A Tolerance, or a text such as `strict` or `digits:6`.

    Returns:
        A judgement, which is true only if the answer is right. Its `outcome` is `right`, `wrong`
        or `undecided`, and `reason` says why. A wrong one's `verdict` has the rows at fault. A
        right one's `caveat` says what could not be checked. The rows at fault are also logged, so
        pytest shows them if the test fails.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "data.nt").write_text("<urn:a> <urn:p> <urn:b> .")
    ...     check_answer("ASK { <urn:a> ?p ?o }", True, folder)
    right
    """
    if isinstance(tolerance, str):
        tolerance = Tolerance.parse(tolerance)
    check = Check.of(query, answer, _paths(data))
    states = tuple((file, _state(file)) for file in check.files)
    judgement = check.judge(_in_memory(states, check.folder), union, tolerance)
    if not judgement:
        logging.getLogger("provbench").warning("%s", judgement)
    return judgement


@dataclass(frozen=True)
class Check:
    """A query and an answer that have been read, and the data's files, which have not."""

    text: str
    base: str
    stored: Stored
    files: Sequence[Path]
    folder: Path
    """The nearest that holds the data and the query's file. Relative IRIs start there."""

    @classmethod
    def of(cls, query: str | Path, answer: object, data: Iterable[Path]) -> "Check":
        files = list(map(_absolute, find_data(data)))
        if not files:
            raise InputError("no data was given. Name an RDF file or a folder.")
        inputs = [*files, _absolute(query)] if isinstance(query, Path) else files
        folder = Path(os.path.commonpath([file.parent for file in inputs]))
        if isinstance(query, Path):
            text, base, name = read_text(query), base_of(inputs[-1], folder), str(query)
        else:
            text, base, name = query, BASE, "the query"
        with within(name, ", "):
            variables = [variable[1:] for variable in variables_in(parse_query(text, base))]
        if isinstance(answer, str | os.PathLike):
            stored = read_stored(Path(answer), QueryClauses(text).form or "rows", base, variables)
        else:
            stored = Stored(_as_answer(answer))
        return cls(text, base, stored, files, folder)

    def judge(self, reference: Reference, union: bool, tolerance: Tolerance) -> Judgement:
        union = union or asks_for_union(self.text)
        try:
            answers = reference.answers(self.text, union=union, base=self.base)
        except Undecided as error:
            return Judgement("undecided", str(error))
        judgement = answers.judge_stored(self.stored, tolerance, as_given=True)
        return replace(judgement, prefixes=prefixes_in(self.text))

    def judge_with_cache(self, cache: DatasetCache, union: bool, tolerance: Tolerance) -> Judgement:
        try:
            cached = cache.fetch(UserData(self.files, self.folder))
            reference = Reference(cached.written.files, cache.folder, cached.digest)
            return self.judge(reference, union, tolerance)
        finally:
            cache.release()


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _paths(data: Any) -> list[Path]:
    if isinstance(data, str | os.PathLike) or not isinstance(data, Iterable):
        data = [data]
    paths = []
    for place in data:
        if not isinstance(place, str | os.PathLike):
            raise InputError(f"data: {type(data).__name__} is no path. Give RDF files or folders.")
        paths.append(Path(place))
    return paths


def _state(file: Path) -> tuple[int, ...]:
    status = file.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=4)
def _in_memory(states: tuple[tuple[Path, object], ...], folder: Path) -> Reference:
    with TemporaryDirectory(prefix="provbench-") as temporary:
        convert([file for file, _ in states], target := Path(temporary, "data.nq"), folder)
        return Reference.of_index(Reference([target]).data)


def _as_answer(result: Any) -> Answer:
    if isinstance(result, Answer):
        return result
    if isinstance(result, bool | pyoxigraph.QueryBoolean):
        return Answer.boolean(bool(result))
    if isinstance(result, pyoxigraph.QuerySolutions):
        return from_solutions(result.variables, result)
    if isinstance(result, pyoxigraph.QueryTriples):
        return from_triples(result)
    if "rdflib" in sys.modules and (answer := _from_rdflib(result)):
        return answer
    raise InputError(
        f"answer: {type(result).__name__} is not understood. Give what query() returned in "
        "pyoxigraph or rdflib, an Answer, or the path of a file of results."
    )


def _from_rdflib(result: Any) -> Answer | None:
    from rdflib import Graph
    from rdflib.query import Result

    from pytest_provbench.stores.reasoners.nodes import to_term, to_terms

    if isinstance(result, Result) and result.type == "SELECT":
        variables = result.vars or []
        # Iterating the result would drop the rows in which nothing is bound.
        rows = [map(solution.get, variables) for solution in result.bindings]
        terms = [tuple(None if node is None else to_term(node) for node in row) for row in rows]
        return Answer(tuple(map(str, variables)), terms)
    if isinstance(result, Result) and result.type == "ASK":
        return Answer.boolean(bool(result.askAnswer))
    graph = result.graph if isinstance(result, Result) else result
    return Answer.graph(to_terms(graph)) if isinstance(graph, Graph) else None
