"""The Berlin SPARQL Benchmark: products, offers and reviews, in three use cases."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from pytest_provbench import Benchmark, Dataset, RunRecord, Section, Table, Workload, Written
from pytest_provbench.benchmarks.bsbm.settings import SETTINGS, read_settings
from pytest_provbench.support.files import shipped


def datasets(workload: Workload) -> Sequence[Dataset]:
    from pytest_provbench.benchmarks.bsbm.dataset import BsbmDataset

    return [BsbmDataset(scale, workload.seed) for scale in workload.scales]


def _generate(arguments: Namespace) -> Written:
    from pytest_provbench.benchmarks.bsbm.dataset import generate

    return generate(arguments)


def _add_generate_options(parser: ArgumentParser) -> None:
    text = "write only the K-th of every N files"
    parser.add_argument("--shard", default="1/1", metavar="K/N", help=text)


def _sections(record: RunRecord) -> Sequence[Section]:
    from pytest_provbench.benchmarks.bsbm.section import sections

    return sections(record)


def _summary(record: RunRecord) -> Sequence[str | Table]:
    from pytest_provbench.benchmarks.bsbm.section import summary

    return summary(record)


BENCHMARK = Benchmark(
    "the Berlin SPARQL Benchmark",
    shipped("suites", "bsbm"),
    datasets,
    sections=_sections,
    summary=_summary,
    settings=SETTINGS,
    check_settings=read_settings,
    generate=_generate,
    add_generate_options=_add_generate_options,
)
