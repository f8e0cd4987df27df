"""What the readers ask, and which of the answers no editor can change.

Editors insert new works, and update or delete only those and the newest tenth of the generated
ones. All that they write is dated in the next year. So no edit changes an earlier period.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from random import Random

from pytest_provbench import Case, Expected, Query, Request, literal
from pytest_provbench.benchmarks.spb.dataset import SpbDataset
from pytest_provbench.benchmarks.spb.vocabulary import work_number
from pytest_provbench.support.progress import progress

_EDITABLE_SHARE = 0.1
_DRAWN_AT_ONCE = 64


class DrawnQuery:
    """One query with its parameters, as a request whose answer is compared and one whose is not."""

    def __init__(self, dataset: SpbDataset, name: str, query: Query, case: Case) -> None:
        self.name, self.query, self.expected = name, query, case.oracle()
        self.settled = _is_settled(dataset, name, case, self.expected)
        """No edit can change its answer."""
        self.checked = Request(name, query, replace(case, oracle=lambda: self.expected))
        self.unchecked = Request(name, query)


@dataclass(frozen=True)
class QueryMix:
    seed: int
    shares: Mapping[str, float]
    draws: Mapping[str, Sequence[Sequence[DrawnQuery]]]
    """For each query, its parameter sets. Each has one query, or the steps of a drill-down."""

    def queries(self) -> list[DrawnQuery]:
        return [step for draws in self.draws.values() for steps in draws for step in steps]

    def digest(self) -> str:
        """Equal on two machines if they ask the same, and expect as many rows."""
        asked = [(r.query.text, len(r.expected.window), r.settled) for r in self.queries()]
        return hashlib.sha256(repr(asked).encode()).hexdigest()

    def for_reader(self, number: int) -> Iterator[DrawnQuery]:
        """One agent's endless, seeded sequence."""
        random = Random(f"spb reader {self.seed} {number}")
        draws = [self.draws[name] for name in self.shares]
        cuts = list(accumulate(self.shares.values()))
        while True:
            for of_query in random.choices(draws, cum_weights=cuts, k=_DRAWN_AT_ONCE):
                yield from of_query[int(random.random() * len(of_query))]


def editable_works(dataset: SpbDataset) -> Sequence[int]:
    """The generated works that editors may update or delete, oldest first."""
    return dataset.catalogue.columns.oldest_first[-round(dataset.works * _EDITABLE_SHARE) :]


def draw_query_mix(dataset: SpbDataset, texts: Mapping[str, str], parameter_sets: int) -> QueryMix:
    """`texts` has the SPARQL of each query that is to run."""
    draws: dict[str, list[list[DrawnQuery]]] = {}
    with progress("drawing parameters for the mixed workload", len(texts)) as state:
        for name, text in texts.items():
            distinct: dict[str, list[DrawnQuery]] = {}
            for draw in range(1, parameter_sets + 1):
                cases = dataset.steps(name, draw)
                if (key := repr([case.parameters for case in cases])) not in distinct:
                    distinct[key] = _drawn_steps(dataset, name, text, cases)
            draws[name] = list(distinct.values())
            state.done += 1
    mix = dataset.config.definitions.query_mix
    return QueryMix(dataset.seed, {name: mix[name] for name in texts}, draws)


def _drawn_steps(dataset: SpbDataset, name: str, text: str, cases: list[Case]) -> list[DrawnQuery]:
    queries = replace(dataset.question(name, cases), query=text).queries("sparql")
    pairs = zip(queries, cases, strict=True)
    return [DrawnQuery(dataset, name, query, case) for query, case in pairs]


def _is_settled(dataset: SpbDataset, name: str, case: Case, expected: Expected) -> bool:
    catalogue, parameters = dataset.catalogue, case.parameters
    modified = catalogue.columns.modified
    first_editable = modified[editable_works(dataset)[0]]

    def is_old(work: str | None) -> bool:
        return modified[work_number(work) or 0] < first_editable

    if end := parameters.get("before") or parameters.get("until"):
        return end <= catalogue.generator.time(first_editable)  # They sort as their texts do.
    if name == "q02":
        return is_old(parameters["wanted"])
    if name == "q13":  # The oldest works, if those fill its limit.
        is_full = len(expected.window) == expected.limit
        return is_full and all(is_old(row[0]) for row in expected.answer.rows)
    return name == "q21" or (name == "q23" and parameters["mutual"] == literal(True))
