"""Editors' writes are checked as they happen, and every edited work once they have stopped."""

import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from pytest_provbench import Answer, OpenStore, Request, WrongAnswer
from pytest_provbench.answers.display import describe, headline
from pytest_provbench.benchmarks.spb.mixed.edits import Edit, Inspector, WorkHistory, WrongState
from pytest_provbench.benchmarks.spb.vocabulary import PREFIXES, graph_iri
from pytest_provbench.support.progress import progress

READ_EDITED_WORK = "read-edited-work"
"""The name of the watcher's query."""

_SECONDS_BETWEEN_SAMPLES = 0.1
_SHORTEST_PAUSE = 0.0005


class Watcher:
    """Keeps the history of what one process's editors write, and reads it while they do."""

    def __init__(self, inspector: Inspector, *, counts_torn_reads: bool, in_turns: bool) -> None:
        self._inspector = inspector
        self._counts_torn_reads, self._in_turns = counts_torn_reads, in_turns
        self._update_began = threading.Event()
        self._last_updated: WorkHistory | None = None
        self._last_sent: WorkHistory | None = None
        self._last_acknowledged: WorkHistory | None = None
        self._acknowledged_before_read = 0
        self._read_met_a_write = False
        self.histories: dict[int, WorkHistory] = {}
        self.counts: Counter[str] = Counter()

    def request_for(self, edit: Edit) -> Request:
        work = edit.history

        def before() -> None:
            self.histories[work.number] = self._last_sent = work
            work.states.append(edit.state)
            if edit.name == "update":
                self._last_updated = work
                self._update_began.set()

        def after(_: None) -> None:
            work.acknowledged += 1
            self._last_acknowledged = work

        return Request(edit.name, edit.text, before=before, after=after)

    def reads(self) -> Iterator[Request | None]:
        """Follow each update that it can until it is confirmed. Between them, sample writes."""
        next_sample = time.perf_counter()
        while True:
            if self._update_began.wait(max(0.0, next_sample - time.perf_counter())):
                self._update_began.clear()
                work, pause = self._last_updated, _SHORTEST_PAUSE
                while work:
                    yield self._read(work)
                    if not self._read_met_a_write or pause >= 1:
                        break
                    time.sleep(pause)
                    pause *= 2
            if time.perf_counter() >= next_sample:
                # One that must be visible, and one that may be half done.
                if self._last_acknowledged:
                    yield self._read(self._last_acknowledged)
                if self._last_sent and self._last_sent.in_doubt and not self._in_turns:
                    yield self._read(self._last_sent)
                next_sample = time.perf_counter() + _SECONDS_BETWEEN_SAMPLES
            yield None

    def _read(self, work: WorkHistory) -> Request:
        def before() -> None:
            self._acknowledged_before_read, self._read_met_a_write = work.acknowledged, False

        query = self._inspector.query(work)
        return Request(READ_EDITED_WORK, query, before=before, after=partial(self._check, work))

    def _check(self, work: WorkHistory, answer: Answer) -> None:
        since = self._acknowledged_before_read
        self._read_met_a_write = len(work.states) - 1 > since
        found = self._inspector.state_in(answer, work, since)
        self.counts["reads_of_edited_works"] += 1
        self.counts["reads_during_a_write"] += self._read_met_a_write
        if not isinstance(found, WrongState):
            return
        if not (found.torn and self._read_met_a_write):
            raise _wrong_work("an acknowledged write is not visible", work, found)
        self.counts["torn_reads"] += 1
        if not self._counts_torn_reads:
            raise _wrong_work("a reader saw half of a write", work, found)


def audit(store: OpenStore, inspector: Inspector, histories: Sequence[WorkHistory]) -> int:
    """Reads every edited work, and returns by how many quads the edits have grown the data."""
    growth, triples = 0, inspector.editor.triples
    with progress(f"reading the edited works from {store.label}", len(histories)) as state:
        for work in histories:
            answer, _ = store.query(inspector.query(work))
            found = inspector.state_in(answer, work, work.acknowledged)
            if isinstance(found, WrongState):
                what = "a write was left half done" if found.torn else "a write was lost"
                raise _wrong_work(what, work, found)
            growth += len(triples(work.number, found)) - len(triples(work.number, work.states[0]))
            state.done += 1
    return growth


def _wrong_work(what: str, work: WorkHistory, found: WrongState) -> WrongAnswer:
    states = ("nothing" if state is None else f"revision {state}" for state in found.allowed)
    verdict = found.verdict
    parts = (
        f"{what}: {headline(verdict)}",
        f"the graph {graph_iri(work.number)} must hold {' or '.join(states)}",
        describe(verdict, PREFIXES),
    )
    return WrongAnswer("\n\n".join(parts), sound=verdict.sound, complete=verdict.complete)
