"""Our reported time beside other drivers

Each driver puts the same queries to one `oxigraph-server` on loopback, as a form over a connection
that stays open, and asks for SPARQL JSON. The drivers take 20 turns in a rotating order, after
1,000 quick queries and two turns that warm them up. In a turn, a driver asks a query once to warm
the store, and then ten times. A cell has the median of the turns' times, and the median of their
ratios to the bare socket's time in the same turn.

- The bare socket sends prepared bytes, and reads to the end of the reply without parsing any of it.
- Python's `http.client` also builds the request and parses the reply's head.
- Our clock runs from a prepared request to the reply's last byte. It includes the reply's head,
  and a check that the connection is still open. The rows are parsed and checked afterwards.
- [sparql-benchmark-runner](https://www.npmjs.com/package/sparql-benchmark-runner) 4.2.0 runs as a
  library in one Node.js process, with no logger, delay or time limit. Its clock includes building
  the request, parsing every row, and writing each row as text for a hash. It rounds each time to
  whole milliseconds and reports their mean. The last row shows its clock before that rounding.
  Its untimed HEAD request before each query is turned off, since this server answers it with 404.

All other times are a turn's median, from a clock that resolves less than a microsecond. The script
fetches the runner into the cache with npm. IGUANA is not compared, because it is not on Maven
Central.
"""

import json
import os
import socket
import statistics
import subprocess
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode, urlsplit

from overhead import FEW_ROWS, ROUNDS, SCAN, bare_loop, over_http

from pytest_provbench import Case, Expected, Question, literal
from pytest_provbench.running.query_runner import QueryRunner
from pytest_provbench.stores.builtin.oxigraph_server import OxigraphServer
from pytest_provbench.stores.installation import NpmRelease
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.units import format_seconds

STEPS, WARM_UP_QUERIES, WARM_UP_TURNS, TURNS = 20_000, 1_000, 2, 20
MANY_ROWS = "SELECT ?n { GRAPH <u:few> { ?s <u:size> ?n } }"
QUERIES = {
    "Three rows": (FEW_ROWS, [1, 2, 3]),
    "1,000 rows": (MANY_ROWS, list(range(1_000))),
    "A count of 20,000": (SCAN % STEPS, [STEPS]),
}
BARE, RUNNER = "A bare socket", "sparql-benchmark-runner"
# For each line with a query, it writes a line with the runner's result and its unrounded times.
RUNNER_SCRIPT = """
const { SparqlBenchmarkRunner } = require("sparql-benchmark-runner");

class Runner extends SparqlBenchmarkRunner {
  unrounded = [];
  async endpointAvailable() {
    return true;
  }
  countTime(start) {
    return (this.latest = super.countTime(start));
  }
  async executeQuery(...parts) {
    const result = await super.executeQuery(...parts);
    this.unrounded.push(this.latest);
    return result;
  }
}

(async () => {
  for await (const line of require("node:readline").createInterface({ input: process.stdin })) {
    const [endpoint, query, replication] = JSON.parse(line);
    const runner = new Runner({ endpoint, querySets: { only: [query] }, replication, warmup: 1 });
    const [{ time, results, failures }] = await runner.run();
    console.log(JSON.stringify({ time, results, failures, unrounded: runner.unrounded.slice(1) }));
  }
})();
"""
Driver = Callable[[str, list[int]], dict[str, float]]
"""Given a query and its answer, takes a turn. Returns its seconds by the name of their row."""


def socket_driver(connection: socket.socket, url: str) -> Driver:
    def ask(request: bytes) -> None:
        connection.sendall(request)
        block = connection.recv(1 << 20)
        assert block.startswith(b"HTTP/1.1 200")
        while not block.endswith(b"\r\n0\r\n\r\n"):  # This server sends its answers in chunks.
            more = connection.recv(1 << 20)
            assert more
            block = block[-7:] + more

    def turn(text: str, _: list[int]) -> dict[str, float]:
        body = urlencode({"query": text})
        request = (
            f"POST /query HTTP/1.1\r\nHost: {urlsplit(url).netloc}\r\n"
            "Content-Type: application/x-www-form-urlencoded\r\n"
            f"Accept: application/sparql-results+json\r\nContent-Length: {len(body)}\r\n\r\n{body}"
        )
        return {BARE: statistics.median(bare_loop(partial(ask, request.encode())))}

    return turn


def http_client_driver(url: str) -> Driver:
    asker = over_http(url)
    return lambda text, _: {"`http.client`": statistics.median(bare_loop(asker(text)))}


def our_driver(store: StoreUnderTest) -> Driver:
    def turn(text: str, answer: list[int]) -> dict[str, float]:
        case = Case("only", lambda: Expected.rows("n", [(literal(n),) for n in answer]))
        runner = QueryRunner(store, Question("drivers", "", text, [case]))
        return {"pytest-provbench": statistics.median(runner.warm(ROUNDS))}

    return turn


def runner_driver(node: "subprocess.Popen[str]", url: str) -> Driver:
    def turn(text: str, answer: list[int]) -> dict[str, float]:
        print(json.dumps([url, text, ROUNDS]), file=node.stdin, flush=True)
        result = json.loads(node.stdout.readline())
        assert (result["failures"], result["results"]) == (0, len(answer)), result
        unrounded = statistics.median(result["unrounded"])
        return {RUNNER: result["time"] / 1000, f"{RUNNER}, unrounded": unrounded / 1000}

    return turn


def compare(drivers: list[Driver], text: str, answer: list[int]) -> dict[str, str]:
    times = defaultdict(list)
    for number in range(WARM_UP_TURNS + TURNS):
        first = number % len(drivers)
        for driver in drivers[first:] + drivers[:first]:
            for name, seconds in driver(text, answer).items():
                times[name].append(seconds)
    cells = {}
    for name, series in times.items():
        kept, bare = series[WARM_UP_TURNS:], times[BARE][WARM_UP_TURNS:]
        ratio = statistics.median(own / base for own, base in zip(kept, bare, strict=True))
        cells[name] = f"{format_seconds(statistics.median(kept))}, {ratio:.2f}×"
    return cells


def main() -> None:
    release = NpmRelease(RUNNER, [RUNNER + "@{version}"], "4.2.0")
    release.install()
    with TemporaryDirectory() as scratch, ExitStack() as running:
        data = Path(scratch, "data.nq")
        lines = [f"<u:{n}> <u:size> {literal(n)} <u:g> .\n" for n in range(STEPS)]
        lines += [f"<u:{n}> <u:size> {literal(n)} <u:few> .\n" for n in range(1_000)]
        data.write_text("".join(lines), encoding="utf-8")
        store = StoreUnderTest(server := OxigraphServer(), 60)
        running.callback(store.close)
        store.load([data])
        url, parts = server.query_url, urlsplit(server.query_url)
        connection = running.enter_context(socket.create_connection((parts.hostname, parts.port)))
        node = subprocess.Popen(
            ["node", "--eval", RUNNER_SCRIPT],
            env={"PATH": os.environ["PATH"], "NODE_PATH": str(release.modules)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        running.enter_context(node)
        running.callback(node.kill)
        drivers = [
            socket_driver(connection, url),
            http_client_driver(url),
            our_driver(store),
            runner_driver(node, url),
        ]
        for driver in drivers * (WARM_UP_QUERIES // ROUNDS):
            driver(*QUERIES["Three rows"])
        columns = [compare(drivers, *query) for query in QUERIES.values()]
    print(f"| Driver | {' | '.join(QUERIES)} |\n|---|{'--:|' * len(QUERIES)}")
    for name in columns[0]:
        print(f"| {name} | {' | '.join(column[name] for column in columns)} |")


if __name__ == "__main__":
    main()
