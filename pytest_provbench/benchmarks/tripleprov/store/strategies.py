"""The ways to keep a query within the allowed contexts, and the choice between them.

`auto` rewrites the first time, and predicts each strategy's operations from that execution's
counters. `costs.py` turns operations into seconds.
"""

from collections.abc import Set
from functools import cached_property
from time import perf_counter

from pytest_provbench.benchmarks.tripleprov.store.costs import Costs
from pytest_provbench.benchmarks.tripleprov.store.molecules import Molecules
from pytest_provbench.benchmarks.tripleprov.store.reader import Access, ReadCounts
from pytest_provbench.support.errors import unknown_name

BASELINE, AUTO = "baseline", "auto"
POST_FILTERING, REWRITING, PRE_FILTERING = "post-filtering", "rewriting", "pre-filtering"
FULL, PARTIAL = "full-materialization", "partial-materialization"
STRATEGIES = (BASELINE, POST_FILTERING, REWRITING, FULL, PRE_FILTERING, PARTIAL, AUTO)
"""The names that `TripleProv.query` takes as its `strategy`."""

# Below this, the time of a materialization is mostly fixed cost, and says nothing of its rate.
_FEWEST_FOR_A_RATE = 100


def strategy_named(name: str) -> str:
    spelt = name.strip().lower().replace("_", "-").removeprefix("adaptive-")
    if spelt not in STRATEGIES:
        raise unknown_name("strategy", name, STRATEGIES)
    return spelt


class AllowedContexts:
    """One set of allowed contexts, with whatever has been materialized for it."""

    def __init__(self, molecules: Molecules, allowed: Set[int], costs: Costs) -> None:
        self._molecules, self._allowed, self._costs = molecules, allowed, costs
        self._kept = {
            POST_FILTERING: Access(molecules, afterwards=allowed),
            REWRITING: Access(molecules, allowed),
        }
        self.provenance_seconds = 0.0
        self.materialization_seconds: dict[str, float] = {}
        self.choices: dict[tuple[str, int], str] = {}
        """What `auto` chose, by workload query and repetitions."""

    @cached_property
    def _quads(self) -> int:
        return sum(self._molecules.context_sizes.get(c, 0) for c in self._allowed)

    @cached_property
    def _index_entries(self) -> int:
        return sum(len(self._molecules.by_context.get(c, ())) for c in self._allowed)

    def access(self, strategy: str) -> Access:
        if strategy == PRE_FILTERING:  # It keeps nothing, so each query asks the provenance index.
            return self._pruning()
        if strategy not in self._kept:
            self._materialize(strategy)
        return self._kept[strategy]

    def _pruning(self) -> Access:
        return Access(self._molecules, self._allowed, self._molecules.touching(self._allowed))

    def _materialize(self, strategy: str) -> None:
        start = perf_counter()
        if strategy == FULL:
            self._kept[FULL] = Access(self._molecules.restricted_to(self._allowed))
        else:
            self._kept[PARTIAL] = self._pruning()
        seconds = self.materialization_seconds[strategy] = perf_counter() - start
        if self._index_entries >= _FEWEST_FOR_A_RATE:
            if strategy == FULL:
                self._costs.seconds_per_copied_quad = seconds / self._quads
            else:
                self._costs.seconds_per_index_entry = seconds / self._index_entries

    def cheapest(self, work: ReadCounts, repetitions: int) -> str:
        """The strategy with the least P + repetitions × W, given what rewriting had to do.

        Post-filtering is no candidate: it does all that rewriting does, and more.
        """
        costs, model = self._costs, self._costs.model
        in_view = work.constraint_tests + work.projection_tests
        pruned = in_view + work.context_tests_in_kept
        look_up = self._index_entries * costs.seconds_per_index_entry
        once = {PARTIAL: look_up, FULL: self._quads * costs.seconds_per_copied_quad}
        once |= dict.fromkeys(self._kept, 0.0)
        each = {
            REWRITING: model.seconds(pruned + work.context_tests_in_others),
            PARTIAL: model.seconds(pruned),
            PRE_FILTERING: model.seconds(pruned) + look_up,
            FULL: model.seconds(in_view),
        }
        return min(each, key=lambda name: once.get(name, 0.0) + repetitions * each[name])
