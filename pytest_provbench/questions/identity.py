"""Digests of files, and a dataset's identity as plain JSON values."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from pytest_provbench.support.errors import InputError


def digest_files(files: Iterable[Path]) -> str:
    return joined_digest(map(_digest_file, files))


def joined_digest(digests: Iterable[bytes]) -> str:
    """The digest of several files, from the SHA-256 of each."""
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _digest_file(file: Path) -> bytes:
    with file.open("rb") as data:
        return hashlib.file_digest(data, "sha256").digest()


def digest_path(path: Path, pattern: str = "*") -> str:
    if not path.is_dir():
        return digest_files([path])
    files = sorted(f for f in path.rglob(pattern) if f.is_file() and f.suffix != ".pyc")
    return digest_files(files) + str([file.relative_to(path).as_posix() for file in files])


def identity_as_json(identity: Mapping[str, object]) -> str:
    """A Path counts by its content, and any other value that JSON lacks by its `repr`."""

    def spell(value: object) -> object:
        if isinstance(value, Path):
            return digest_path(value)
        return sorted(map(repr, value)) if isinstance(value, set | frozenset) else repr(value)

    try:
        return json.dumps(dict(identity), sort_keys=True, default=spell)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}.") from None
