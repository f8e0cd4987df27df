"""Writes a dataset's files: in one process or several, whole or one shard of them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path

from pytest_provbench import Written
from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.spb.catalogue import Catalogue
from pytest_provbench.benchmarks.spb.entailment import Materialized
from pytest_provbench.benchmarks.spb.formats import NQUADS, Format, Graph
from pytest_provbench.benchmarks.spb.statements import mean_statements, statements
from pytest_provbench.benchmarks.spb.vocabulary import graph_iri
from pytest_provbench.benchmarks.spb.works import WorkGenerator
from pytest_provbench.questions.dataset import Pieces, Stream
from pytest_provbench.questions.manifest import pieces_of
from pytest_provbench.support.files import atomic_writer
from pytest_provbench.support.progress import progress
from pytest_provbench.support.workers import results_of

WORKS_FILE = "generatedCreativeWorks"
_GRAPHS_PER_WRITE = 24  # Few system calls, yet a buffer small enough for malloc to reuse.


@dataclass(frozen=True)
class Layout:
    statements_per_file: int
    materialized: Materialized = Materialized.NONE
    format: Format = NQUADS
    shard: tuple[int, int] = (1, 1)
    """K of N: every Nth file from the Kth. The first shard also has the reference data."""


def works_per_file(generator: WorkGenerator, statements_per_file: int) -> int:
    """A fixed count, so that any file can be made alone, and low enough to keep the limit."""
    on_average = statements_per_file / mean_statements(generator)
    return max(1, math.floor(on_average - math.sqrt(on_average)))


def write_files(catalogue: Catalogue, folder: Path, layout: Layout, workers: int = 1) -> Written:
    counts: dict[Path, int] = {}
    (shard, shards), suffix = layout.shard, layout.format.suffix
    if shard == 1:
        for name, graph in _reference_files(catalogue, layout).items():
            file = folder / f"{name}{suffix}"
            counts[file] = _write(file, layout.format, [graph])

    works = list(_works_files(catalogue, layout).items())[shard - 1 :: shards]
    jobs = [(folder / f"{name}{suffix}", numbers) for name, numbers in works]
    writing = results_of(partial(_write_works, catalogue.generator, layout), jobs, workers)
    with writing as sizes, progress("writing files of creative works", len(jobs)) as state:
        for (file, _), count in zip(jobs, sizes, strict=True):
            counts[file] = count
            state.done += 1
    total = sum(counts.values())
    return Written(list(counts), total, total)


def stream_files(
    catalogue: Catalogue, layout: Layout, read: Callable[[range], Iterable[bytes]] | None = None
) -> Stream:
    """The whole dataset as N-Quads. `read` gives works that need not be made again."""
    generator, reference = catalogue.generator, _reference_files(catalogue, layout)

    def make(numbers: range) -> Iterator[bytes]:
        return _pieces(NQUADS, _works(generator, layout, numbers))

    def graphs() -> Iterator[str]:
        names: Iterable[str | int] = chain(reference, catalogue.numbers)
        return (text_of(graph_iri(name)) for name in names)

    files: dict[str, Pieces] = {
        name: partial(_pieces, NQUADS, [graph]) for name, graph in reference.items()
    }
    for name, numbers in _works_files(catalogue, layout).items():
        files[name] = partial(read or make, numbers)
    return Stream(files, graphs)


def read_works(files: Sequence[Path], per_file: int, numbers: range) -> Iterator[bytes]:
    """The lines of some works, from all the N-Quads files of works, which have `per_file` each."""
    start, end = (f" {graph_iri(n)} .\n".encode() for n in (numbers.start, numbers.stop))
    holding = files[(numbers.start - 1) // per_file : (numbers[-1] - 1) // per_file + 1]
    has_begun = False
    for piece in chain.from_iterable(map(pieces_of, holding)):
        if has_begun or start in piece:
            first = 0 if has_begun else _start_of_line_with(start, piece)
            if end in piece:
                yield piece[first : _start_of_line_with(end, piece)]
                return
            yield piece[first:]
            has_begun = True


def _start_of_line_with(text: bytes, piece: bytes) -> int:
    return piece.rfind(b"\n", 0, piece.index(text)) + 1


def _reference_files(catalogue: Catalogue, layout: Layout) -> dict[str, Graph]:
    knowledge = catalogue.knowledge
    parts = {
        "ontologies": knowledge.ontologies,
        "reference": knowledge.reference,
        "entailments": knowledge.entailments(layout.materialized),
    }
    lines = {name: list(map(" ".join, triples)) for name, triples in parts.items()}
    return {name: (graph_iri(name), lines[name]) for name in parts if lines[name]}


def _works_files(catalogue: Catalogue, layout: Layout) -> dict[str, range]:
    size, numbers = (
        works_per_file(catalogue.generator, layout.statements_per_file),
        catalogue.numbers,
    )
    starts = range(0, len(numbers), size)
    return {f"{WORKS_FILE}-{start // size + 1:04}": numbers[start:][:size] for start in starts}


def _works(generator: WorkGenerator, layout: Layout, numbers: range) -> Iterator[Graph]:
    return (
        (graph_iri(n), statements(generator, generator.work(n), layout.materialized))
        for n in numbers
    )


def _write_works(generator: WorkGenerator, layout: Layout, job: tuple[Path, range]) -> int:
    file, numbers = job
    return _write(file, layout.format, _works(generator, layout, numbers))


def _write(file: Path, syntax: Format, graphs: Iterable[Graph]) -> int:
    count = 0

    def counted() -> Iterator[Graph]:
        nonlocal count
        for graph in graphs:
            count += len(graph[1])
            yield graph

    with atomic_writer(file) as output:
        output.writelines(_pieces(syntax, counted()))
    return count


def _pieces(syntax: Format, graphs: Iterable[Graph]) -> Iterator[bytes]:
    parts = map(str.encode, syntax.text(graphs))
    while batch := list(islice(parts, _GRAPHS_PER_WRITE)):
        yield b"".join(batch)
