"""Which of the suites' tests a run keeps. Their ids name no file, so pytest cannot find them."""

import re
from collections.abc import Sequence
from typing import Any

import pytest

from pytest_provbench.plugin.listed_tests import listed_patterns
from pytest_provbench.plugin.options import Options
from pytest_provbench.plugin.usage import usage_error
from pytest_provbench.results.selection import LISTED, ROOT, is_listed, is_within

# pytest prints ids relative to the current folder, which puts `../` or a folder before them.
_OUR_ID = re.compile(rf"(?:[^\[:]*/)?({ROOT}(?:/.*)?)")
_NEED_RESULTS = ("baseline", "baseline-store", "json", "html", "markdown", "csv", "earl")


class Selection:
    def __init__(self, config: pytest.Config, options: Options) -> None:
        self._config, self._arguments = config, list(config.args)
        self.ids: list[str] = []
        self.other_arguments: list[str] = []
        for argument in config.args:
            path = config.invocation_params.dir / argument.partition("::")[0]
            if (match := _OUR_ID.fullmatch(argument)) and not path.exists():
                self.ids.append(match[1].rstrip("/"))
            else:
                self.other_arguments.append(argument)
        with usage_error("suite"):
            self.listed = listed_patterns(options)
        # `pytest tests/test_x.py` means that file alone, when only the configuration names stores.
        asked = any(options.on_command_line(name) for name in ("store", "suite"))
        named_paths = config.args_source is pytest.Config.ArgsSource.ARGS
        folders = [(config.invocation_params.dir / path).resolve() for path in self.other_arguments]
        names_root = any(config.rootpath.resolve().is_relative_to(folder) for folder in folders)
        self.wants_suites = bool(self.ids) or asked or names_root or not named_paths
        self.wants_record = any(map(options.on_command_line, _NEED_RESULTS))
        """The command line asks for a record, a report or a comparison."""
        self.asked_for = bool(self.ids) or asked or self.wants_record

    def describe(self, vocabularies: Sequence[str]) -> list[str]:
        """The arguments that leave tests out, as a record keeps them."""
        config, option = self._config, self._config.getoption

        def cached(name: str) -> Any:
            """With no failure to go back to, --lf and --sw leave nothing out."""
            return config.cache.get(f"cache/{name}", None)

        switches = {
            f"-k {option('keyword')}": option("keyword"),
            f"-m {option('markexpr')}": option("markexpr"),
            "--lf": option("lf", False) and cached("lastfailed"),
            "--sw": option("stepwise", False) and (cached("stepwise") or {}).get("last_failed"),
            "--benchmark-only": option("benchmark_only", False),
            "--benchmark-skip": option("benchmark_skip", False),
        }
        return [
            *(switch for switch, is_given in switches.items() if is_given),
            *(f"--deselect {prefix}" for prefix in option("deselect") or ()),
            *(f"--provbench-vocabulary {name}" for name in vocabularies),
            *(f"{LISTED} {pattern}" for patterns in self.listed.values() for pattern in patterns),
            *(self._arguments if config.args_source is config.ArgsSource.ARGS else ()),
        ]

    def suite_names(self) -> list[str]:
        return [test_id.split("/")[1] for test_id in self.ids if "/" in test_id]

    def keeps_suite(self, name: str) -> bool:
        return not self.ids or ROOT in self.ids or name in self.suite_names()

    def keeps(self, nodeid: str) -> bool:
        if (patterns := self.listed.get(nodeid.split("/")[1])) and not is_listed(nodeid, patterns):
            return False
        return not self.ids or any(is_within(nodeid, test_id) for test_id in self.ids)

    def require_found(self, items: Sequence[pytest.Item]) -> None:
        for test_id in self.ids:
            if not any(is_within(item.nodeid, test_id) for item in items):
                raise pytest.UsageError(
                    f"not found: {test_id}\nGive the --provbench options of the run that had it."
                )
