"""The keys of `--provbench-set spb.KEY=VALUE`, and the options of `provbench generate spb`."""

from argparse import ArgumentParser
from pathlib import Path

DEFAULT_SCALE = 20_000
"""Below that of other suites, as most queries scan all works and entailments add a third."""

DATA_SETTINGS = {
    "correlated-entities": "the share of further tags that are related to a work's first topic",
    "popular-places": "the share of works whose place is near one of three cities",
    "reference-share": "grow the reference data to this share of the scale",
}
"""Each is from 0, the default, to 1. They are also options of `provbench generate spb`."""

SETTINGS = {
    **{key: f"{text}; from 0 (the default) to 1" for key, text in DATA_SETTINGS.items()},
    "query-mix": (
        "`full`, or `table7` for the seven queries behind the report's Table 7, which beats "
        "`aggregationOperationsAllocation`. Default: `full`."
    ),
    "aggregation-agents": (
        "The readers in the mixed workload, up to 1,024, or a list such as 1,2,4. Each pair of a "
        "number of readers and of editors is a test. Default: 4."
    ),
    "editorial-agents": (
        "The editors, up to 1,024, or a list. Give 0 for a store that takes no updates. Default: 2."
    ),
    "warm-up": "The seconds in which the readers run alone. Default: 1.",
    "seconds": "The length of the timed period. Default: 4.",
    "query-rate": "Run the readers in an open loop, at this many queries a second.",
    "editorial-rate": "Run the editors in an open loop, at this many operations a second.",
    "min-editorial-rate": "The run fails below this rate. Default: log10(scale) + 1.",
    "max-failures": (
        "The percentage of requests that may fail. A write that failed may have taken effect or "
        "not, but not in part. A crash always ends the run, and so does a time-out that needs a "
        "restart. Default: 0."
    ),
    "torn-reads": "`fail` or `count`, when a reader sees half of a write. Default: `fail`.",
    "parameter-sets": (
        "How many sets of parameters the workload draws for each query. Raise it for a store that "
        "caches answers. Default: 5."
    ),
    "logs": (
        "A folder for the three logs of the official driver. Default: none, or the working "
        "directory if there is a configuration file."
    ),
    "workers": "Run the agents on this many Locust workers on this machine.",
    "remote-workers": "Wait for this many Locust workers that you start.",
    "master": "The HOST:PORT on which Locust's master waits for them.",
    "hardware": "The store's machine and system, in words, for the disclosure in reports.",
    "cost": "The full price of that hardware, for the disclosure in reports.",
}


def add_generate_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--config", type=Path, metavar="FILE", help="an LDBC test.properties; options beat it")
    add(
        "--format",
        metavar="NAME",
        help="N-Quads (the default), TriG, TriX, N-Triples, N3, Turtle, RDF/XML or RDF/JSON",
    )
    add("--statements-per-file", metavar="N", help="at most this many; default: 100k")
    add("--shard", metavar="K/N", default="1/1", help="write only the Kth of N parts")
    add(
        "--entailments",
        choices=("none", "owl", "all"),
        type=str.lower,
        default="none",
        help="write these out: all for a store without reasoning, owl for one with RDFS only",
    )
    for key, text in DATA_SETTINGS.items():
        add(f"--{key}", metavar="SHARE", default="0", help=f"{text}; from 0 (the default) to 1")
