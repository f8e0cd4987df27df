"""The reported time beside a bare loop

A warm test and a bare loop take turns a hundred times, on the same query and core. The ratio is the
median. It varies between runs, most for the embedded scan, whose two sides read their own copies of
the data: another run gave 1.21× there.

The embedded adapter adds about 4 µs, half of it to read the column names. Reading them after the
clock stops would keep the engine's snapshot open. Over HTTP the ratio can be below 1, because our
request is prepared before the clock starts, and we read a reply's head with less work than
`http.client` does.
"""

import http.client
import os
import statistics
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any
from urllib.parse import urlencode, urlsplit

import pyoxigraph

from pytest_provbench import Case, Expected, Question, literal
from pytest_provbench.running.query_runner import QueryRunner
from pytest_provbench.stores.builtin.oxigraph import OxigraphStore
from pytest_provbench.stores.builtin.oxigraph_server import OxigraphServer
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.units import format_seconds

STEPS, ROUNDS, PAIRS = 100_000, 10, 100
SCAN_SECONDS = 0.01
FEW_ROWS = "SELECT ?n { VALUES ?s { <u:1> <u:2> <u:3> } GRAPH <u:g> { ?s <u:size> ?n } }"
SCAN = "SELECT (COUNT(*) AS ?n) { SELECT ?size { GRAPH <u:g> { ?s <u:size> ?size } } LIMIT %d }"
Asker = Callable[[str], Callable[[], object]]


def in_process(folder: Path, data: Path) -> Asker:
    engine = pyoxigraph.Store(folder / "bare")
    # As the adapter loads this much. Tables on disk answer at another pace than fresh writes.
    engine.bulk_load(path=data, format=pyoxigraph.RdfFormat.N_QUADS)
    query: Callable[[str], Any] = engine.query
    return lambda text: lambda: list(query(text))


def over_http(url: str) -> Asker:
    connection = http.client.HTTPConnection(urlsplit(url).netloc)
    headers = {
        "Content-Type": "application/x-www-form-urlencoded",
        "Accept": "application/sparql-results+json",
    }

    def ask(body: bytes) -> bytes:
        connection.request("POST", "/query", body, headers)
        response = connection.getresponse()
        assert response.status == 200
        return response.read()

    return lambda text: partial(ask, urlencode({"query": text}).encode())


def bare_loop(ask: Callable[[], object]) -> list[float]:
    """Like a warm test: one round to warm the store, and then the timed ones."""
    ask()
    samples = []
    for _ in range(ROUNDS):
        start = perf_counter()
        ask()
        samples.append(perf_counter() - start)
    return samples


def scan_for(asker: Asker) -> tuple[str, list[int]]:
    """One that reads as many rows as take this store and machine 10 ms."""
    rows = STEPS // 10
    for _ in range(3):
        seconds = statistics.median(bare_loop(asker(SCAN % rows)))
        rows = min(STEPS, round(rows * SCAN_SECONDS / seconds))
    return SCAN % rows, [rows]


def compare(
    store: StoreUnderTest, asker: Asker, text: str, answer: list[int]
) -> tuple[float, float]:
    """The bare time, and the median ratio of runs that take turns."""
    case = Case("only", lambda: Expected.rows("n", [(literal(n),) for n in answer]))
    question, ask = Question("overhead", "", text, [case]), asker(text)
    bare, ratios = [], []
    for _ in range(PAIRS):
        reported = statistics.median(QueryRunner(store, question).warm(ROUNDS))
        bare.append(statistics.median(bare_loop(ask)))
        ratios.append(reported / bare[-1])
    return statistics.median(bare), statistics.median(ratios)


def main() -> None:
    if hasattr(os, "sched_setaffinity"):  # Cores differ in speed, and the stores inherit this.
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| Store | Bare loop | Query | Bare time | Reported over bare |")
    print("|---|---|---|--:|--:|")
    with TemporaryDirectory() as scratch, ExitStack() as running:
        data = Path(scratch, "data.nq")
        lines = (f"<u:{n}> <u:size> {literal(n)} <u:g> .\n" for n in range(STEPS))
        data.write_text("".join(lines), encoding="utf-8")
        embedded, served = (
            StoreUnderTest(OxigraphStore(), 60),
            StoreUnderTest(server := OxigraphServer(), 60),
        )
        for store in embedded, served:
            running.callback(store.close)
            store.load([data])
        pairs = [
            ("oxigraph", embedded, "pyoxigraph in process", in_process(Path(scratch), data)),
            ("oxigraph-server", served, "`http.client`, kept alive", over_http(server.query_url)),
        ]
        for label, store, loop, asker in pairs:
            queries = {"three rows": (FEW_ROWS, [1, 2, 3]), "a scan": scan_for(asker)}
            for name, (text, answer) in queries.items():
                bare, ratio = compare(store, asker, text, answer)
                cells = f"{format_seconds(bare)} | {ratio:.2f}×"
                print(f"| `{label}` | {loop} | {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
