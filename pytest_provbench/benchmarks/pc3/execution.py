"""Plays the workflow through. The provenance graph and the oracle both start from the result."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from pytest_provbench.benchmarks.pc3.workflow import (
    CHECKS,
    CSV_FILE,
    DETECTIONS,
    FRAMES,
    HEADER_FILE,
    IMAGES,
    MANIFEST,
    REFERS_TO,
    SCENARIOS,
    Procedure,
    Scenario,
    WorkflowStep,
)
from pytest_provbench.opm.generation.policies import hashed

FIRST_JOB = 62941
ROW = "row"
KEYS = {
    FRAMES: ["1004"],  # An image has this key too, so a join must mind the table.
    IMAGES: [str(1001 + number) for number in range(4)],
    DETECTIONS: [str(261887437030025141 + number) for number in range(20)],
}
"""The same in every job, so a key alone does not identify a row."""
_MIDNIGHT = datetime(2009, 3, 3, tzinfo=UTC)


@dataclass(frozen=True)
class Item:
    """A piece of data, in one state."""

    name: str
    kind: str
    value: str
    sources: tuple["Item", ...] = ()
    """What it was derived from."""
    table: str | None = None
    refers_to: str | None = None
    """A row's foreign key."""


@dataclass(frozen=True)
class ProcedureCall:
    step: WorkflowStep
    inputs: Sequence[Item]
    outputs: Sequence[Item]
    result: bool | None
    """None unless it is a check."""
    start: datetime
    end: datetime


@dataclass(frozen=True)
class WorkflowRun:
    ordinal: int
    scenario: Scenario
    user_inputs: Sequence[Item]
    calls: Sequence[ProcedureCall]

    @property
    def halt(self) -> ProcedureCall | None:
        return self.calls[-1] if self.calls[-1].result is False else None

    @property
    def items(self) -> list[Item]:
        touched = (item for call in self.calls for item in (*call.inputs, *call.outputs))
        return list(dict.fromkeys((*self.user_inputs, *touched)))

    def call(self, step: WorkflowStep) -> ProcedureCall | None:
        return next((call for call in self.calls if call.step == step), None)

    def row(self, table: str | None, key: str | None) -> Item | None:
        rows = (item for item in self.items if item.kind == ROW)
        return next((row for row in rows if (row.table, row.value) == (table, key)), None)


def scenario_of(ordinal: int) -> Scenario:
    return SCENARIOS[(ordinal - 1) % len(SCENARIOS)]


def job_id(number: int) -> str:
    return f"J{number:06}"


def database_name(ordinal: int) -> str:
    return f"{job_id(FIRST_JOB + ordinal - 1)}_LoadDB"


def execute(ordinal: int, seed: int) -> WorkflowRun:
    """Runs of one scenario differ only in their job and their day."""
    scenario = scenario_of(ordinal)
    job, calls = _Job(ordinal, seed), []
    lengths = [_duration(seed, scenario, step) for step in scenario.steps]
    day = _MIDNIGHT + timedelta(days=(ordinal - 1) // len(SCENARIOS))
    # The fourth call ends on the hour. In one scenario O3's interval thus spans midnight.
    hour = 0 if scenario.missing == CSV_FILE else 1 + hashed(seed, scenario.name) % 22
    clock = day + timedelta(hours=hour) - sum(lengths[:4], timedelta())
    for step, length in zip(scenario.steps, lengths, strict=True):
        inputs, outputs = job.perform(step)
        result = step != scenario.fails if step.procedure in CHECKS else None
        start, clock = clock + timedelta(milliseconds=1), clock + length
        calls.append(
            ProcedureCall(step, inputs, [] if result is False else outputs, result, start, clock)
        )
        if step in (scenario.fails, scenario.reached):
            break
    return WorkflowRun(ordinal, scenario, (job.id, job.root), calls)


def _duration(seed: int, scenario: Scenario, step: WorkflowStep) -> timedelta:
    longest = 2000 if step.procedure in (Procedure.LOAD, Procedure.CREATE_DATABASE) else 40
    return timedelta(milliseconds=3 + hashed(seed, scenario.name, step.name) % longest)


class _Job:
    """A job's files and database."""

    def __init__(self, ordinal: int, seed: int) -> None:
        self.scenario, job = scenario_of(ordinal), job_id(FIRST_JOB + ordinal - 1)
        self.id = Item("JobID", "job", job)
        self.root = Item("CSVRootPath", "folder", f"SampleData/{job}")
        self.manifest = Item("manifest", MANIFEST, f"{self.root.value}/csv_ready.csv")
        self.database = Item("database", "database", database_name(ordinal), (self.id,))
        self.tables: dict[str, Item] = {}
        self.detections = 8 + hashed(seed, self.scenario.name, DETECTIONS) % 13

    def perform(self, step: WorkflowStep) -> tuple[list[Item], list[Item]]:
        """What a step reads, and what it makes if it succeeds."""
        inputs, outputs = (
            self._in_loop(step.procedure, step.table) if step.table else self._once(step.procedure)
        )
        missing = self.scenario.missing if step == self.scenario.fails else None
        return [item for item in inputs if item.kind != missing], outputs

    def _once(self, procedure: Procedure) -> tuple[list[Item], list[Item]]:
        entries = list(map(self._entry, self.scenario.tables))
        whole = self.database, *self.tables.values()
        compacted = Item("compacted", "database", self.database.value, whole)
        return {
            Procedure.FIND_MANIFEST: ([self.root, self.manifest], []),
            Procedure.READ_MANIFEST: ([self.root, self.manifest], entries),
            Procedure.MATCH_TABLES: (entries, []),
            Procedure.CREATE_DATABASE: ([self.id], [self.database]),
            Procedure.COMPACT: (list(whole), [compacted]),
        }[procedure]

    def _in_loop(self, procedure: Procedure, table: str) -> tuple[list[Item], list[Item]]:
        entry = self._entry(table)
        file = Item(f"csv-{table}", CSV_FILE, entry.value, table=table)
        header = Item(f"header-{table}", HEADER_FILE, f"{entry.value}.hdr", table=table)
        named = Item(f"named-{table}", "entry with columns", entry.value, (entry, header), table)
        if procedure is Procedure.FIND_FILE:
            return [entry, file, header], []
        if procedure is Procedure.READ_COLUMNS:
            return [entry, header], [named]
        if procedure is Procedure.MATCH_COLUMNS:
            return [named], []
        if procedure is Procedure.LOAD:
            self.tables[table] = Item(f"loaded-{table}", "table", table, (file, named), table)
            rows = self._rows(table, file, named)
            return [self.database, named, file], [self.tables[table], *rows]
        inputs = [self.database, named, before := self.tables[table]]
        if (procedure, table) == (Procedure.COMPUTE, DETECTIONS):  # No other has computed columns.
            self.tables[table] = Item(f"computed-{table}", "table", table, (before,), table)
            return inputs, [self.tables[table]]
        return inputs, []

    def _entry(self, table: str) -> Item:
        path = f"{self.root.value}/P2_{self.id.value}_B001_P2fits0_20081115_{table}.csv"
        return Item(f"entry-{table}", "entry", path, (self.manifest, self.root), table)

    def _rows(self, table: str, *sources: Item) -> list[Item]:
        parents = KEYS[REFERS_TO[table]] if table in REFERS_TO else [None]
        return [
            Item(
                f"row-{table}-{number + 1}",
                ROW,
                key,
                sources,
                table,
                parents[number % len(parents)],
            )
            for number, key in enumerate(KEYS[table][: self.detections])
        ]
