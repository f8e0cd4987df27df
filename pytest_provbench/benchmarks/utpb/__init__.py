"""The University of Texas Provenance Benchmark: templates, their instances, and the oracle."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from pytest_provbench import Benchmark, Command, Dataset, RunRecord, Section, Workload, Written
from pytest_provbench.benchmarks.utpb.options import add_options
from pytest_provbench.support.files import shipped


def _datasets(workload: Workload) -> Sequence[Dataset]:
    from pytest_provbench.benchmarks.utpb.dataset import datasets

    return datasets(workload)


def _generate(arguments: Namespace) -> Written:
    from pytest_provbench.benchmarks.utpb.command import generate

    return generate(arguments)


def _sections(record: RunRecord) -> Sequence[Section]:
    from pytest_provbench.benchmarks.utpb.section import sections

    return sections(record)


def _configure_templates(parser: ArgumentParser) -> None:
    from pytest_provbench.benchmarks.utpb.templates_command import configure

    configure(parser)


def _run_templates(arguments: Namespace) -> None:
    from pytest_provbench.benchmarks.utpb.templates_command import run

    run(arguments)


_TEMPLATES_HELP = (
    "List UTPB's templates, show the literals of some, or export them in each vocabulary."
)
BENCHMARK = Benchmark(
    "UTPB: the provenance of workflow runs",
    shipped("suites", "utpb"),
    _datasets,
    commands={"templates": Command(_TEMPLATES_HELP, _configure_templates, _run_templates)},
    settings={
        "instances": (
            "This many runs of each template, at least two, in place of a scale. Every vocabulary "
            "then holds the same information."
        ),
        "depth": (
            "In place of the templates, a pipeline whose lanes have this many steps. Depth times "
            "width is at most 100,000, and there are at least four runs. Default: 1."
        ),
        "width": "In place of the templates, a pipeline with this many lanes. Default: 1.",
        "window": (
            "How many runs Q20 to Q22 compare, from 10 to 1,000. Generated data then has at least "
            "that many. Default: 14."
        ),
        "settings": "A settings file of `provbench generate utpb`, whose data is to be queried.",
    },
    sections=_sections,
    generate=_generate,
    add_generate_options=add_options,
)
