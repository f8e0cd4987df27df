"""Follows one page as a reader would: in one folder, step by step."""

import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from docs_check.addresses import SERVERS, written_addresses
from docs_check.notes import PLACEHOLDERS, Note
from docs_check.output import first_difference
from docs_check.pages import ROOT, Step
from docs_check.smaller import pytest_options, smaller
from pytest_provbench.stores import processes

_NEEDS_THE_CLONE = re.compile(r"^make |[ =](examples|fixtures|scripts|tests)/")
_RUNS_PYTEST = re.compile(r"^make |(^|[ '])pytest ")
_HAS_VERDICTS = re.compile(r"\b\d+ x?(passed|failed)\b.* in \d")
_TRAP = 'raise Exception("In the clone, this command also runs the own tests. Add `provbench`.")'
_SECONDS_UNTIL_HUNG = 900


class Fault(Exception):
    """The page does not hold."""


class Reader:
    def __init__(self, scratch: Path, cleanup: ExitStack) -> None:
        self._scratch, self._cleanup = scratch, cleanup
        self._folder, self._output = scratch / "work", scratch / "output"
        self._folder.mkdir()
        self._trap = scratch / "test_trap.py"
        self._trap.write_text(_TRAP)
        self._exports: list[str] = []
        self._variables = {
            "ROOT": str(ROOT),
            "COLUMNS": "80",
            "OUTPUT": str(self._output),
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "PYTHONPATH": str(scratch / "site"),  # What a page installs is for that page alone.
        }

    def follow(self, step: Step, note: Note, meanwhile: Sequence[Step] = ()) -> None:
        self._run_script(note.before)
        if step.is_command:
            self._run_command(step, note, meanwhile)
        else:
            self._save(step, self._folder / note.save_as)
        self._run_script(note.after)

    def _save(self, step: Step, file: Path) -> None:
        # In other languages, a URL is a namespace.
        text = self._filled_in(step.text) if step.language == "toml" else step.text
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text.replace("$ENDPOINT", self._variables.get("ENDPOINT", "")), "utf-8")

    def _run_command(self, step: Step, note: Note, meanwhile: Sequence[Step]) -> None:
        commands = [self._filled_in(each.text) for each in (step, *meanwhile)]
        if not note.full_size:
            commands = list(map(smaller, commands))
        folder = ROOT if _NEEDS_THE_CLONE.search(step.text) else self._folder
        self._run(commands, folder, self._output, note)
        printed = self._output.read_text("utf-8")
        if step.output is not None:
            if passage := first_difference(step.output, printed, note.rates_vary):
                raise Fault(f"the page shows\n{passage}\nbut it printed\n{printed[-12000:]}")
        elif _RUNS_PYTEST.search(step.text) and not _HAS_VERDICTS.search(printed):
            raise Fault(f"it verified nothing\n{printed}")
        if step.text.startswith("export "):
            self._exports.append(commands[0])

    def _run_script(self, script: str) -> None:
        if script:
            self._start_servers(script)
            self._run([f"set -x\n{script}"], self._folder, self._scratch / "script-output", Note())

    def _filled_in(self, text: str) -> str:
        for placeholder, value in PLACEHOLDERS.items():
            text = text.replace(placeholder, value)
        text = text.replace("pip install ", 'pip install --quiet --no-deps --target "$PYTHONPATH" ')
        if addresses := written_addresses(text):
            raise Fault(f"not run, because no placeholder stands for {', '.join(addresses)}")
        self._start_servers(text)
        return text

    def _start_servers(self, text: str) -> None:
        for name, server in SERVERS.items():
            if f"${name}" in text and name not in self._variables:
                self._variables[name] = self._cleanup.enter_context(server())

    def _run(self, commands: Iterable[str], folder: Path, log: Path, note: Note) -> None:
        """Runs them all at once."""
        with ExitStack() as running:
            output = running.enter_context(log.open("wb"))
            started = []
            for command in commands:
                shell = ["bash", "-euo", "pipefail", "-c", "\n".join([*self._exports, command])]
                options = {"cwd": folder, "env": self._environment(command, folder, note)}
                started.append(processes.start(shell, stdout=output, stderr=output, **options))
                running.callback(processes.stop, started[-1])
            for process in started:
                try:
                    seen = process.wait(_SECONDS_UNTIL_HUNG)
                except subprocess.TimeoutExpired:
                    raise Fault(f"it hangs\n{log.read_text()[-4000:]}") from None
                if seen != note.status:
                    ending = log.read_text()[-4000:]
                    raise Fault(f"exit status {seen}, not {note.status}\n{ending}")

    def _environment(self, command: str, folder: Path, note: Note) -> dict[str, str]:
        options = [] if note.full_size else pytest_options(command)
        if folder == ROOT:
            options += ["-o", f"testpaths={self._trap}"]
        # pytest prints more where these say that it runs in CI, and a reader's terminal does not.
        inherited = {k: v for k, v in os.environ.items() if k not in ("CI", "BUILD_NUMBER")}
        return inherited | self._variables | {"PYTEST_ADDOPTS": shlex.join(options)}
