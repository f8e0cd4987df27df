"""Provenance-enabled queries over synthetic web crawls, shaped like BTC and WDC."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from pytest_provbench import Benchmark, Dataset, RunRecord, Section, Table, Workload, Written
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.support.files import shipped
from pytest_provbench.support.progress import progress

_CRAWLS = ("btc", "wdc", "selective")


def _datasets(workload: Workload) -> list[Dataset]:
    from pytest_provbench.benchmarks.tripleprov.dataset import crawl_datasets

    return [dataset for crawl in _CRAWLS for dataset in crawl_datasets(crawl, workload)]


def _check_settings(workload: Workload) -> None:
    if any(name.startswith("tripleprov.") for name in workload.settings):
        from pytest_provbench.benchmarks.tripleprov.own.dataset import OwnDataset

        OwnDataset(workload)


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--crawl", type=str.lower, choices=_CRAWLS, default="btc", help="default: btc"
    )


def _generate(arguments: Namespace) -> Written:
    from pytest_provbench.benchmarks.tripleprov.dataset import CrawlDataset

    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    dataset = CrawlDataset(arguments.crawl, arguments.scale or DEFAULT_SCALE, seed)
    with progress(f"generating {dataset.name}"):
        return dataset.write(arguments.out)


def _sections(record: RunRecord) -> Sequence[Section]:
    from pytest_provbench.benchmarks.tripleprov.section import sections

    return sections(record)


def _summary(record: RunRecord) -> Sequence[str | Table]:
    from pytest_provbench.benchmarks.tripleprov.section import summary

    return summary(record)


BENCHMARK = Benchmark(
    "Provenance-enabled queries over web crawls (TripleProv)",
    shipped("suites", "tripleprov"),
    _datasets,
    settings={
        "queries": (
            "Your workload query for --provbench-data, or a folder of them (.rq or .sparql). Each "
            "is a SELECT without FROM, SERVICE or GRAPH, and sees the allowed triples as one "
            "graph."
        ),
        "provenance": (
            "Your provenance query, or a folder of them, each of which is a scenario. It is a "
            "SELECT with one column, and sees the triples of all contexts as one graph."
        ),
    },
    check_settings=_check_settings,
    sections=_sections,
    summary=_summary,
    generate=_generate,
    add_generate_options=_add_options,
)
