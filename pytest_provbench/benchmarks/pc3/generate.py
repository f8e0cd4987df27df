"""`provbench generate pc3`."""

from argparse import Namespace

from pytest_provbench import Written
from pytest_provbench.benchmarks.pc3.dataset import Pc3Dataset
from pytest_provbench.opm.generation.generator import Generator
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.questions.manifest import write_manifest


def generate(arguments: Namespace) -> Written:
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    dataset = Pc3Dataset(arguments.vocabulary, arguments.scale or DEFAULT_SCALE, seed)
    written = Generator(dataset.plan, dataset.form).write(arguments.out, workers=arguments.workers)
    write_manifest(arguments.out, dataset, workers=arguments.workers, written=written.files)
    return written
