"""The user's queries, from the settings `tripleprov.queries` and `tripleprov.provenance`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench import InputError, Workload
from pytest_provbench.benchmarks.tripleprov.settings import PROVENANCE, QUERIES
from pytest_provbench.sparql import tree
from pytest_provbench.sparql.parser import parse_query
from pytest_provbench.sparql.scope import in_scope
from pytest_provbench.support.errors import within
from pytest_provbench.support.files import portable_name, read_text, visible_files

_SUFFIXES = (".rq", ".sparql")


@dataclass(frozen=True)
class OwnQuery:
    file: Path
    text: str
    select: tree.Select


@dataclass(frozen=True)
class OwnQueries:
    """Each by its name in test ids."""

    workload: Mapping[str, OwnQuery]
    provenance: Mapping[str, OwnQuery]


def own_queries(workload: Workload) -> OwnQueries:
    """Raises InputError for a missing setting or file, and for a query that cannot serve."""
    for name in (QUERIES, PROVENANCE):
        if not workload.settings.get(name):
            raise InputError(
                f"{name} is not set. Add --provbench-set {name}=PATH, with a file or a folder."
            )
    if not workload.data:
        raise InputError(f"{QUERIES} needs your data too. Add --provbench-data PATH.")
    provenance = _files(workload, PROVENANCE)
    apart = {file.resolve() for file in provenance}
    if not (asked := [f for f in _files(workload, QUERIES) if f.resolve() not in apart]):
        raise InputError(f"{QUERIES} names only provenance queries. Name the workload's queries.")
    return OwnQueries(_read(asked, _check_workload), _read(provenance, _check_provenance))


def _files(workload: Workload, setting: str) -> list[Path]:
    path = Path(workload.settings[setting]).expanduser()
    if not path.exists():
        raise InputError(f"{setting}={path}: no such file or folder. Check the path.")
    if not path.is_dir():
        return [path]
    if not (files := [file for file in visible_files(path) if file.suffix.lower() in _SUFFIXES]):
        raise InputError(f"{setting}={path} holds no query. Name each file NAME.rq.")
    return files


def _read(files: list[Path], check: Callable[[tree.Select], None]) -> dict[str, OwnQuery]:
    queries: dict[str, OwnQuery] = {}
    for file in files:
        if (name := portable_name(file.stem)) in queries:
            raise InputError(f"{queries[name].file} and {file} have the same name. Rename one.")
        text = read_text(file)
        with within(str(file)):
            query = parse_query(text)
            if query.form != "SELECT":
                raise InputError(f"tripleprov asks only SELECT queries, and this is {query.form}.")
            if query.from_graphs or query.from_named or tree.find(tree.Service, query):
                raise InputError("FROM and SERVICE would choose other data. Remove them.")
            check(query.select)
        queries[name] = OwnQuery(file, text, query.select)
    return queries


def _check_workload(select: tree.Select) -> None:
    if tree.find(tree.InGraph, select):
        raise InputError("a workload query sees the allowed triples as one graph. Remove GRAPH.")
    if "?polynomial" in in_scope(select):
        raise InputError("?polynomial names the column of each row's provenance. Rename it.")


def _check_provenance(select: tree.Select) -> None:
    if (count := len(in_scope(select))) != 1:
        raise InputError(
            f"the provenance query selects {count} variables. Select one: the allowed contexts."
        )
