"""Random queries whose triples share variables, so that large data gives no cross products."""

from collections.abc import Sequence, Set
from dataclasses import replace

from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.edits import kind_of
from pytest_provbench.benchmarks.explore.sparql.random_queries import Queries
from pytest_provbench.sparql import tree as t

_FEATURES = (
    "filter", "filter", "functions", "union", "optional", "optional", "bind", "values", "minus",
    "exists", "distinct", "order-by", "limit", "aggregates", "group-by", "paths", "subquery",
)  # fmt: skip


class ConnectedQueries(Queries):
    def __init__(self, choose: RandomChoices, features: Set[str], terms: v.Terms) -> None:
        super().__init__(choose, features, "", terms)
        self._nodes, self._taken = ["?x"], list[str]()

    @classmethod
    def mixing(
        cls, choose: RandomChoices, terms: v.Terms, always: Sequence[str] = ()
    ) -> "ConnectedQueries":
        features = {*always, *choose.some(_FEATURES, (0, 1, 2, 3, 4))}
        return cls(choose, features | ({"filter"} if "functions" in features else set()), terms)

    def group(self, depth: int) -> t.Group:
        """The outermost group starts with several triples, which a planner has to order."""
        count = self.choose.pick((1, 2, 3)) if depth > 1 and not self.no_default_graph else 0
        first = [self.triple() for _ in range(count)]
        return t.Group((*first, *super().group(depth).elements))

    def triple(self, may_be_a_path: bool = True) -> t.TriplePattern:
        choose, drawn = self.choose, super().triple(may_be_a_path)
        known = choose.pick(self._nodes)
        if drawn.predicate == "?p" or kind_of(str(drawn.object)) != "node":
            value = drawn.object
            if value in self._taken:  # A join on a number or a name is nearly a cross product.
                value = choose.pick(self.terms[v.KIND_OF[str(value)].replace("any", "node")])
            if t.is_variable(value):
                self._taken.append(str(value))
            return replace(drawn, subject=known, object=value)
        unused = [name for name in v.NODE_VARIABLES if name not in self._nodes]
        others = [*unused[:1] * 6, choose.pick(self._nodes), *choose.some(self.terms["node"], (3,))]
        other = choose.pick(others)
        if other in unused:
            self._nodes.append(other)
        ends = (known, other) if choose.chance(6) else (other, known)
        return t.TriplePattern(ends[0], drawn.predicate, ends[1])
