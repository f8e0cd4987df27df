"""How the mixed workload runs. A setting beats `test.properties`, which beats the default."""

import math
import re
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

from pytest_provbench import InputError, RunOptions, Workload
from pytest_provbench.benchmarks.spb.config import MOST_AGENTS, Config
from pytest_provbench.support.errors import unknown_name
from pytest_provbench.support.files import require_writable
from pytest_provbench.support.units import number_or_nan

_MOST_PARAMETER_SETS = 10_000
_HIGHEST_RATE = 1_000_000
_ON_TORN_READ = ("fail", "count")


@dataclass(frozen=True)
class SpbOptions(RunOptions):
    readers: int = 4
    editors: int = 2
    query_rate: float = 0.0
    editorial_rate: float = 0.0
    """Both are zero in a closed loop."""
    min_editorial_rate: float | None = None
    counts_torn_reads: bool = False
    """If not, the first one fails the run."""
    parameter_sets: int = 5
    logs: str = ""
    verbose: bool = False
    suite: str = field(default="spb", kw_only=True)

    @property
    def edits(self) -> bool:
        return bool(self.editors and self.seconds)

    def required_rate(self, size: int) -> float:
        """Editorial operations a second."""
        return math.log10(size) + 1 if self.min_editorial_rate is None else self.min_editorial_rate


def agent_counts(workload: Workload, config: Config) -> list[tuple[int, int]]:
    """The readers and editors of each run: every pair from the two settings' lists."""

    def counts(key: str, configured: int | None, default: int) -> list[int]:
        if (text := workload.settings.get(key)) is None:
            return [default if configured is None else configured]
        numbers = [number_or_nan(part) for part in text.split(",")]
        if re.search(r",0\d", text):
            raise InputError(f"{key}={text}: a comma starts another number. Write 1000, or 1,2,4.")
        if not all(number >= 0 and number.is_integer() for number in numbers):
            raise InputError(f"{key}={text}: give a whole number, or several, as in 1,2,4.")
        if max(numbers) > MOST_AGENTS:
            raise InputError(f"{key}={text}: give at most {MOST_AGENTS:,}.")
        return list(dict.fromkeys(map(int, numbers)))

    readers = counts("spb.aggregation-agents", config.aggregation_agents, SpbOptions.readers)
    editors = counts("spb.editorial-agents", config.editorial_agents, SpbOptions.editors)
    return list(product(readers, editors))


def read_options(
    workload: Workload, config: Config, size: int, agents: tuple[int, int] | None = None
) -> SpbOptions:
    """For one of the `agent_counts`, by default the first."""
    readers, editors = agents or agent_counts(workload, config)[0]
    settings, phases = workload.settings, config.phases

    common = RunOptions(suite="spb")
    if not phases.warm_up:
        common = replace(common, warm_up=0)
    elif config.warm_up_seconds is not None:
        common = replace(common, warm_up=config.warm_up_seconds)
    if not phases.run_benchmark:
        common = replace(common, seconds=0)
    elif config.run_seconds is not None:
        common = replace(common, seconds=config.run_seconds)
    if (torn_reads := settings.get("spb.torn-reads", "fail").lower()) not in _ON_TORN_READ:
        raise unknown_name("value of spb.torn-reads", torn_reads, _ON_TORN_READ)
    floor = "spb.min-editorial-rate"
    options = SpbOptions(
        readers=readers,
        editors=editors,
        query_rate=workload.number("spb.query-rate", 0, _HIGHEST_RATE),
        editorial_rate=workload.number("spb.editorial-rate", 0, _HIGHEST_RATE),
        min_editorial_rate=workload.number(floor, 0, _HIGHEST_RATE) if floor in settings else None,
        counts_torn_reads=torn_reads == "count",
        parameter_sets=workload.whole_number(
            "spb.parameter-sets", SpbOptions.parameter_sets, 1, _MOST_PARAMETER_SETS
        ),
        logs=settings.get("spb.logs", "." if config.file else ""),
        verbose=config.verbose,
        **vars(common.with_settings(workload)),
    )
    if options.warm_up or options.seconds:
        _require_consistent(options, size)
    return options


def _require_consistent(options: SpbOptions, size: int) -> None:
    if not options.readers and not options.edits:
        raise InputError("the mixed workload has no agents. Raise spb.aggregation-agents.")
    if options.edits and 0 < options.editorial_rate <= (required := options.required_rate(size)):
        raise InputError(
            f"spb.editorial-rate={options.editorial_rate:g} cannot sustain the {required:.1f} a "
            "second that this size requires. Raise it, or lower spb.min-editorial-rate."
        )
    if options.all_workers > max(options.readers, options.editors):
        raise InputError(
            f"{options.all_workers} workers are more than there are agents for. "
            "Use fewer, or raise spb.aggregation-agents."
        )
    if options.logs:
        require_writable(
            Path(options.logs).expanduser() / "semantic_publishing_benchmark_results.log"
        )
