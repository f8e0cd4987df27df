"""The reference evaluator's speed

The script measures the CPU time for SPB's 28 queries, from the query's text to all rows as terms,
beside pyoxigraph's store in memory. Each engine and scale runs in a process of its own, so that its
peak memory is its own. The files hold more statements than the scale says, because they include
entailments.

"One answer" is what a store computes, and "all valid answers" is what judging needs. The two differ
most on q26, which has a subquery with a LIMIT and no order. A store can stop after 50 matches of
its regular expression, while the evaluator must find them all.

The first run of the queries also builds the indexes that they need. Every other time is the best of
three, but pyoxigraph runs a query only once if it takes over a second. The second table gives the
sums for all queries.
"""

import argparse
import json
import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pyoxigraph
from harness import peak_bytes, print_table

from pytest_provbench.benchmarks.spb.config import Config
from pytest_provbench.benchmarks.spb.dataset import SpbDataset
from pytest_provbench.benchmarks.spb.questions import QUERIES
from pytest_provbench.sparql.engine import QuadIndex, evaluate
from pytest_provbench.sparql.parser import parse_query
from pytest_provbench.sparql.reference import one_answer

SCALES = {"100k": 100_000, "1M": 1_000_000, "10M": 10_000_000}
ROUNDS = 3


class Figures(NamedTuple):
    statements: int
    loading: float
    first: dict[str, float]
    """Each query's first run, which builds the indexes that it needs."""
    later: dict[str, float]
    judging: dict[str, float]
    """The evaluator's time to find all valid answers, as it must in order to judge."""
    memory: int


def write(scale: int, folder: Path) -> None:
    dataset = SpbDataset(scale, 0, Config()).for_store(set())
    folder.mkdir(parents=True)
    files = [str(file) for file in dataset.write(folder).files]
    texts = {name: dataset.question(name).queries("sparql")[0].text for name in QUERIES}
    (folder / "index.json").write_text(json.dumps([files, texts]))


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def best_times(
    ask: Callable[[str], object], texts: dict[str, str], rounds: int
) -> dict[str, float]:
    return {
        name: min(seconds(partial(ask, text)) for _ in range(rounds))
        for name, text in texts.items()
    }


def run_evaluator(folder: Path) -> Figures:
    files, texts = json.loads((folder / "index.json").read_text())
    start = time.process_time()
    data = QuadIndex.read(map(Path, files))
    statements, loading = len(data), time.process_time() - start

    def answer(text: str) -> object:
        return one_answer(parse_query(text), data, union=True)

    first, later = best_times(answer, texts, 1), best_times(answer, texts, ROUNDS)
    judging = best_times(lambda text: evaluate(parse_query(text), data, union=True), texts, ROUNDS)
    return Figures(statements, loading, first, later, judging, peak_bytes())


def run_pyoxigraph(folder: Path) -> Figures:
    files, texts = json.loads((folder / "index.json").read_text())
    start = time.process_time()
    store = pyoxigraph.Store()
    for file in files:
        store.bulk_load(path=file, format=pyoxigraph.RdfFormat.N_QUADS)
    loading = time.process_time() - start

    def answer(text: str) -> object:
        results: Any = store.query(text, use_default_graph_as_union=True)
        return [tuple(term and str(term) for term in row) for row in results]

    first = best_times(answer, texts, 1)
    # It builds nothing on first use, so a slow query need not be repeated.
    later = first | best_times(answer, {n: t for n, t in texts.items() if first[n] < 1}, ROUNDS)
    return Figures(len(store), loading, first, later, {}, peak_bytes())


def in_child(work: Callable[..., Any], *arguments: object) -> Any:
    print(work.__name__, *arguments, file=sys.stderr, flush=True)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def size_row(engine: str, scale: str, figures: Figures) -> list[str]:
    runs = (figures.first, figures.later, figures.judging)
    sums = [f"{sum(times.values()):.2f} s" if times else "" for times in runs]
    loaded = [f"{figures.statements:,}", f"{figures.loading:.1f} s"]
    return [engine, scale, *loaded, *sums, f"{figures.memory / 1e9:.2f} GB"]


def ratio_row(label: str, ours: dict[str, float], theirs: dict[str, float]) -> list[str]:
    ratios = {name: ours[name] / theirs[name] for name in ours}
    worst = max(ratios, key=ratios.__getitem__)
    for name, ratio in ratios.items():
        print(f"{label}: {name}, {ours[name] * 1e3:.1f} ms, {ratio:.2f}×", file=sys.stderr)
    times = f"{ours[worst] * 1e3:,.1f} ms against {theirs[worst] * 1e3:,.2f} ms"
    mean = geometric_mean(ratios.values())
    return [label, f"{mean:.2f}×", f"{ratios[worst]:.1f}×: {worst}, {times}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scales", nargs="+", default=list(SCALES), choices=SCALES)
    parser.add_argument("--compare-at", default="1M", choices=SCALES)
    parser.add_argument("--folder", type=Path, help="keeps the data for the next run")
    arguments = parser.parse_args()
    compared = arguments.compare_at
    ours = {}
    with TemporaryDirectory() as temporary:
        folder = arguments.folder or Path(temporary)
        for scale in dict.fromkeys([*arguments.scales, compared]):
            if not (folder / scale).exists():
                in_child(write, SCALES[scale], folder / scale)
            ours[scale] = in_child(run_evaluator, folder / scale)
        theirs = in_child(run_pyoxigraph, folder / compared)
    ratios = [
        ratio_row("One answer", ours[compared].later, theirs.later),
        ratio_row("All valid answers", ours[compared].judging, theirs.later),
        ratio_row("One answer, first run", ours[compared].first, theirs.first),
    ]
    print_table((f"At {compared}, over pyoxigraph", "Geometric mean", "Worst query"), ratios)
    sizes = [size_row("evaluator", scale, figures) for scale, figures in ours.items()]
    sizes.append(size_row("pyoxigraph", compared, theirs))
    times = ("Loading", "First run", "Later run", "All valid answers")
    print_table(("Engine", "Scale", "Statements", *times, "Peak memory"), sizes, right_from=2)


if __name__ == "__main__":
    main()
