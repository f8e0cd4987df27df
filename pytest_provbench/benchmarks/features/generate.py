"""`provbench generate features`."""

from argparse import Namespace

from pytest_provbench import Written
from pytest_provbench.benchmarks.features.dataset import GeneratedData
from pytest_provbench.benchmarks.features.settings import DEFAULT_SCALE
from pytest_provbench.questions.dataset import DEFAULT_SEED


def generate(arguments: Namespace) -> Written:
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    data = GeneratedData(arguments.scale or DEFAULT_SCALE, seed, arguments.named_graphs)
    written = data.write(arguments.out)
    written.files[0].with_suffix(".quad-counts.json").unlink()
    return written
