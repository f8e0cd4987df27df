"""The keys of `--provbench-set explore.KEY=VALUE`."""

import math
import os
import re
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench import InputError, Workload

SETTINGS = {
    "examples": "Stop each test after this many examples, and without a limit on time unless "
    "`seconds` is given too. An example with a restart counts as 20. Random provenance "
    "repeats exactly only on one version of Hypothesis.",
    "seconds": "The time for all tests on one store. Each test has a fixed share, whichever "
    "are selected. It tries at least 12 examples, and may shrink its last fault for 15 s "
    "more. Default: 60.",
    "out": "The folder for findings. Default: provbench-findings.",
    "resume": "With yes, check the folder's findings again, and go on with examples that no "
    "earlier run has tried. Default: no.",
    "quads": "The size of the data of the tests `medium-data` and `speed`, from 100 to "
    "1000000. Default: 2000.",
    "speed": "With yes, also search for queries that are far too slow. Default: no.",
    "errors": "With yes, a value in place of a function's error is a finding, though "
    "section 17.6 of SPARQL allows it. Default: no.",
}
_MOST_EXAMPLES = 10**9


@dataclass(frozen=True)
class Settings:
    examples: float
    seconds: float
    """For all tests on one store. This or `examples` may be infinite."""
    out: Path
    quads: int
    resume: bool
    speed: bool
    keeps_errors: bool

    def folder_for(self, label: str) -> Path:
        """Where a store's findings go. Nothing is created until there is one."""
        return self.out / re.sub(r"[^\w-]+", "-", label)


def read_settings(workload: Workload) -> Settings:
    examples, seconds = math.inf, workload.number("explore.seconds", 60)
    if not seconds:
        raise InputError("explore.seconds=0: give a number above zero.")
    if "explore.examples" in workload.settings:
        examples = workload.whole_number("explore.examples", 1, least=1, most=_MOST_EXAMPLES)
        if "explore.seconds" not in workload.settings:
            seconds = math.inf
    return Settings(
        examples,
        seconds,
        _out(workload),
        workload.whole_number("explore.quads", 2_000, least=100, most=1_000_000),
        resume=_is_on(workload, "resume"),
        speed=_is_on(workload, "speed"),
        keeps_errors=_is_on(workload, "errors"),
    )


def _out(workload: Workload) -> Path:
    text = workload.settings.get("explore.out", "provbench-findings")
    out = Path(text).expanduser()
    nearest = next(path for path in (out, *out.absolute().parents) if path.exists())
    if not text or not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"explore.out={text}: give a folder that can be written.")
    return out


def _is_on(workload: Workload, key: str) -> bool:
    text = workload.settings.get(f"explore.{key}", "no")
    if text.lower() not in ("yes", "no", "true", "false"):
        raise InputError(f"explore.{key}={text}: give a yes or a no.")
    return text.lower() in ("yes", "true")
