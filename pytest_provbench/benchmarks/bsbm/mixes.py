"""The three use cases, as query mixes for the driver of mixed workloads."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import chain, count, filterfalse
from typing import Any, Self

from pytest_provbench import (
    AgentGroup,
    InputError,
    MixedWorkload,
    Query,
    Request,
    RunOptions,
    Totals,
)
from pytest_provbench.benchmarks.bsbm import statements, terms
from pytest_provbench.benchmarks.bsbm.catalogue import Catalogue, Offer
from pytest_provbench.benchmarks.bsbm.parameters import draw, is_lasting
from pytest_provbench.sparql.query_text import fill_in
from pytest_provbench.support.progress import progress

_EXPLORE = [
    f"q{number:02}"
    for number in (1, 2, 2, 3, 2, 2, 4, 2, 2, 5, 7, 7, 5, 7, 7, 8, 9, 9, 8, 9, 9, 10, 10, 11, 12)
]
UPDATES = ["insert", "insert", "delete", "delete", "delete"]
MIXES = {
    "explore": _EXPLORE,
    "update": UPDATES + _EXPLORE,
    "bi": [f"bi{number}" for number in (1, 2, 3, 4, 5, 6, 7, 8, 2, 4, 5, 7, 4, 5, 8)],
}
_FINAL_QUERIES = {
    "the count of each predicate": "SELECT ?p (COUNT(*) AS ?n) WHERE { ?s ?p ?o } GROUP BY ?p",
    "the count of each vendor's offers": (
        f"SELECT ?vendor (COUNT(*) AS ?n) WHERE {{ ?offer <{terms.BSBM}vendor> ?vendor }} "
        "GROUP BY ?vendor ORDER BY ?vendor LIMIT 500"
    ),
}


@dataclass(frozen=True)
class Plan:
    """All that decides the requests. A Locust worker is sent this."""

    products: int
    seed: int
    mix: Sequence[str]
    texts: Mapping[str, str]
    clients: int
    mixes: int
    warm_up_mixes: int


class Mixes(MixedWorkload):
    title = "BSBM"
    compared_facts = ("mix", "mixes")

    def __init__(self, options: RunOptions, plan: Plan) -> None:
        super().__init__(options)
        self.plan, self._catalogue = plan, Catalogue(plan.products, plan.seed)
        # Made beforehand, so that drawing parameters takes none of the clients' time.
        with progress("drawing the parameters of the mixes"):
            self._requests = {
                (client, timed): list(self._draw(client, timed))
                for client in range(plan.clients)
                for timed in (False, True)
            }

    def groups(self) -> list[AgentGroup]:
        def requests(client: int, timed: bool) -> list[Request]:
            return self._requests[client, timed]

        return [AgentGroup("client", self.plan.clients, requests, judged=True)]

    @property
    def updates(self) -> bool:
        """The group does not say so, since its clients take part in the warm-up."""
        return "insert" in self.plan.mix

    def _draw(self, client: int, timed: bool) -> Iterator[Request]:
        """Clients add and delete apart from each other, so their updates commute."""
        plan, catalogue = self.plan, self._catalogue
        random = catalogue.random("client", client, timed)
        new_products = count(plan.products + client, plan.clients)
        deletable = self._offers_to_delete(client)
        for _ in range(client, plan.mixes if timed else plan.warm_up_mixes, plan.clients):
            changed: dict[str, int] = {}
            for name in plan.mix:
                if name not in UPDATES:
                    parameters = draw(name, catalogue, random)
                    if name in changed:  # So that a store which hides an update is caught.
                        parameters["product"] = terms.instance("Product", changed.pop(name))
                    yield Request(name, Query(fill_in(plan.texts[name], parameters)))
                elif timed and name == "insert":
                    changed["q07"] = product = next(new_products)
                    lines = "".join(statements.of_product(catalogue, product))
                    yield Request(name, f"INSERT DATA {{\n{lines}}}")
                elif timed:
                    offer = terms.offer_iri(next(deletable))
                    yield Request(name, f"DELETE WHERE {{ {offer} ?predicate ?value }}")

    def _offers_to_delete(self, client: int) -> Iterator[Offer]:
        """Those of the client's share of the products, and then of the ones that it added."""
        plan = self.plan
        share = range(client, plan.products, plan.clients)
        for product in chain(share, count(plan.products + client, plan.clients)):
            yield from filterfalse(is_lasting, self._catalogue.offers(product))

    def final_queries(self) -> dict[str, Query]:
        return {name: Query(text) for name, text in _FINAL_QUERIES.items() if self.updates}

    def _mixes_done(self, totals: Totals) -> float:
        return totals.in_time.total() / len(self.plan.mix)

    def rates(self, totals: Totals) -> dict[str, float]:
        sent = totals.in_time.total() + totals.failures.total()
        if sent < self.plan.clients * len(self.plan.mix):
            raise InputError(
                f"the clients did not finish a mix each in {self.options.seconds:g} s, so there is "
                "no rate. Raise bsbm.seconds, or lower the scale."
            )
        return {"mix_rate": self._mixes_done(totals) / totals.seconds}

    def facts(self, totals: Totals | None) -> dict[str, Any]:
        plan = self.plan
        facts = {"mix": list(plan.mix), "mixes": plan.mixes, "products": plan.products}
        return facts | {"mixes_done": self._mixes_done(totals) if totals else 0}

    def to_worker(self) -> dict[str, Any]:
        return asdict(self.plan)

    @classmethod
    def from_worker_data(cls, options: RunOptions, data: dict[str, Any]) -> Self:
        return cls(options, Plan(**data))
