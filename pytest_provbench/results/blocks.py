"""What a section of a report is made of. All text here is plain; renderers escape it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Literal, TypeAlias, get_args

from pytest_provbench.support.errors import InputError

Tone: TypeAlias = Literal[
    "plain", "good", "bad", "known", "absent", "heat1", "heat2", "heat3", "heat4"
]
Unit: TypeAlias = Literal["seconds", "bytes", "count", "ratio"]


@dataclass(frozen=True)
class Cell:
    """A cell of a Table that has more than a text.

    Args:
        text: What it shows.
        tone: Its colour: `plain`, `good`, `bad`, `known` (a known failure), `absent`, or for a
            heat map `heat1` (the palest) to `heat4`.
        detail: A longer text that opens from the cell, such as a diff or a reason.
    """

    text: str
    tone: Tone = "plain"
    detail: str = ""


@dataclass(frozen=True)
class Table:
    """A table in a report, or under the summary in the terminal.

    Args:
        title: It may be empty.
        columns: The headings.
        rows: Each has a str or a Cell for each column. Format numbers yourself.
        folded: Only its title shows, until the reader opens it.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    folded: bool = False


@dataclass(frozen=True)
class Chart:
    """A chart, which HTML reports draw and Markdown reports give as a table.

    Args:
        title: What it shows.
        kind: `bars` or `lines`.
        x_label: The name of the x axis.
        y_label: The name of the y axis.
        series: Points (x, y) by the name of their series, such as a store's label. Bars have
            names for x, and lines have names or numbers.
        unit: That of y: `seconds`, `bytes`, `count` or `ratio`.
        log_x: Whether the x axis is logarithmic.
        log_y: Whether the y axis is logarithmic.
        categories: The order of the names along x, where the series alone do not give it.
        panels: Small line charts to draw in its place. Its own series then give the legend and
            the table.
    """

    title: str
    kind: Literal["bars", "lines"]
    x_label: str
    y_label: str
    series: Mapping[str, Sequence[tuple[str | float, float]]]
    unit: Unit = "seconds"
    log_x: bool = False
    log_y: bool = False
    categories: Sequence[str] = ()
    panels: Sequence["Chart"] = ()


Block: TypeAlias = str | Table | Chart
"""A str is a paragraph."""


@dataclass(frozen=True)
class Section:
    """A part of the HTML and Markdown reports, as `Benchmark.sections` returns them.

    All text in it is plain, and each format escapes it.

    Args:
        title: Its heading.
        blocks: Paragraphs (each a str), Tables and Charts. A section without any is left out.
        urgent: It explains the verdict, so it comes first, and open.

    Example:
        >>> table = Table("", ["store", "answer"], [["oxigraph", Cell("right", "good")]])
        >>> chart = Chart("Time by depth", "lines", "depth", "time", {"oxigraph": [(1, 0.002)]})
        >>> section = Section("Lineage", ["Each query follows one chain.", table, chart])
        >>> section.urgent
        False
    """

    title: str
    blocks: Sequence[Block]
    urgent: bool = False


def check_sections(sections: Sequence[Section]) -> None:
    """Raise InputError for what a suite returned, if a report could not show it."""
    for section in sections:
        if not isinstance(section, Section) or not isinstance(section.title, str):
            raise InputError("return a list of Sections, each with a str as its title.")
        check_blocks(section.blocks, (str, Table, Chart))


def check_blocks(blocks: Sequence[Block], kinds: tuple[type, ...]) -> None:
    """The same for the blocks of a section or a summary, which must be of these `kinds`."""
    if not isinstance(blocks, list | tuple) or not all(isinstance(b, kinds) for b in blocks):
        raise InputError(f"give a list of {' or '.join(kind.__name__ for kind in kinds)}.")
    for block in blocks:
        if isinstance(block, Table):
            _check_table(block)
        elif isinstance(block, Chart):
            _check_chart(block)


def _check_table(table: Table) -> None:
    cells = [cell for row in table.rows for cell in row]
    texts = [cell.text if isinstance(cell, Cell) else cell for cell in cells]
    for text in (table.title, *table.columns, *texts):
        if not isinstance(text, str):
            raise InputError(f"the table {table.title!r} holds {text!r}. Make it a str.")
    if table.columns and any(len(row) != len(table.columns) for row in table.rows):
        raise InputError(f"each row of the table {table.title!r} needs a cell for each column.")


def _check_chart(chart: Chart) -> None:
    if chart.kind not in ("bars", "lines") or chart.unit not in get_args(Unit):
        units = ", ".join(get_args(Unit))
        raise InputError(f"the chart {chart.title!r} needs bars or lines, and a unit of {units}.")
    for name, points in chart.series.items():
        if not isinstance(name, str) or not all(isinstance(y, Real) for _, y in points):
            raise InputError(f"the chart {chart.title!r} needs named series with numbers for y.")
