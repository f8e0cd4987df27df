"""The shrinker of `explore` beside that of Hypothesis

Hypothesis shrinks an example by editing the random choices behind it, while
[`explore`](../how-to/explore.md) edits the query's tree and the data. The script gives both the
same failing examples, from three simulated bugs with two seeds each. The figures are means for one
fault, apart from the signatures, of which three would be one for each bug.

`explore` has its own shrinker because it needs fewer loads, and a load takes a server far longer
than a query. It keeps findings as text, because the choices in Hypothesis's database lose their
meaning when a generator changes. Hypothesis's stateful tests shrink in the same way, and end at the
first failure, where a search has to go on.
"""

import re
import statistics
import time
from random import Random
from typing import Any, NamedTuple

import hypothesis
from harness import print_table
from hypothesis import strategies

from pytest_provbench import Answer, Query, Tolerance
from pytest_provbench.benchmarks.explore.causes import Cause
from pytest_provbench.benchmarks.explore.example import NotJudged
from pytest_provbench.benchmarks.explore.hypothesis_draws import Draw, choices_of
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.shrinking import Shrinker
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.data import Data
from pytest_provbench.benchmarks.explore.sparql.examples import QueryExample
from pytest_provbench.benchmarks.explore.sparql.random_queries import random_query
from pytest_provbench.sparql.engine import QuadIndex
from pytest_provbench.sparql.parser import parse_query
from pytest_provbench.sparql.reference import one_answer

BUGS = {
    "optional": ("OPTIONAL", ""),
    "order-by": ("DESC", "ASC"),
    "union": ("UNION", ""),
}
SEEDS = range(2)


class Misreading:
    """The reference evaluator as a store, which takes one word for another."""

    tolerance, keeps_errors = Tolerance(), False

    def __init__(self, old: str, new: str) -> None:
        self.old, self.new, self.requests, self.loads = old, new, 0, 0
        self.quads: Any = None

    def replace(self, quads: Any) -> None:
        if quads != self.quads:
            self.quads, self.data, self.loads = quads, QuadIndex(quads), self.loads + 1

    def query(self, query: Query) -> Answer:
        self.requests += 1
        return one_answer(parse_query(re.sub(self.old, self.new, query.text)), self.data)


class Outcome(NamedTuple):
    requests: int
    loads: int
    seconds: float
    size: int
    cause: Cause


def generate(choose: RandomChoices, feature: str) -> QueryExample:
    return QueryExample(random_query(choose, feature), Data(v.default_graph_data(choose)))


def both(feature: str, seed: int) -> tuple[Outcome, Outcome]:
    """Hypothesis finds a failing example and shrinks it. Explore then shrinks the same one."""
    store: Any = Misreading(*BUGS[feature])
    first: list[tuple[QueryExample, float]] = []

    @strategies.composite
    def examples(draw: Draw) -> QueryExample:
        return generate(choices_of(draw), feature)

    def fails(example: QueryExample) -> bool:
        try:
            is_wrong = example.is_settled and example.check(store) is not None
        except NotJudged:
            return False
        if is_wrong and not first:
            first.append((example, time.process_time()))
            store.requests = store.loads = 0
        return is_wrong

    def outcome(example: Any, start: float) -> Outcome:
        costs = store.requests, store.loads, time.process_time() - start
        size = len(example.text.split()) + 3 * len(example.data.quads)
        return Outcome(*costs, size, Cause.of(example, example.check(store)))

    settings = hypothesis.settings(
        max_examples=10_000,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
    )
    shrunk = hypothesis.find(examples(), fails, settings=settings, random=Random(seed))
    example, start = first[0]
    theirs = outcome(shrunk, start)
    fault, shrinker = example.check(store), Shrinker(store, float("inf"))
    assert fault
    store.requests = store.loads = 0
    start = time.process_time()
    return outcome(shrinker.isolate(*shrinker.shrink(example, fault))[0], start), theirs


def main() -> None:
    pairs = [both(feature, seed) for feature in BUGS for seed in SEEDS]
    rows = []
    quickest = sum(ours.seconds for ours, _ in pairs)
    for name, outcomes in zip(("Explore's", "Hypothesis's"), zip(*pairs, strict=True), strict=True):
        requests, loads, size = (
            statistics.mean(getattr(outcome, part) for outcome in outcomes)
            for part in ("requests", "loads", "size")
        )
        ratio = sum(outcome.seconds for outcome in outcomes) / quickest
        causes = len({outcome.cause for outcome in outcomes})
        rows.append(
            [name, f"{requests:.0f}", f"{loads:.0f}", f"{ratio:.1f}×", f"{size:.0f}", causes]
        )
    print_table(("Shrinker", "Queries", "Loads", "CPU time", "Words left", "Signatures"), rows)


if __name__ == "__main__":
    main()
