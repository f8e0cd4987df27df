"""The generator's settings as a TOML file, from which the same bytes can be made again.

A literal is named by its text, and may be a value, a label, an annotation or a time. One that is
not listed follows its template: times are shifted, and a trace's textual values are numbered.
`provbench templates NAME` lists a template's literals. A policy that would break a literal's
datatype is refused.

A settings file has at most 16 MB, and a dataset at most five million files.
"""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from pytest_provbench import InputError
from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.utpb.settings import DEFAULT_VOCABULARY
from pytest_provbench.benchmarks.utpb.workflows import named_template, shipped_templates
from pytest_provbench.opm.generation.layouts import LAYOUTS
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.policies import KEEP, read_policy
from pytest_provbench.opm.generation.template import MATERIALIZED, Template, literals_of
from pytest_provbench.opm.generation.vocabularies import Vocabulary, find_vocabulary
from pytest_provbench.support.errors import unknown_name, within
from pytest_provbench.support.files import MEGABYTE, read_text, write_text
from pytest_provbench.support.units import parse_count

FORMAT_VERSION = 1
_KINDS = {int: "a whole number", str: "a text in quotes", bool: "true or false", dict: "a table"}
_T = TypeVar("_T")


@dataclass(frozen=True)
class GeneratorSettings:
    plan: GenerationPlan
    vocabulary: Vocabulary
    layout: str = LAYOUTS[0]


def write_settings(path: Path, settings: GeneratorSettings) -> None:
    plan = settings.plan
    head = {
        "version": FORMAT_VERSION,
        "vocabulary": settings.vocabulary.name,
        "layout": settings.layout,
        "seed": plan.seed,
    }
    # Written table by table, so that each literal stands on a line of its own.
    parts = [tomli_w.dumps(head)]
    for template, count in zip(plan.templates, plan.counts, strict=True):
        table: dict[str, Any] = {"name": template.name, "instances": count}
        if template.file:
            if template.materialized:
                table["name"] = template.name.removesuffix(MATERIALIZED)
            table["file"] = os.path.relpath(template.file.resolve(), path.parent.resolve())
            table["materialize"] = template.materialized
        present = set(map(text_of, literals_of(template.graph)))
        lines = "".join(
            _policy_line(text, policy.settings() if policy else {"policy": KEEP})
            for text, policy in template.literals.items()
            if text in present
        )
        parts.append(f"[[templates]]\n{tomli_w.dumps(table)}[templates.literals]\n{lines}")
    write_text(path, "\n".join(parts))


def _policy_line(text: str, table: Mapping[str, Any]) -> str:
    def spell(value: object) -> str:
        if isinstance(value, tuple):
            return f"[{', '.join(map(spell, value))}]"
        return tomli_w.dumps({"v": value}).removeprefix("v = ").rstrip("\n")

    return f"{spell(text)} = {{ {', '.join(f'{k} = {spell(v)}' for k, v in table.items())} }}\n"


def read_settings(path: Path) -> GeneratorSettings:
    text = read_text(path, 16 * MEGABYTE)
    with within(str(path)):
        try:
            document = _lower(tomllib.loads(text))
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}. Correct it, or save it anew.") from None
        if (version := document.get("version")) != FORMAT_VERSION:
            raise InputError(
                f"not a settings file: it must begin with version = {FORMAT_VERSION}."
                if type(version) is not int
                else f"format version {version}, but this release reads {FORMAT_VERSION}. Upgrade."
            )
        _only(document, "version", "vocabulary", "layout", "seed", "templates")
        if (layout := _get(document, "layout", LAYOUTS[0]).lower()) not in LAYOUTS:
            raise unknown_name("layout", layout, LAYOUTS)
        tables = document.get("templates")
        if not (isinstance(tables, list) and tables and {*map(type, tables)} == {dict}):
            raise InputError("no templates. Add a [[templates]] table with a name and instances.")
        # As a float, 20.000 could no longer be told from 20.
        as_written = _lower(tomllib.loads(text, parse_float=_float_as_written))["templates"]
        templates, counts = [], []
        for number, table in enumerate(map(_lower, tables), 1):
            with within(f"template {number}"):
                _only(table, "name", "file", "materialize", "instances", "literals")
                templates.append(_template(table, path.parent))
                counts.append(_instances(_lower(as_written[number - 1])))
        if not any(counts):
            raise InputError("no instances. Give a template at least one.")
        vocabulary = find_vocabulary(_get(document, "vocabulary", DEFAULT_VOCABULARY))
        return GeneratorSettings(
            GenerationPlan(templates, counts, _get(document, "seed", 0)), vocabulary, layout
        )


def _float_as_written(text: str) -> str | float:
    return text if re.fullmatch(r"[1-9]\d*\.\d+", text) else float(text)


def _instances(table: Mapping[str, Any]) -> int:
    if "instances" not in table:
        raise InputError("say how many runs to make, as in instances = 100.")
    return 0 if table["instances"] == 0 else parse_count(str(table["instances"]))


def _template(table: Mapping[str, Any], folder: Path) -> Template:
    name = _get(table, "name", "")
    if file := _get(table, "file", ""):
        path = folder / Path(file).expanduser()
        template = Template.of_file(name or re.sub(r"\..*", "", path.name), path)
    elif known := named_template(name):
        template = known
    elif not name:
        raise InputError("give it the name of a shipped template, or the file of a trace.")
    else:
        raise unknown_name("template", name, shipped_templates())
    if _get(table, "materialize", False):
        if not file:
            raise InputError(f"materialize goes with file. Name a template ending {MATERIALIZED}.")
        template = template.with_inferences()
    present, literals = set(map(text_of, literals_of(template.graph))), dict(template.literals)
    for text, policy in _get(table, "literals", dict[str, Any]()).items():
        with within(f"literal {text!r}"):
            if text not in present:
                raise InputError(
                    f"{template.name} has no such literal. Write its text in quotes, "
                    "as provbench templates shows it."
                )
            literals[text] = read_policy(_lower(policy) if isinstance(policy, dict) else policy)
    template = replace(template, literals=literals)
    _ = template.policies  # Refuses unsuitable ones now, while the error can name the file.
    return template


def _lower(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in table.items()}


def _only(table: Mapping[str, Any], *keys: str) -> None:
    if unknown := [key for key in table if key not in keys]:
        raise unknown_name("key", unknown[0], keys)


def _get(table: Mapping[str, Any], key: str, default: _T) -> _T:
    value: _T = table.get(key, default)
    if type(value) is not type(default):
        raise InputError(f"{key} = {value!r}: give {_KINDS[type(default)]}.")
    return value
