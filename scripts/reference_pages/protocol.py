"""The protocol of the store `command`, from its JSON Schema."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from reference_pages._markdown import bullets, paragraphs

_FILE = "pytest_provbench/stores/builtin/command/protocol.schema.json"
_SCHEMA = json.loads((Path(__file__).resolve().parents[2] / _FILE).read_text("utf-8"))
_INTRODUCTION = f"""\
# The protocol of the store `command`

[Connect an engine in any language](../how-to/command.md) shows an exchange. This page is made from
the protocol's [JSON Schema](../../{_FILE}).
"""


def _values(field: dict[str, Any]) -> str:
    if "const" in field:
        return f"Always `{field['const']}`"
    if "enum" in field:
        return "One of " + ", ".join(f"`{value}`" for value in field["enum"])
    return f"Array of {field['items']['type']}s" if "items" in field else field["type"].title()


def _fields(schema: dict[str, Any], names: Iterable[str], required: list[str]) -> str:
    def described() -> Iterator[tuple[str, str]]:
        for name in names:
            field, need = schema["properties"][name], "" if name in required else ", optional"
            yield name, f"{_values(field)}{need}. {field.get('description', '')}"

    return bullets(described())


def page() -> str:
    definitions = _SCHEMA["$defs"]
    parts = [_INTRODUCTION, _SCHEMA["description"], "## Requests"]
    parts += ["Each has an integer `id`, and one of these names as its `command`."]
    for request in definitions["request"]["oneOf"]:
        names = [name for name in request["properties"] if name != "command"]
        parts += [f"### `{request['properties']['command']['const']}`", request["description"]]
        parts += [_fields(request, names, request.get("required", []))]
    reply = definitions["reply"]
    special = {key: value for key, value in definitions.items() if key.endswith("_reply")}
    own = {name for value in special.values() for name in value["then"]["required"]}
    common = [name for name in reply["properties"] if name not in own]
    parts += ["## Replies", _fields(reply, common, reply["required"])]
    for key, value in special.items():
        names = value["then"]["required"]
        parts += [f"### The reply to `{key.removesuffix('_reply')}`", value["description"]]
        parts += [_fields(reply, names, names)]
    return paragraphs(*parts)
