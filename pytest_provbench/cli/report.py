"""Write reports, trackers' files or a scoreboard from the records of several runs or commits."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pytest_provbench.cli._records import add_record_arguments, read_records, record_files
from pytest_provbench.reports import FORMATS, write_report
from pytest_provbench.reports.trackers import TRACKERS
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import require_distinct, require_writable, write_text

_HELP = {
    "html": "one file with charts, which has no script and loads nothing",
    "markdown": "the same sections, with charts as tables. To fit a comment on a pull request, it "
    "keeps 50 rows of a table and five differences, and past 60,000 characters it leaves out the "
    "longest sections, which it names",
    "csv": "a row for each test of each record, in UTF-8, with its verdicts, its minimum, median, "
    "mean and maximum in seconds, its size, instructions and peak memory. A text that a "
    "spreadsheet would run as a formula gets a leading apostrophe",
    "bencher": "the Bencher Metric Format. The measures are latency (the median and its "
    "quartiles) and the inverse of a workload's rate, such as time-per-query, in nanoseconds; "
    "peak-memory and file-size in bytes; instructions; and each store's failures",
    "action-benchmark": "github-action-benchmark's customSmallerIsBetter, with the same figures. "
    "A time is named by its test's id, and another figure as in 'ID: peak memory'",
}
_SITE_HELP = (
    "a static scoreboard: index.html, stores/LABEL.html, stores/LABEL/SUITE.html, "
    "badges/LABEL.svg, and badges/LABEL.json for shields.io. A name with anything but small "
    "letters, digits and hyphens gets a short hash. Writing it again replaces and removes only the "
    "files of the earlier site, which .provbench-site lists"
)


def configure(parser: ArgumentParser) -> None:
    add_record_arguments(parser)
    for form in (*FORMATS, *TRACKERS):
        parser.add_argument(f"--{form}", dest=form, type=Path, metavar="FILE", help=_HELP[form])
    parser.add_argument("--site", type=Path, metavar="DIR", help=_SITE_HELP)


def run(arguments: Namespace) -> None:
    outputs = {form: path for form in (*FORMATS, *TRACKERS) if (path := getattr(arguments, form))}
    if not outputs and not arguments.site:
        raise InputError(
            "nothing to write. Add --html FILE, --markdown FILE, --csv FILE, --bencher FILE, "
            "--action-benchmark FILE or --site DIR."
        )
    for path in outputs.values():
        require_writable(path)
    require_distinct(
        [("one of the records", path) for path in record_files(arguments.records)],
        [(f"--{form}", path) for form, path in outputs.items()],
    )
    records = read_records(arguments)
    for form, path in outputs.items():
        if form in TRACKERS:
            write_text(path, TRACKERS[form](records))
        else:
            write_report(form, path, records)
    if arguments.site:
        from pytest_provbench.reports.site.pages import write_site  # matplotlib is slow to import.

        write_site(arguments.site, records)
