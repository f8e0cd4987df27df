"""The stores `old` and `new`, on a clock of their own. Tests copy this file as conftest.py.

`build.json` says how each one behaves, so that no test depends on the machine's speed.
"""

import json
import math
import random
import re
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pyoxigraph
import pytest

from pytest_provbench import Store, parse_answer
from pytest_provbench.stores.metering.engines import EngineRunner

CLOCK = SimpleNamespace(now=0.0, instructions=0)
JSON = pyoxigraph.QueryResultsFormat.JSON
NO_PROCESS = 2**30
CACHE_KEYS = {
    "text": str,
    "parsed": lambda text: tuple(re.sub(r"#.*", "", text).split()),
    "optimized": lambda text: re.sub(r"#.*|FILTER\(\d+ > 0\)|[{}\s]", "", text),
}


def build():
    return json.loads(Path("build.json").read_text())


def wait(seconds):
    CLOCK.now += seconds


class Paced(Store):
    isolated = False

    def __init__(self, name):
        self.name, self.build = name, build().get(name, {})
        self.noise, self.asked, self.answers = random.Random(name), 0, {}
        self.capabilities = {"update", "restart"} - {self.build.get("lacks")}
        self.disposable = not self.build.get("remote")
        self.cache, self.loads, self.is_cold = set(), 0, False
        self.needs_warm_up = self.build.get("jvm", False)
        self.peak = self.kept = 0
        self.age = self.build.get("age", 0)
        if not self.build.get("remote"):
            self.process = EngineRunner()
            self.process.pid = NO_PROCESS

    def open(self):
        if self.build.get("broken") == "start":
            raise OSError("no such binary")
        self.engine, self.kept = pyoxigraph.Store(), 0

    def update(self, text):
        self.engine.update(text)
        wait(0.002 * self.build.get("update", 1) * self.noise.lognormvariate(0, 0.01))

    def before_query(self):
        if self.build.get("empties_cache"):
            self.cache.clear()

    def restart(self):
        self.is_cold, self.kept, self.age = True, 0, 0
        if self.build.get("until") == "restart" and self.asked > 20:
            self.build = {}

    def size(self):
        return self.build.get("size", 10_000)

    def load(self, files):
        self.answers = {}
        self.loads += 1
        self.peak = self.build.get("load_memory", 100)
        wait(self.build.get("load", 1) if self.loads <= self.build.get("slow_loads", 99) else 1)
        if self.build.get("broken") == "load":
            self.counted = sum(len(file.read_text().splitlines()) for file in files)
        else:
            for file in files:
                self.engine.load(path=file)

    def count(self):
        return self.counted if self.build.get("broken") == "load" else super().count()

    def query(self, query):
        if self.build.get("broken") == "queries" and "PREFIX" in query.text:
            raise RuntimeError("the planner crashed")
        if self.build.get("broken") == "step5" and "step5> :after+" in query.text:
            raise RuntimeError("the planner crashed")
        if query.text not in self.answers:
            body = self.engine.query(query.text).serialize(format=JSON)
            self.answers[query.text] = parse_answer(body, JSON.media_type)
        answer, factor = self.answers[query.text], self.build.get("all", 1)
        if ":size" in query.text:
            self.asked += 1
            with Path("journal").open("a") as journal:
                journal.write(self.name[0])
            if self.asked == self.build.get("until"):
                self.build = {}
            factor *= self.build.get("sizes", 1)
            self.kept = self.build.get("sizes_memory", 0)  # Until its process ends.
            if self.asked >= self.build.get("wrong_from", 10**9):
                answer = replace(answer, rows=answer.rows[1:])
        if self.build.get("compiles"):  # Ever quicker, but too gradually for a warm-up to see.
            self.age += 1
            factor *= 1 + 3 * math.exp(-self.age / 5000)
        if self.is_cold:
            factor, self.is_cold = factor * self.build.get("cold", 1), False
            if self.build.get("until") == "cold":
                self.build = {}
        if (kind := self.build.get("cache")) and factor >= self.build.get("admits_from", 0):
            key = CACHE_KEYS[kind](query.text)
            factor = 1e-4 if key in self.cache else factor
            self.cache.add(key)
        machine = build().get("machine", 1) if self.disposable else 1
        wait(0.002 * factor * machine * self.noise.lognormvariate(0, 0.05))
        CLOCK.instructions += round(1e6 * factor * self.noise.gauss(1, self.build.get("jitter", 0)))
        self.peak = max(self.peak, self.kept)
        return answer


@pytest.fixture(scope="session", autouse=True)
def own_clock():
    clock = SimpleNamespace(perf_counter=lambda: CLOCK.now, sleep=wait)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pytest_provbench.stores.in_process.perf_counter", clock.perf_counter)
        patch.setattr("pytest_provbench.results.measuring.time", clock)
        patch.setattr(
            "pytest_provbench.results.measuring.calibrate", lambda: build().get("machine", 1)
        )
        patch.setattr("pytest_provbench.stores.metering.memory.begin", forget_peak)
        patch.setattr("pytest_provbench.stores.metering.memory.end", lambda s: s.peak * 10**6)
        yield


def forget_peak(store):
    store.peak = max(100, store.kept)
    return not store.build.get("remote")


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    def counter(preferred):
        return SimpleNamespace(
            name=build().get("new", {}).get("counter", "valgrind"),
            prefix=(),
            attached=lambda pids: nullcontext(lambda: CLOCK.instructions),
            close=lambda: None,
        )

    patch = pytest.MonkeyPatch()
    patch.setattr("pytest_provbench.plugin.counting.choose_counter", counter)
    config.add_cleanup(patch.undo)


@pytest.fixture(scope="session")
def provbench_store_old():
    return Paced("old")


@pytest.fixture(scope="session")
def provbench_store_new():
    return Paced("new")
