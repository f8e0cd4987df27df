"""The right answers: a query evaluated by backtracking, over only the allowed triples."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from pytest_provbench.answers.terms import Row, Term, Triple
from pytest_provbench.benchmarks.tripleprov.polynomials import Polynomial, quad_variable
from pytest_provbench.benchmarks.tripleprov.shapes import Patterns, QueryShape
from pytest_provbench.sparql.tree import is_variable


class Proof(NamedTuple):
    row: Row
    triples: Patterns


class Web:
    """Triples, each with the contexts that assert it. `allowed=None` allows every context."""

    def __init__(self, contexts: Mapping[Triple, Sequence[Term]]) -> None:
        self.contexts = contexts
        self._by_place: list[defaultdict[Term, list[Triple]]] = [defaultdict(list) for _ in "spo"]
        for triple in contexts:
            for index, term in zip(self._by_place, triple, strict=True):
                index[term].append(triple)

    def sources(self, triple: Triple, allowed: Set[Term] | None) -> list[Term]:
        return [c for c in self.contexts[triple] if allowed is None or c in allowed]

    def proofs(self, shape: QueryShape, allowed: Set[Term] | None = None) -> Iterator[Proof]:
        """One for each row of the answer."""
        for branch in shape.branches:
            for bindings, triples in self._match(branch, {}, allowed):
                extensions = list(self._match(shape.optional, bindings, allowed))
                for extended, more in extensions or [(bindings, ())]:
                    yield Proof(tuple(map(extended.get, shape.variables)), triples + more)

    def polynomial(self, proof: Proof, allowed: Set[Term] | None, level: str) -> Polynomial:
        return Polynomial.product(
            Polynomial.sum(
                quad_variable(*triple, context) if level == "triple" else context
                for context in self.sources(triple, allowed)
            )
            for triple in proof.triples
        )

    def _match(
        self, patterns: Patterns, bindings: Mapping[str, Term], allowed: Set[Term] | None
    ) -> Iterator[tuple[Mapping[str, Term], Patterns]]:
        if not patterns:
            yield bindings, ()
            return
        options = [self._candidates(pattern, bindings) for pattern in patterns]
        first = min(range(len(patterns)), key=lambda place: len(options[place]))
        rest = patterns[:first] + patterns[first + 1 :]
        for triple in options[first]:
            extended = _unify(patterns[first], triple, bindings)
            if extended is not None and self.sources(triple, allowed):
                for complete, triples in self._match(rest, extended, allowed):
                    yield complete, (triple, *triples)

    def _candidates(self, pattern: Triple, bindings: Mapping[str, Term]) -> Sequence[Triple]:
        known = zip(self._by_place, (bindings.get(part, part) for part in pattern), strict=True)
        return min((index.get(term, ()) for index, term in known if not is_variable(term)), key=len)


def _unify(pattern: Triple, triple: Triple, known: Mapping[str, Term]) -> dict[str, Term] | None:
    bindings = dict(known)
    for part, term in zip(pattern, triple, strict=True):
        if (bindings.setdefault(part, term) if is_variable(part) else part) != term:
            return None
    return bindings
