"""The run record's keys, from the docstrings of its classes."""

import ast
import inspect
import re
from collections.abc import Iterator
from dataclasses import fields
from itertools import pairwise
from typing import Any, Literal, get_args, get_origin, get_type_hints

from pytest_provbench.results.record import Comparison, Finding, Result, RunRecord, StoreInfo
from pytest_provbench.results.record_file import FORMAT, VERSION
from reference_pages._markdown import entries

_OPENING = f"""\
# The run record

`--provbench-json FILE` writes all that a run found as one JSON file, which the
[gate](../how-to/regressions.md) and the [reports](../how-to/reports.md) read. A run that is
interrupted, or stopped by `-x`, writes what it has. Passwords, and a URL's user information and
query values, are replaced by `***`, and the host's name is left out. Times are in seconds, and
sizes in bytes.

The key `format` is `{FORMAT}`, and `version` is {VERSION}. The version rises when a key changes its
meaning or goes away. Keys may be added without that, so pass over those that you do not know. Every
release reads the records of earlier ones.

A record may have up to 256 MB, and its free-form values may nest 64 deep. A file that is truncated,
of another kind or of a newer version is refused, and so is a value of the wrong type.
"""
_SECTIONS = {
    RunRecord: "The run",
    StoreInfo: "Each of `stores`",
    Result: "Each of `results`",
    Comparison: "The `comparison`",
    Finding: "Each of its `findings`",
}
# `write_record` computes these, so they are no fields.
_COMPUTED: dict[type, dict[str, str]] = {
    RunRecord: {"all_disclosures": "The disclosures of the run, its stores and its results."},
    Result: {
        "percentiles": "`p0`, `p25`, `p50`, `p75`, `p90`, `p95`, `p99` and `p100` of `samples`, "
        "interpolated linearly."
    },
}
_JSON_TYPES = {
    str: "string",
    bool: "boolean",
    int: "integer",
    float: "number",
    list: "array",
    type(None): "null",
}


def page() -> str:
    sections = (
        f"## {title}\n\n" + "\n".join(_keys(kind)) + "\n" for kind, title in _SECTIONS.items()
    )
    return "\n".join([_OPENING, *sections])


def undescribed() -> Iterator[str]:
    for kind in _SECTIONS:
        texts = _descriptions(kind)
        yield from (f"{kind.__name__}.{f.name}" for f in fields(kind) if f.name not in texts)


def _keys(kind: Any) -> Iterator[str]:
    texts, hints = _descriptions(kind), get_type_hints(kind)
    for name in (field.name for field in fields(kind)):
        text = re.sub(r"\bNone\b", "Null", " ".join(texts.get(name, "").split()))
        yield f"- `{name}` ({_json_type(hints[name], text)}): {text}"
    yield from (f"- `{name}`: {text}" for name, text in _COMPUTED.get(kind, {}).items())


def _descriptions(kind: type) -> dict[str, str]:
    """A public field is listed under `Attributes:`, and any other has a string beneath it."""
    texts = dict(entries(inspect.getdoc(kind) or ""))
    definition = ast.parse(inspect.getsource(kind)).body[0]
    for pair in pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                texts[name] = text
    return texts


def _json_type(hint: Any, description: str) -> str:
    """A choice of words is spelt out, unless the description does that."""
    arguments = get_args(hint)
    if get_origin(hint) is Literal:
        words = [f"`{word}`" for word in arguments]
        return "string" if any(word in description for word in words) else ", ".join(words)
    if type(None) in arguments:
        return " or ".join(_json_type(argument, description) for argument in arguments)
    return _JSON_TYPES.get(get_origin(hint) or hint, "object")
