"""Whether the options of one run select a test of another, which tells left out from vanished."""

import ast
import re
from collections.abc import Callable, Sequence
from functools import cache

from pytest_provbench.results.record import Result, RunRecord

ROOT = "provbench"
"""The first part of every test id. No such folder exists."""
LISTED = "--provbench-suite"
"""In a record's selection, it stands before each pattern of a suite that lists tests."""
_VOCABULARY = "--provbench-vocabulary"
_PHASE_MARKERS = ("cold", "warm", "load")
_WORD = re.compile(r"[^\s()]+")


def is_within(test_id: str, prefix: str) -> bool:
    return test_id == prefix or test_id.startswith((f"{prefix}/", f"{prefix}::", f"{prefix}["))


def is_listed(test_id: str, patterns: Sequence[str]) -> bool:
    """In a pattern, `*` stands for any text, and `{scale}` for any scale."""
    return any(_expression(pattern).fullmatch(test_id) for pattern in patterns)


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    escaped = re.escape(pattern).replace(r"\*", ".*")
    return re.compile(escaped.replace(r"\{scale\}", r"[\d.]+[a-zA-Z]?"))


def selects(new: RunRecord, old: RunRecord, result: Result, label: str) -> bool:
    """Whether `new` surely asked for this result of `old`, on its store called `label`."""
    suites = [record.settings.get("suites") for record in (old, new)]
    had, has = (isinstance(names, list) and result.suite in names for names in suites)
    if had and not has:
        return False
    rescaled = result.scale is not None and old.settings.get("scales") != new.settings.get("scales")
    if rescaled and not any(r.scale == result.scale for r in new.of_suite(result.suite)):
        return False
    head, bracket, parameters = result.key.partition("[")
    test_id = head + bracket + parameters.replace("*", label, 1)
    vocabularies, arguments, listed = [], [], []
    for entry in new.selection:
        option, _, value = entry.partition(" ")
        if option == _VOCABULARY:
            vocabularies.append(value)
        elif option == LISTED:
            listed += [value] if is_within(value, f"{ROOT}/{result.suite}") else []
        elif not option.startswith("-"):
            arguments.append(entry)
        elif option in ("--lf", "--sw") or (
            entry not in old.selection and not _option_keeps(option, value, result, test_id)
        ):
            return False
    if listed and not is_listed(test_id, listed):
        return False
    if vocabularies and result.vocabulary not in (None, *vocabularies):
        return False
    return _arguments_keep(arguments, old.selection, test_id)


def _arguments_keep(arguments: list[str], earlier: list[str], test_id: str) -> bool:
    named = [re.sub(r"^(\.\.?/)+", "", argument).rstrip("/") for argument in arguments]
    if is_within(test_id, ROOT):  # Paths do not narrow the suites.
        named = [name for name in named if ROOT in name.partition("[")[0].split("/")]
    elif arguments == [entry for entry in earlier if not entry.startswith("-")]:
        return True
    return not named or any(name in ("", ".") or is_within(test_id, name) for name in named)


def _option_keeps(option: str, value: str, result: Result, test_id: str) -> bool:
    def has_marker(name: str) -> bool | None:
        if result.markers is not None:
            return name in result.markers
        if name in _PHASE_MARKERS:  # Early records have no markers.
            return result.phase.endswith(name)
        return name == result.suite or None

    def has_keyword(word: str) -> bool | None:
        names = [test_id, *(result.markers or ())]
        if any(word.lower() in name.lower() for name in names):
            return True
        return None if result.markers is None else False

    if option == "-m":
        return _evaluate(value, has_marker) is True
    if option == "-k":
        return _evaluate(value, has_keyword) is True
    return option == "--deselect" and not test_id.startswith(value)


def _evaluate(expression: str, holds: Callable[[str], bool | None]) -> bool | None:
    """An expression of -m or -k. None stands for unknown."""

    def truth(word: re.Match[str]) -> str:
        return word[0] if word[0] in ("and", "or", "not") else repr(holds(word[0]))

    try:
        return _value(ast.parse(_WORD.sub(truth, expression).strip(), mode="eval").body)
    except (SyntaxError, RecursionError, MemoryError):
        return None


def _value(node: ast.expr) -> bool | None:
    match node:
        case ast.Constant(value=bool(value)):
            return value
        case ast.UnaryOp(operand=operand):
            inner = _value(operand)
            return None if inner is None else not inner
        case ast.BoolOp(op=operator, values=operands):
            values, decisive = list(map(_value, operands)), isinstance(operator, ast.Or)
            if decisive in values:
                return decisive
            return None if None in values else not decisive
    return None
