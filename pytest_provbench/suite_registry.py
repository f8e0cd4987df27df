"""What a benchmark tells the plugin, and how it is found: by the entry point `provbench.suites`."""

import re
import sys
import sysconfig
import traceback
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

from pytest_provbench.questions.dataset import DEFAULT_SCALE, Dataset, Written
from pytest_provbench.results.blocks import Section, Table
from pytest_provbench.results.record import RunRecord
from pytest_provbench.running.workload import Workload
from pytest_provbench.support.errors import InputError, ProvbenchError, unknown_name
from pytest_provbench.support.progress import announce
from pytest_provbench.support.secrets import redact
from pytest_provbench.support.text import first_line, shortened

GROUP = "provbench.suites"
DEFAULT_SUITES = ("owl2rl", "pc3", "spb", "tripleprov", "utpb")
"""Any other is asked for by name, so that installing one never changes a run."""

_NOT_THE_SUITE = ("<", sysconfig.get_path("stdlib") + "/importlib", f"{Path(__file__).parent}/")
"""How the file names of the frames start that only lead to a suite's code, or away from it."""
_NAME = re.compile(r"[a-z][a-z0-9_-]*")
# A suite's name is a marker too, and these mean something else to `-m`, pytest or the plugin.
_RESERVED = (
    "and", "or", "not", "skip", "skipif", "xfail", "parametrize", "usefixtures", "filterwarnings",
    "benchmark", "cold", "warm", "load", "provbench",
)  # fmt: skip


@dataclass(frozen=True)
class Command:
    """A subcommand of `provbench`.

    Args:
        help: One line about it.
        configure: Adds its arguments to the parser.
        run: Does the work, and may return the exit status. An InputError is shown as one line,
            with the status 2.

    Example:
        >>> hello = Command(
        ...     "Greet somebody.",
        ...     configure=lambda parser: parser.add_argument("name"),
        ...     run=lambda arguments: print(f"Hello, {arguments.name}."),
        ... )
        >>> from argparse import Namespace
        >>> hello.run(Namespace(name="Ada"))
        Hello, Ada.
    """

    help: str
    configure: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int | None]


@dataclass(frozen=True)
class Benchmark:
    """A suite that is installed as a package. The name of its entry point is the suite's name.

    That name starts with a small letter, which small letters, digits, `-` and `_` may follow. It
    must not be a marker of pytest's or the plugin's, such as `skip` or `warm`.

    A package that cannot be imported, or takes the name of another, stops only the runs that ask
    for it. A built-in suite keeps its name. If `sections` or `summary` raises, the error stands in
    its place, and the exit status is unchanged.

    Args:
        title: One line about it, which also describes the marker of its name.
        tests: The folder of its `test_*.py` modules, as a Path. Or else a file that lists tests of
            other suites, with a pattern such as `provbench/utpb/*-{scale}-q21-warm]` on each line.
            There, `*` stands for any text and `{scale}` for any scale, and `#` starts a comment.
        datasets: Its datasets for a workload, for tools that work without pytest. A test module
            names its own in `provbench_datasets`, which may be the same function.
        settings: The keys of `--provbench-set NAME.KEY=VALUE`, each with a line of help. A
            setting's text arrives in `workload.settings["NAME.KEY"]`.
        check_settings: Called before any store starts. It raises InputError for a bad setting.
        markers: Its further markers, each with a line of help.
        default_scale: The scale to show in a run's header, if its datasets take one of their own
            where `Workload.scale_given` is false.
        generate: Does `provbench generate NAME`. Its argument has `out`, the folder to write into,
            `workers`, and `scale` and `seed`, which are None unless they were given.
        add_generate_options: Adds further options to that command.
        commands: Further subcommands of `provbench`, by their names. One whose name is taken is
            left out, with a warning. Built-in commands come first, and then the suites by name.
        sections: Its sections of the HTML and Markdown reports, for a run that had the suite.
            Where the package is not installed, a report lacks only these.
        summary: Its lines and tables under the summary in the terminal, of which a few are plenty.
        read_config: Reads a configuration file in the benchmark's own format. It returns the
            values that the file gives to the plugin's options, and notices for the user.
        runs_first: Whether it runs before the other suites.

    Example:
        >>> from pathlib import Path
        >>> BENCHMARK = Benchmark(
        ...     "Citations between papers",
        ...     tests=Path("provbench_citations", "suite").absolute(),
        ...     settings={"references": "How many papers each paper cites."},
        ...     summary=lambda record: [f"{len(record.of_suite('citations'))} tests of citations"],
        ... )
        >>> BENCHMARK.summary(RunRecord("2026-01-01T00:00:00+00:00", "0.1.0", settings={}))
        ['0 tests of citations']
    """

    title: str
    tests: Path
    datasets: Callable[[Workload], Sequence[Dataset]] | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    check_settings: Callable[[Workload], object] | None = None
    markers: Mapping[str, str] = field(default_factory=dict)
    default_scale: int = DEFAULT_SCALE
    generate: Callable[[Namespace], Written] | None = None
    add_generate_options: Callable[[ArgumentParser], None] | None = None
    commands: Mapping[str, Command] = field(default_factory=dict)
    sections: Callable[[RunRecord], Sequence[Section]] | None = None
    summary: Callable[[RunRecord], Sequence[str | Table]] | None = None
    read_config: Callable[[Path], tuple[Mapping[str, list[str]], Sequence[str]]] | None = None
    runs_first: bool = False


def benchmark_names() -> list[str]:
    """The names of the installed suites. None of them is imported."""
    return sorted(_entry_points(tuple(sys.path)))


def find_benchmark(name: str) -> Benchmark:
    """Import one suite. A mistake in its package raises InputError."""
    entries = _entry_points(tuple(sys.path)).get(name)
    if not entries:
        raise unknown_name("suite", name, benchmark_names())
    if len(entries) > 1:
        packages = " and ".join(sorted(map(_package, entries)))
        raise InputError(f"the suite {name!r} is registered by {packages}. Uninstall all but one.")
    [entry] = entries
    if not _NAME.fullmatch(entry.name) or entry.name in _RESERVED:
        raise InputError(
            f"the suite {entry.name!r} of {_package(entry)} needs another name for test ids and "
            "markers: a small letter, then small letters, digits, - or _, and no marker of "
            "pytest's or provbench's. Rename its entry point."
        )
    with suite_code(name, f"cannot be imported from {entry.value}"):
        benchmark = entry.load()
    if not isinstance(benchmark, Benchmark):
        raise InputError(f"the suite {name!r}: {entry.value} must be a pytest_provbench.Benchmark.")
    if mistake := _mistake_in(benchmark):
        raise InputError(f"the suite {name!r}: in {entry.value}, {mistake}.")
    return benchmark


def installed_benchmarks() -> dict[str, Benchmark]:
    """Ours come first. A broken one is reported and left out, so that the others stay usable."""
    entries, found = _entry_points(tuple(sys.path)), {}
    for name in sorted(entries, key=lambda name: (not _is_ours(entries[name][0]), name)):
        try:
            found[name] = find_benchmark(name)
        except InputError as error:
            warn(error)
    return found


def installed_suites_of(record: RunRecord) -> list[str]:
    """The names of the installed suites that have results in a record."""
    ran = {result.suite for result in record.results}
    return [name for name in benchmark_names() if name in ran]


@contextmanager
def suite_code(name: str, failure: str) -> Iterator[None]:
    """Turns whatever a suite's own code raises into one line, with the place that raised it."""
    try:
        yield
    except ProvbenchError as error:
        raise InputError(f"the suite {name!r} {failure}: {error}") from None
    except (Exception, SystemExit) as error:
        cause = shortened(first_line(f"{type(error).__name__}: {error}"), 200)
        frames = traceback.extract_tb(error.__traceback__)
        files = [frame for frame in frames if not frame.filename.startswith(_NOT_THE_SUITE)]
        place = f" ({Path(files[-1].filename).name}, line {files[-1].lineno})" if files else ""
        raise InputError(
            f"the suite {name!r} {failure}: {cause}{place}. Repair or reinstall its package."
        ) from None


def warn(problem: InputError | str) -> None:
    """Report one suite's mistake, where the work goes on without that part."""
    announce(redact(f"provbench: {problem}"))


@cache
def _entry_points(search_path: tuple[str, ...]) -> dict[str, list[EntryPoint]]:
    """By name in small letters. A scan reads every package, so it is made once for a sys.path."""
    found: dict[str, list[EntryPoint]] = {}
    for entry in entry_points(group=GROUP):
        found.setdefault(entry.name.lower(), []).append(entry)
    for name, entries in found.items():
        # No package may replace a built-in suite, or break the runs that use it.
        if len(entries) > 1 and (ours := list(filter(_is_ours, entries))):
            others = " and ".join(_package(entry) for entry in entries if entry not in ours)
            warn(f"the suite {name!r} of {others} is ignored: a built-in one has that name.")
            found[name] = ours
    return found


def _package(entry: EntryPoint) -> str:
    return entry.dist.name if entry.dist else entry.module


def _is_ours(entry: EntryPoint) -> bool:
    return entry.module.partition(".")[0] == __package__


def _mistake_in(benchmark: Benchmark) -> str | None:
    if not isinstance(benchmark.title, str):
        return "`title` must be a str"
    if not isinstance(benchmark.tests, Path):
        return '`tests` must be a Path, such as Path(__file__).parent / "suite"'
    for key, kind in (("settings", str), ("markers", str), ("commands", Command)):
        values = getattr(benchmark, key)
        if not isinstance(values, Mapping) or not all(
            isinstance(name, str) and isinstance(value, kind) for name, value in values.items()
        ):
            return f"`{key}` must be a dict with a {kind.__name__} for each name"
    return None
