"""A user's text file of any size, in pieces. It reads what `read_text` reads."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from pytest_provbench.support.decoding import decode_blocks
from pytest_provbench.support.files import MEGABYTE, byte_pieces
from pytest_provbench.support.progress import Progress

PIECE = MEGABYTE
LONGEST_LINE = 512 * MEGABYTE
_ENOUGH_TO_TELL_THE_ENCODING = 200
_NOT_ASCII = bytes(range(0x80, 0x100))


def text_pieces(path: Path, limit: int, state: Progress | None = None) -> Iterator[str]:
    """The text, without a byte-order mark and with LF line ends, cut anywhere."""
    return decode_blocks(_blocks(byte_pieces(path, limit, state)), str(path))


def ending_with(mark: str, pieces: Iterable[str]) -> Iterator[str]:
    """The same text, cut only after `mark`. Raises ValueError if those are too far apart."""
    held: list[str] = []
    for piece in pieces:
        before, found, after = piece.rpartition(mark)
        if found:
            yield "".join([*held, before, found])
            held = []
        held.append(after)
        if sum(map(len, held)) > LONGEST_LINE:
            limit = LONGEST_LINE // MEGABYTE
            raise ValueError(f"it has a line longer than the limit of {limit} MB. Break it")
    yield "".join(held)


def _blocks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Larger pieces, which end in ASCII where they can, so that each shows its own encoding."""
    held = bytearray()
    for piece in pieces:
        held += piece
        if len(held) >= max(PIECE, _ENOUGH_TO_TELL_THE_ENCODING):
            end = len(held.rstrip(_NOT_ASCII)) or len(held)
            yield bytes(held[:end])
            del held[:end]
    yield bytes(held)
