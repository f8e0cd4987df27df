"""The GitHub action's inputs and outputs, from action.yml."""

from pathlib import Path

from ruamel.yaml import YAML

from reference_pages._markdown import bullets, paragraphs

_ACTION = Path(__file__).resolve().parents[2] / "action.yml"
_INTRODUCTION = """\
# The GitHub action

[Gate every pull request](../how-to/ci.md) shows how to use it. Most inputs are also options of
[`provbench ci`](commands.md#provbench-ci), which the action calls.
"""


def _text(entry: dict[str, str]) -> str:
    default = f" Default: `{entry['default']}`." if "default" in entry else ""
    return entry["description"] + default


def page() -> str:
    action = YAML(typ="safe").load(_ACTION)
    parts = [_INTRODUCTION]
    for key in ("inputs", "outputs"):
        parts += [f"## {key.title()}", bullets((n, _text(e)) for n, e in action[key].items())]
    return paragraphs(*parts)
