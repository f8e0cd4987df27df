"""Finds the files of a folder suite. Letter case counts in no name."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench.answers.rdf import RDF_FORMATS
from pytest_provbench.answers.stored import ANSWER_SUFFIXES
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import portable_name, visible_files

_QUERY_SUFFIXES = (".rq", ".sparql")
_NOTES = (".md", ".txt", ".rst")
_NOTE_NAMES = ("readme", "license", "licence", "thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class QueryFile:
    name: str
    """Its path in the suite, without the ending."""
    query: Path
    beside: tuple[Path, ...]
    """The answer files that the run started with."""

    @property
    def answers(self) -> tuple[Path, ...]:
        recorded = (self.query.with_suffix(suffix) for suffix in (".srj", ".nt"))
        return self.beside or tuple(file for file in recorded if file.exists())


def find_queries(folder: Path) -> list[QueryFile]:
    by_name: defaultdict[str, list[Path]] = defaultdict(list)
    for file in visible_files(folder):
        relative = file.relative_to(folder)
        if relative.parts[0].lower() != "data":
            by_name[relative.with_suffix("").as_posix().lower()].append(file)
    found = []
    for files in by_name.values():
        queries = [file for file in files if file.suffix.lower() in _QUERY_SUFFIXES]
        if len(queries) > 1:
            raise InputError(f"{queries[0]} and {queries[1].name} name one test. Rename one.")
        answers = tuple(file for file in files if file.suffix.lower() in ANSWER_SUFFIXES)
        for query in queries:
            name = query.relative_to(folder).with_suffix("").as_posix()
            found.append(QueryFile(portable_name(name), query, answers))
    return found


def find_data(folder: Path) -> list[Path]:
    """A file that is not understood is an error, because its data would be missed."""
    roots = [f for f in sorted(folder.iterdir()) if f.name.lower() == "data" and f.is_dir()]
    if not roots:
        raise InputError(f"{folder} has no folder data. Put the RDF files in {folder / 'data'}.")
    files = []
    for file in (file for root in roots for file in visible_files(root)):
        if file.suffix.lower() in RDF_FORMATS:
            files.append(file)
        elif file.suffix.lower() not in _NOTES and file.name.lower() not in _NOTE_NAMES:
            endings = ", ".join(RDF_FORMATS)
            raise InputError(f"{file}: not an RDF file. Move it, or name it with one of {endings}.")
        elif Path(file.stem).suffix.lower() in RDF_FORMATS:
            raise InputError(f"{file}: rename it to {file.stem}, or move it.")
    return files
