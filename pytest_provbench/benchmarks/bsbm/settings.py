"""The keys of `--provbench-set bsbm.KEY=VALUE`, and the options of `provbench generate bsbm`."""

from argparse import ArgumentParser
from dataclasses import replace
from typing import NamedTuple

from pytest_provbench import InputError, RunOptions, Workload

SETTINGS = {
    "mixes": (
        "How many query mixes are timed, up to 5,000. They are rounded up so that each client has "
        "as many. Default: 12."
    ),
    "warm-up-mixes": "How many query mixes come before those, without their updates. Default: 2.",
    "clients": "How many clients the tests with many clients have. Default: 4.",
    "seconds": (
        "The longest that the timed mixes may take. A run that ends before the clients average one "
        "mix each fails. Default: 60."
    ),
    "warm-up": "The most seconds that the warm-up may take. Default: 30.",
    "max-failures": "The percentage of requests that may end in an error. Default: 0.",
    "workers": "How many Locust workers to start for the clients. Default: none.",
    "remote-workers": (
        "How many Locust workers you start yourself. They end with their test, so select one with "
        "`-k`. They cannot share the update mix, because judging it needs one clock. Default: "
        "none."
    ),
    "master": "The HOST:PORT on which Locust's master waits for those.",
}
_MOST_MIXES, _MOST_CLIENTS = 5000, 1024  # Each answer stays in memory until it is judged.


def add_generate_options(parser: ArgumentParser) -> None:
    text = "write only the K-th of every N files"
    parser.add_argument("--shard", default="1/1", metavar="K/N", help=text)


class Settings(NamedTuple):
    options: RunOptions
    mixes: int
    warm_up_mixes: int
    clients: int


def read_settings(workload: Workload) -> Settings:
    options = RunOptions(suite="bsbm", warm_up=30, seconds=60).with_settings(workload)
    if not options.seconds:
        raise InputError(
            "bsbm.seconds=0: give more. To leave the mixes out, add -k 'not test_mix'."
        )
    warm_up_mixes = workload.whole_number("bsbm.warm-up-mixes", 2, 0, _MOST_MIXES)
    return Settings(
        options if warm_up_mixes else replace(options, warm_up=0),
        workload.whole_number("bsbm.mixes", 12, 1, _MOST_MIXES),
        warm_up_mixes,
        workload.whole_number("bsbm.clients", 4, 2, _MOST_CLIENTS),
    )
