"""The options. Each `--provbench-NAME` has the key `provbench_NAME` in pytest's configuration."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pytest


class Option(NamedTuple):
    name: str
    metavar: str
    help: str
    repeatable: bool = False


# The first release gave two benchmarks options of their own (`template` and this one), and declared
# their markers even in a run without suites. Later benchmarks have settings, and their markers come
# with the run.
CONFIG_OPTION = "spb-config"
_RELEASED_MARKERS = ("utpb", "pc3", "spb", "owl2rl", "tripleprov", "explore", "adapter")

GROUPS = {
    "What to run": (
        Option(
            "store",
            "SPEC",
            "A store to test, as NAME[,key=value...] or the URL of an endpoint. Default: oxigraph.",
            True,
        ),
        Option(
            "suite",
            "NAME|PATH",
            "An installed suite, a folder, a query, a list of queries, or a W3C manifest. "
            "Default: owl2rl, pc3, spb, tripleprov and utpb, where the store can run them.",
            True,
        ),
        Option("set", "SUITE.KEY=VALUE", "A setting of one suite.", True),
    ),
    "Data": (
        Option(
            "data",
            "PATH",
            "RDF files or folders, for queries of your own, and for the suites that take your "
            "data, such as features and explore.",
            True,
        ),
        Option(
            "scale",
            "N",
            "About this many statements, as 50k or 1.5M. Several scales give growth curves. "
            "Default: 50k, but 20k for spb, and 5k for tripleprov's crawl `selective`.",
            True,
        ),
        Option("seed", "N", "Seeds the data and the parameters. Default: 0."),
        Option(
            "vocabulary",
            "NAME",
            "A vocabulary of UTPB: opmv, opmo, opmx or prov. Default: all.",
            True,
        ),
        Option(
            "template",
            "FILE",
            "A trace of your own, for UTPB to scale up. It may be an RO-Crate's folder or zip.",
            True,
        ),
        Option(CONFIG_OPTION, "FILE", "An LDBC test.properties, for SPB."),
        Option(
            "cache",
            "FOLDER",
            "Where generated datasets and reference answers are kept. Default: $PROVBENCH_CACHE, "
            "or else your cache folder.",
        ),
        Option("cache-limit", "BYTES", "The most that the cache keeps. Default: 10G."),
    ),
    "Measuring": (
        Option("rounds", "N", "Warm rounds. Reports disclose fewer than ten. Default: 10."),
        Option("cold-rounds", "N", "Restarts in each cold test. Default: 1."),
        Option(
            "timeout",
            "SECONDS",
            "The limit for one query or update. Default: 60 for each million statements of the "
            "largest scale, and at least 60.",
        ),
    ),
    "Known failures": (
        Option(
            "known-failures",
            "FILE",
            "A list of up to 4 MB, with patterns of the test ids that must fail, each with a "
            "reason.",
            True,
        ),
        Option(
            "write-known-failures",
            "FILE",
            "Add to this list the failures that it does not cover. Regressions, and the error of "
            "a store that never opened, are not written.",
        ),
    ),
    "Output": (
        Option("json", "FILE", "Write the run record."),
        Option("commit", "TEXT", "The commit that the record names. Default: git's HEAD."),
        Option("html", "FILE", "Write the report as one HTML file."),
        Option("markdown", "FILE", "Write the report as Markdown."),
        Option("csv", "FILE", "Write a row for each test."),
        Option("earl", "FILE", "Write the results of W3C manifests as EARL."),
        Option(
            "doap", "FILE", "An RDF file that describes the store and its developers, for EARL."
        ),
        Option(
            "record-answers", "FOLDER", "Write the reference evaluator's answers into your suite."
        ),
    ),
    "The gate": (
        Option("baseline", "FILE", "Fail on a regression against this run record."),
        Option(
            "baseline-store",
            "LABEL",
            "Fail on a regression against this store of the same run. The stores take turns.",
        ),
        Option(
            "threshold",
            "[PATTERN=]RATIO",
            "The slowdown, or growth on disk, that counts as a regression: a ratio, a percentage "
            "or off, for all tests or for a pattern of test ids. The last match wins. Default: "
            "1.2, and 1.02 for instructions.",
            True,
        ),
        Option(
            "memory-threshold",
            "[PATTERN=]RATIO",
            "The same for peak memory. Once it is given, a run that compares no memory fails. "
            "Default: 1.5, or a wider --provbench-threshold.",
            True,
        ),
        Option("meter", "NAME", "What the gate compares: time or instructions. Default: time."),
    ),
}
OPTIONS = tuple(option for group in GROUPS.values() for option in group)

MARKERS = {
    **{name: f"the tests of the suite {name}" for name in _RELEASED_MARKERS},
    "cold": "the first execution after a restart",
    "warm": "the executions after the first",
    "load": "loading time and repository size",
    "inference": "the answer depends on inference",
    "conformance": "a rule or a test case of a specification",
    "search": "a search, which may miss a known failure, so those are not strict",
    "provbench_languages(*names)": "run only on stores that speak one of these query languages",
}


def key_of(name: str) -> str:
    return f"provbench_{name.replace('-', '_')}"


KEYS = tuple(key_of(option.name) for option in OPTIONS)


def overridden_keys(config: pytest.Config) -> list[str]:
    """The keys that `-o` sets."""
    return [setting.partition("=")[0] for setting in config.getoption("override_ini", None) or ()]


def unknown_keys(config: pytest.Config) -> set[str]:
    """The keys of the configuration that no plugin has declared."""
    # pytest has no public way to list the keys that were given.
    unknown = set(config._get_unknown_ini_keys())
    for key in set(overridden_keys(config)) - set(KEYS):  # pytest 8 leaves these out.
        try:
            config.getini(key)
        except (TypeError, ValueError):
            unknown.add(key)
    return unknown


def add_options(parser: pytest.Parser) -> None:
    group = parser.getgroup("provbench", "checked benchmarks for RDF and provenance stores")
    for name, metavar, text, repeatable in OPTIONS:
        group.addoption(
            f"--provbench-{name}",
            action="append",
            metavar=metavar,
            help=f"{text} Repeatable." if repeatable else text,
        )
        if repeatable:
            parser.addini(key_of(name), text, type="linelist")
        else:
            parser.addini(key_of(name), text)


class Options:
    """The values as text. The command line replaces the configuration, key by key."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config

    def any_given(self) -> bool:
        return any(self.all(option.name) for option in OPTIONS)

    def on_command_line(self, name: str) -> list[str]:
        return list(self._config.getoption(key_of(name)) or ())

    def all(self, name: str) -> list[str]:
        given = self.on_command_line(name) or self._configured(name)
        return given if given or name == CONFIG_OPTION else self.config_file[0].get(name, [])

    def last(self, name: str) -> str | None:
        return next(reversed(self.all(name)), None)

    def paths(self, name: str) -> list[Path]:
        return [self.resolve(name, value) for value in self.all(name)]

    def path(self, name: str) -> Path | None:
        return next(reversed(self.paths(name)), None)

    def resolve(self, name: str, value: str) -> Path:
        """A path is relative to where it was written: the shell, or the configuration file."""
        config = self._config
        base = config.invocation_params.dir
        if config.inipath and not self.on_command_line(name):
            base = config.inipath.parent
        return base / Path(value).expanduser()

    @cached_property
    def config_file(self) -> tuple[Mapping[str, list[str]], Sequence[str]]:
        """The values that a benchmark's own configuration file gives, and its notices."""
        if not (file := self.path(CONFIG_OPTION)):
            return {}, ()
        from pytest_provbench.plugin.usage import usage_error
        from pytest_provbench.suite_registry import find_benchmark

        with usage_error(CONFIG_OPTION):
            read = find_benchmark(CONFIG_OPTION.removesuffix("-config")).read_config
            return read(file) if read else ({}, ())

    def _configured(self, name: str) -> list[str]:
        try:
            value = self._config.getini(key_of(name))
        except (TypeError, ValueError, pytest.UsageError) as error:
            many = any(option.repeatable for option in OPTIONS if option.name == name)
            example = '["…"]' if many else '"…"'
            raise pytest.UsageError(f"{error}. Write it as {key_of(name)} = {example}.") from None
        return [str(item) for item in (value if isinstance(value, list) else [value]) if item != ""]
