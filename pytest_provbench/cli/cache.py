"""Show or clear the cache of generated datasets and reference answers."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pytest_provbench.running.cache import DatasetCache, is_dataset
from pytest_provbench.support.folders import cache_folder
from pytest_provbench.support.units import format_bytes, plural


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--clear", action="store_true", help="remove all that no run is using")
    parser.add_argument("--folder", type=Path, help="the one that --provbench-cache names")


def run(arguments: Namespace) -> None:
    cache = DatasetCache(arguments.folder or cache_folder())
    if arguments.clear:
        cache.trim(0)
    sizes = cache.entries()
    datasets = sum(map(is_dataset, sizes))
    held = plural(datasets, "dataset")
    if answers := len(sizes) - datasets:
        held += f" and {plural(answers, 'reference answer')}"
    print(f"{cache.folder}: {held}, {format_bytes(sum(sizes.values()))}")
