"""The dataset and its files. All statements are in the default graph."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path

from pytest_provbench import Dataset, Workload, Written
from pytest_provbench.answers.quad_counts import QuadCounts
from pytest_provbench.benchmarks.bsbm import statements
from pytest_provbench.benchmarks.bsbm.catalogue import Catalogue
from pytest_provbench.questions.dataset import Stream
from pytest_provbench.support.files import atomic_writer
from pytest_provbench.support.progress import progress
from pytest_provbench.support.units import format_count
from pytest_provbench.support.workers import results_of

PRODUCTS_PER_FILE = 1000
_LINES_PER_WRITE = 500


class BsbmDataset(Dataset):
    def __init__(self, scale: int, seed: int) -> None:
        self.scale, self.seed, self.name = scale, seed, format_count(scale)
        self.catalogue = Catalogue.of_scale(scale, seed)

    def identity(self) -> Mapping[str, object]:
        return {"products": self.catalogue.products, "seed": self.seed}

    def write(self, folder: Path) -> Written:
        written = write_files(self.catalogue, folder, ".nq")
        # With this, the proof of a load counts the default graph.
        QuadCounts(written.statements, 0, written.statements).save_beside(written.files[0])
        return written

    def stream(self) -> Stream:
        parts = _parts(self.catalogue)
        return Stream({_name(part): partial(_pieces, self.catalogue, part) for part in parts}, None)


def datasets(workload: Workload) -> list[BsbmDataset]:
    return [BsbmDataset(scale, workload.seed) for scale in workload.scales]


def write_files(
    catalogue: Catalogue,
    folder: Path,
    suffix: str,
    workers: int = 1,
    shard: tuple[int, int] = (1, 1),
) -> Written:
    """All the files, or every Nth from the Kth for the shard (K, N)."""
    parts, total = _parts(catalogue)[shard[0] - 1 :: shard[1]], 0
    files = [folder / f"{_name(part)}{suffix}" for part in parts]
    writing = results_of(partial(_write, catalogue), list(zip(parts, files, strict=True)), workers)
    with writing as counts, progress("writing files of products", len(files)) as state:
        for count in counts:
            total += count
            state.done += 1
    return Written(files, total)


def _parts(catalogue: Catalogue) -> range:
    return range(1 + len(range(0, catalogue.products, PRODUCTS_PER_FILE)))


def _name(part: int) -> str:
    return f"bsbm-{part:04}"


def _write(catalogue: Catalogue, job: tuple[int, Path]) -> int:
    (part, file), count = job, 0
    with atomic_writer(file) as output:
        for piece in _pieces(catalogue, part):
            output.write(piece)
            count += piece.count(b"\n")
    return count


def _pieces(catalogue: Catalogue, part: int) -> Iterator[bytes]:
    lines = _lines(catalogue, part)
    while batch := list(islice(lines, _LINES_PER_WRITE)):
        yield "".join(batch).encode()


def _lines(catalogue: Catalogue, part: int) -> Iterator[str]:
    """Part 0 has the types and their features."""
    if not part:
        yield from statements.of_types(catalogue)
        return
    for number in range(catalogue.products)[(part - 1) * PRODUCTS_PER_FILE :][:PRODUCTS_PER_FILE]:
        yield from statements.of_parties(catalogue, number)
        yield from statements.of_product(catalogue, number)
