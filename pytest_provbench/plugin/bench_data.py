"""How a test fills its store, and sends it requests that the test judges itself."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pytest

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.rdf import write_nquads
from pytest_provbench.answers.terms import Quad
from pytest_provbench.plugin.bench_facts import BenchFacts
from pytest_provbench.plugin.run import DATASET, Run
from pytest_provbench.questions.dataset import Dataset
from pytest_provbench.running.cache import digest_files
from pytest_provbench.running.loading import Loaded
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.stores import processes
from pytest_provbench.stores.contract import Rejected
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.errors import ProvbenchError


class BenchData(BenchFacts):
    """The part of `Bench` that loads, queries and updates, and times nothing."""

    def __init__(self, run: Run, label: str, request: pytest.FixtureRequest) -> None:
        super().__init__(run, label, request)
        self._dataset: Dataset | None = request.node.stash.get(DATASET, None)
        self._loaded: Loaded | None = None
        self._data_digest = ""
        self._own_files: Sequence[Path] = ()

    @property
    def dataset(self) -> Any:
        """This test's dataset, from the module's `provbench_datasets`, as this store loads it."""
        if self._dataset is None:
            raise ProvbenchError("this test has no dataset. Define provbench_datasets(workload).")
        return self._loader.variant_of(self._dataset)

    @property
    def reference(self) -> Reference:
        """The reference evaluator, on this test's dataset or on the data that it brought."""
        data = self._load().data if self._dataset else None
        run, digest = self._run, self._data_digest
        if digest not in run.references:
            cache = run.stores.cache.folder
            made = data.reference(cache) if data else Reference(self._own_files, cache, digest)
            run.references = {digest: made}
        return run.references[digest]

    def replace(self, quads: Iterable[Quad]) -> None:
        """Empty the store and load `quads`: for small cases that bring their own data."""
        write_nquads(file := self._scratch / "data.nq", quads)
        self.replace_with_files([file])

    def replace_with_files(self, files: Sequence[Path]) -> None:
        """Empty the store and load `files`: N-Quads, or OPM XML for SQL and XQuery stores."""
        self._needs_writing()
        self._dataset = self._loaded = None
        self._own_files, self._data_digest = files, digest_files(files)
        self._store.clear()
        self._store.load(files)

    def query(self, text: str, *, union: bool = False) -> Answer:
        """The answer to `text`, for the test to judge. `union` asks for the union default graph."""
        self._remember(text)
        if union and self._store.union_is_supplied:
            self.needs("union-default-graph")
        store = self._loaded_store()
        self._seen.asked = True
        return store.query(Query(text, union=union))[0]

    def update(self, text: str) -> None:
        """Run the update `text`. The next test loads the dataset again, unless it is `restored`."""
        self._needs_writing()
        self.needs("update")
        self._remember(text)
        try:
            self._loaded_store().update(text)
        except Rejected:  # A test that expects the refusal has checked an answer.
            self._seen.asked = True
            raise

    def restored(self) -> None:
        """Say that the updates have been undone. The count of quads must bear that out."""
        self._loader.verify_count(self._load().data.written)
        self._store.changed = False

    def materialize(self, name: str, update: str) -> float:
        """Add a view that alters no other answer, and return the seconds that its `update` took.

        The view `name` is added once, and stays for later tests until the dataset is loaded again.
        """
        self._needs_writing()
        self.needs("update")
        views = self._load().views
        if name not in views:
            changed = self._store.changed
            views[name] = self._store.update(update)
            self._store.changed = changed  # The view alone is no reason to load again.
        return views[name]

    def _needs_whole_load(self) -> None:
        if self._store.log.left_out_graphs:
            pytest.skip(f"{self._store.label} declares 'no-named-graphs', and this data has some")

    def _loaded_store(self) -> StoreUnderTest:
        if self._dataset is not None:
            self._load()
        return self._store

    def _load(self) -> Loaded:
        # Within a test its own updates stand. Only a store that lost its data loads again.
        if self._loaded is None or not self._loader.holds(self.dataset):
            self._loaded = self._loader.load(self.dataset)
            self._data_digest = self._loaded.data.digest
            self._seen.statements = self._loaded.data.written.statements
            for line in self.dataset.disclosures:
                self.disclose(line)
        return self._loaded

    @cached_property
    def _scratch(self) -> Path:
        folder = processes.make_scratch()
        self._request.addfinalizer(lambda: processes.remove_scratch(folder))
        return folder
