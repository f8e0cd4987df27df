"""`provbench generate bsbm`."""

from argparse import Namespace

from pytest_provbench import Written
from pytest_provbench.benchmarks.bsbm.dataset import BsbmDataset, write_files
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.questions.manifest import write_manifest
from pytest_provbench.support.files import point_out_leftovers
from pytest_provbench.support.units import parse_shard


def generate(arguments: Namespace) -> Written:
    seed = DEFAULT_SEED if arguments.seed is None else arguments.seed
    dataset = BsbmDataset(arguments.scale or DEFAULT_SCALE, seed)
    folder, shard = arguments.out, parse_shard(arguments.shard)
    written = write_files(dataset.catalogue, folder, ".nt", arguments.workers, shard)
    write_manifest(folder, dataset, shard, arguments.workers, written=written.files)
    own = dataset.stream().files
    point_out_leftovers(folder, (f for f in folder.glob("bsbm-*.nt") if f.stem not in own))
    return written
