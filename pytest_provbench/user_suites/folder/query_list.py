"""Reads a file that lists queries: a line for each, a table with names, or a server's log."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, unquote_plus

from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, format_suffix, read_text

LARGEST_LIST = 256 * MEGABYTE
_START = re.compile(
    r"(?:\s|#.*\n)*+(?:PREFIX|BASE|VERSION|DEFINE|SELECT|ASK|CONSTRUCT|DESCRIBE)(?![\w%+=-])",
    re.IGNORECASE,
)
_FORM = re.compile(r"\b(?:SELECT|ASK|CONSTRUCT)\b[^{]*+\{|\bDESCRIBE\s+\S", re.IGNORECASE)
_PARAMETER = re.compile(r"(?:^|[?&\s])query=([^&\s\"]*)")
_REQUEST = re.compile(r"\b(?:GET|POST|HEAD|OPTIONS|PUT|DELETE) \S+ HTTP/\d")
_NAME_COLUMNS = ("name", "id", "queryid", "queryname", "label", "title", "description")
_MOST_LINES_OF_A_ROW = 5000
_ROWS_SAMPLED = 20


@dataclass(frozen=True)
class Listed:
    line: int
    text: str
    name: str = ""


@dataclass(frozen=True)
class QueryList:
    queries: Sequence[Listed]
    """A line that cannot be read is among them, so that it fails as a test of its own."""
    comments: Sequence[str]
    other_requests: int = 0
    """The lines of a log that hold no query."""


def read_query_list(file: Path) -> QueryList:
    lines = read_text(file, LARGEST_LIST).split("\n")
    lines = ["" if line.startswith("```") else line for line in lines]  # As pasted from a page.
    filled = [(n, line) for n, line in enumerate(lines, 1) if line.strip()]
    comments = [line for _, line in filled if line.lstrip().startswith("#")]
    filled = [(n, line) for n, line in filled if not line.lstrip().startswith("#")]
    sample = [line for _, line in filled[:_ROWS_SAMPLED]]
    kept = filled
    if separator := _separator(sample, format_suffix(file)):
        queries = _from_table(lines, separator)
    elif blocks := _blocks(lines, sample):
        queries = blocks
    else:
        kept = [(n, line) for n, line in filled if not _is_other_request(line)]
        queries = [Listed(number, _decoded(line)) for number, line in kept]
    if not any(_FORM.search(query.text) for query in queries):
        raise InputError(
            f"{file} holds no query. Write one on each line, or a table of names and queries. "
            "The name of a W3C manifest ends in .ttl."
        )
    return QueryList(queries, comments, len(filled) - len(kept))


def is_one_query_a_line(text: str) -> bool:
    """For a file with the ending of a single query."""
    lines = [line for line in text.split("\n") if line.strip() and not line.startswith("#")]
    return len(lines) > 1 and all(map(_is_whole_query, lines[:2]))


def _is_whole_query(text: str) -> bool:
    return bool(_START.match(text) and _FORM.search(text)) and text.count("{") <= text.count("}")


def _is_other_request(line: str) -> bool:
    return bool(_REQUEST.search(line)) and not _PARAMETER.search(line) and not _START.match(line)


def _decoded(text: str) -> str:
    """The query itself, if this is a request for one, or one that is URL-encoded."""
    text = text.strip()
    if _START.match(text):
        return text
    if parameter := _PARAMETER.search(text):
        text = parameter[1]
    elif len(text.split()) > 1:
        return text
    # An encoder that writes a space as %20 may have left a plus sign alone.
    keeps_plus = "%20" in text and "%2b" not in text.lower()
    return (unquote if keeps_plus else unquote_plus)(text).strip()


def _blocks(lines: Sequence[str], sample: Sequence[str]) -> list[Listed]:
    """Queries of several lines, with an empty line or ### between them. Otherwise nothing."""
    if not sample or any(_is_whole_query(_decoded(line)) for line in sample[:2]):
        return []
    blocks, start = [], 0
    for end, line in enumerate([*lines, ""]):
        if not line.strip("#\t "):
            text = "\n".join(lines[start:end]).strip()
            if _is_whole_query(text) or line.strip() or end == len(lines):
                blocks.append(Listed(start + 1, text))
                start = end + 1
    # Among bad lines, whole queries stand side by side. In a block, only subqueries could.
    whole = [_is_whole_query(_decoded(line)) and not line[0].isspace() for line in sample]
    if any(first and second for first, second in pairwise(whole)) or sum(whole) > len(whole) / 2:
        return []
    return [block for block in blocks if block.text]


def _separator(sample: Sequence[str], suffix: str) -> str | None:
    """None unless the file is a table."""
    if sample and all(_START.match(line) for line in sample[:2]):
        return None
    has_tabs = bool(sample) and all("\t" in line.strip() for line in sample[:2])
    if suffix not in (".csv", ".tsv") or (suffix == ".tsv" and has_tabs):
        return "\t" if has_tabs else None
    first = re.sub(r'"[^"]*"?', "", sample[0]) if sample else ""
    found = re.search(r"[,;\t]", first)
    return found[0] if found else {".csv": ",", ".tsv": "\t"}[suffix]


def _from_table(lines: Sequence[str], separator: str) -> list[Listed]:
    rows = list(_rows(lines, separator))
    places = [
        (number, place)
        for number, (_, cells) in enumerate(rows[:_ROWS_SAMPLED])
        for place, cell in enumerate(cells)
        if _START.match(_decoded(cell)) and _FORM.search(_decoded(cell))
    ]
    if not places:
        return []
    columns = [place for _, place in places]
    column, first = max(columns, key=columns.count), places[0][0]
    titles = ([re.sub(r"[\W_]", "", c.lower()) for c in cells] for _, cells in rows[:first])
    headed = [(n, t) for n, t in enumerate(titles, 1) if re.search("query|sparql", " ".join(t))]
    start, header = headed[-1] if headed else (0, [])
    named = [header.index(name) for name in _NAME_COLUMNS if name in header]
    width = len(header) or max(column + 1, min(len(cells) for _, cells in rows[first:]))
    if not named and width == 2:
        named = [1 - column]  # The other column.
    name_column = named[0] if named else None
    queries = []
    for number, cells in rows[start:]:
        text = cells[column] if column < len(cells) else lines[number - 1]
        if column == width - 1 and any(cells[width:]):  # The query has separators, and no quotes.
            text = lines[number - 1].split(separator, column)[-1]
        name = cells[name_column] if name_column is not None and name_column < len(cells) else ""
        queries.append(Listed(number, _decoded(text), name.strip()))
    return queries


def _rows(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """With the number of each row's first line. A stray quote spoils only its own line."""
    limit, start = csv.field_size_limit(LARGEST_LIST), 0
    try:
        while start < len(lines):
            end = min(start + _MOST_LINES_OF_A_ROW, len(lines))
            ahead = (lines[number] + "\n" for number in range(start, end))
            reader = csv.reader(ahead, delimiter=separator, strict=True)
            try:
                cells, taken = next(reader), reader.line_num
            except csv.Error:
                cells, taken = lines[start].split(separator), 1
            if any(map(str.strip, cells)) and not lines[start].startswith("#"):
                yield start + 1, cells
            start += taken
    finally:
        csv.field_size_limit(limit)
