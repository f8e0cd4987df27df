"""Finds, reads and writes files. Reading unpacks and has a size limit, and writing is atomic."""

import os
import threading
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from pytest_provbench.support.compression import (
    COMPRESSION_SUFFIXES,
    compressed,
    compression_of,
    unpacked_pieces,
)
from pytest_provbench.support.decoding import decode_text
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.progress import Progress, announce
from pytest_provbench.support.units import plural

MEGABYTE = 1 << 20
GIGABYTE = 1 << 30
PACKAGE = Path(__file__).resolve().parent.parent


def shipped(*parts: str) -> Path:
    """A path under `suites`, `fixtures` or `reference_answers`, in a wheel or a checkout."""
    root = PACKAGE if (PACKAGE / "suites").is_dir() else PACKAGE.parent
    return root.joinpath(*parts)


def portable_name(name: str) -> str:
    """A file's name as every machine spells it, whatever its locale and file system."""
    return unicodedata.normalize("NFC", os.fsencode(name).decode("utf-8", "backslashreplace"))


def without_compression(path: Path) -> Path:
    """`data/d.nt.gz` as `data/d.nt`, whose suffix tells the format. Other paths stay."""
    return path.with_suffix("") if path.suffix.lower() in COMPRESSION_SUFFIXES else path


def format_suffix(path: Path) -> str:
    """`.nt` for `d.nt`, `D.NT` and `d.nt.gz`."""
    return without_compression(path).suffix.lower()


def visible_files(folder: Path) -> list[Path]:
    """The files in and beneath a folder, sorted, without hidden files and editors' backups."""

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}. Check the path.")

    files, seen = [], set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        seen.add(Path(parent).resolve())
        visible = (name for name in folders if not name.startswith((".", "__")))
        folders[:] = sorted(name for name in visible if Path(parent, name).resolve() not in seen)
        files += [Path(parent, n) for n in names if not n.startswith(".") and not n.endswith("~")]
    return sorted(files, key=lambda file: file.parts)


def read_bytes(path: Path, limit: int = 64 * MEGABYTE) -> bytes:
    """A user's file, unpacked if it is compressed. The limit applies to what comes out."""
    return b"".join(byte_pieces(path, limit))


def byte_pieces(path: Path, limit: int, state: Progress | None = None) -> Iterator[bytes]:
    """Like `read_bytes`, in pieces. `state` counts the megabytes that were read from the disk."""

    def require_within_limit(size: int, when: str) -> None:
        if size > limit:
            most = f"{limit // MEGABYTE} MB" if limit % GIGABYTE else f"{limit // GIGABYTE} GB"
            raise InputError(f"{path}: larger than the limit of {most}{when}. Use a smaller file.")

    try:
        with path.open("rb") as file:
            if not (packed := compression_of(file.peek(16))):
                require_within_limit(os.fstat(file.fileno()).st_size, "")
            size = 0
            for piece in unpacked_pieces(file, str(path)):
                size += len(piece)
                require_within_limit(size, " once unpacked" if packed else "")
                if state:
                    state.done = file.tell() // MEGABYTE
                yield piece
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None


def read_text(path: Path, limit: int = 64 * MEGABYTE) -> str:
    """A user's text file, without a byte-order mark and with LF line ends."""
    return decode_text(read_bytes(path, limit), str(path))


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` only once it has been written whole."""
    draft = path.parent / f".{path.name}.{os.getpid()}.{threading.get_ident()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            yield file
        draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def require_writable(path: Path) -> None:
    """Refuse a place for output now, and not after the work."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not _is_stream(path) and not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path}: {folder} is not a folder that can be written. Choose another.")


def require_distinct(
    inputs: Iterable[tuple[str, Path]], outputs: Iterable[tuple[str, Path]]
) -> None:
    """Refuse an output that would replace an input or another output. Each comes with its name."""
    taken = {os.path.realpath(path): name for name, path in inputs}
    for name, path in outputs:
        if _is_stream(path) or path.is_dir():  # Neither is ever replaced.
            continue
        if other := taken.get(place := os.path.realpath(path)):
            raise InputError(f"{name} would overwrite {path}, which is {other}. Name another file.")
        taken[place] = f"given to {name}"


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written: {error.strerror}. Free some space, or choose another place."
    )


def write_text(path: Path, text: str) -> None:
    """Compressed if the name says so, as when a compressed list is written back."""
    data = compressed(text.encode("utf-8", "backslashreplace"), path.suffix.lower())
    if _is_stream(path):
        try:
            path.write_bytes(data)
        except OSError as error:
            raise cannot_write(path, error) from None
    else:
        with atomic_writer(path) as file:
            file.write(data)


def _is_stream(path: Path) -> bool:
    """A device or a pipe, such as /dev/stdout, is written to and never replaced."""
    return path.parent in (Path("/dev"), Path("/dev/fd")) or path.is_fifo()


def point_out_leftovers(folder: Path, files: Iterable[Path]) -> None:
    """Tell the user of data `files` in `folder` that an earlier run wrote and this one did not."""
    if others := sorted(files):
        announce(
            f"{folder} also holds {plural(len(others), 'file')} from an earlier run, such as "
            f"{others[0].name}. Remove those before you load the folder."
        )


def folder_size(folder: Path, pattern: str = "*") -> int:
    """Bytes in the files under a folder, which a running store may be changing."""
    total = 0
    for file in folder.rglob(pattern):
        with suppress(FileNotFoundError):
            total += file.stat().st_size if file.is_file() else 0
    return total
