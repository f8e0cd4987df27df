"""The `provbench` command. Each public module here is a subcommand: `configure` and `run`."""

import argparse
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.secrets import redact

_BAD_INPUT = 2
_SIGNALLED = 128
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def _add_commands(commands: "argparse._SubParsersAction[Any]", chosen: str) -> None:
    """Only the chosen one if it is ours, which keeps the others' libraries out of its start."""
    names = [m.name for m in pkgutil.iter_modules(__path__) if not m.name.startswith("_")]
    for name in [chosen] if chosen in names else names:
        module = import_module(f"{__name__}.{name}")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        command.set_defaults(run=module.run)
        module.configure(command)
    if chosen not in names:
        _add_commands_of_suites(commands)


def _add_commands_of_suites(commands: "argparse._SubParsersAction[Any]") -> None:
    from pytest_provbench.cli.generate import add_suite_parser
    from pytest_provbench.suite_registry import installed_benchmarks, warn

    for suite, benchmark in installed_benchmarks().items():
        for name, command in benchmark.commands.items():
            if name in commands.choices:
                warn(f"the command {name!r} of the suite {suite!r} is ignored: the name is taken.")
            else:
                add_suite_parser(commands, name, suite, command)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal's encoding may lack a character.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="provbench", description="Tools around the benchmarks that pytest runs."
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    if arguments == ["--version"]:
        print(import_module("importlib.metadata").version("pytest-provbench"))
        return 0
    # Imported here, so that --version does not pay for it.
    from pytest_provbench.support.termination import Terminated, interrupting_on_termination

    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    try:
        _add_commands(commands, arguments[0] if arguments else "")
        parsed = parser.parse_args(arguments)
        with interrupting_on_termination():
            return int(parsed.run(parsed) or 0)
    except ProvbenchError as error:
        print(redact(f"provbench: {error}"), file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt as error:
        return _SIGNALLED + error.number if isinstance(error, Terminated) else _INTERRUPTED
    except BrokenPipeError:  # A reader such as `head` has gone. The verdict is then unknown.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
