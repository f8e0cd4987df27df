"""`provbench generate spb`."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from pytest_provbench import Written
from pytest_provbench.benchmarks.spb.config import read_config
from pytest_provbench.benchmarks.spb.dataset import SpbDataset
from pytest_provbench.benchmarks.spb.entailment import Materialized
from pytest_provbench.benchmarks.spb.files import (
    WORKS_FILE,
    Layout,
    read_works,
    stream_files,
    works_per_file,
    write_files,
)
from pytest_provbench.benchmarks.spb.formats import FORMAT_NAMES, NQUADS, find_format
from pytest_provbench.benchmarks.spb.settings import DATA_SETTINGS, DEFAULT_SCALE
from pytest_provbench.questions.dataset import DEFAULT_SEED
from pytest_provbench.questions.manifest import write_manifest
from pytest_provbench.support.errors import unknown_name
from pytest_provbench.support.files import point_out_leftovers
from pytest_provbench.support.progress import announce
from pytest_provbench.support.units import parse_count, parse_shard

_FORMATS_WITH_GRAPHS = ("N-Quads", "TriG", "TriX")
"""No run could verify a store that was loaded from another, so those get no manifest."""


def generate(arguments: Namespace) -> Written:
    """An option beats the same setting in the configuration file."""
    shares = {f"--{key}": getattr(arguments, key.replace("-", "_")) for key in DATA_SETTINGS}
    config = read_config(arguments.config).with_settings(shares, prefix="--")
    for notice in config.notices:
        announce(notice)
    name = arguments.format or config.format
    if not (syntax := find_format(name)):
        raise unknown_name("format", name, FORMAT_NAMES)
    per_file = arguments.statements_per_file
    layout = Layout(
        config.statements_per_file if per_file is None else parse_count(per_file),
        Materialized(arguments.entailments),
        syntax,
        parse_shard(arguments.shard),
    )
    seed = (config.seed or DEFAULT_SEED) if arguments.seed is None else arguments.seed
    scale = arguments.scale or config.size or DEFAULT_SCALE
    dataset = SpbDataset(scale, seed, config, layout.materialized)
    workers = max(arguments.workers, config.workers)
    written = write_files(dataset.catalogue, arguments.out, layout, workers)
    if layout.shard == (1, 1):
        _point_out_leftovers(arguments.out, written, syntax.suffix)
    if syntax.name in _FORMATS_WITH_GRAPHS:
        _write_manifest(arguments.out, dataset, layout, written, workers)
    return written


def _write_manifest(
    folder: Path, dataset: SpbDataset, layout: Layout, written: Written, workers: int
) -> None:
    """It describes the files that a run would load, whatever the layout of those written."""
    catalogue = dataset.catalogue
    write = partial(write_manifest, folder, dataset, layout.shard, workers)
    if replace(layout, shard=(1, 1)) == dataset.layout:
        write(written=written.files)
    elif layout.format == NQUADS and layout.shard == (1, 1):
        files = [file for file in written.files if file.name.startswith(WORKS_FILE)]
        per_file = works_per_file(catalogue.generator, layout.statements_per_file)
        write(stream=stream_files(catalogue, dataset.layout, partial(read_works, files, per_file)))
    else:  # As much data again has to be made.
        write()


def write_configured(dataset: SpbDataset) -> Written:
    """The dataset's files, where and how its configuration wants them."""
    config = dataset.config
    syntax, folder = find_format(config.format), config.creative_works
    assert syntax and folder
    layout = Layout(config.statements_per_file, dataset.materialized, syntax)
    written = write_files(dataset.catalogue, folder, layout, config.workers)
    _point_out_leftovers(folder, written, syntax.suffix)
    return written


def _point_out_leftovers(folder: Path, written: Written, suffix: str) -> None:
    found = {*folder.glob(f"{WORKS_FILE}-*{suffix}"), *folder.glob(f"entailments{suffix}")}
    point_out_leftovers(folder, found.difference(written.files))
