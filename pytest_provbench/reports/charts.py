"""Draws a chart as SVG, with matplotlib. The page holds the title and the legend, which wrap."""

import io
import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import (
    EngFormatter,
    FixedLocator,
    FuncFormatter,
    LogLocator,
    MaxNLocator,
    NullLocator,
)

from pytest_provbench.reports.figures import SPELL, MarkedChart, spell_number, x_values
from pytest_provbench.results.blocks import Chart
from pytest_provbench.support.text import shortened

# Each pair is one hue, for warm and cold. They stay apart for colour-blind readers.
_HUES = (
    ("#1f6fb2", "#9cc6ea"), ("#d9730d", "#f5c596"), ("#1b8a6b", "#98d6c3"),
    ("#a8489a", "#deb0d7"), ("#a38b00", "#e0d384"), ("#c23b43", "#eda9ad"),
    ("#5b5fc7", "#b9bbec"), ("#66717e", "#bcc3cb"),
)  # fmt: skip
_TEXT_COLOUR = "#7a8491"  # Readable on a light page and on a dark one.
_STYLE: dict[Any, object] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "provbench",
    "text.parse_math": False,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.alpha": 0.25,
    **dict.fromkeys(
        ("text.color", "axes.labelcolor", "axes.edgecolor", "grid.color"), _TEXT_COLOUR
    ),
    **dict.fromkeys(("xtick.color", "ytick.color"), _TEXT_COLOUR),
}
_WIDE_FROM_BARS = 25
_LONGEST_LABEL = 32
_MOST_TICKS = 12
_MOST_MARKS = 6
_PANELS_IN_A_ROW = 5


@dataclass(frozen=True)
class Drawing:
    svg: str
    legend: dict[str, str]
    """The colour of each series."""
    wide: bool


class ChartRenderer:
    """Gives a store the same hue in every chart of a page."""

    def __init__(self) -> None:
        self._hues: dict[str, int] = {}

    def draw(self, chart: Chart) -> Drawing:
        colours = self._colours(chart)
        bars = len(x_values(chart)) * len(chart.series) if chart.kind == "bars" else 0
        wide = bars >= _WIDE_FROM_BARS or bool(chart.panels)
        with matplotlib.rc_context(), warnings.catch_warnings():
            matplotlib.rcdefaults()
            matplotlib.rcParams.update(_STYLE)
            warnings.simplefilter("ignore")  # About glyphs, which the browser's fonts supply.
            size = (13.0, 4.1) if wide else (4.8, 0.9 + 0.24 * bars if bars else 2.9)
            figure = Figure(figsize=size)
            if chart.panels:
                _panels(figure, chart.panels, colours)
            else:
                if bars:
                    _bars(figure.subplots(), chart, colours, upright=wide)
                else:
                    _lines(figure.subplots(), chart, colours)
                figure.tight_layout(pad=0.4)
            figure.savefig(file := io.StringIO(), format="svg", transparent=True)
        svg = file.getvalue()
        svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg, count=2, flags=re.S)
        return Drawing(re.sub(r"\n\s*", " ", svg[svg.index("<svg") :]), colours, wide)

    def _colours(self, chart: Chart) -> dict[str, str]:
        owners = [
            re.sub(r"(^|, )(cold|warm|load|size|k = [^,]+)$", "", name) for name in chart.series
        ]
        for owner in owners:
            self._hues.setdefault(owner, len(self._hues) % len(_HUES))
        hues = {owner: self._hues[owner] for owner in owners}
        if len(set(hues.values())) < len(hues):
            hues = {owner: number % len(_HUES) for number, owner in enumerate(hues)}
        return {
            name: _HUES[hues[owner]][1 if name.endswith("cold") else 0]
            for name, owner in zip(chart.series, owners, strict=True)
        }


def _bars(axes: Axes, chart: Chart, colours: dict[str, str], upright: bool) -> None:
    places = {x: place for place, x in enumerate(x_values(chart))}
    thickness = 0.8 / len(chart.series)
    for number, (name, points) in enumerate(chart.series.items()):
        at = [places[x] - 0.4 + thickness * (number + 0.5) for x, _ in points]
        draw = axes.bar if upright else axes.barh
        draw(at, [y for _, y in points], thickness, color=colours[name])
    names, values = (axes.xaxis, axes.yaxis) if upright else (axes.yaxis, axes.xaxis)
    _name_ticks(names, [str(x) for x in places], slanted=upright)
    if upright:
        axes.set_xlim(-0.6, len(places) - 0.4)
    else:
        axes.set_ylim(len(places) - 0.4, -0.6)
    _value_axis(axes, values, chart)


def _lines(axes: Axes, chart: Chart, colours: dict[str, str]) -> None:
    xs = x_values(chart)
    named = any(isinstance(x, str) for x in xs)
    for name, points in chart.series.items():
        values = dict(points)
        line = [(at, values.get(x, math.nan)) for at, x in enumerate(xs)] if named else points
        marker = "o" if len(points) <= 2 * _MOST_TICKS else ""
        axes.plot(*zip(*line, strict=True), color=colours[name], marker=marker, markersize=4)
    if named:
        _name_ticks(axes.xaxis, [str(x) for x in xs], True, math.ceil(len(xs) / _MOST_TICKS))
        axes.set_xlim(-0.3, len(xs) - 0.7)
    else:
        if chart.log_x:
            axes.set_xscale("log")
            _log_ticks(axes.xaxis)
            if len(xs) <= 4:
                axes.xaxis.set_major_locator(FixedLocator([float(x) for x in xs]))
        else:
            axes.xaxis.set_major_locator(MaxNLocator(6))
        short = EngFormatter(sep="")
        axes.xaxis.set_major_formatter(
            FuncFormatter(lambda x, _: short(float(f"{x:.2g}")) if x >= 1000 else spell_number(x))
        )
    axes.set_xlabel(chart.x_label)
    _value_axis(axes, axes.yaxis, chart)
    if isinstance(chart, MarkedChart):
        _mark_steps(axes, chart, colours)


def _mark_steps(axes: Axes, chart: MarkedChart, colours: dict[str, str]) -> None:
    """Where labels would overlap, the larger step keeps its own."""
    xs = x_values(chart)
    labelled: list[int] = []
    for name, x, ratio in sorted(chart.marks, key=lambda mark: -abs(math.log(mark[2]))):
        axes.axvline(at := xs.index(x), color=colours[name], linestyle="--", linewidth=0.8)
        if all(abs(at - other) > len(xs) / _MOST_MARKS for other in labelled):
            labelled.append(at)
            text, place = f"{shortened(x, 12)}\n{ratio - 1:+.0%}", axes.get_xaxis_transform()
            axes.text(at, 1.02, text, transform=place, ha="center", va="bottom", size=8)


def _panels(figure: Figure, panels: Sequence[Chart], colours: dict[str, str]) -> None:
    """Margins are fixed, since fitting them to so many axes takes seconds."""
    rows = math.ceil(len(panels) / _PANELS_IN_A_ROW)
    figure.set_figheight(height := 1.8 * rows)
    margins = {"left": 0.055, "right": 0.985, "top": 1 - 0.3 / height, "bottom": 0.3 / height}
    grid = figure.add_gridspec(rows, _PANELS_IN_A_ROW, wspace=0.42, hspace=0.55, **margins)
    for number, panel in enumerate(panels):
        _lines(axes := figure.add_subplot(grid[number]), panel, colours)
        axes.set(xlabel="", ylabel="")
        xs = [float(x) for x in x_values(panel)]
        axes.xaxis.set_major_locator(FixedLocator([min(xs), max(xs)]))  # More would overlap.
        axes.set_title(_shortened(panel.title), loc="left", y=1, size=10, weight="bold")


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"…{name[1 - _LONGEST_LABEL :]}"


def _name_ticks(axis: Axis, names: list[str], slanted: bool, step: int = 1) -> None:
    short = list(map(_shortened, names))
    slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axis.set_ticks(range(0, len(names), step), short[::step], minor=False, **slant)


def _value_axis(axes: Axes, axis: Axis, chart: Chart) -> None:
    letter = "y" if axis is axes.yaxis else "x"
    positive = [y for points in chart.series.values() for _, y in points if y > 0]
    logarithmic = chart.log_y and bool(positive)
    if logarithmic:
        low, high = min(positive), max(positive)
        # Bars start at a power of ten, and a flat line must not look steep.
        room = 1.15 if isinstance(chart, MarkedChart) and chart.marks else 1.8
        low = 10 ** math.floor(math.log10(low / 1.5)) if chart.kind == "bars" else low / room
        axes.set(**{f"{letter}scale": "log", f"{letter}lim": (low, high * room)})
        _log_ticks(axis)
    else:
        axes.set(**{f"{letter}lim": (0, None)})
        axis.set_major_locator(MaxNLocator(5 if letter == "y" else 3))
    spell = SPELL[chart.unit]
    axis.set_major_formatter(FuncFormatter(lambda y, _: re.sub(r"\.0+\b", "", spell(y))))
    axis.set_label_text(chart.y_label + (" (log)" if logarithmic else ""))
    axis.grid(True)


def _log_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    steps = (1.0,) if high / low > 60 else (1.0, 2.0, 5.0)
    axis.set_major_locator(LogLocator(subs=steps, numticks=9) if high / low > 3 else MaxNLocator(5))
    axis.set_minor_locator(NullLocator())
