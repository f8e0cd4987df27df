"""--provbench-html, --provbench-markdown and --provbench-csv."""

from functools import partial
from pathlib import Path

from pytest_provbench.plugin.run import Run
from pytest_provbench.results.record import RunRecord
from pytest_provbench.results.report import FORMATS, write_report


def activate(run: Run) -> None:
    for form in FORMATS:
        if path := run.options.path(form):
            run.outputs.append(partial(_write, run, form, path))


def _write(run: Run, form: str, path: Path, record: RunRecord) -> None:
    write_report(form, path, [record])
    run.closing_lines.append(f"{form} report: {path}")
