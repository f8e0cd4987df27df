"""Which suites a run has."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from pytest_provbench.plugin.listed_tests import suites_listed_by
from pytest_provbench.plugin.options import Options
from pytest_provbench.suite_registry import (
    DEFAULT_SUITES,
    Benchmark,
    benchmark_names,
    find_benchmark,
)
from pytest_provbench.support.errors import InputError, unknown_name
from pytest_provbench.support.files import (
    format_suffix,
    portable_name,
    shipped,
    without_compression,
)

if TYPE_CHECKING:
    from pytest_provbench.user_suites.folder.sources import UserQuery


@dataclass(frozen=True)
class Suite:
    name: str
    modules: Path
    """The folder of its test modules."""
    requested: bool = True
    """Named by the user, who is then told when a store cannot run it."""
    source: Path | None = None
    """The user's folder or file."""
    benchmark: Benchmark | None = field(default=None, compare=False)
    """None for a suite of the user's."""
    notices: tuple[str, ...] = ()
    """Shown under the summary."""
    queries: Sequence["UserQuery"] = field(default=(), compare=False)
    """Those of a user's folder, file or list."""

    @property
    def is_shipped(self) -> bool:
        """Whether its modules come from a package, as they do for a folder of queries too."""
        return self.modules != self.source

    @property
    def is_manifest(self) -> bool:
        return self.modules.name == "_manifest"


def resolve_suites(options: Options) -> list[Suite]:
    named = [("suite", text) for text in options.all("suite")]
    named += [("record-answers", text) for text in options.all("record-answers")[-1:]]
    if not named and options.on_command_line("data"):
        raise InputError(
            "the default suites make their own data. Name the queries for --provbench-data."
        )
    if not named:
        return [_installed(n, requested=False) for n in benchmark_names() if n in DEFAULT_SUITES]
    suites: dict[str, Suite] = {}
    found = [_resolve(text, options.resolve(o, text), options.paths("data")) for o, text in named]
    for (option, text), suite in zip(named, _with_distinct_names(found), strict=True):
        if option == "record-answers" and not (suite.queries and suite.queries[0].file):
            raise InputError(
                f"{text} has no NAME.rq to record an answer beside. Name such a folder."
            )
        if suites.setdefault(suite.name, suite) != suite:
            raise InputError(f"two suites are called {suite.name!r}. Rename one folder.")
    for listing in [suite for suite in suites.values() if suite.modules.is_file()]:
        del suites[listing.name]
        names, notice = suites_listed_by(listing.name, options)
        suites |= {name: _installed(name) for name in names if name not in suites}
        suites[names[0]] = replace(suites[names[0]], notices=(*suites[names[0]].notices, notice))
    return sorted(suites.values(), key=lambda s: not (s.benchmark and s.benchmark.runs_first))


def _with_distinct_names(suites: Sequence[Suite]) -> Iterator[Suite]:
    """Manifests of one name, as in SPARQL 1.1 and 1.2, get that of the folder above too."""
    for suite in suites:
        namesakes = {other.source for other in suites if other.name == suite.name}
        if suite.source and suite.is_manifest and len(namesakes) > 1:
            folder = suite.source.parent
            above = folder.parent if _name_of(folder) == suite.name else folder
            yield replace(suite, name=f"{_name_of(above)}-{suite.name}")
        else:
            yield suite


def _installed(name: str, *, requested: bool = True) -> Suite:
    benchmark = find_benchmark(name)
    if not benchmark.tests.is_file() and not any(benchmark.tests.glob("test_*.py")):
        raise InputError(f"the suite {name!r} has no test_*.py in {benchmark.tests}. Reinstall it.")
    return Suite(name, benchmark.tests, requested, benchmark=benchmark)


def _resolve(text: str, path: Path, data: Sequence[Path]) -> Suite:
    for name in benchmark_names():
        if name.lower() == text.lower():
            return _installed(name)
    if not path.exists() and ("/" in text or path.suffix):
        raise InputError(f"{text}: no such folder or file. Check the path.")
    if not path.exists():
        raise unknown_name("suite", text, benchmark_names())
    # Imported here, so that a run of built-in suites does not pay for them.
    from pytest_provbench.answers.rdf import RDF_FORMATS
    from pytest_provbench.user_suites.folder.sources import dataset_for, has_own_data, read_source
    from pytest_provbench.user_suites.manifest.reader import read_manifest

    path = path.resolve()
    if path.is_file() and format_suffix(path) == ".py":
        raise InputError(f"{text} is part of a suite. Name its folder, and choose tests with -k.")
    if path.is_dir() and any(path.glob("test_*.py")):
        return Suite(_name_of(path), path, source=path)
    named = (f for f in sorted(path.glob("*")) if without_compression(f).name == "manifest.ttl")
    is_rdf = path.is_file() and format_suffix(path) in RDF_FORMATS
    if manifest := path if is_rdf else next(named, None):
        read_manifest(manifest)  # A mistake in it stops the run here, with one line.
        return Suite(_name_of(manifest), shipped("suites", "_manifest"), source=manifest)
    name, found = _name_of(path), read_source(path)
    if not found.queries:
        raise InputError(
            f"{text} holds no NAME.rq, manifest.ttl or test_*.py. Name a suite's folder."
        )
    dataset_for(path, data)  # So does a file of data that cannot be read.
    notices = list(found.notices)
    if data and path.is_dir() and has_own_data(path):
        notices.append("its own folder data was used, and not --provbench-data")
    return Suite(
        name,
        shipped("suites", "_folder"),
        source=path,
        notices=tuple(f"{name}: {notice}" for notice in notices),
        queries=found.queries,
    )


def _name_of(source: Path) -> str:
    """It is part of test ids, and must not pass for an installed suite in reports."""
    name = source.name if source.is_dir() else without_compression(source).stem
    if name.lower() == "manifest":
        name = source.parent.name
    name = re.sub(r"[^\w.+-]+", "-", portable_name(name)) or "suite"
    return f"own-{name}" if name.lower() in benchmark_names() else name
