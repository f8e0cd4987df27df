"""What the job's page shows: a summary, and on GitHub, annotations."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pytest_provbench.reports.changes import describe
from pytest_provbench.reports.markdown import escape
from pytest_provbench.results.record import RunRecord
from pytest_provbench.support.files import cannot_write, write_text
from pytest_provbench.support.secrets import redact
from pytest_provbench.support.text import shortened

SUMMARY = "summary.md"
_MOST_ANNOTATIONS = 10  # GitHub shows no more of a level for one step.
_LONGEST_MESSAGE = 3000
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_TITLE = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


class JobPage:
    def __init__(self, out: Path) -> None:
        self._out, self._on_github = out, bool(os.environ.get("GITHUB_ACTIONS"))
        self._opening: list[str] = []
        self._sections: list[str] = []
        self._annotations: dict[str, list[tuple[str, str]]] = {"error": [], "warning": []}

    @contextmanager
    def published(self) -> Iterator[None]:
        """Until the end, GitHub takes no line of the log for a command: it holds stores' text."""
        token = secrets.token_hex(16)
        if self._on_github:
            print(f"::stop-commands::{token}", flush=True)
        try:
            yield
        finally:
            if self._on_github:
                print(f"\n::{token}::", *self._commands(), sep="\n", flush=True)
            self._write_summary()

    def fail(self, title: str, message: str) -> None:
        self._tell("error", "❌", title, redact(message))

    def warn(self, title: str, message: str) -> None:
        print(f"provbench: warning: {title}. {message}", flush=True)
        self._tell("warning", "⚠️", title, message)

    def _tell(self, level: str, sign: str, title: str, message: str) -> None:
        """At the top of the summary, and as an annotation."""
        lines = "  \n".join(map(escape, message.splitlines()))
        self._opening.append(f"## {sign} provbench: {escape(title)}\n\n{lines}\n")
        self._annotations[level].append((title, message))

    def add_section(self, markdown: str) -> None:
        self._sections.append(markdown)

    def annotate_failures(self, record: RunRecord) -> None:
        failures = {r.id: r.failure for r in record.results if r.outcome == "failed"}
        for found in record.comparison.regressions if record.comparison else ():
            failures.setdefault(found.id, describe(found))
        problems = [("the run proves too little", problem) for problem in record.problems]
        self._annotations["error"] += [*problems, *failures.items()]

    def _commands(self) -> Iterator[str]:
        for level, told in self._annotations.items():
            if len(told) > _MOST_ANNOTATIONS:
                shown = told[: _MOST_ANNOTATIONS - 1]
                told = [*shown, ("provbench", f"{len(told) - len(shown):,} more: see the summary.")]
            for title, message in told:
                if len(message) > _LONGEST_MESSAGE:  # The rows that differ come last.
                    half = _LONGEST_MESSAGE // 2
                    message = f"{message[:half]}\n…\n{message[-half:]}"
                title = shortened(title, 250).translate(_IN_TITLE)
                yield f"::{level} title={title}::{message.translate(_IN_MESSAGE)}"

    def _write_summary(self) -> None:
        text = "\n".join([*self._opening, *self._sections])
        write_text(self._out / SUMMARY, text)
        if file := os.environ.get("GITHUB_STEP_SUMMARY"):
            try:
                with Path(file).open("a", encoding="utf-8", errors="backslashreplace") as summary:
                    summary.write(text)
            except OSError as error:
                raise cannot_write(Path(file), error) from None
