"""The paper's 24 tables, and the few that hold what those cannot.

Identifiers are as in the file: XML ids, IRIs, or a crate's relative names. Those of OpenLineage
begin with `run/`, `dataset/` or `agent/`. Every column but `Number` holds text, which sorts by code
point on both engines. Times are `xsd:dateTime` texts with their own zones. An edge refers to its
two nodes, and is also indexed by its cause.

- `Value` is an artifact's value, and the label of a process or an agent.
- `Datatype` and `Language` tell the number 1 from the text "1". In an annotation, `Language` is
  empty where there is none.
- `Number` is a numeric value as a double. It is NULL for NaN and for all else.
- `ValueKey` is equal for equal values, such as `1` and `1.0`. Among numbers it sorts as they do,
  with every digit. It is NULL for NaN.
- `Role` is `undefined` where it is unknown.
- `Account` is `(default)` for a node or edge that names none. An export leaves that out.
- `Property` is `label`, `pname` or an IRI.

Seven tables are our additions. `OPMGraph` lists each graph, even an empty one, and
`OPMGraphAnnotation` holds what is said about it. `Account` lists its accounts, but not the default
one. `AccountOverlap` and `AccountRefinement` hold what it declares, and `ExplicitMultiStep` its own
multi-step edges, which the views ignore. `OPMProvFormat` has one row. A database without it, or
with a later `Version`, is refused and left as it is.

On PostgreSQL, an annotation's key is a unique index with `md5(Value)`, so that a value may have any
length. The other texts of one key may take about 2,700 bytes together. No text may hold a NUL, so
`load` turns one in a value, a label or an annotation into ␀.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from pytest_provbench.opm.model import ENDS, Kind, Relation

FORMAT = 1
"""Raise it with any change to a table or a view, and keep opening the older ones."""
FORMAT_TABLE = "OPMProvFormat"
GRAPH_ID = "OPMGraphId"
NUMERIC_COLUMNS = ("Number",)
"""All others hold text."""


@dataclass(frozen=True)
class SqlTable:
    name: str
    key: tuple[str, ...]
    """It always begins with the graph."""
    others: tuple[str, ...] = ()
    references: tuple[tuple[tuple[str, ...], "SqlTable"], ...] = ()
    """Foreign keys: some columns, and the table whose key they are."""

    @property
    def columns(self) -> tuple[str, ...]:
        return self.key + self.others

    def companion(self, suffix: str, *columns: str) -> "SqlTable":
        """The table for one of this table's set-valued attributes."""
        return SqlTable(self.name + suffix, self.key + columns, (), ((self.key, self),))


GRAPH = SqlTable("OPMGraph", (GRAPH_ID,))


def _in_graph(name: str, *key: str, others: tuple[str, ...] = ()) -> SqlTable:
    return SqlTable(name, (GRAPH_ID, *key), others, ((GRAPH.key, GRAPH),))


_TYPED = ("Value", "Datatype", "Language")
NODES = {
    Kind.ARTIFACT: _in_graph("Artifact", "ArtifactId", others=(*_TYPED, "ValueKey", "Number")),
    Kind.PROCESS: _in_graph("Process", "ProcessId", others=("Value",)),
    Kind.AGENT: _in_graph("Agent", "AgentId", others=("Value",)),
}

END_COLUMNS = {
    Relation.USED: ("ProcessId", "ArtifactId"),
    Relation.GENERATED_BY: ("ArtifactId", "ProcessId"),
    Relation.CONTROLLED_BY: ("ProcessId", "AgentId"),
    Relation.DERIVED_FROM: ("EffectArtifactId", "CauseArtifactId"),
    Relation.TRIGGERED_BY: ("EffectProcessId", "CauseProcessId"),
}
"""The columns of each edge's effect and cause."""
_TIME = ("OTimeLower", "OTimeUpper")
_SPAN = ("OTimeStartLower", "OTimeStartUpper", "OTimeEndLower", "OTimeEndUpper")


def _edges(name: str, relation: Relation, role: bool, times: tuple[str, ...] = _TIME) -> SqlTable:
    ends = END_COLUMNS[relation]
    nodes = zip(ends, ENDS[relation], strict=True)
    references = tuple(((GRAPH_ID, column), NODES[kind]) for column, kind in nodes)
    key = (GRAPH_ID, *ends, "Role") if role else (GRAPH_ID, *ends)
    return SqlTable(name, key, times, references)


EDGES = {
    Relation.USED: _edges("Used", Relation.USED, True),
    Relation.GENERATED_BY: _edges("WasGeneratedBy", Relation.GENERATED_BY, True),
    Relation.CONTROLLED_BY: _edges("WasControlledBy", Relation.CONTROLLED_BY, True, _SPAN),
    Relation.DERIVED_FROM: _edges("WasDerivedFrom", Relation.DERIVED_FROM, False),
    Relation.TRIGGERED_BY: _edges("ExplicitWasTriggeredBy", Relation.TRIGGERED_BY, False),
}


def _with_companions() -> Iterator[SqlTable]:
    for table in (*NODES.values(), *EDGES.values()):
        yield table
        yield table.companion("HasAccount", "Account")
        yield table.companion("Annotation", "Property", *_TYPED)


_ADDED = (
    GRAPH.companion("Annotation", "Property", *_TYPED),
    _in_graph("Account", "Account"),
    _in_graph("AccountOverlap", "Account", "OtherAccount"),
    _in_graph("AccountRefinement", "Account", "RefiningAccount"),
    _in_graph("ExplicitMultiStep", "Relation", "EffectId", "CauseId"),
)
TABLES = {table.name: table for table in (GRAPH, *_with_companions(), *_ADDED)}
"""Each stands after those that it refers to."""
