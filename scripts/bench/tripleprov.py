"""TripleProv on results that grow with the data

This measures the crawls `btc` and `wdc` at 1M quads, by [the same method](tripleprov_selective.md)
as `selective`. Arguments give another scale, such as 100k, and a folder that keeps the finished
steps.

In the scenario `keeping` these crawls gain little, because every result must still be built. Almost
all the gain comes from the triangle, which is q07 of `btc`. In `filtering`, post-filtering reads
what the baseline reads, and can still be faster, because it builds no row or polynomial for what it
removes.
"""

import statistics
import sys

import tripleprov_tables as tables
from tripleprov_measure import measure

from pytest_provbench.benchmarks.tripleprov.store.costs import CostModel


def main(scale="1M", keep=None):
    runs = {crawl: measure(crawl, scale, keep) for crawl in ("btc", "wdc")}
    tables.speed_ups(runs, scale)
    tables.against_oxigraph(runs)
    tables.memory(runs)
    scenarios = [figures for *_, figures in tables.scenarios_of(runs)]
    model = CostModel.fit(
        (counters["ec"] + counters["er"], figures["seconds"][strategy][query])
        for figures in scenarios
        for strategy, by_query in figures["counters"].items()
        if strategy != "pre-filtering"
        for query, counters in by_query.items()
    )
    scores = [score for figures in scenarios for score in figures["auto"]]
    print(
        f"The cost model, fitted to these times without pre-filtering, has a = {model.a:.2f}, "
        f"b = {model.b:.2f} and a correlation of {model.correlation:.2f}. The paper has 0.85, "
        "-9.85 and 0.95. For 1, 100 and 10,000 repetitions of each query, the choice of `auto` "
        f"costs {statistics.geometric_mean(scores):.2f}× the least total time (geometric mean), "
        f"and {max(scores):.2f}× at worst."
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
