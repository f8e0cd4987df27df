"""The load workflow's plan, and the ways in which our runs of it end."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Procedure(StrEnum):
    """In the order of the workflow, under the challenge's names."""

    FIND_MANIFEST = "IsCSVReadyFileExists"
    READ_MANIFEST = "ReadCSVReadyFile"
    MATCH_TABLES = "IsMatchCSVFileTables"
    CREATE_DATABASE = "CreateEmptyLoadDB"
    FIND_FILE = "IsExistsCSVFile"
    READ_COLUMNS = "ReadCSVFileColumnNames"
    MATCH_COLUMNS = "IsMatchCSVFileColumnNames"
    LOAD = "LoadCSVFileIntoTable"
    COMPUTE = "UpdateComputedColumns"
    MATCH_COUNT = "IsMatchTableRowCount"
    MATCH_RANGES = "IsMatchTableColumnRanges"
    COMPACT = "CompactDatabase"


_BEFORE_LOOP, _LOOP = list(Procedure)[:4], list(Procedure)[4:-1]
CHECKS = frozenset(Procedure) - {
    Procedure.READ_MANIFEST,
    Procedure.CREATE_DATABASE,
    Procedure.READ_COLUMNS,
    Procedure.COMPACT,
}
"""They return a boolean, and false halts the run."""

FRAMES, IMAGES, DETECTIONS = TABLES = ("P2FrameMeta", "P2ImageMeta", "P2Detection")
REFERS_TO = {DETECTIONS: IMAGES, IMAGES: FRAMES}


class WorkflowStep(NamedTuple):
    procedure: Procedure
    table: str | None = None
    """None outside the loop."""

    @property
    def name(self) -> str:
        return "-".join(filter(None, self))


@dataclass(frozen=True)
class Scenario:
    name: str
    fails: WorkflowStep | None = None
    """The check that returns false."""
    missing: str | None = None
    """The kind of file whose absence makes it fail."""
    tables: tuple[str, ...] = TABLES
    """In the order of the manifest, which the loop follows."""
    reached: WorkflowStep | None = None
    """The latest call of a run that is still going."""

    @property
    def steps(self) -> list[WorkflowStep]:
        """The plan, with its loop unrolled."""
        loop = (WorkflowStep(procedure, table) for table in self.tables for procedure in _LOOP)
        return [*map(WorkflowStep, _BEFORE_LOOP), *loop, WorkflowStep(Procedure.COMPACT)]


MANIFEST, CSV_FILE, HEADER_FILE = "manifest", "CSV file", "header file"
_OUT_OF_RANGE = WorkflowStep(Procedure.MATCH_RANGES, DETECTIONS)

SCENARIOS = (
    Scenario("success"),
    Scenario("success-reordered", tables=(DETECTIONS, FRAMES, IMAGES)),
    Scenario("no-manifest", WorkflowStep(Procedure.FIND_MANIFEST), MANIFEST),
    Scenario("wrong-tables", WorkflowStep(Procedure.MATCH_TABLES)),
    Scenario("csv-deleted", WorkflowStep(Procedure.FIND_FILE, IMAGES), CSV_FILE),
    Scenario("header-deleted", WorkflowStep(Procedure.FIND_FILE, DETECTIONS), HEADER_FILE),
    Scenario("wrong-columns", WorkflowStep(Procedure.MATCH_COLUMNS, FRAMES)),
    Scenario("load-failed", WorkflowStep(Procedure.LOAD, IMAGES)),
    Scenario(
        "update-failed",
        WorkflowStep(Procedure.COMPUTE, DETECTIONS),
        tables=(FRAMES, DETECTIONS, IMAGES),
    ),
    Scenario(
        "wrong-count",
        WorkflowStep(Procedure.MATCH_COUNT, DETECTIONS),
        tables=(IMAGES, DETECTIONS, FRAMES),
    ),
    Scenario("out-of-range", _OUT_OF_RANGE),
    Scenario("out-of-range-first", _OUT_OF_RANGE, tables=(DETECTIONS, IMAGES, FRAMES)),
    Scenario("unfinished", reached=WorkflowStep(Procedure.LOAD, DETECTIONS)),
)
