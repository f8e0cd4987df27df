"""Finds a user's RDF files, and converts them to one file of N-Quads."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from pytest_provbench.answers.quad_counts import QuadCounts, write_counted
from pytest_provbench.answers.rdf import merged
from pytest_provbench.answers.rdf_stream import DATA_SUFFIXES, stream_quads
from pytest_provbench.answers.terms import Quad
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import (
    MEGABYTE,
    format_suffix,
    visible_files,
    without_compression,
)
from pytest_provbench.support.progress import progress

BASE = "http://suite.invalid/"
"""Stands for the user's folder in relative IRIs, so that they are the same on every machine."""
NOTE_NAMES = ("readme", "license", "licence", "thumbs.db", "desktop.ini")
_NOT_DATA = (".md", ".txt", ".rst", ".rq", ".sparql")
_CHECKSUMS = (".md5", ".sha1", ".sha256", ".sha512")


def find_data(paths: Iterable[Path]) -> list[Path]:
    """These files, and the RDF files in and beneath these folders, each once."""
    files: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such file or folder. Check the path.")
        if not path.is_dir() and not path.is_file():
            raise InputError(f"{path}: a pipe or a device cannot be read twice. Save it as a file.")
        if path.is_file() and format_suffix(path) not in DATA_SUFFIXES:
            raise InputError(f"{path}: not an RDF file. Name it with one of {_endings()}.")
        if not (found := data_among(visible_files(path)) if path.is_dir() else [path]):
            raise InputError(f"{path} holds no RDF file. Name each with one of {_endings()}.")
        for file in found:
            files.setdefault(file.resolve(), file)
    return list(files.values())


def data_among(files: Iterable[Path]) -> list[Path]:
    """A file that is not understood is an error, because its data would be missed."""
    found: dict[Path, Path] = {}
    for file in files:
        plain, suffix = without_compression(file), format_suffix(file)
        if suffix in DATA_SUFFIXES:
            if (first := found.setdefault(plain, file)) != file:
                raise InputError(f"{first} and {file.name} would both be loaded. Remove one.")
        elif suffix in _CHECKSUMS:
            continue
        elif suffix not in _NOT_DATA and plain.name.lower() not in NOTE_NAMES:
            raise InputError(
                f"{file}: not an RDF file. Move it, or name it with one of {_endings()}."
            )
        elif format_suffix(Path(plain.stem)) in DATA_SUFFIXES:
            raise InputError(f"{file}: rename it to {plain.stem}, or move it.")
    return list(found.values())


def _endings() -> str:
    return ", ".join(DATA_SUFFIXES)


def base_of(file: Path, folder: Path) -> str:
    """The IRI against which the relative IRIs of a file in `folder` are resolved."""
    relative = without_compression(file).relative_to(folder)
    return BASE + quote(relative.as_posix(), errors="surrogateescape")


def bases_of(files: Sequence[Path], folder: Path | None = None) -> list[str]:
    """The base of each file. Without a folder, the nearest that holds them all is taken."""
    if folder is None and files:
        files = [Path(os.path.normpath(file.absolute())) for file in files]
        folder = Path(os.path.commonpath([file.parent for file in files]))
    return [base_of(file, folder or Path()) for file in files]


def convert(files: Sequence[Path], target: Path, folder: Path | None = None) -> QuadCounts:
    """Write the quads of all files, with terms as written and no blank node in two files.

    Triples go to the default graph. `folder` is as for `bases_of`.
    """
    quads = merged(map(_read, files, bases_of(files, folder)))
    with closing(quads):  # Closing ends the progress lines.
        return write_counted(target, quads)


def _read(file: Path, base: str) -> Iterator[Quad]:
    megabytes = file.stat().st_size // MEGABYTE if file.is_file() else None
    with progress(
        f"reading {file.name}, in MB" if megabytes else f"reading {file.name}", megabytes
    ) as state:
        yield from stream_quads(file, base, state)
