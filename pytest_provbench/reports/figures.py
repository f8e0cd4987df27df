"""The numbers of charts and results, as text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pytest_provbench.results import record
from pytest_provbench.results.blocks import Chart, Table, Unit
from pytest_provbench.results.resources import format_instructions
from pytest_provbench.support.units import format_bytes, format_seconds


@dataclass(frozen=True)
class MarkedChart(Chart):
    """Lines over named runs, with their lasting steps."""

    marks: Sequence[tuple[str, str, float]] = ()
    """The series, the first run after the step, and the step's ratio."""


def spell_number(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


SPELL: dict[Unit, Callable[[float], str]] = {
    "seconds": format_seconds,
    "bytes": format_bytes,
    "count": spell_number,
    "ratio": lambda ratio: f"{spell_number(ratio)}×",
}


def format_figure(value: float, unit: record.Unit) -> str:
    """A figure of a result, in one of the record's units."""
    return format_instructions(value) if unit == "instructions" else SPELL[unit](value)


def x_values(chart: Chart) -> list[str | float]:
    found = (x for points in chart.series.values() for x, _ in points)
    return list(dict.fromkeys([*chart.categories, *found]))


def as_table(chart: Chart) -> Table:
    values = {name: dict(points) for name, points in chart.series.items()}
    marks = chart.marks if isinstance(chart, MarkedChart) else ()
    steps = {(name, x): f" (a step of {ratio - 1:+.1%})" for name, x, ratio in marks}
    rows = [
        [
            x if isinstance(x, str) else spell_number(x),
            *(
                SPELL[chart.unit](column[x]) + steps.get((name, str(x)), "") if x in column else "-"
                for name, column in values.items()
            ),
        ]
        for x in x_values(chart)
    ]
    return Table(chart.title, (chart.x_label, *chart.series), rows, folded=True)
