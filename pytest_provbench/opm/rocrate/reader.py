"""A crate's actions as processes, with the data that they took and gave, and their agents."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from pytest_provbench.answers.terms import XSD, Term, literal
from pytest_provbench.opm.model import ERROR, Annotation, Edge, Graph, Kind, Node, Relation
from pytest_provbench.opm.opmx.names import OPMX
from pytest_provbench.opm.remarks import NOT_A_TIME, TO_A_LITERAL, Remarks
from pytest_provbench.opm.rocrate.entities import SCHEMA, CrateEntity, Entities, short_name
from pytest_provbench.opm.times import date_time
from pytest_provbench.opm.traces.executions import controlled
from pytest_provbench.opm.traces.json_values import as_text
from pytest_provbench.opm.traces.names import BASE, last_part, shown
from pytest_provbench.opm.traces.repairs import one_kind_each
from pytest_provbench.support.errors import InputError

_EDGES = ("object", "result", "agent", "instrument")
_READ = {*_EDGES, "name", "value", "startTime", "endTime", "error", "actionStatus", "exampleOfWork"}
# The profiles write a parameter's value as text, and its type on the parameter.
_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_DATATYPES = {
    "Integer": ("integer", r"[+-]?[0-9]+"),
    "Float": ("double", _NUMBER),
    "Number": ("double", _NUMBER),
    "Boolean": ("boolean", "true|false"),
}


def read_crate(document: dict[str, Any], source: str, remarks: Remarks) -> Graph:
    entities = Entities(document)
    actions = [e for e in entities if e.is_action and "ControlAction" not in e.types]
    if not actions:
        raise InputError(
            f"{source}: is an RO-Crate that records no run, as it has no CreateAction. "
            "Export the crate of a workflow's run, not of the workflow or its data."
        )
    return _CrateReader(entities, actions, remarks).graph()


class _CrateReader:
    def __init__(self, entities: Entities, actions: list[CrateEntity], remarks: Remarks) -> None:
        self._entities, self._actions, self._remarks = entities, actions, remarks
        self._nodes: dict[tuple[CrateEntity, Kind], Node] = {}
        self._properties_left_out: Counter[str] = Counter()
        self._listed_by: defaultdict[CrateEntity, set[tuple[CrateEntity, str]]] = defaultdict(set)
        for tool in entities:
            for side in ("input", "output"):
                for parameter in tool.links(side):
                    self._listed_by[parameter].add((tool, side))

    def graph(self) -> Graph:
        accounts = self._accounts()
        edges = [
            e for action in self._actions for e in self._edges(action, accounts.get(action, ()))
        ]
        edges += self._gatherings(edges)
        included = {entity for entity, _ in self._nodes}
        rest = (e for e in self._entities if e.types and e not in included)
        self._remarks.add_counts(
            "entities that are no action's data or agent were left out",
            Counter(e.types[0] for e in rest),
        )
        self._remarks.add_counts(
            "links that OPM has no place for were left out", self._properties_left_out
        )
        nodes, edges, _ = one_kind_each(self._nodes.values(), edges, self._remarks)
        return Graph.of(BASE + "graph", nodes, edges)

    def _linked(self, entity: CrateEntity, key: str) -> list[CrateEntity]:
        found = []
        for value in entity.properties.get(key, ()):
            if target := self._entities.find(value):
                found.append(target)
            else:
                self._remarks.add(TO_A_LITERAL, f"{entity.id} {key} {as_text(value)}")
        return found

    def _accounts(self) -> dict[CrateEntity, tuple[str, ...]]:
        """A workflow and its last step both claim an output. OPM allows that in two accounts."""
        depths = _workflow_depths(self._entities)
        levels: dict[CrateEntity, tuple[str, ...]] = {}
        claims = defaultdict(set)
        for action in self._actions:
            depth = min(
                (depths[t] for t in self._linked(action, "instrument") if t in depths), default=None
            )
            if depth == 0 or "OrganizeAction" in action.types:
                level = "workflow"
            else:
                level = f"subworkflows-{depth}" if depth else "steps"
            levels[action] = (f"{BASE}account/{level}",)
            for result in self._linked(action, "result"):
                claims[result].add(level)
        return levels if any(len(claimed) > 1 for claimed in claims.values()) else {}

    def _edges(self, action: CrateEntity, accounts: tuple[str, ...]) -> Iterator[Edge]:
        tools = self._linked(action, "instrument")
        for item in self._linked(action, "object"):
            if "ControlAction" in item.types:  # It stands for a step, and lists the step's runs.
                for run in self._linked(item, "object"):
                    if run.is_action and "ControlAction" not in run.types:
                        yield Edge(Relation.TRIGGERED_BY, run.id, action.id, None, accounts)
            elif item.is_action:
                yield Edge(Relation.TRIGGERED_BY, action.id, item.id, None, accounts)
            else:
                artifact = self._node(item, Kind.ARTIFACT)
                for role in self._roles(item, tools, "input"):
                    yield Edge(Relation.USED, action.id, artifact, role, accounts)
        for item in self._linked(action, "result"):
            if not item.is_action:
                # A second role would be a second generation.
                artifact, role = (
                    self._node(item, Kind.ARTIFACT),
                    self._roles(item, tools, "output")[0],
                )
                yield Edge(Relation.GENERATED_BY, artifact, action.id, role, accounts)
            elif "ControlAction" not in item.types:
                yield Edge(Relation.TRIGGERED_BY, item.id, action.id, None, accounts)
        notes = (*_error(action), *self._annotations(action))
        pname = tools[0].id if tools else None
        process = Node(
            action.id, Kind.PROCESS, None, action.text("name") or None, pname, accounts, notes
        )
        agents = [
            (self._node(agent, Kind.AGENT), role)
            for role in ("agent", "instrument")
            for agent in self._linked(action, role)
        ]
        times = self._time(action, "startTime"), self._time(action, "endTime")
        self._nodes[action, Kind.PROCESS], control = controlled(process, agents, *times)
        yield from control

    def _gatherings(self, edges: list[Edge]) -> list[Edge]:
        """An engine gathers the outputs of some steps into an array or a collection for the next.

        No action records that, so without these derivations the lineage would end there.
        """
        generated = {edge.effect for edge in edges if edge.relation is Relation.GENERATED_BY}
        return [
            Edge(Relation.DERIVED_FROM, use.cause, member.id, None, use.accounts)
            for use in {
                (e.cause, e.accounts): e for e in edges if e.relation is Relation.USED
            }.values()
            if use.cause not in generated and (whole := self._entities.find(use.cause))
            for member in (*whole.links("value"), *whole.links("hasPart"))
            if member.id in generated
        ]

    def _roles(self, data: CrateEntity, tools: list[CrateEntity], side: str) -> list[str | None]:
        """The parameters that it filled: those of the action's tool, or else those of no tool."""
        parameters = data.links("exampleOfWork")
        own = [p for p in parameters if any((tool, side) in self._listed_by[p] for tool in tools)]
        own = own or [p for p in parameters if not self._listed_by[p]]
        return [p.text("name") or last_part(p.id) for p in own] or [None]

    def _time(self, action: CrateEntity, key: str) -> str | None:
        time = date_time(text := action.text(key))
        if text and not time:
            self._remarks.add(NOT_A_TIME, text)
        return time

    def _node(self, entity: CrateEntity, kind: Kind) -> str:
        if (entity, kind) not in self._nodes:
            if not entity.types:
                self._remarks.add("an entity without a type was typed by its edges", entity.id)
            value = _value(entity) if kind is Kind.ARTIFACT else None
            label = entity.text("name") or entity.text("alternateName") or None
            notes = tuple(self._annotations(entity))
            self._nodes[entity, kind] = Node(entity.id, kind, value, label, annotations=notes)
        return entity.id

    def _annotations(self, entity: CrateEntity) -> Iterator[Annotation]:
        for name in entity.types:
            yield Annotation(OPMX + "type", literal(name))
        for key, values in entity.properties.items():
            if key in _READ:
                continue
            for value in values:
                if isinstance(value, CrateEntity):
                    self._properties_left_out[key] += 1
                else:
                    yield Annotation(as_text(key if ":" in key else SCHEMA + key), _literal(value))


def _workflow_depths(entities: Entities) -> dict[CrateEntity, int]:
    """0 for a workflow that is part of no other, 1 for its subworkflows, and so on."""
    workflows = {e for e in entities if {"ComputationalWorkflow", "HowTo"}.intersection(e.types)}

    def parts(wholes: set[CrateEntity]) -> set[CrateEntity]:
        return {part for whole in wholes for part in whole.links("hasPart") if part in workflows}

    depths: dict[CrateEntity, int] = {}
    level, depth = workflows - parts(workflows), 0
    while level:
        depths |= dict.fromkeys(level, depth)
        level, depth = {part for part in parts(level) if part not in depths}, depth + 1
    return depths


def _error(action: CrateEntity) -> list[Annotation]:
    """An action's error, which the profiles let count only if the action failed."""
    status, error = action.text("actionStatus"), action.text("error")
    failed = status.endswith("FailedActionStatus") or (error and not status)
    return [Annotation(ERROR, literal(error or "failed"))] if failed else []


def _value(data: CrateEntity) -> Term | None:
    """Several values become a JSON array, in which an entity goes by its own value or its name."""
    values = data.properties.get("value", [])
    if len(values) != 1 or isinstance(values[0], CrateEntity):
        plain = [
            v.text("value") or shown(v.id) if isinstance(v, CrateEntity) else v for v in values
        ]
        return _literal(json.dumps(plain, ensure_ascii=False)) if plain else None
    text = as_text(values[0]).lower()
    for parameter in data.links("exampleOfWork"):
        datatype, form = _DATATYPES.get(short_name(parameter.text("additionalType")), ("", ""))
        if datatype and re.fullmatch(form, text):
            return literal(text, XSD + datatype)
    return _literal(values[0])


def _literal(value: str | int | float) -> Term:
    return literal(as_text(value) if isinstance(value, str) else value)
