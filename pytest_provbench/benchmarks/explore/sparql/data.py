"""The data of an example. Many examples share it, and with it all that is worked out from it."""

from collections.abc import Iterable
from functools import cached_property

from pytest_provbench.answers.terms import Quad, Term
from pytest_provbench.benchmarks.explore.sparql.traits import Traits, names_of, terms_traits
from pytest_provbench.sparql.engine import QuadIndex

LARGE = 50
"""A fault that needs more quads than this has the trait `large-data`."""


class Data:
    def __init__(self, quads: Iterable[Quad], *, is_fixed: bool = False) -> None:
        """`is_fixed` says that the store holds it already, and must not be written to."""
        self.quads, self.is_fixed = tuple(dict.fromkeys(quads)), is_fixed
        self._hash = hash(self.quads)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return other is self or (isinstance(other, Data) and other.quads == self.quads)

    @cached_property
    def index(self) -> QuadIndex:
        return QuadIndex(self.quads)

    @cached_property
    def graphs(self) -> frozenset[Term]:
        return frozenset(quad[3] for quad in self.quads if quad[3])

    @property
    def in_default(self) -> bool:
        return not self.graphs

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """Its subjects and objects, in order."""
        return tuple(dict.fromkeys(term for s, _, o, _ in self.quads for term in (s, o)))

    @cached_property
    def nodes(self) -> frozenset[Term]:
        return frozenset(self.terms)

    @cached_property
    def traits(self) -> Traits:
        """The values in data that has not shrunk say nothing about a fault."""
        if self.is_fixed or len(self.quads) > LARGE:
            return frozenset({("large-data", "medium-data")})
        return terms_traits(self.terms)

    @cached_property
    def value_traits(self) -> frozenset[str]:
        return names_of(terms_traits(self.terms))
