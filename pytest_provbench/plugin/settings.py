"""Checks the options, and resolves them into one frozen value."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar, cast, get_args

from pytest_provbench.plugin.options import CONFIG_OPTION, Options
from pytest_provbench.plugin.usage import usage_error
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.results.record import Meter
from pytest_provbench.running.cache import DEFAULT_LIMIT
from pytest_provbench.running.workload import Workload
from pytest_provbench.stores.known_failures import KnownFailure, read_known_failures
from pytest_provbench.stores.spec import StoreSpec
from pytest_provbench.suite_registry import find_benchmark
from pytest_provbench.support.errors import InputError, unknown_name
from pytest_provbench.support.folders import cache_folder
from pytest_provbench.support.units import number_or_nan, parse_count, parse_seed

STANDARD_ROUNDS = 10
VOCABULARIES = ("opmv", "opmo", "opmx", "prov")
_LONGEST_TIMEOUT = 1e6

T = TypeVar("T")


@dataclass(frozen=True)
class Settings:
    stores: tuple[StoreSpec, ...]
    workload: Workload
    rounds: int
    cold_rounds: int
    timeout: float
    known_failures: tuple[KnownFailure, ...]
    cache: Path
    cache_limit: int
    meter: Meter = "time"

    @classmethod
    def read(cls, options: Options) -> "Settings":
        def each(name: str, parse: Callable[[str], T]) -> tuple[T, ...]:
            with usage_error(name):
                return tuple(map(parse, options.all(name)))

        def last(name: str, parse: Callable[[str], T], default: T) -> T:
            values = each(name, parse)
            return values[-1] if values else default

        stores = each("store", lambda text: StoreSpec.parse(text, options.resolve("store", ".")))
        stores = stores or (StoreSpec.parse("oxigraph"),)
        with usage_error("store"):
            _require_distinct_labels(stores)
        with usage_error("known-failures"):
            known = [e for f in options.paths("known-failures") for e in read_known_failures(f)]
        scales = tuple(sorted(set(each("scale", parse_count))))
        workload = Workload(
            scales=scales or (DEFAULT_SCALE,),
            scale_given=bool(scales),
            seed=last("seed", parse_seed, DEFAULT_SEED),
            vocabularies=tuple(dict.fromkeys(each("vocabulary", _vocabulary))),
            templates=tuple(options.paths("template")),
            data=tuple(options.paths("data")),
            spb_config=options.path(CONFIG_OPTION),
            settings=dict(each("set", _suite_setting)),
        )
        return cls(
            stores=stores,
            workload=workload,
            rounds=last("rounds", parse_count, STANDARD_ROUNDS),
            cold_rounds=last("cold-rounds", parse_count, 1),
            timeout=last("timeout", _seconds, _default_timeout(max(workload.scales))),
            known_failures=tuple(known),
            cache=options.path("cache") or cache_folder(),
            cache_limit=last("cache-limit", parse_count, DEFAULT_LIMIT),
            meter=last("meter", _meter, "time"),
        )


def _default_timeout(scale: int) -> float:
    """A minute for each million statements, because some queries read them all."""
    return min(60.0 * max(1, scale // 10**6), _LONGEST_TIMEOUT)


def _require_distinct_labels(stores: tuple[StoreSpec, ...]) -> None:
    for label, count in Counter(spec.label for spec in stores).items():
        if count > 1:
            raise InputError(f"{count} stores are called {label!r}. Add ,label=NAME to each.")


def _seconds(text: str) -> float:
    seconds = number_or_nan(text)
    if not 0 < seconds <= _LONGEST_TIMEOUT:
        raise InputError(f"{text!r} is not a time-out. Give seconds, above 0 and up to a million.")
    return seconds


def _meter(text: str) -> Meter:
    if text.lower() not in get_args(Meter):
        raise unknown_name("meter", text, get_args(Meter))
    return cast(Meter, text.lower())


def _vocabulary(text: str) -> str:
    if text.lower() not in VOCABULARIES:
        raise unknown_name("vocabulary", text, VOCABULARIES)
    return text.lower()


def _suite_setting(text: str) -> tuple[str, str]:
    name, equals, value = (part.strip() for part in text.partition("="))
    suite, dot, key = name.partition(".")
    if not (equals and dot):
        raise InputError(f"cannot read {text!r}. Write SUITE.KEY=VALUE.")
    if key not in (keys := find_benchmark(suite).settings):
        raise unknown_name(f"{suite} setting", key, keys)
    return name, value
