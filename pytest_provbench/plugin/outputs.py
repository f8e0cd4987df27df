"""The files that a run writes: its record, its reports, EARL, and new known failures."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pytest

from pytest_provbench.plugin.new_known_failures import write_known_failures
from pytest_provbench.plugin.options import CONFIG_OPTION
from pytest_provbench.plugin.run import Run
from pytest_provbench.plugin.usage import usage_error
from pytest_provbench.reports import FORMATS, write_report
from pytest_provbench.results.origin import current_commit, describe_machine
from pytest_provbench.results.record import RunRecord
from pytest_provbench.results.record_file import write_record
from pytest_provbench.stores.known_failures import read_known_failures
from pytest_provbench.support.errors import InputError, ProvbenchError
from pytest_provbench.support.files import require_distinct, require_writable, write_text
from pytest_provbench.user_suites.manifest.earl import format_earl, read_project

_ADDED_TO = "write-known-failures"
_INPUTS = (
    "baseline", "known-failures", _ADDED_TO, "template", CONFIG_OPTION, "suite", "data", "doap",
)  # fmt: skip


class Outputs:
    """Each is checked before any test runs: it can be written, and replaces no other file."""

    def __init__(self, run: Run) -> None:
        self._run, options = run, run.options
        self._writers: dict[str, Callable[[Path, RunRecord], str]] = {
            "json": _write_record,
            **{form: partial(_write_report, form) for form in FORMATS},
            "earl": self._write_earl,
            _ADDED_TO: self._add_known_failures,
        }
        self._files = {name: path for name in self._writers if (path := options.path(name))}
        for name, path in self._files.items():
            with usage_error(name):
                self._require_usable(name, path)
        self._project = None
        if doap := options.path("doap"):
            with usage_error("doap"):
                if "earl" not in self._files or len(options.all("store")) > 1:
                    raise InputError(
                        "it describes one store for EARL. Give one, and --provbench-earl."
                    )
                self._project = read_project(doap)
        with usage_error():
            require_distinct(
                [(f"given to --provbench-{n}", path) for n in _INPUTS for path in options.paths(n)],
                [(f"--provbench-{n}", path) for n, path in self._files.items() if n != _ADDED_TO],
            )
        if not run.is_worker:
            folder = run.config.invocation_params.dir
            run.record.commit = options.last("commit") or current_commit(folder)
            run.record.machine = describe_machine()

    def _require_usable(self, name: str, path: Path) -> None:
        require_writable(path)
        if name == _ADDED_TO and path.exists():
            read_known_failures(path)
        if name == "earl" and not any(suite.is_manifest for suite in self._run.suites):
            raise InputError("no suite is a W3C manifest. Add --provbench-suite=MANIFEST.")

    @pytest.hookimpl(trylast=True)
    def pytest_provbench_finish(self, record: RunRecord) -> None:
        for name, path in self._files.items():
            try:
                self._run.closing_lines.append(self._writers[name](path, record))
            except ProvbenchError as error:
                self._run.problems.append(str(error))

    def _write_earl(self, path: Path, record: RunRecord) -> str:
        write_text(path, format_earl(record, self._project))
        return f"EARL report: {path}"

    def _add_known_failures(self, file: Path, record: RunRecord) -> str:
        added = write_known_failures(self._run, file)
        return f"known failures: {added} added to {file}"


def _write_record(path: Path, record: RunRecord) -> str:
    write_record(path, record)
    return f"run record{'' if record.complete else ' (incomplete)'}: {path}"


def _write_report(form: str, path: Path, record: RunRecord) -> str:
    write_report(form, path, [record])
    return f"{form} report: {path}"
