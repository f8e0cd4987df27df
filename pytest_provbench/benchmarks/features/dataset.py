"""The suite's datasets: generated or the user's, and each in the default graph or in named ones."""

import zlib
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from pathlib import Path

from pytest_provbench import Dataset, Workload, Written
from pytest_provbench.answers import data_files, rdf
from pytest_provbench.answers.quad_counts import write_counted
from pytest_provbench.answers.terms import Quad, Term
from pytest_provbench.benchmarks.features.generator import Generator, graph
from pytest_provbench.benchmarks.features.parameters import choose_parameters
from pytest_provbench.benchmarks.features.settings import DEFAULT_SCALE
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.support.units import format_count


class FeatureData(Dataset):
    in_graphs: bool
    """Whether it keeps its named graphs. Otherwise all statements are in the default graph."""

    @abstractmethod
    def parameters(self, reference: Reference) -> Mapping[str, Term]:
        """What each `$name` of the queries stands for. A name that nothing fits is left out."""


class GeneratedData(FeatureData):
    def __init__(self, scale: int, seed: int, in_graphs: bool = False) -> None:
        self.name = f"{'graphs' if in_graphs else 'items'}-{format_count(scale)}"
        self.scale, self.in_graphs = scale, in_graphs
        self.generator = Generator(scale, seed)

    def identity(self) -> Mapping[str, object]:
        return {"items": self.generator.items, "seed": self.generator.seed, "in": self.in_graphs}

    def quads(self) -> Iterator[Quad]:
        quads = self.generator.quads()
        return quads if self.in_graphs else _in_default_graph(quads)

    def write(self, folder: Path) -> Written:
        return _write(folder / f"{self.name}.nq", self.quads())

    def parameters(self, reference: Reference) -> Mapping[str, Term]:
        return self._parameters

    @cached_property
    def _parameters(self) -> Mapping[str, Term]:
        return self.generator.parameters() | {"graph": graph(0), "otherGraph": graph(1)}


class OwnData(FeatureData):
    """Triples without a graph are spread over named graphs by their subject, where needed."""

    def __init__(self, files: Sequence[Path], in_graphs: bool = False) -> None:
        self.name = "data-named" if in_graphs else "data"
        self.files, self.in_graphs = files, in_graphs
        self._parameters: Mapping[str, Term] | None = None

    def identity(self) -> Mapping[str, object]:
        files = list(zip(data_files.bases_of(self.files), self.files, strict=True))
        return {"files": files, "in": self.in_graphs}

    def write(self, folder: Path) -> Written:
        data_files.convert(self.files, given := folder / "given.nq")
        quads = rdf.read_nquads_as_written(given)
        placed = _in_named_graphs(quads) if self.in_graphs else _in_default_graph(quads)
        written = _write(folder / "data.nq", placed)
        given.unlink()
        return written

    def parameters(self, reference: Reference) -> Mapping[str, Term]:
        if self._parameters is None:
            self._parameters = choose_parameters(reference.data.quads())
        return self._parameters


def _in_default_graph(quads: Iterable[Quad]) -> Iterator[Quad]:
    return ((*triple, None) for triple, _ in groupby(quad[:3] for quad in quads))


def _in_named_graphs(quads: Iterable[Quad]) -> Iterator[Quad]:
    return ((s, p, o, g or graph(zlib.crc32(s.encode()))) for s, p, o, g in quads)


def _write(file: Path, quads: Iterable[Quad]) -> Written:
    counts = write_counted(file, quads)
    counts.save_beside(file)  # The proof of a load counts the default graph against it.
    return Written([file], counts.statements, counts.in_named_graphs)


def datasets(workload: Workload, in_graphs: bool = False) -> list[FeatureData]:
    if workload.data:
        return [OwnData(data_files.find_data(workload.data), in_graphs)]
    scales = workload.scales_or(DEFAULT_SCALE)
    return [GeneratedData(scale, workload.seed, in_graphs) for scale in scales]


def all_datasets(workload: Workload) -> list[FeatureData]:
    return datasets(workload) + datasets(workload, in_graphs=True)
