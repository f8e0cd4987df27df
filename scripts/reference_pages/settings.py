"""The shipped suites, and the keys that each takes in --provbench-set."""

from collections.abc import Iterator
from importlib.metadata import distribution

from pytest_provbench import Benchmark
from pytest_provbench.suite_registry import DEFAULT_SUITES, GROUP, find_benchmark
from reference_pages._markdown import bullets, paragraphs, sentence

_INTRODUCTION = """\
# Suites and their settings

Choose a suite with `--provbench-suite=SUITE`, and give it a setting with
`--provbench-set SUITE.KEY=VALUE`. An unknown key stops the run.
"""


def shipped_suites() -> dict[str, Benchmark]:
    names = distribution("pytest-provbench").entry_points.select(group=GROUP).names
    return {name: find_benchmark(name) for name in sorted(names)}


def page() -> str:
    parts = [_INTRODUCTION]
    for name, suite in shipped_suites().items():
        runs = "by default" if name in DEFAULT_SUITES else "only when you ask for it"
        settings = bullets((f"{name}.{key}", text) for key, text in suite.settings.items())
        summary = f"{sentence(suite.title)} It runs {runs}."
        parts += [f"## {name}", summary, settings or "It has no settings."]
    return paragraphs(*parts)


def undescribed() -> Iterator[str]:
    for name, suite in shipped_suites().items():
        yield from (f"{name}.{key}" for key, text in suite.settings.items() if not text)
