"""The tables of tripleprov.py and tripleprov_selective.py. `runs` holds figures by crawl."""

import statistics

from harness import print_table
from tripleprov_measure import FULL, OXIGRAPH_LIMIT_SECONDS, PARTIAL

from pytest_provbench.support.units import format_bytes, format_seconds

PAPER = {
    "post-filtering": "12% slower",
    "rewriting": "30% faster",
    FULL: "44×",
    "pre-filtering": "23×",
    PARTIAL: "35×",
}


def table(title, head, rows):
    print(f"{title}\n")
    print_table(head, rows)


def scenarios_of(runs):
    for crawl, run in runs.items():
        for scenario, figures in run["scenarios"].items():
            yield f"{crawl}, {scenario}", run, scenario, figures


def times(ratio):
    return f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2g}×"


def speed_ups(runs, scale):
    def cell(seconds, strategy):
        ratios = [seconds["baseline"][query] / own for query, own in seconds[strategy].items()]
        spread = (min(ratios), statistics.median(ratios), max(ratios))
        return f"**{times(statistics.fmean(ratios))}** ({', '.join(map(times, spread))})"

    columns = {name: figures["seconds"] for name, _, _, figures in scenarios_of(runs)}
    table(
        f"Speed-up over the baseline at {scale} quads: the mean over the queries (least, median, "
        "greatest).",
        ["Strategy", "Paper (BTC, keeping)", *columns],
        [[s, PAPER[s], *(cell(seconds, s) for seconds in columns.values())] for s in PAPER],
    )


def against_oxigraph(runs):
    def total(theirs):
        """A query that passed the limit counts as the limit."""
        seconds = sum(OXIGRAPH_LIMIT_SECONDS if t is None else t for t in theirs.values())
        return ("over " if None in theirs.values() else "") + format_seconds(seconds)

    def versus(ours, theirs):
        wins = sum(ours[query] < (theirs[query] or OXIGRAPH_LIMIT_SECONDS) for query in ours)
        return f"{total(ours)} / {total(theirs)} ({wins} of {len(ours)})"

    rows = []
    for name, run, scenario, own in scenarios_of(runs):
        rewritten, on_view = (
            {query: run["oxigraph"][way][query, scenario] for query in own["seconds"][FULL]}
            for way in ("rewriting", "materializing")
        )
        once = {query: own["setup"][PARTIAL] + t for query, t in own["seconds"][PARTIAL].items()}
        copying = (own["setup"][FULL], run["oxigraph"]["setup"][scenario])
        cells = (
            versus(own["seconds"][FULL], rewritten),
            versus(once, rewritten),
            versus(own["seconds"][FULL], on_view),
            " / ".join(map(format_seconds, copying)),
        )
        rows.append([name, *cells])
    table(
        "TripleProv / Oxigraph, summed over the queries (and on how many TripleProv is faster):",
        [
            "",
            "Full materialization / rewritten query",
            "Partial, with its set-up each time / rewritten query",
            "Full materialization / query on a copy",
            "Making the copy",
        ],
        rows,
    )


def memory(runs):
    rows = []
    for crawl, run in runs.items():
        keeping = run["scenarios"]["keeping"]
        sizes = [keeping["bytes"][strategy] for strategy in (PARTIAL, FULL)]
        loaded = (format_seconds(run["seconds"]), *map(format_bytes, (run["bytes"], run["peak"])))
        added = [f"{format_bytes(size)} ({size / run['bytes']:.1%})" for size in sizes]
        rows.append([crawl, f"{run['quads']:,}", *loaded, f"{keeping['contexts']:,}", *added])
    head = ["", "Quads", "Load", "Store", "Peak", "Allowed contexts", "Partial adds", "Full adds"]
    table("Memory, with the materializations of `keeping`:", head, rows)
