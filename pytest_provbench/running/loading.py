"""Loads datasets into a store, and verifies each load."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import cast

from pytest_provbench.questions.dataset import Dataset, Stream, Written
from pytest_provbench.questions.question import Question
from pytest_provbench.running.cache import Cached, DatasetCache
from pytest_provbench.running.failures import WrongAnswer
from pytest_provbench.running.load_proof import LoadProof
from pytest_provbench.running.peak_memory import PeakMemory
from pytest_provbench.running.query_runner import QueryRunner
from pytest_provbench.running.shards import Shards
from pytest_provbench.running.streamed import Streamed, stream_of
from pytest_provbench.stores.contract import Store
from pytest_provbench.stores.preloaded import Preloadable
from pytest_provbench.stores.requests import show_request
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.errors import ProvbenchError, within
from pytest_provbench.support.progress import progress
from pytest_provbench.support.text import first_line


@dataclass(frozen=True)
class Loaded:
    """A load in which no check found a fault."""

    dataset: Dataset
    data: Cached | Streamed
    seconds: float
    size: int | None
    proved: bool
    """False where nothing could be read back, so that its time must not be reported."""
    views: dict[str, float] = field(default_factory=dict)
    """The seconds that each view took, which a test has added to this load."""
    peak_memory: int | None = None


class DatasetLoader:
    def __init__(self, store: StoreUnderTest, cache: DatasetCache) -> None:
        self.store, self._cache = store, cache
        self._variants: dict[int, Dataset] = {}
        self._failed_loads: dict[int, ProvbenchError] = {}
        self._preloadable = store.adapter if isinstance(store.adapter, Preloadable) else None
        manifests = self._preloadable and self._preloadable.manifests
        self._shards = Shards.read(manifests) if manifests else None

    def variant_of(self, dataset: Dataset) -> Dataset:
        if id(dataset) not in self._variants:
            self._variants[id(dataset)] = dataset.for_store(self.store.profile.capabilities)
        return self._variants[id(dataset)]

    def holds(self, dataset: Dataset) -> Loaded | None:
        held = self.store.holding
        return held if isinstance(held, Loaded) and held.dataset is dataset else None

    def load(self, dataset: Dataset) -> Loaded:
        """Make the store hold just this dataset, verified. A failed load is not tried again."""
        if (held := self.holds(dataset)) and not self.store.changed:
            return held
        if id(dataset) in self._failed_loads:
            raise self._failed_loads[id(dataset)].with_traceback(None)
        try:
            loaded = self._load_anew(dataset)
        except ProvbenchError as error:
            error.cause = f"loading failed: {error.cause or first_line(error.message)}"
            error.args = (f"loading {dataset.name} failed: {error.message}",)
            self._failed_loads[id(dataset)] = error
            raise
        self.store.holding, self.store.changed = loaded, False
        return loaded

    def _load_anew(self, dataset: Dataset) -> Loaded:
        if self._preloadable and self.store.can("preloaded") and (stream := stream_of(dataset)):
            return self._prove_preloaded(dataset, stream)
        data = self._cache.fetch(dataset)
        with progress(f"loading {dataset.name} into {self.store.label}"):
            self.store.reset()
            with PeakMemory(self.store) as peak:
                seconds = self.store.load(data.written.files)
            size = self.store.size()
            self.verify_count(data.written)
            checks = dataset.load_checks(self.store.language)
            checked = [self._check(question) for question in checks]
            read_back = self._read_back([data.written], data.digest)
        proved = read_back or any(checked)
        return Loaded(dataset, data, seconds, size, proved, peak_memory=peak.bytes)

    def _prove_preloaded(self, dataset: Dataset, stream: Stream) -> Loaded:
        """The proof of any load, from facts about the files in place of the files."""
        source = self._shards.files_of if self._shards else self._cache.fetch_facts
        data, proof = Streamed(stream, source(dataset, stream)), LoadProof(self.store)

        def take_as_loaded(store: Store) -> None:
            graphs = stream.graphs() if stream.graphs else ()
            cast(Preloadable, store).take_as_loaded(graphs, default=not stream.graphs)

        with progress(f"counting {dataset.name} in {self.store.label}"):
            self.store.reset()
            self.store.call("load()", take_as_loaded)
            size = self.store.size()
            try:
                self.verify_count(data.written)
                proof.count_default_graph(0 if stream.graphs else data.written.statements)
            except WrongAnswer as wrong_count:
                with within(wrong_count.message, "; "):  # The samples may show which file it lacks.
                    proof.read_back_files(data.files)
                raise
        checked = [self._check(question) for question in dataset.load_checks(self.store.language)]
        return Loaded(dataset, data, 0.0, size, proof.read_back_files(data.files) or any(checked))

    def _check(self, question: Question) -> bool:
        """False if it is beyond the store's limits."""
        runner = QueryRunner(self.store, question)
        if not all(self.store.can_run(query.text) for query in runner.queries):
            return False
        runner.check()
        return True

    def verify_additions(self, loaded: Loaded, parts: Sequence[Written]) -> bool:
        """Count and read back parts loaded on top of a dataset. False if one could not be read."""
        self.verify_count(loaded.data.written, *parts)
        return self._read_back(parts, loaded.data.digest)

    def _read_back(self, parts: Sequence[Written], seed: str) -> bool:
        return LoadProof(self.store).read_back(parts, seed)

    def verify_count(self, *parts: Written) -> None:
        counts = [part.in_named_graphs for part in parts]
        if None in counts or self.store.can("no-named-graphs"):
            return
        expected, actual = sum(count or 0 for count in counts), self.store.count()
        if actual < expected or (actual > expected and not self.store.reasons):
            error = WrongAnswer(
                f"the store holds {actual:,} quads in named graphs, but was given {expected:,}",
                sound=actual < expected,
                complete=actual > expected,
            )
            show_request(error, self.store.counted_with)
            raise error
