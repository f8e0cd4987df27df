"""The statements that create the tables and the five views, in either engine's dialect.

A view has each pair of effect and cause once, whatever its roles and accounts. Cycles are allowed.

- `WasTriggeredBy`: a stated trigger, or a use and then a generation.
- `MultiStepWasDerivedFrom`: one derivation or more.
- `MultiStepUsed`: a use, and then any number of derivations.
- `MultiStepWasGeneratedBy`: any number of derivations, and then a generation.
- `MultiStepWasTriggeredBy`: a stated trigger, or a use, any number of derivations and a generation.
  It is not the closure of triggering, for which `suites/utpb/opmx/trigger-closure.sql` asks.
"""

from collections.abc import Iterator
from typing import Protocol

from pytest_provbench.opm.model import ENDS, Relation
from pytest_provbench.stores.builtin.opmprov.tables import (
    EDGES,
    END_COLUMNS,
    FORMAT,
    FORMAT_TABLE,
    NUMERIC_COLUMNS,
    TABLES,
    SqlTable,
)


class Dialect(Protocol):
    text_type: str
    """Text that sorts by code point, so that both engines agree on `<`."""

    def create_table(self, table: SqlTable, definitions: list[str]) -> Iterator[str]:
        """The CREATE TABLE statement, with the table's primary key."""

    def lateral(self, select: str) -> str:
        """A FROM item that may refer to the ones before it. `select` has one column, `value`."""

    def for_each(self, table: str, select: str) -> str:
        """A query that runs `select`, by index, for each row of the table that it refers to."""


def statements(dialect: Dialect) -> Iterator[str]:
    yield f"CREATE TABLE {FORMAT_TABLE} (Version INTEGER NOT NULL)"
    yield f"INSERT INTO {FORMAT_TABLE} VALUES ({FORMAT})"
    for table in TABLES.values():
        yield from dialect.create_table(table, list(_definitions(table, dialect)))
    for table in EDGES.values():
        _, (cause, _) = table.references
        yield f"CREATE INDEX {table.name}ByCause ON {table.name} ({', '.join(cause)})"
    yield from _views(dialect)


def _definitions(table: SqlTable, dialect: Dialect) -> Iterator[str]:
    for column in table.columns:
        kind = "DOUBLE PRECISION" if column in NUMERIC_COLUMNS else dialect.text_type
        yield f"{column} {kind} NOT NULL" if column in table.key else f"{column} {kind}"
    for columns, parent in table.references:
        yield f"FOREIGN KEY ({', '.join(columns)}) REFERENCES {parent.name} ON DELETE CASCADE"


def _views(dialect: Dialect) -> Iterator[str]:
    """Neither engine pushes `WHERE OPMGraphId = …` into a recursive query, so a view that began
    with one would close every graph. Ours begin with the effect's own table, which does take the
    condition, and walk from each `effect` that is left."""

    def causes(relation: Relation, of: str) -> str:
        effect, cause = END_COLUMNS[relation]
        return (
            f"SELECT e.{cause} FROM {EDGES[relation].name} e "
            f"WHERE e.OPMGraphId = effect.OPMGraphId AND e.{effect} = {of}"
        )

    def view(name: str, relation: Relation, artifacts: list[str], found: list[str]) -> str:
        kind, union = ENDS[relation][0], "\n  UNION "  # It drops repeats, so a cycle ends.
        select = (
            f"WITH RECURSIVE reached (id) AS (\n  {union.join(artifacts)}\n"
            f"), found (id) AS (\n  {union.join(found)}\n) SELECT DISTINCT id AS value FROM found"
        )
        return (
            f"CREATE VIEW {name} (OPMGraphId, {', '.join(END_COLUMNS[relation])}) AS\n"
            f"SELECT effect.OPMGraphId, effect.{kind}Id, cause.value\n"
            f"FROM {kind} effect CROSS JOIN {dialect.lateral(select)} cause"
        )

    used = causes(Relation.USED, "effect.ProcessId")
    triggers = causes(Relation.TRIGGERED_BY, "effect.ProcessId")
    sources = causes(Relation.DERIVED_FROM, "effect.ArtifactId")
    further = dialect.for_each("reached", causes(Relation.DERIVED_FROM, "reached.id"))
    generators = dialect.for_each("reached", causes(Relation.GENERATED_BY, "reached.id"))
    itself, reached = "SELECT effect.ArtifactId", "SELECT id FROM reached"

    yield view("WasTriggeredBy", Relation.TRIGGERED_BY, [used], [generators, triggers])
    yield view("MultiStepWasDerivedFrom", Relation.DERIVED_FROM, [sources, further], [reached])
    yield view("MultiStepUsed", Relation.USED, [used, further], [reached])
    yield view("MultiStepWasGeneratedBy", Relation.GENERATED_BY, [itself, further], [generators])
    yield view(
        "MultiStepWasTriggeredBy", Relation.TRIGGERED_BY, [used, further], [generators, triggers]
    )
