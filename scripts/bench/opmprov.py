"""OPMProv: one graph among many

This fills three databases on each engine with four-step pipelines. It asks each of UTPB's one-graph
queries about 45 graphs, and takes the median time. The views' answers are checked. "Closing all
graphs first" is the usual way to write a recursive view, and is asked three times.
"""

import statistics
import sys
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from harness import print_table

from pytest_provbench.answers.terms import literal
from pytest_provbench.opm import inference
from pytest_provbench.opm.model import Edge, Graph, Kind, Node, Relation
from pytest_provbench.opmprov import OPMProv
from pytest_provbench.support.files import shipped
from pytest_provbench.support.progress import progress

sys.path.insert(0, str(Path(__file__).parents[2]))

from scripts.with_postgresql import postgresql

SIZES = (100, 1_000, 10_000)
STEPS = 4
ROUNDS, SLOW_ROUNDS = 45, 3

FILES = sorted(shipped("suites", "utpb", "opmx").glob("*.sql"))
TEXTS = {file.stem: file.read_text() for file in FILES}
QUERIES = {n: text for n, text in TEXTS.items() if ":graph" in text and ":artifact" not in text}
# What a view would cost if it were written the usual way.
USUAL = """
WITH RECURSIVE closure (graph, effect, cause) AS (
  SELECT OPMGraphId, EffectArtifactId, CauseArtifactId FROM WasDerivedFrom
  UNION
  SELECT c.graph, c.effect, d.CauseArtifactId
  FROM closure c JOIN WasDerivedFrom d ON d.OPMGraphId = c.graph AND d.EffectArtifactId = c.cause
)
SELECT effect, cause FROM closure WHERE graph = :graph"""
ORACLES = {
    "q23": inference.derived_star,
    "q24": inference.triggered_star,
    "q25": inference.used_star,
    "q26": inference.generated_star,
    "usual": inference.derived_star,
}
TITLES = {
    "q23": "`MultiStepWasDerivedFrom`",
    "q24": "`MultiStepWasTriggeredBy`",
    "q25": "`MultiStepUsed`",
    "q26": "`MultiStepWasGeneratedBy`",
    "usual": "Derivations, closing all graphs first",
}


def pipeline(run: int) -> Graph:
    data = [f"data{step}_{run}" for step in range(STEPS + 1)]
    edges = []
    for step in range(STEPS):
        process = f"step{step}_{run}"
        edges += [
            Edge(Relation.USED, process, data[step], "in"),
            Edge(Relation.GENERATED_BY, data[step + 1], process, "out"),
            Edge(Relation.DERIVED_FROM, data[step + 1], data[step]),
            Edge(Relation.CONTROLLED_BY, process, f"user_{run}"),
        ]
    return Graph.of(f"run_{run}", [Node(id, Kind.ARTIFACT, literal(run)) for id in data], edges)


def medians(stores: list[OPMProv], name: str, text: str) -> list[float]:
    """The sizes take turns, so that a busy moment slows them alike."""
    seconds, turns = defaultdict(list), deque(zip(SIZES, stores, strict=True))
    for turn in range(SLOW_ROUNDS if name == "usual" else ROUNDS):
        turns.rotate()
        for size, store in turns:
            graph = pipeline(turn * size // ROUNDS)
            start = perf_counter()
            result = store.query(text, graph=graph.id)
            seconds[size].append(perf_counter() - start)
            assert name not in ORACLES or sorted(result) == sorted(ORACLES[name](graph))
    return [statistics.median(seconds[size]) for size in SIZES]


def rows(stores: list[OPMProv]) -> Iterator[list[str]]:
    engine = stores[0].version()
    with progress(f"filling {engine}", sum(SIZES)) as filled:
        for size, store in zip(SIZES, stores, strict=True):
            for run in range(size):
                store.add(pipeline(run))
                filled.done += 1
    times = {name: medians(stores, name, text) for name, text in QUERIES.items()}
    worst = max(times, key=lambda name: times[name][-1] / times[name][0])
    times["usual"] = medians(stores, "usual", USUAL)
    for name, title in (*TITLES.items(), (worst, f"The steepest of {len(QUERIES)}: {worst}")):
        cells = (f"{seconds * 1000:,.2f} ms" for seconds in times[name])
        yield [engine, title, *cells, f"{times[name][-1] / times[name][0]:.1f}×"]


def main() -> None:
    with TemporaryDirectory() as folder, ExitStack() as opened:
        found = [*rows([opened.enter_context(OPMProv(Path(folder, str(n)))) for n in SIZES])]
    with postgresql() as dsn, ExitStack() as opened:
        found += rows([opened.enter_context(OPMProv(dsn=dsn)) for _ in SIZES])
    sizes = (f"{size:,} graphs" for size in SIZES)
    print_table(("Engine", "Query", *sizes, "Last over first"), found)


if __name__ == "__main__":
    main()
