"""TripleProv on the paper's kind of workload

This measures the crawl `selective` at 10M quads, on one core. It takes about a quarter of an hour
and over 4 GB of memory. Arguments give another scale, such as 100k, and a folder that keeps the
finished steps.

- Answers are checked against the oracle before they are timed: TripleProv's rows and polynomials,
  and Oxigraph's rows.
- Times are CPU time. After one execution that warms up, they are the mean of ten, or of as many as
  fill a second. As in the paper, they include the polynomials and leave out the set-up, which is
  the provenance query and any materialization. A set-up is timed once.
- Oxigraph 0.5.13 runs embedded and on disk, after a bulk load and a compaction. It gets the texts
  of `test_rewriting` and `test_materializing`. It parses a query in each execution, which
  TripleProv does once, and builds no polynomials. Its rewritten query runs the provenance query
  anew each time, so the two columns after the first compare like with like.
- The store's memory is the growth of its process's resident memory during the load, and the peak is
  that of the whole run. `tracemalloc` counts what a materialization adds, for which the paper
  reports about 2%.

The mean speed-up depends on the mix of queries. Five of ours read thousands of molecules for a few
rows, and gain much. The other five read under thirty, and their ratios are mostly noise. The
paper's queries divide likewise, and we wrote ours to have that trait, so similar means are no
independent confirmation. In its section 6.3.3, the paper also gives 29× for full materialization.

Partial materialization gains less than in the paper, because it reads every molecule that has any
allowed triple and searches the indexes of all the data. Pre-filtering falls far short of the paper,
because it pays for the provenance index in every query, which can take longer than a quick query
itself. The paper reports the same on WDC.
"""

import sys

import tripleprov_tables as tables
from tripleprov_measure import FULL, PARTIAL, measure

from pytest_provbench.support.units import format_seconds


def by_query(keeping):
    strategies = ("baseline", PARTIAL, FULL)
    counters, seconds = keeping["counters"], keeping["seconds"]
    rows = [
        [
            query,
            str(counted["r"]),
            *(f"{counters[strategy][query]['m']:,}" for strategy in strategies),
            f"{counted['ec'] + counted['er']:,}",
            *(format_seconds(seconds[strategy][query]) for strategy in strategies),
        ]
        for query, counted in counters["baseline"].items()
    ]
    rows.append(
        ["set-up", *[""] * 6, *(format_seconds(keeping["setup"][s]) for s in (PARTIAL, FULL))]
    )
    molecules = ["#m, baseline", "#m, partial", "#m, full"]
    head = ["", "#r", *molecules, "#ec + #er, baseline", "Baseline", "Partial", "Full"]
    tables.table("Each query under `keeping`:", head, rows)


def main(scale="10M", keep=None):
    runs = {"selective": measure("selective", scale, keep)}
    tables.speed_ups(runs, scale)
    by_query(runs["selective"]["scenarios"]["keeping"])
    tables.against_oxigraph(runs)
    tables.memory(runs)


if __name__ == "__main__":
    main(*sys.argv[1:])
