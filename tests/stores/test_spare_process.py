import os
from operator import attrgetter

import pytest

from pytest_provbench import Answer, Query, Store, literal
from pytest_provbench.stores import processes, spare_process
from pytest_provbench.stores.store_under_test import StoreUnderTest


class Counting(Store):
    disposable, queries, setting = True, 0, "old"

    def open(self):
        with (self.folder / "events").open("a") as file:
            file.write("(")

    def close(self):
        with (self.folder / "events").open("a") as file:
            file.write(")")

    def load(self, files):
        pass

    def query(self, query):
        self.queries += 1
        return Answer(("pid", "queries"), [(literal(os.getpid()), literal(self.queries))])


@pytest.fixture
def store(monkeypatch):
    monkeypatch.setattr(spare_process, "_STARTS_WITHOUT_SPARE", 0)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    before, store = set(processes._running), StoreUnderTest(Counting(), 60)
    assert store.profile
    yield store
    store.close()
    assert processes._running == before


def test_a_spare_is_a_new_process_that_opens_the_store_after_the_old_one_closed_it(store):
    spare, rows = store._children._spare.process.pid, []
    for _ in range(2):
        rows += store.query(Query("any"))[0].rows
        store.restart()
    assert rows[0][0] != literal(spare) and rows[1] == (literal(spare), literal(1))
    assert (store.adapter.folder / "events").read_text() == "()()("


def test_a_spare_that_is_outdated_or_has_ended_is_not_used(store):
    store.adapter.setting = "new"
    store.restart()
    assert store.call("reading", attrgetter("setting")) == "new"
    processes.stop(store._children._spare.process)
    store.restart()
    assert store.query(Query("any"))[0].rows
