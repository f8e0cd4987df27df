"""The mixed workload's rate beside a bare client

A trivial query goes to `oxigraph-server`, from the workload's agents and from as many `http.client`
threads that parse no answer. Each figure is the median of 15 alternating pairs of 0.25 s. The
workload keeps the replies, and parses and compares every one after the period. Equal replies are
parsed once, so both kinds of answer are shown. The last rows leave no room to keep a reply, as in a
long run that has reached the memory limit. A ratio can be above 1, because the workload prepares a
request once, and reads a reply's head with less work than `http.client` does.

The second table is one run of SPB's mixed workload with its default settings. A run warns that the
driver was the bottleneck from 75% of a core, or from 30% of the agents' time.
"""

import http.client
import statistics
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import product, repeat
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from urllib.parse import urlencode, urlsplit

from pytest_provbench import (
    AgentGroup,
    Answer,
    Case,
    Expected,
    MixedWorkload,
    Query,
    Request,
    RunOptions,
    Tolerance,
    Totals,
    Verdict,
    literal,
)
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.values import EXACT
from pytest_provbench.mixed import kept_replies
from pytest_provbench.mixed.agents import Period
from pytest_provbench.mixed.local_agents import LocalAgents
from pytest_provbench.results.record_file import read_record
from pytest_provbench.stores.builtin.oxigraph_server import OxigraphServer
from pytest_provbench.stores.store_under_test import StoreUnderTest

SAME, NEW = "SELECT ?n { VALUES ?n { 1 } }", "SELECT ?n (RAND() AS ?new) { VALUES ?n { 1 } }"
ANSWERS = [
    ("the same", SAME, kept_replies.MOST_BYTES),
    ("new each time", NEW, kept_replies.MOST_BYTES),
    ("new, and checked at once", NEW, 0),
]
CONNECTIONS, PAIRS, SECONDS = (1, 8), 15, 0.25
HEADERS = {
    "Content-Type": "application/x-www-form-urlencoded",
    "Accept": "application/sparql-results+json",
}


def bare_rate(url: str, text: str, connections: int) -> float:
    body, ready = urlencode({"query": text}).encode(), threading.Barrier(connections)

    def ask_again_and_again(_: int) -> int:
        with closing(http.client.HTTPConnection(urlsplit(url).netloc)) as connection:
            connection.connect()
            ready.wait()
            count, end = 0, perf_counter() + SECONDS
            while perf_counter() < end:
                connection.request("POST", "/query", body, HEADERS)
                response = connection.getresponse()
                assert response.status == 200
                response.read()
                count += 1
            return count

    with ThreadPoolExecutor(connections) as pool:
        return sum(pool.map(ask_again_and_again, range(connections))) / SECONDS


class Readers(MixedWorkload):
    """Agents that send one request again and again, in a closed loop."""

    def __init__(self, request: Request, agents: int) -> None:
        super().__init__(RunOptions(suite="trivial"))
        self._group = AgentGroup("reader", agents, lambda *_: repeat(request))

    def groups(self) -> list[AgentGroup]:
        return [self._group]


def compare_first_column(expected: Expected, answer: Answer, tolerance: Tolerance) -> Verdict:
    first = Answer(answer.variables[:1], [row[:1] for row in answer.rows])
    return compare(expected, first, tolerance)


def workload_rate(store: StoreUnderTest, text: str, agents: int) -> float:
    expected = Expected.rows("n", [(literal(1),)])
    case = Case("only", lambda: expected, compare=compare_first_column)
    workload, totals = Readers(Request("trivial", Query(text), case), agents), Totals()
    for news in LocalAgents(store, EXACT, workload).run(Period(SECONDS, timed=True)):
        totals.add(news)
    assert not totals.stop_reason
    assert totals.compared == totals.count(["trivial"])
    return totals.rate(["trivial"])


def default_runs() -> None:
    print("\n| Store | Driver's share of a core | Agents' time on their own work | Warns |")
    print("|---|--:|--:|---|")
    command = [sys.executable, "-m", "pytest", "--provbench-suite=spb", "-k", "test_mixed_workload"]
    command += ["--provbench-store=oxigraph", "--provbench-store=oxigraph-server"]
    with TemporaryDirectory() as folder:
        command.append("--provbench-json=run.json")
        subprocess.run(command, cwd=folder, stdout=sys.stderr, check=True)
        for result in read_record(Path(folder, "run.json")).results:
            found = result.measurements
            shares = f"{found['driver_processor_share']:.0%} | {found['driver_time_share']:.0%}"
            print(f"| `{result.store}` | {shares} | {'yes' if found['warnings'] else 'no'} |")


def main() -> None:
    print("| The answer is | Connections | Bare client | Workload | Workload over bare |")
    print("|---|--:|--:|--:|--:|")
    with closing(StoreUnderTest(server := OxigraphServer(), 60)) as store:
        store.query(Query(SAME))
        for (kind, text, room), n in product(ANSWERS, CONNECTIONS):
            kept_replies.MOST_BYTES = room
            pairs = [
                (bare_rate(server.query_url, text, n), workload_rate(store, text, n))
                for _ in range(PAIRS)
            ]
            bare, ours = map(statistics.median, zip(*pairs, strict=True))
            ratio = statistics.median(ours / bare for bare, ours in pairs)
            print(f"| {kind} | {n} | {bare:,.0f}/s | {ours:,.0f}/s | {ratio:.2f}× |")
    default_runs()


if __name__ == "__main__":
    main()
