"""What the user asked to be generated and run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.units import number_or_nan


@dataclass(frozen=True)
class Workload:
    """What the user asked for, from which `provbench_datasets` makes a suite's datasets.

    Args:
        scales: About this many statements, for each dataset.
        seed: It seeds the data and the parameters.
        vocabularies: From `--provbench-vocabulary`. Empty means all.
        templates: The files from `--provbench-template`.
        spb_config: The file from `--provbench-spb-config`.
        settings: The texts from `--provbench-set SUITE.KEY=VALUE`, by their full names.
        source: The folder or manifest, for a suite of the user's.
        scale_given: Whether the user chose the scales. They then beat a suite's own default, and
            those of a configuration file.
        data: The files and folders from `--provbench-data`.

    Example:
        >>> workload = Workload(scales=(10_000,), settings={"citations.references": "5"})
        >>> workload.number("citations.references", default=3)
        5.0
    """

    scales: tuple[int, ...] = (DEFAULT_SCALE,)
    seed: int = DEFAULT_SEED
    vocabularies: tuple[str, ...] = ()
    templates: tuple[Path, ...] = ()
    spb_config: Path | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    source: Path | None = None
    scale_given: bool = False
    data: tuple[Path, ...] = ()

    def scales_or(self, default: int) -> tuple[int, ...]:
        """The scales that were asked for, or else a suite's own `default`."""
        is_chosen = self.scale_given or self.scales != (DEFAULT_SCALE,)
        return self.scales if is_chosen else (default,)

    def number(self, name: str, default: float, most: float = math.inf) -> float:
        """The setting `name` (SUITE.KEY), or `default`. Raises InputError unless 0 to `most`."""
        number = number_or_nan(self.settings.get(name, default))
        if not 0 <= number < math.inf:
            raise InputError(f"{name}={self.settings[name]}: give a number, zero or more.")
        if number > most:
            raise InputError(f"{name}={number:g}: give at most {most:,}.")
        return number

    def whole_number(self, name: str, default: int, least: int, most: int) -> int:
        """The setting `name`, or `default`. Raises InputError unless from `least` to `most`."""
        number = number_or_nan(text := self.settings.get(name, default))
        if not (least <= number <= most and number.is_integer()):
            raise InputError(f"{name}={text}: give a whole number from {least} to {most}.")
        return int(number)
