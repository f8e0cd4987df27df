"""Each command's help. argparse's own layout differs between Pythons, so we lay it out here."""

import re
import textwrap
from argparse import SUPPRESS, Action, ArgumentParser, _HelpAction, _SubParsersAction
from collections.abc import Iterator

from pytest_provbench import cli
from reference_pages._markdown import bullets, escaped, paragraphs, sentence

_INTRODUCTION = """\
# Commands

`pytest` runs the benchmarks, and `provbench` does the work around them. `provbench COMMAND --help`
prints the same as this page. Bad input ends a command with one message and the exit status 2.
"""


def _commands(parser: ArgumentParser | None = None) -> Iterator[ArgumentParser]:
    if parser is None:
        parser = ArgumentParser("provbench")
        cli._add_commands(parser.add_subparsers(), chosen="")
    for action in parser._actions:
        if isinstance(action, _SubParsersAction):
            for _, command in sorted(action.choices.items()):
                yield command
                yield from _commands(command)


def _arguments(command: ArgumentParser) -> list[Action]:
    shown = (action for action in command._actions if action.help != SUPPRESS)
    return [action for action in shown if not isinstance(action, _HelpAction | _SubParsersAction)]


def _name(action: Action) -> str:
    choices = "|".join(map(str, action.choices or ()))
    value = "" if action.nargs == 0 else action.metavar or choices or action.dest.upper()
    return " ".join(filter(None, [*action.option_strings[-1:], value]))


def _usage(command: ArgumentParser) -> str:
    usage = " ".join(command.format_usage().split()).removeprefix("usage: ").replace(" [-h]", "")
    unbroken = re.sub(r"(?<=[^\]]) (?!-|\[-)", "\0", usage)  # A value stays with its option.
    lines = textwrap.fill(unbroken, 88, subsequent_indent="    ", break_on_hyphens=False)
    return lines.replace("\0", " ")


def page() -> str:
    parts = [_INTRODUCTION]
    for command in _commands():
        parts += [
            f"{'#' * len(command.prog.split())} {command.prog}",
            sentence(command.description or ""),
            f"```text\n{_usage(command)}\n```",
            bullets((_name(a), (a.help or "") % vars(a)) for a in _arguments(command)),
            escaped(command.epilog or ""),
        ]
    return paragraphs(*parts)


def undescribed() -> Iterator[str]:
    for command in _commands():
        if not command.description:
            yield command.prog
        yield from (f"{command.prog} {_name(a)}" for a in _arguments(command) if not a.help)
