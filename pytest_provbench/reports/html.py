"""The report as one HTML file, which has no script and loads nothing."""

from collections.abc import Sequence
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined

from pytest_provbench.reports.charts import ChartRenderer, Drawing
from pytest_provbench.reports.compose import compose
from pytest_provbench.reports.figures import as_table
from pytest_provbench.results.blocks import Chart, Table
from pytest_provbench.results.record import RunRecord
from pytest_provbench.support.progress import progress


def templates() -> Environment:
    """They escape all text. A page that shows charts must be given `draw`."""
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.globals |= {
        "as_table": as_table,
        "runs_of_charts": lambda blocks: groupby(blocks, lambda block: isinstance(block, Chart)),
    }
    return environment


def render(records: Sequence[RunRecord]) -> str:
    report, renderer = compose(records), ChartRenderer()
    charts = sum(isinstance(b, Chart) for section in report.sections for b in section.blocks)
    with progress("drawing the report's charts", charts) as drawn:

        def draw(chart: Chart) -> Drawing:
            drawn.done += 1
            return renderer.draw(chart)

        return templates().get_template("page.html").render(report=report, draw=draw)
