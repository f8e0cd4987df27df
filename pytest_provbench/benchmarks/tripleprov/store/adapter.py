"""TripleProv as a store under test.

In the language `sparql-provenance`, a query's text is the workload query. Its parameters
`provenance`, `strategy` and `level` are literals, and each may be absent. The answer has one more
column, `?polynomial`.
"""

import gc
from collections.abc import Sequence
from importlib.metadata import version
from itertools import chain
from pathlib import Path

from pytest_provbench import Answer, InputError, Query, Rejected, Store, literal
from pytest_provbench.answers.rdf import read_nquads
from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.tripleprov.store.engine import Result, TripleProv
from pytest_provbench.benchmarks.tripleprov.store.parsing import parse
from pytest_provbench.benchmarks.tripleprov.store.strategies import (
    BASELINE,
    PARTIAL,
    STRATEGIES,
    strategy_named,
)
from pytest_provbench.support.units import parse_count


class TripleProvStore(Store):
    """TripleProv: provenance-enabled queries with polynomials, in memory.

    It runs only the suite `tripleprov`. Its warm times leave out parsing, the provenance query and
    any materialization.

    - `strategy`: measure only this [strategy](../suites/tripleprov.md#strategies) and the baseline.
      Default: all of them.
    - `repetitions`: how often the strategy `auto` expects each query to be asked. Default: 100.
    """

    language = "sparql-provenance"
    disposable = True
    disclosures = ("warm times exclude parsing, the provenance query and materialization",)

    def __init__(self, strategy: str | None = None, repetitions: str = "100") -> None:
        self.strategy = None if strategy is None else strategy_named(strategy)
        try:
            self.repetitions = parse_count(repetitions)
        except InputError as error:
            raise InputError(f"repetitions={error}") from None

    def strategies(self) -> list[str]:
        """Those to measure. The first is the store's own, and the baseline is always among them."""
        wanted = [self.strategy] if self.strategy else [PARTIAL, *STRATEGIES]
        return list(dict.fromkeys([*wanted, BASELINE]))

    def refusal(self, *queries: str) -> str:
        """Why one of these valid queries cannot run here, or nothing if all can."""
        try:
            for text in queries:
                parse(text)
        except InputError as error:
            return str(error)
        return ""

    def version(self) -> str:
        return version("pytest-provbench")

    def how_to_get(self, capability: str) -> str:
        return "tripleprov runs in memory, on one thread. Try --provbench-store=oxigraph."

    def open(self) -> None:
        self.engine = TripleProv()
        self.texts: dict[str, str] = {}

    def load(self, files: Sequence[Path]) -> None:
        self.engine.add(chain.from_iterable(map(read_nquads, files)))
        gc.freeze()  # Or a collection would walk all the data in the middle of some query.

    def count(self) -> int:
        return len(self.engine)

    def prepare(self, query: Query) -> None:
        self.texts |= {term: text_of(term) for term in query.parameters.values()}

    def query(self, query: Query) -> Result:
        asked = {name: self.texts[term] for name, term in query.parameters.items()}
        try:
            return self.engine.query(
                query.text,
                asked.get("provenance"),
                strategy=asked.get("strategy", self.strategy),
                level=asked.get("level", "source"),
                repetitions=self.repetitions,
            )
        except InputError as error:
            raise Rejected(str(error)) from None

    def decode(self, result: Result) -> Answer:
        traced = zip(result.rows, result.polynomials, strict=True)
        rows = [(*row, literal(str(polynomial))) for row, polynomial in traced]
        counters = {**result.counters, "setup_seconds": result.setup_seconds}
        counters[f"ran {result.strategy}"] = 1
        return Answer((*result.variables, "polynomial"), rows, counters=counters)
