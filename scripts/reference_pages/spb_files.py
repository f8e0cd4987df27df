"""The official driver's configuration files and logs, from the modules that read and write them."""

from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path

from pytest_provbench.benchmarks.spb import config
from pytest_provbench.benchmarks.spb.definitions import Definitions
from pytest_provbench.benchmarks.spb.mixed.logs import log_files
from reference_pages._docstrings import module_details
from reference_pages._markdown import paragraphs

_INTRODUCTION = """\
# SPB's configuration files and logs

`--provbench-spb-config=test.properties` configures [the suite `spb`](../suites/spb.md) with the
files of LDBC's driver. A run names every key that has no effect.
"""


def _definitions() -> Iterator[str]:
    yield "| Key | Default |\n|---|---|"
    for field in fields(Definitions):
        if not (key := field.metadata["key"]).startswith("spb."):
            values = field.default if isinstance(field.default, tuple) else [field.default]
            yield f"| `{key}` | {', '.join(map(str, values))} |"


def page() -> str:
    return paragraphs(
        _INTRODUCTION,
        *("## test.properties", module_details("benchmarks.spb.config")),
        *("## definitions.properties", "\n".join(_definitions())),
        module_details("benchmarks.spb.definitions"),
        *("## Logs", "\n".join(f"- `{file}`" for file in log_files(Path()))),
        module_details("benchmarks.spb.mixed.logs"),
    )


def undescribed() -> Iterator[str]:
    keys = [*config._SETTINGS, *(names[0] for names in config._PHASES.values())]
    yield from (key for key in keys if f"`{key}`" not in module_details("benchmarks.spb.config"))
