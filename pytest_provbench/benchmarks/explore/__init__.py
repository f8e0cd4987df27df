"""Generated data, queries and updates, in search of wrong answers."""

from collections.abc import Sequence

from pytest_provbench import Benchmark, RunRecord, Section, Table, Workload
from pytest_provbench.support.files import shipped


def _check_settings(workload: Workload) -> None:
    from pytest_provbench.benchmarks.explore.folders import folder_for
    from pytest_provbench.benchmarks.explore.search import Budget
    from pytest_provbench.benchmarks.explore.settings import Settings

    Budget.of(workload, share=1)
    Settings.of(workload)
    folder_for(workload, label="")


def _sections(record: RunRecord) -> Sequence[Section]:
    from pytest_provbench.benchmarks.explore.section import sections

    return sections(record)


def _summary(record: RunRecord) -> Sequence[str | Table]:
    from pytest_provbench.benchmarks.explore.section import summary

    return summary(record)


BENCHMARK = Benchmark(
    "generated data and queries, in search of wrong answers",
    shipped("suites", "explore"),
    sections=_sections,
    summary=_summary,
    settings={
        "examples": "Stop each test after this many examples, and without a limit on time unless "
        "`seconds` is given too. An example with a restart counts as 20. Random provenance "
        "repeats exactly only on one version of Hypothesis.",
        "seconds": "The time for all tests on one store. Each test has a fixed share, whichever "
        "are selected. It tries at least 12 examples, and may shrink its last fault for 15 s "
        "more. Default: 60.",
        "out": "The folder for findings. Default: provbench-findings.",
        "resume": "With yes, check the folder's findings again, and go on with examples that no "
        "earlier run has tried. Default: no.",
        "quads": "The size of the data of the tests `medium-data` and `speed`, from 100 to "
        "1000000. Default: 2000.",
        "speed": "With yes, also search for queries that are far too slow. Default: no.",
        "errors": "With yes, a value in place of a function's error is a finding, though "
        "section 17.6 of SPARQL allows it. Default: no.",
    },
    check_settings=_check_settings,
)
