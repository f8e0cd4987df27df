"""What a test may ask about its run and its store, and what it may add to its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import pytest

from pytest_provbench.plugin.collectors import suite_of
from pytest_provbench.plugin.run import RESULT, Run
from pytest_provbench.questions.question import Question
from pytest_provbench.results.record import Result
from pytest_provbench.running.workload import Workload
from pytest_provbench.stores import supplied_union
from pytest_provbench.stores.contract import CAPABILITIES
from pytest_provbench.stores.known_failures import KINDS, KnownFailure
from pytest_provbench.stores.open_store import OpenStore
from pytest_provbench.support.errors import unknown_name
from pytest_provbench.support.files import shipped
from pytest_provbench.support.text import shortened

_LONGEST_QUERY_KEPT = 4000


class BenchFacts:
    """The part of `Bench` that sends nothing to the store."""

    def __init__(self, run: Run, label: str, request: pytest.FixtureRequest) -> None:
        self._run, self._request = run, request
        self._loader = run.stores.loader(label, request)
        self._store = self._loader.store
        self._is_a_repeat = False
        self._causes: list[tuple[str | None, str | None, str | None]] = []
        self._store.last_query = None
        self._is_measured = False
        """Later checks then leave the fingerprint of what was timed alone."""
        # What the test has seen so far. Its result is built from this when it ends.
        self._seen: Result = replace(
            request.node.stash[RESULT], store=label, disclosures=[], facts={}, measurements={}
        )

    @property
    def workload(self) -> Workload:
        """The scales, the seed and the settings that the user asked for."""
        return self._run.settings.workload

    @property
    def language(self) -> str:
        """The store's query language, such as `sparql`."""
        return self._store.language

    @property
    def timed(self) -> bool:
        """Whether times are kept. They are not under xdist and --benchmark-disable."""
        return self._run.record.timed

    @property
    def store(self) -> OpenStore:
        """The store itself, with whatever it holds just now."""
        return self._store

    @property
    def known_failures(self) -> Sequence[KnownFailure]:
        """Every entry that applies to this store, for a suite whose entries name its findings."""
        return (*self._run.settings.known_failures, *self._store.known_failures)

    @property
    def baseline_store(self) -> str | None:
        """The label that --provbench-baseline-store names."""
        return self._run.options.last("baseline-store")

    def can(self, capability: str) -> bool:
        """Whether the store has the `capability`, such as `update`."""
        if capability not in CAPABILITIES:
            raise unknown_name("capability", capability, CAPABILITIES)
        return self._store.can(capability)

    def needs(self, *capabilities: str) -> None:
        """Skip unless the store has these `capabilities`, and say how to get them.

        A union default graph that it lacks is supplied, which reports disclose.
        """
        for name in capabilities:
            if name == "union-default-graph" and self._store.union_is_supplied:
                self.disclose(supplied_union.DISCLOSURE)
            elif not self.can(name):
                way = self._store.profile.ways_to_get[name]
                pytest.skip(f"{self._store.label} lacks {name!r} ({CAPABILITIES[name]}). {way}")

    def inexpressible(self, name: str, english: str, reason: str) -> NoReturn:
        """Skip the question `name`, which this vocabulary cannot ask. Reports tabulate these."""
        self.describe(name, english)
        self._seen.expressible = False
        pytest.skip(f"not expressible: {reason}")

    def verified(self) -> None:
        """Say that the test has itself judged the store's replies, and found them right."""
        self._seen.sound = self._seen.complete = True

    def describe(self, name: str, english: str = "", tags: Sequence[str] = ()) -> None:
        """Give reports the `name` of what the test asks, the same in `english`, and its `tags`."""
        self._seen.question, self._seen.english = name, english or None
        self._seen.tags = list(tags) or self._seen.tags

    def note(
        self, *, facts: Mapping[str, Any] | None = None, times: Mapping[str, Any] | None = None
    ) -> None:
        """Add JSON values to the test's result, for the suite's own section of a report.

        Args:
            facts: They go into `Result.facts`, whatever the outcome.
            times: They go into `Result.measurements`, and are dropped unless the test passes.
        """
        self._seen.facts |= facts or {}
        self._seen.measurements |= times or {}

    def disclose(self, line: str) -> None:
        """Have every report say `line` about this result."""
        if line not in self._seen.disclosures:
            self._seen.disclosures.append(line)

    def note_cause(self, text: str, pattern: str | None = None, kind: str | None = None) -> None:
        """Name a cause for which this test is about to fail. It may have several.

        Args:
            text: The summary groups failures by it, and it is the reason of a written entry.
            pattern: For --provbench-write-known-failures. By default it is made from the test's id.
            kind: `wrong-answer`, `error` or `time-out`. By default it is that of the failure.
        """
        if kind not in (None, *KINDS):
            raise unknown_name("kind of failure", str(kind), KINDS)
        self._causes.append((text, pattern, kind))

    def known_failure(self, test_id: str, kind: str | None = None) -> KnownFailure | None:
        """The entry that marks `test_id` as failing on this store, in any way or in this `kind`."""
        fitting = (entry for entry in self.known_failures if kind is None or kind in entry.kinds)
        return next((entry for entry in fitting if entry.matches(test_id)), None)

    def query_file(self, file: Path) -> Path:
        """The vendor's own text for a query `file` of this suite, which is disclosed, or `file`."""
        suite = suite_of(self._request.node)
        root = suite.source or suite.modules
        name, root = suite.name, root if root.is_dir() else root.parent
        if file.is_relative_to(shipped("suites")):  # One suite may ask another's questions.
            name = file.relative_to(shipped("suites")).parts[0]
            root = shipped("suites", name)
        if not file.is_relative_to(root):
            return file
        relative = name / file.relative_to(root)
        if own := self._store.own_text(relative):
            self.disclose(f"{relative.as_posix()} was replaced by the vendor's own text")
        return own or file

    def _describe(self, question: Question) -> None:
        if self._seen.question is None:
            self.describe(question.name, question.english, question.tags)

    def _remember(self, text: str) -> None:
        if self._seen.query is None:
            self._seen.query = shortened(text.strip(), _LONGEST_QUERY_KEPT)

    def _needs_writing(self) -> None:
        if self.can("preloaded"):
            pytest.skip(f"{self._store.label} was loaded beforehand, and is not written to")
