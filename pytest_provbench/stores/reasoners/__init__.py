"""Reasoners for the embedded stores: a module each, imported only when it first runs."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

from pytest_provbench.answers.terms import Triple
from pytest_provbench.stores.contract import REASONING
from pytest_provbench.support.errors import install_command, unknown_name


class Closure(NamedTuple):
    triples: Iterable[Triple]
    """Stated and inferred. Rules also derive triples that RDF cannot hold."""
    contradictions: list[str]


@dataclass(frozen=True)
class Reasoner:
    name: str
    """Of its library, its module here, and its folder of known failures."""
    capabilities: frozenset[str]

    def close(self, triples: Collection[Triple]) -> Closure:
        closure: Closure = import_module(f"{__name__}.{self.name}").close(triples)
        return closure

    def version(self) -> str:
        from importlib.metadata import version  # Slow, and most runs have no reasoner.

        return f"{self.name} {version(self.name)}"

    def missing(self) -> str | None:
        if find_spec(self.name):
            return None
        return f"the reasoner {self.name} is not installed. Run {install_command(self.name)}."


_REASONERS = {
    "owlrl": Reasoner("owlrl", REASONING | {"reports-inconsistency"}),
    "reasonable": Reasoner("reasonable", REASONING),
}


def find_reasoner(name: str) -> Reasoner:
    if name.lower() not in _REASONERS:
        raise unknown_name("reasoner", name, _REASONERS)
    return _REASONERS[name.lower()]
