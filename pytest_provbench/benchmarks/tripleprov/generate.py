"""`provbench generate tripleprov`."""

from argparse import Namespace

from pytest_provbench import Written
from pytest_provbench.benchmarks.tripleprov.dataset import CrawlDataset
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.support.progress import progress


def generate(arguments: Namespace) -> Written:
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    dataset = CrawlDataset(arguments.crawl, arguments.scale or DEFAULT_SCALE, seed)
    with progress(f"generating {dataset.name}"):
        return dataset.write(arguments.out)
