"""Finds a trace's text: in a file, compressed or not, or in a crate's folder or zip."""

import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from pytest_provbench.support.decoding import decode_text
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, read_bytes, without_compression
from pytest_provbench.support.text import printable, shortened

_METADATA = ("ro-crate-metadata.json", "ro-crate-metadata.jsonld")
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


def read_trace_text(path: Path, limit: int) -> tuple[str, str]:
    """The text, and what to call it in messages."""
    if path.is_dir():
        path = _metadata_in_folder(path)
    if _is_zip(path):
        data, source = _read_from_zip(path, limit)
    else:
        data, source = read_bytes(path, limit), str(path)
    if data.startswith(_ZIP) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{source}: is an archive. Unpack it, and give the crate or trace inside.")
    return decode_text(data, source), source


def trace_name(path: Path) -> str:
    """The file's name without its ending. A crate goes by its folder's."""
    path = without_compression(path.absolute())
    if path.name.lower() in _METADATA:
        return path.parent.name
    return path.resolve().name if path.is_dir() else path.stem


def _is_zip(path: Path) -> bool:
    """A pipe is not looked into, as it can be read only once."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4) in _ZIP
    return False


def _metadata_in_folder(folder: Path) -> Path:
    """Unpacking a crate often adds a folder round it, and BagIt adds another."""
    for pattern in ("*", "*/*", "*/data/*"):
        names = (file.relative_to(folder).as_posix() for file in folder.glob(pattern))
        if name := _outermost_metadata(names, folder):
            return folder / name
    raise InputError(
        f"{folder}: is a folder without {_METADATA[0]}, so it is no RO-Crate. Name a trace's "
        "file. If it has a file for each OpenLineage event, join them first, as with cat."
    )


def _outermost_metadata(names: Iterable[str], container: Path) -> str | None:
    """A crate may hold other crates, which are only its data."""
    found = []
    for name in names:
        path = PurePosixPath(name.replace("\\", "/"))
        if path.name and (plain := without_compression(Path(path)).name.lower()) in _METADATA:
            found.append((len(path.parts), str(path.parent), _METADATA.index(plain), name))
    found.sort()
    if len({parent for depth, parent, *_ in found if depth == found[0][0]}) > 1:
        raise InputError(f"{container}: holds several crates. Give the folder of one of them.")
    return found[0][-1] if found else None


def _read_from_zip(path: Path, limit: int) -> tuple[bytes, str]:
    """Reads one member into memory. Nothing is extracted, so no name in it is used as a path."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX/" not in n]
            name = names[0] if len(names) == 1 else _outermost_metadata(names, path)
            if name is None:
                raise InputError(
                    f"{path}: is a zip without {_METADATA[0]}, so it is no RO-Crate. "
                    "Unpack it, and give the trace inside."
                )
            source = f"{path}, member {printable(shortened(name, 200))}"
            member = archive.getinfo(name)
            if member.file_size > limit:
                raise InputError(
                    f"{source}: larger than the limit of {limit // MEGABYTE} MB once unpacked. "
                    "Use a smaller file."
                )
            # zipfile unpacks these without regard to the size that the member declares.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"{source}: is not packed with deflate. Unpack it, and give that.")
            with archive.open(member) as file:
                return file.read(member.file_size + 1), source
    except _ZIP_FAULTS as error:
        cause = printable(shortened(str(error), 200))
        raise InputError(
            f"{path}: cannot be read as a zip: {cause}. Copy it again, or unpack it."
        ) from None
