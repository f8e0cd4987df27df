"""Decodes text as people save it: in any usual encoding, with any line ends."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from pytest_provbench.support.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_WINDOWS_1252 = re.compile(rb"[\x00-\x08\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}")
_XML_ENCODING = r"""^(\s*<\?xml[^>]*?)\s+encoding\s*=\s*["']([\w.-]+)["']"""


def decode_text(data: bytes, source: str) -> str:
    """The text, without a byte-order mark and with LF line ends. Errors name `source`."""
    return "".join(filter(None, decode_blocks([data], source)))


def decode_blocks(blocks: Iterable[bytes], source: str) -> Iterator[str]:
    """Like `decode_text`, in pieces. The first block must be long enough to show the encoding."""
    blocks = iter(blocks)
    first = next(blocks, b"")
    pieces = _decoded(chain([first], blocks), _encoding_of(first, source), source)
    # The encoding in an XML declaration no longer holds once the text is decoded.
    start = re.sub(_XML_ENCODING, r"\1", next(pieces).lstrip("\ufeff"), count=1)
    held = ""
    for piece in chain([start], pieces):
        text = held + piece
        held = "\r" if text.endswith("\r") else ""  # The next piece may begin with its LF.
        yield text.removesuffix("\r").replace("\r\n", "\n").replace("\r", "\n")
    if held:
        yield "\n"


def _decoded(blocks: Iterable[bytes], encoding: str, source: str) -> Iterator[str]:
    """Turns from UTF-8 to Windows-1252 at the first bad byte, if all before it was ASCII."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line, could_be_1252, line_of_1252 = 1, encoding == "utf-8", 0
    for block, following in pairwise(chain(blocks, [None])):
        data = block or b""
        if not line_of_1252:
            try:
                text = decoder.decode(data, final=following is None)
                could_be_1252 = could_be_1252 and text.isascii()
            except UnicodeDecodeError as error:
                data = error.object  # With the bytes that the decoder held back.
                line_of_1252 = line + data.count(b"\n", 0, error.start)
        if line_of_1252:
            if not could_be_1252 or not _is_windows_1252(data):
                raise InputError(
                    f"{source}, line {line_of_1252}: not valid {encoding.upper()} text. "
                    "Save the file as UTF-8."
                )
            text = data.decode("cp1252")
        line += text.count("\n")
        yield text


def _encoding_of(start: bytes, source: str) -> str:
    """The encoding that a file's first bytes show."""
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            f"{source}: an archive or a workbook, and not text. Unpack it, or save it as text."
        )
    encoding = _detect_encoding(start)
    try:
        "a".encode(encoding)
    except (LookupError, UnicodeError):
        raise InputError(f"{source}: unknown encoding {encoding}. Save it as UTF-8.") from None
    return encoding


def _detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:2] == b"\0":
        return "utf-16-le"
    if data[:1] == b"\0":
        return "utf-16-be"
    declared = re.match(_XML_ENCODING, data[:200].decode("latin-1"))
    # A declaration that reads as ASCII is not in UTF-16, whatever it claims.
    return declared[2] if declared and not declared[2].lower().startswith("utf") else "utf-8"


def _is_windows_1252(data: bytes) -> bool:
    """Whether bytes that are not valid UTF-8 are likely to be Windows-1252.

    They are not if part of them is UTF-8, or if whole words lie outside ASCII.
    """
    has_utf_8 = not data.decode("utf-8", "ignore").isascii()
    return not has_utf_8 and not _NOT_WINDOWS_1252.search(data)
