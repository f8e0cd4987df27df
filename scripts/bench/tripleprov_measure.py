"""Measures one crawl for tripleprov.py and tripleprov_selective.py. It prints nothing itself.

Each step runs in a process of its own, so that its memory is its own, and leaves its figures in a
folder. Given that folder again, a run goes on after the last step that was finished.
"""

import gc
import pickle
import signal
import statistics
import tempfile
import time
import tracemalloc
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from itertools import product
from pathlib import Path

import pyoxigraph

from pytest_provbench import literal
from pytest_provbench.answers.pyoxigraph_results import from_solutions
from pytest_provbench.answers.rdf import read_nquads
from pytest_provbench.benchmarks.tripleprov.dataset import CrawlDataset
from pytest_provbench.benchmarks.tripleprov.shapes import SCENARIOS, query_names, shape_of
from pytest_provbench.support.files import atomic_writer
from pytest_provbench.support.progress import progress
from pytest_provbench.support.units import parse_count
from pytest_provbench.tripleprov import STRATEGIES, TripleProv

ROUNDS, ENOUGH_SECONDS = 10, 1
OXIGRAPH_LIMIT_SECONDS = 20
REPETITIONS = (1, 100, 10_000)
FULL, PARTIAL = "full-materialization", "partial-materialization"
NO_WORK = "SELECT * {}"
"""A workload query that costs nothing, to time what is done before it."""


def measure(crawl, scale, keep=None):
    """The figures of both stores. All times are CPU seconds."""
    scale = parse_count(scale)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(keep or scratch, f"{crawl}-{scale}")).mkdir(parents=True, exist_ok=True)
        right = step(folder, "generate", generate, crawl, scale, folder)
        oxigraph = measure_oxigraph(crawl, scale, folder, right)
        own = step(folder, "tripleprov", measure_tripleprov, crawl, folder, right)
    return {**own, "oxigraph": oxigraph}


def step(folder, name, function, *arguments):
    if not (file := folder / f"{name}.pickle").exists():
        with progress(f"{folder.name}: {name}", every=30), ProcessPoolExecutor(1) as process:
            figures = process.submit(function, *arguments).result()
        with atomic_writer(file) as out:
            pickle.dump(figures, out)
    return pickle.loads(file.read_bytes())


def generate(crawl, scale, folder):
    """Writes the crawl, and gives the oracle's rows by query and case."""
    gc.disable()
    dataset = CrawlDataset(crawl, scale, seed=0)
    dataset.write(folder)
    return {
        (query, case.name): case.oracle().answer.rows
        for query in dataset.question_names
        for case in dataset.cases(query)
    }


def cpu_seconds(action):
    start = time.thread_time()
    result = action()
    return time.thread_time() - start, result


def warm_seconds(ask):
    times = []
    while len(times) < ROUNDS and sum(times) < ENOUGH_SECONDS:
        times.append(cpu_seconds(ask)[0])
    return statistics.fmean(times)


def measure_tripleprov(crawl, folder, right):
    store, before = TripleProv(), memory("VmRSS")
    seconds, _ = cpu_seconds(partial(store.add, read_nquads(folder / f"{crawl}.nq")))
    gc.freeze()
    load = {"quads": len(store), "seconds": seconds, "bytes": memory("VmRSS") - before}
    scenarios = {
        scenario: measure_scenario(store, crawl, scenario, right) for scenario in SCENARIOS
    }
    return {**load, "peak": memory("VmHWM"), "scenarios": scenarios}


def memory(field):
    return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) * 1024


def measure_scenario(store, crawl, scenario, right):
    provenance = shape_of(crawl, scenario).file.read_text()
    workloads = {query: shape_of(crawl, query).file.read_text() for query in query_names(crawl)}
    setup, times, counters = setup_seconds(store, provenance), defaultdict(dict), defaultdict(dict)
    for (query, text), strategy in product(workloads.items(), STRATEGIES[:-1]):
        restricted = strategy != "baseline"
        ask = partial(store.query, text, provenance if restricted else None, strategy=strategy)
        result = ask()
        rows = right[query, scenario if restricted else "unrestricted"]
        traced = zip(result.rows, result.polynomials, strict=True)
        assert Counter((*row, literal(str(lineage))) for row, lineage in traced) == Counter(rows)
        times[strategy][query], counters[strategy][query] = warm_seconds(ask), result.counters
    # Other texts of the provenance query have no materializations yet.
    return {
        "seconds": times,
        "counters": counters,
        "setup": setup,
        "contexts": len(store.query(provenance)),
        "bytes": materialized_bytes(store, provenance + "\n"),
        "auto": list(auto_over_best(store, workloads, provenance + "\n\n", setup, times)),
    }


def setup_seconds(store, provenance):
    """By strategy: the provenance query, and any materialization after it."""
    TripleProv().query(NO_WORK, provenance)  # Parses both.
    ask = partial(store.query, NO_WORK, provenance)
    setup = defaultdict(float)
    for strategy in ("rewriting", PARTIAL, FULL):
        setup[strategy] = cpu_seconds(partial(ask, strategy=strategy))[0] + setup["rewriting"]
    return dict.fromkeys(STRATEGIES[1:-1], setup["rewriting"]) | setup


def materialized_bytes(store, provenance):
    store.query(NO_WORK, provenance, strategy="rewriting")
    sizes = {}
    for strategy in (PARTIAL, FULL):
        tracemalloc.start()
        store.query(NO_WORK, provenance, strategy=strategy)
        sizes[strategy] = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
    return sizes


def auto_over_best(store, workloads, provenance, setup, times):
    """For each query and number of repetitions, the cost of auto's choice over the least cost."""
    asks = {
        (query, n): partial(store.query, text, provenance, strategy="auto", repetitions=n)
        for query, text in workloads.items()
        for n in REPETITIONS
    }
    for ask in asks.values():
        ask()  # The first call chooses, and the second shows the choice.
    for (query, n), ask in asks.items():
        costs = {strategy: setup[strategy] + n * times[strategy][query] for strategy in setup}
        yield costs[ask().strategy] / min(costs.values())


def load_oxigraph(file, folder):
    store = pyoxigraph.Store(folder / "oxigraph")
    store.bulk_load(path=file, format=pyoxigraph.RdfFormat.N_QUADS)
    store.optimize()


def materialize_in_oxigraph(folder, updates):
    store = pyoxigraph.Store(folder / "oxigraph")
    seconds = {name: cpu_seconds(partial(store.update, text))[0] for name, text in updates.items()}
    store.flush()
    return seconds


def ask_oxigraph(folder, text, right):
    store = pyoxigraph.Store.read_only(str(folder / "oxigraph"))
    signal.setitimer(signal.ITIMER_PROF, OXIGRAPH_LIMIT_SECONDS)  # The signal ends this process.
    solutions = store.query(text)
    rows = from_solutions(solutions.variables, solutions).rows
    signal.setitimer(signal.ITIMER_PROF, 0)
    assert Counter(rows) == Counter(row[:-1] for row in right)
    return warm_seconds(lambda: list(store.query(text)))


def within_limit(folder, texts, right):
    """Oxigraph's seconds by query and scenario, or None where it passed the limit."""
    seconds = {}
    for key, text in texts.items():
        with ProcessPoolExecutor(1) as process:
            try:
                seconds[key] = process.submit(ask_oxigraph, folder, text, right[key]).result()
            except BrokenProcessPool:
                seconds[key] = None
    return seconds


def measure_oxigraph(crawl, scale, folder, right):
    """The suite's two ways. Rewriting is timed before the views add quads to the store."""
    dataset = CrawlDataset(crawl, scale, seed=0)
    texts = {key: dataset.rewriting(*key) for key in product(dataset.question_names, SCENARIOS)}
    guarded = {key: text.guarded_query() for key, text in texts.items()}
    updates = {scenario: text.materialization() for (_, scenario), text in texts.items()}
    on_view = {key: text.view_query() for key, text in texts.items()}
    step(folder, "oxigraph load", load_oxigraph, folder / f"{crawl}.nq", folder)
    return {
        "rewriting": step(folder, "oxigraph rewriting", within_limit, folder, guarded, right),
        "setup": step(folder, "oxigraph views", materialize_in_oxigraph, folder, updates),
        "materializing": step(folder, "oxigraph on views", within_limit, folder, on_view, right),
    }
