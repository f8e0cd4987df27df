"""What a row rests on while a query runs, and how post-filtering judges it afterwards."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import TypeAlias

from pytest_provbench.answers.terms import Term
from pytest_provbench.benchmarks.tripleprov.polynomials import Polynomial, quad_variable

Matched: TypeAlias = tuple[int, int, int, list[int]]
"""A triple, and the contexts that assert it: their sum."""


@dataclass(frozen=True)
class Unless:
    """An OPTIONAL's unextended row is kept only if post-filtering removes all these matches."""

    matches: Sequence["Lineage"]


Lineage: TypeAlias = tuple[Matched | Unless, ...]
"""A product."""


def restrict(lineage: Lineage, allowed: Set[int]) -> Lineage | None:
    """Set the other contexts to zero. None is what remains of a row that then has no proof."""
    kept = []
    for factor in lineage:
        if isinstance(factor, Unless):
            if any(restrict(match, allowed) is not None for match in factor.matches):
                return None
        elif contexts := [context for context in factor[3] if context in allowed]:
            kept.append((*factor[:3], contexts))
        else:
            return None
    return tuple(kept)


def triples_of(lineage: Lineage) -> Sequence[Matched]:
    """Of a finished row, from which `restrict` has removed every `Unless`."""
    return lineage  # type: ignore[return-value]


def polynomial(lineages: Sequence[Lineage], terms: Sequence[Term], by_quad: bool) -> Polynomial:
    """The sum of a row's lineages. Only DISTINCT gives a row more than one."""
    products = []
    for lineage in lineages:
        factors: list[Polynomial | str] = []
        for s, p, o, contexts in triples_of(lineage):
            if len(contexts) == 1 and not by_quad:
                factors.append(terms[contexts[0]])
                continue
            names = [terms[context] for context in contexts]
            if by_quad:
                names = [quad_variable(terms[s], terms[p], terms[o], name) for name in names]
            factors.append(names[0] if len(names) == 1 else Polynomial.sum(names))
        products.append(Polynomial.product(factors))
    return products[0] if len(products) == 1 else Polynomial.sum(products)
