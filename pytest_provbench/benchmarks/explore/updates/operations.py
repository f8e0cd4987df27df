"""The operations of SPARQL 1.1 Update: their text, and whether all stores must agree on them."""

from abc import ABC, abstractmethod
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import TypeAlias

from pytest_provbench.answers.terms import Quad, Term
from pytest_provbench.benchmarks.explore.sparql.data import Data
from pytest_provbench.benchmarks.explore.sparql.examples import QueryExample
from pytest_provbench.benchmarks.explore.sparql.terms import braces, quads_text, term_text
from pytest_provbench.benchmarks.explore.sparql.text import Writer
from pytest_provbench.sparql import tree as t

State: TypeAlias = tuple[Quad, ...]
Template: TypeAlias = tuple[Quad, ...]
"""Quads that may hold variables."""


@dataclass(frozen=True)
class Operation(t.Syntax, ABC):
    @abstractmethod
    def text(self, style: Set[str] = frozenset()) -> str: ...

    @property
    @abstractmethod
    def graphs(self) -> tuple[Term | None, ...]:
        """Those that it names to act on."""

    def is_settled(self, state: State) -> bool:
        """Whether every conforming store must make the same of this state."""
        return True


def _block(template: Template, style: Set[str]) -> str:
    text = quads_text(template, "GRAPH ")
    return braces([text.replace("}\n", "} .\n") if "extra-dots" in style else text])


@dataclass(frozen=True)
class QuadData(Operation):
    verb: str
    """INSERT or DELETE (3.1.1, 3.1.2)."""
    quads: Template

    def text(self, style: Set[str] = frozenset()) -> str:
        return f"{self.verb} DATA {_block(self.quads, style)}"

    @property
    def graphs(self) -> tuple[Term | None, ...]:
        return tuple(quad[3] for quad in self.quads)


@dataclass(frozen=True)
class DeleteInsert(Operation):
    """DELETE and INSERT (3.1.3): the pattern is matched once, and deletions come first."""

    where: t.Group
    delete: Template = ()
    insert: Template = ()
    with_graph: Term | None = None
    using: tuple[Term, ...] = ()
    using_named: tuple[Term, ...] = ()

    def text(self, style: Set[str] = frozenset()) -> str:
        lines = [
            self.with_graph and f"WITH {term_text(self.with_graph)}",
            f"DELETE {_block(self.delete, style)}" if self.delete else "",
            f"INSERT {_block(self.insert, style)}" if self.insert else "",
            *(f"USING {term_text(name)}" for name in self.using),
            *(f"USING NAMED {term_text(name)}" for name in self.using_named),
            f"WHERE {Writer(style).pattern(self.where)}",
        ]
        return "\n".join(filter(None, lines))

    @property
    def graphs(self) -> tuple[Term | None, ...]:
        return tuple(quad[3] or self.with_graph for quad in self.delete + self.insert)

    def as_query(self) -> t.QueryTree:
        default = self.using
        if self.with_graph and not self.using and not self.using_named:
            default = (self.with_graph,)
        return t.QueryTree(t.Select(self.where), from_graphs=default, from_named=self.using_named)

    def is_settled(self, state: State) -> bool:
        in_graphs = t.find(t.InGraph, self.where) if not (self.using or self.using_named) else []
        # WITH may or may not leave named graphs in sight, and a store may keep an empty graph.
        if in_graphs and (self.with_graph or not all(map(_needs_a_triple, in_graphs))):
            return False
        template = tuple(t.TriplePattern(*quad[:3]) for quad in self.delete + self.insert)
        data = Data(state)
        matching = QueryExample(self.as_query(), data)
        filling = QueryExample(replace(self.as_query(), form="CONSTRUCT", template=template), data)
        if not (matching.is_settled and filling.is_settled):
            return False
        return matching.oracle.answers.is_exact_as_expected and not matching.oracle.had_error


def _needs_a_triple(pattern: t.InGraph) -> bool:
    return any(isinstance(element, t.TriplePattern) for element in pattern.group.elements)


@dataclass(frozen=True)
class DeleteWhere(Operation):
    """3.1.3.3: the pattern is its own template."""

    quads: Template

    def text(self, style: Set[str] = frozenset()) -> str:
        return f"DELETE WHERE {_block(self.quads, style)}"

    @property
    def graphs(self) -> tuple[Term | None, ...]:
        return tuple(quad[3] for quad in self.quads)


@dataclass(frozen=True)
class Manage(Operation):
    verb: str
    """CLEAR, DROP or CREATE, or with a destination, ADD, COPY or MOVE (3.1.5, 3.2)."""
    graph: Term | None
    destination: tuple[Term | None] | tuple[()]
    silent: bool = False

    def text(self, style: Set[str] = frozenset()) -> str:
        keyword = "" if self.destination and "no-graph-keyword" in style else "GRAPH "
        names = (keyword + term_text(g) if g else "DEFAULT" for g in self.graphs)
        return f"{self.verb} {'SILENT ' if self.silent else ''}{' TO '.join(names)}"

    @property
    def graphs(self) -> tuple[Term | None, ...]:
        return (self.graph, *self.destination)

    def is_settled(self, state: State) -> bool:
        """A store may keep or drop a graph that is empty."""
        is_absent = self.graph is not None and all(quad[3] != self.graph for quad in state)
        may_fail = self.verb == "CREATE" or is_absent
        return not may_fail or (self.silent and not self.destination)
