"""Gives each term of the data a number."""

from pytest_provbench.answers.terms import Term, split_triple
from pytest_provbench.sparql.engine.nquads import canonical


class TermIds(dict[Term | None, int]):
    """Looking up a new term with `[]` adds it. All spellings of a term have the same id."""

    def __init__(self) -> None:
        super().__init__({None: 0, "": 0})
        self.terms: list[Term | None] = [None]
        self.triple_terms: list[tuple[int, int, int, int]] = []
        """The ids of each triple term's subject, predicate and object, and its own."""

    def __missing__(self, spelling: Term) -> int:
        term = canonical(spelling)
        if term != spelling:
            self[spelling] = number = self[term]
            return number
        self[spelling] = number = len(self.terms)
        self.terms.append(spelling)
        if term[0] == "<" and term[1] == "<":  # A triple term. A call would slow down loading.
            subject, predicate, value = split_triple(term)
            self.triple_terms.append((self[subject], self[predicate], self[value], number))
        return number
