"""The run record as a JSON file. docs/reference/record.md describes the format."""

import json
import math
import statistics
from collections.abc import Sequence
from dataclasses import MISSING, asdict, fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, read_text, write_text
from pytest_provbench.support.secrets import redact

FORMAT = "provbench-run"
VERSION = 1
"""Raised when a key changes its meaning or goes away. Readers pass over keys they do not know."""

_PERCENTILES = (0, 25, 50, 75, 90, 95, 99, 100)
_LARGEST_FILE = 256 * MEGABYTE
_DEEPEST = 64
_SHORTEST_TIME, _LARGEST_NUMBER = 1e-12, 1e30
# These have defaults in memory, but a file without them says too little.
_REQUIRED = {(RunRecord, "complete"), (RunRecord, "results"), (Result, "outcome")}
_NAMES = {str: "text", bool: "true or false", int: "a whole number", float: "a number"}
_WAY_OUT = "Name a file that pytest --provbench-json wrote."


def percentiles(samples: Sequence[float]) -> dict[str, float]:
    """From `p0`, the least, to `p100`, by linear interpolation."""
    if len(samples) < 2:
        return {f"p{rank}": sample for sample in samples for rank in _PERCENTILES}
    cuts = [min(samples), *statistics.quantiles(samples, n=100, method="inclusive"), max(samples)]
    return {f"p{rank}": cuts[rank] for rank in _PERCENTILES}


def write_record(path: Path, record: RunRecord) -> None:
    data = {"format": FORMAT, "version": VERSION, **asdict(record)}
    for result in data["results"]:
        result["percentiles"] = percentiles(result["samples"])
    data["all_disclosures"] = record.all_disclosures()
    write_text(path, json.dumps(plain(data), indent=1, ensure_ascii=False) + "\n")


def plain(value: Any) -> Any:
    """JSON values, free of secrets."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, int | float) else redact(str(value))


def read_record(path: Path) -> RunRecord:
    data = _parse(path)
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        theirs = isinstance(data, dict) and {"benchmarks", "machine_info"} <= data.keys()
        kind = "pytest-benchmark's JSON, not" if theirs else "not"
        raise InputError(f"{path}: {kind} a provbench run record. {_WAY_OUT}")
    try:
        version = _convert(data.get("version"), int, "version")
        if version > VERSION:
            raise InputError(
                f"{path}: a run record of format version {version}, newer than the version "
                f"{VERSION} that this release reads. Upgrade pytest-provbench."
            )
        if version < 1:
            raise _Damage("version", "1 or more", version)
        record: RunRecord = _convert(data, RunRecord, "")
        for number, result in enumerate(record.results):
            _check_times(result, f"results[{number}]")
    except _Damage as damage:
        raise InputError(f"{path}: a damaged run record: {damage}. Record it again.") from None
    return record


def _parse(path: Path) -> Any:
    text = read_text(path, _LARGEST_FILE)
    if not text.strip():
        raise InputError(f"{path}: the file is empty, not a run record. {_WAY_OUT}")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        opening = "".join(text[:100].split())
        if FORMAT not in text and not f'{{"format":"{FORMAT}'.startswith(opening):
            raise InputError(f"{path}: not JSON, so not a run record. {_WAY_OUT}") from None
        raise InputError(
            f"{path}, line {error.lineno}: the run record is truncated or damaged, and is not "
            "valid JSON. Copy or record it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: not a run record: nested too deeply, or a number too long. {_WAY_OUT}"
        ) from None


class _Damage(Exception):
    def __init__(self, where: str, expected: str = "", found: object = None) -> None:
        kinds: dict[type, str] = {dict: "an object", list: "a list"}
        shown = kinds.get(type(found)) or json.dumps(found)[:40]
        fault = f"must be {expected}, but is {shown}" if expected else "is missing"
        super().__init__(f"{where.lstrip('.')[:200]} {fault}")


_hints = cache(get_type_hints)


def _convert(value: Any, kind: Any, where: str) -> Any:
    """A JSON value as the type that the record's dataclasses declare."""
    if kind in _NAMES:
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise _Damage(where, _NAMES[kind], value)
        if kind in (int, float) and not abs(value) < _LARGEST_NUMBER:
            raise _Damage(where, "a finite number", value)
        return value
    if kind is Any:
        _check_depth(value, where)
        return value
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Literal:
        if value not in arguments:
            raise _Damage(where, f"one of {', '.join(arguments)}", value)
        return value
    if type(None) in arguments:
        return None if value is None else _convert(value, arguments[0], where)
    if origin is list:
        if not isinstance(value, list):
            raise _Damage(where, "a list", value)
        return [_convert(item, arguments[0], f"{where}[{n}]") for n, item in enumerate(value)]
    if not isinstance(value, dict):
        raise _Damage(where, "an object", value)
    if origin is dict:
        return {key: _convert(item, arguments[1], f"{where}.{key}") for key, item in value.items()}
    assert isinstance(kind, type) and is_dataclass(kind)
    known = {}
    for field in fields(kind):
        name = field.name
        if name in value:
            known[name] = _convert(value[name], _hints(kind)[name], f"{where}.{name}")
        elif (kind, name) in _REQUIRED or field.default is field.default_factory is MISSING:
            raise _Damage(f"{where}.{name}")
    return kind(**known)


def _check_depth(value: Any, where: str, depth: int = 0) -> None:
    if isinstance(value, dict | list):
        if depth > _DEEPEST:
            raise _Damage(where, f"nested at most {_DEEPEST} deep", value)
        for item in value.values() if isinstance(value, dict) else value:
            _check_depth(item, where, depth + 1)


def _check_times(result: Result, where: str) -> None:
    for sample in (*result.all_samples, *result.unverified_samples):
        if sample < _SHORTEST_TIME:
            raise _Damage(
                f"each of {where}.samples and further_samples", "a time above zero", sample
            )
    if result.calibration is not None and result.calibration < _SHORTEST_TIME:
        raise _Damage(f"{where}.calibration", "a time above zero", result.calibration)
    if result.size is not None and result.size < 0:
        raise _Damage(f"{where}.size", "zero or more", result.size)
    if any(count < 1 for count in result.instructions):
        raise _Damage(f"each of {where}.instructions", "above zero", min(result.instructions))
    if result.peak_memory is not None and result.peak_memory < 1:
        raise _Damage(f"{where}.peak_memory", "above zero", result.peak_memory)
