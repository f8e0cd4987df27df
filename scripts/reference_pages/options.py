"""The plugin's options, with their configuration keys, and its markers and fixtures."""

import inspect
from collections.abc import Iterator

from pytest_provbench import plugin
from pytest_provbench.plugin.options import GROUPS, MARKERS, OPTIONS, Option, key_of
from reference_pages._markdown import bullets, paragraphs, sentence
from reference_pages.settings import shipped_suites

_INTRODUCTION = """\
# Options, markers and fixtures

These are the options that the plugin adds to `pytest`. Without one of them, it collects nothing.
Each has a key, with which you can [keep it in pytest's configuration](../how-to/configure.md).
"""
_FURTHER_READING = {
    "What to run": "See also the [stores](stores.md), and the suites' [settings](settings.md).",
    "Data": "See also [your own queries](../how-to/own-suites.md) and "
    "[traces](../how-to/traces.md).",
    "Measuring": "See also [how answers are checked and timed](../explanation/results.md).",
    "Known failures": "See also [writing an adapter](../how-to/adapters.md).",
    "Output": "See also [reports](../how-to/reports.md) and [the run record](record.md).",
    "The gate": "See also [catching regressions](../how-to/regressions.md).",
}
_FIXTURES = {name: value for name, value in vars(plugin).items() if name.startswith("provbench")}


def _option(option: Option) -> str:
    repeatable = " Repeatable." if option.repeatable else ""
    return (
        f"- `--provbench-{option.name} {option.metavar}` (key `{key_of(option.name)}`): "
        f"{sentence(option.help)}{repeatable}"
    )


def page() -> str:
    parts = [_INTRODUCTION]
    for title, options in GROUPS.items():
        parts += [f"## {title}", "\n".join(map(_option, options)), _FURTHER_READING.get(title, "")]
    suites = shipped_suites()
    markers = {name: text for name, text in MARKERS.items() if name not in suites}
    for name, suite in suites.items():
        markers |= {marker: f"{text} (in {name})" for marker, text in suite.markers.items()}
    return paragraphs(
        *parts,
        "## Markers",
        "Select tests by them with `-m`. Each suite also has a marker of its own name.",
        bullets(markers.items()),
        "## Fixtures",
        bullets((name, inspect.getdoc(fixture)) for name, fixture in _FIXTURES.items()),
        "The first is a [`Bench`](api.md#bench).",
    )


def undescribed() -> Iterator[str]:
    yield from (f"--provbench-{option.name}" for option in OPTIONS if not option.help)
    yield from (name for name, text in MARKERS.items() if not text)
    yield from (name for name, fixture in _FIXTURES.items() if not fixture.__wrapped__.__doc__)
