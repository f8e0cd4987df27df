"""Finds the files of a folder suite. Names match in any letter case, and with or without .gz."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench.answers.data_files import NOTE_NAMES, data_among
from pytest_provbench.answers.rdf_stream import DATA_SUFFIXES
from pytest_provbench.answers.stored import ANSWER_SUFFIXES, RESULT_SUFFIXES
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import (
    format_suffix,
    portable_name,
    visible_files,
    without_compression,
)

QUERY_SUFFIXES = (".rq", ".sparql")


@dataclass(frozen=True)
class QueryFile:
    name: str
    """Its path in the suite, without the ending."""
    query: Path
    beside: tuple[Path, ...]
    """The answer files that the run started with."""

    @property
    def stem(self) -> str:
        return without_compression(self.query).stem

    @property
    def answers(self) -> tuple[Path, ...]:
        stems = dict.fromkeys((self.stem, self.query.stem))
        recorded = (self.query.with_name(s + end) for s in stems for end in (".srj", ".nt"))
        return self.beside or tuple(file for file in recorded if file.exists())


def find_queries(folder: Path) -> list[QueryFile]:
    files = _beside_data(folder)
    queries: dict[str, Path] = {}
    answers: defaultdict[str, list[Path]] = defaultdict(list)
    for file in files:
        if format_suffix(file) in ANSWER_SUFFIXES:
            answers[_key(file)].append(file)
        if format_suffix(file) in QUERY_SUFFIXES:
            first = queries.setdefault(_key(file), file)
            if first != file:
                raise InputError(f"{first} and {file.name} name one test. Rename one.")
    found = []
    for key, query in queries.items():
        name = without_compression(query).relative_to(folder).with_suffix("").as_posix()
        found.append(QueryFile(portable_name(name), query, tuple(answers[key])))
    return found


def query_with_answers(query: Path) -> QueryFile:
    """One query file, whatever else lies beside it."""
    near = (f for f in sorted(query.parent.iterdir()) if _key(f) == _key(query))
    # Beside run.rq, a run.ttl may well be its data, so only files of rows count.
    answers = [f for f in near if format_suffix(f) in RESULT_SUFFIXES]
    return QueryFile(portable_name(without_compression(query).stem), query, tuple(answers))


def unread_files(folder: Path) -> list[Path]:
    """The files that no test reads, except notes. A misnamed query or answer is an error."""
    queries = find_queries(folder)
    read = {file for query in queries for file in (query.query, *query.beside)}
    unread = [file for file in _beside_data(folder) if file not in read]
    keys, places = {_key(q.query) for q in queries}, {q.query.parent for q in queries}
    for file in unread:
        meant = without_compression(file).with_suffix("")
        if format_suffix(file) in RESULT_SUFFIXES or format_suffix(meant) not in QUERY_SUFFIXES:
            continue
        if _key(meant) not in keys:  # Or it is a backup of a query that does run.
            raise InputError(f"{file} would not be run. Rename it to {meant.name}, or move it out.")
    for file in unread:
        if format_suffix(file) in RESULT_SUFFIXES and file.parent in places:
            query = f"{without_compression(file).stem}.rq"
            raise InputError(f"{file} answers no query. Put {query} beside it, or move it out.")
    return [
        file
        for file in unread
        if file.suffix.lower() not in (".md", ".rst")
        and not {file.name.lower(), file.stem.lower()}.intersection(NOTE_NAMES)
    ]


def _beside_data(folder: Path) -> list[Path]:
    return [f for f in visible_files(folder) if f.relative_to(folder).parts[0].lower() != "data"]


def _key(file: Path) -> str:
    """What a query and its answer share. The answer to `x.rq` is `x.csv` or `x.rq.csv`."""
    bare = without_compression(file).with_suffix("")
    if format_suffix(file) in ANSWER_SUFFIXES and bare.suffix.lower() in QUERY_SUFFIXES:
        bare = bare.with_suffix("")
    return portable_name(bare.as_posix()).lower()


def data_folders(folder: Path) -> list[Path]:
    return [f for f in sorted(folder.iterdir()) if f.name.lower() == "data" and f.is_dir()]


def find_own_data(folder: Path) -> list[Path]:
    """The RDF files in a suite's `data` folder."""
    roots = data_folders(folder)
    if not roots:
        raise InputError(f"{folder} has no folder data. Put the RDF files in {folder / 'data'}.")
    files = [file for root in roots for file in visible_files(root)]
    for file in files:
        endings = {format_suffix(file), format_suffix(Path(without_compression(file).stem))}
        if format_suffix(file) not in DATA_SUFFIXES and endings.intersection(QUERY_SUFFIXES):
            raise InputError(f"{file}: a query among the data is not run. Move it to {folder}.")
    return data_among(files)
