"""The public API, from its source: a dataclass makes a docstring up, and a class inherits one."""

import ast
import inspect
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from itertools import pairwise, takewhile
from types import ModuleType
from typing import NamedTuple

import pytest_provbench
from pytest_provbench import opmprov, tripleprov
from reference_pages._markdown import entries, escaped, from_docstring, paragraphs

_MODULES = (pytest_provbench, opmprov, tripleprov)
# Kept only for code that was written against the first release's internals.
_HIDDEN = {"Bench.result", "Bench.subject", "Bench.driver", "Bench.trial"}
_WIDTH = 88


class Entry(NamedTuple):
    name: str
    code: str
    docstring: str
    is_callable: bool = True


def _call(name: str, parameters: list[str], returns: str = "") -> str:
    if len(line := f"{name}({', '.join(parameters)}){returns}") <= _WIDTH:
        return line
    return "\n".join([f"{name}(", *(f"    {each}," for each in parameters), f"){returns}"])


def _parameter(argument: ast.arg, default: ast.expr | None = None) -> str:
    return ast.unparse(argument) + (f" = {ast.unparse(default)}" if default else "")


def _signature(name: str, function: ast.FunctionDef) -> str:
    args = function.args
    positional = [*args.posonlyargs, *args.args]
    defaults = [None] * (len(positional) - len(args.defaults)) + args.defaults
    parameters = [p for p in map(_parameter, positional, defaults) if p not in ("self", "cls")]
    if args.vararg or args.kwonlyargs:
        parameters.append(f"*{_parameter(args.vararg)}" if args.vararg else "*")
    parameters += map(_parameter, args.kwonlyargs, args.kw_defaults)
    if args.kwarg:
        parameters.append(f"**{_parameter(args.kwarg)}")
    is_typed = function.returns and function.name != "__init__"
    return _call(name, parameters, f" -> {ast.unparse(function.returns)}" if is_typed else "")


@cache
def _definitions(module: ModuleType) -> list[ast.stmt]:
    return ast.parse(inspect.getsource(module)).body


def _definition(value: type) -> ast.ClassDef | ast.FunctionDef:
    nodes = _definitions(inspect.getmodule(value))
    return next(node for node in nodes if getattr(node, "name", None) == value.__name__)


def _entries(body: list[ast.stmt]) -> Iterator[Entry]:
    """The functions and attributes. The docstring of an attribute stands below it."""
    for node, following in pairwise([*body, None]):
        if isinstance(node, ast.FunctionDef):
            text = ast.get_docstring(node) or ""
            marks = [ast.unparse(decorator) for decorator in node.decorator_list]
            if any(mark.endswith("property") for mark in marks):
                yield Entry(node.name, f"{node.name}: {ast.unparse(node.returns)}", text, False)
            elif not any(mark.endswith(".setter") for mark in marks):
                shown = "".join(f"@{mark}\n" for mark in marks if mark.endswith("method"))
                yield Entry(node.name, shown + _signature(node.name, node), text)
        elif isinstance(node, ast.AnnAssign | ast.Assign):
            name = ast.unparse(node.target if isinstance(node, ast.AnnAssign) else node.targets[0])
            text = following.value.value if _is_text(following) else ""
            yield Entry(name, _attribute(node), inspect.cleandoc(text), False)


def _attribute(node: ast.AnnAssign | ast.Assign) -> str:
    if isinstance(node.value, ast.Call) and ast.unparse(node.value.func) == "field":
        has_default = any(str(keyword.arg).startswith("default") for keyword in node.value.keywords)
        return f"{node.target.id}: {ast.unparse(node.annotation)}{' = ...' if has_default else ''}"
    return ast.unparse(node)


def _is_text(node: ast.stmt | None) -> bool:
    return isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str)


def _is_internal(base: type) -> bool:
    is_ours = base.__module__.startswith("pytest_provbench.")
    return is_ours and base.__name__ not in pytest_provbench.__all__


def _is_partly_public(value: type) -> bool:
    """Such a class promises only the members that its docstring names."""
    return "The others serve the plugin itself." in " ".join((value.__doc__ or "").split())


def _members(value: type) -> list[Entry]:
    """Its own, and those of its internal base classes."""
    kinds = [value, *takewhile(_is_internal, value.__mro__[1:])]
    found = {e.name: e for kind in reversed(kinds) for e in _entries(_definition(kind).body)}
    if _is_partly_public(value):
        listed = dict(entries(docstring := inspect.getdoc(value)))
        found = {name: e for name, e in found.items() if name in listed or f"`{name}`" in docstring}
    return [entry for name, entry in found.items() if f"{value.__name__}.{name}" not in _HIDDEN]


def _constructor(value: type, members: list[Entry]) -> str:
    name = value.__name__
    if name == "Bench" or _is_partly_public(value):  # Only the plugin makes these.
        return f"class {name}"
    for node in _definition(value).body:
        if getattr(node, "name", "") == "__init__":
            return _signature(name, node)
    if fields := getattr(value, "__dataclass_fields__", None):
        given = {name for name, field in fields.items() if field.init and name[0] != "_"}
        codes = ["*" if m.name == "_" else m.code for m in members if m.name in {*given, "_"}]
        return _call(name, codes)
    bases = [b.__name__ for b in value.__bases__ if b.__name__ in pytest_provbench.__all__]
    return f"class {name}({', '.join(bases)})" if bases else f"class {name}"


def _described(module: ModuleType, name: str) -> tuple[Entry, list[Entry]]:
    """A public name, and the members that its docstring does not list."""
    value = getattr(module, name)
    if not callable(value):
        imports = [node for node in _definitions(module) if isinstance(node, ast.ImportFrom)]
        home = next(node.module for node in imports if name in [a.name for a in node.names])
        source = _definitions(import_module(home))
        found = next(entry for entry in _entries(source) if entry.name == name)
        return found._replace(code=f"{name} = {value!r}"), []
    docstring = ast.get_docstring(definition := _definition(value)) or ""
    if not inspect.isclass(value):
        return Entry(name, _signature(name, definition), docstring), []
    members, listed = _members(value), dict(entries(docstring))
    further = [m for m in members if m.name[0] != "_" and (m.docstring or m.name not in listed)]
    return Entry(name, _constructor(value, members), docstring), further


def _names(module: ModuleType) -> Iterator[tuple[str, str]]:
    """Each name with its heading. One that the top level also has is described only there."""
    for name in module.__all__:
        if module is pytest_provbench:
            yield name, name
        elif getattr(pytest_provbench, name, None) is not getattr(module, name):
            yield name, f"{module.__name__.rpartition('.')[2]}.{name}"


def _section(heading: str, entry: Entry) -> str:
    return paragraphs(heading, f"```python\n{entry.code}\n```", from_docstring(entry.docstring))


def page() -> str:
    parts = ["# Python API", "The examples leave out the import of these names."]
    for module in _MODULES:
        headings = dict(_names(module))
        anchors = {
            name: headings.get(name, name).lower().replace(".", "") for name in module.__all__
        }
        links = ", ".join(f"[`{name}`](#{anchor})" for name, anchor in anchors.items())
        parts += [f"## `{module.__name__}`", from_docstring(inspect.getdoc(module)), links]
        for name, heading in headings.items():
            entry, members = _described(module, name)
            attributes = [
                f"- `{member.code}`: {escaped(' '.join(member.docstring.split()))}"
                for member in members
                if not member.is_callable
            ]
            parts += [_section(f"### `{heading}`", entry), "\n".join(attributes)]
            parts += [_section(f"#### `{name}.{m.name}`", m) for m in members if m.is_callable]
    return paragraphs(*parts)


def undescribed() -> Iterator[str]:
    for module in _MODULES:
        for name, heading in _names(module):
            entry, members = _described(module, name)
            if not entry.docstring:
                yield heading
            yield from (f"{heading}.{member.name}" for member in members if not member.docstring)
