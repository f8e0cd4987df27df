"""A run of the state machine: requests and restarts, with the store read back after each."""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

from pytest_provbench.answers.terms import blank, is_blank
from pytest_provbench.benchmarks.explore.example import (
    Example,
    FailedRequest,
    NoAnswer,
    Steps,
    Target,
    update_or_restart,
    without_parts,
)
from pytest_provbench.benchmarks.explore.random_choices import RandomChoices, draws
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.data import Data
from pytest_provbench.benchmarks.explore.sparql.edits import edits, rank, simpler_terms
from pytest_provbench.benchmarks.explore.sparql.examples import QueryExample
from pytest_provbench.benchmarks.explore.sparql.features import (
    PATTERN_FEATURES,
    last_of,
    weight_of,
)
from pytest_provbench.benchmarks.explore.sparql.oracle import Oracle
from pytest_provbench.benchmarks.explore.sparql.spelling import SPELLINGS
from pytest_provbench.benchmarks.explore.sparql.text import request_text
from pytest_provbench.benchmarks.explore.sparql.traits import (
    Traits,
    features_of,
    names_of,
    style_traits,
    tree_traits,
)
from pytest_provbench.benchmarks.explore.updates import operations as op
from pytest_provbench.benchmarks.explore.updates.random_steps import RULES, random_operation
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.engine import QuadIndex, apply_update
from pytest_provbench.sparql.parser import SparqlSyntaxError, parse_update
from pytest_provbench.sparql.solutions import Undecided

UPDATE_FEATURES = tuple(f"update-{n}" for n in (*RULES, "several", "default", "terms", "restart"))
"""A run belongs to the last of these that it uses."""
_RESTART_COST = 20
_ALL_TRIPLES = "SELECT * WHERE { ?s ?p ?o }\n"
_ALL_QUADS = "SELECT * WHERE { GRAPH ?g { ?s ?p ?o } }\n"
_OPERATIONS_IN_A_REQUEST = {"several": (2, 3), "restart": (1, 2, 3), "terms": (1, 1, 2)}
_STYLES = (*SPELLINGS, "extra-dots", "no-graph-keyword", "last-semicolon")


@dataclass(frozen=True)
class UpdateStep(t.Syntax):
    operations: tuple[op.Operation, ...]
    """One request. None at all is a restart."""

    def text(self, style: Set[str] = frozenset()) -> str | None:
        body = " ;\n".join(operation.text(style) for operation in self.operations)
        end = " ;" if "last-semicolon" in style else ""
        return request_text(body + end, style) if body else None


def update_examples(feature: str, seed: object) -> Iterator[UpdateExample]:
    runs = draws(partial(_random_run, feature=feature), f"{seed} {feature}")
    return (run for run in runs if run.is_settled and run.feature == feature)


def _random_run(choose: RandomChoices, feature: str) -> UpdateExample:
    name = feature.removeprefix("update-")
    in_default, is_wide = name == "default", name == "terms"
    rules = [*RULES[: RULES.index(name)], *[name] * 5] if name in RULES else RULES
    terms = v.random_terms(
        choose, choose.some(("numbers", "strings", "dates", "terms"), (is_wide,))
    )
    start = state = (
        v.default_graph_data(choose, blanks=False)
        if in_default
        else v.named_graph_data(choose, terms)
    )
    if is_wide and choose.chance(5):
        terms = {**terms, "node": (*terms["node"], blank("new"))}
    steps: list[UpdateStep] = []
    for _ in range(choose.pick((2, 3, 4, 5))):
        operations: list[op.Operation] = []
        for _ in range(choose.pick(_OPERATIONS_IN_A_REQUEST.get(name, (1,)))):
            operation = random_operation(choose, choose.pick(rules), state, in_default, terms)
            if (after := _apply(operation, state, in_default)) is not None:
                state = after
                operations.append(operation)
        if operations:
            steps.append(UpdateStep(tuple(operations)))
    if name == "restart":
        steps.insert(len(steps) - choose.pick((0, 1)), UpdateStep(()))
    style = frozenset(choose.some(_STYLES, (0, 2, 4)) if is_wide else ())
    return UpdateExample(start, tuple(steps), in_default, style)


@lru_cache(maxsize=64)
def _apply(operation: op.Operation, state: op.State, in_default: bool) -> op.State | None:
    """None for an operation that is invalid, or on which conforming stores may differ.

    It keeps to the default graph or to named ones, since a store may relate them as it likes.
    """
    if {graph is None for graph in operation.graphs} != {in_default}:
        return None
    if isinstance(operation, op.DeleteInsert) and not in_default and not state:
        return None
    try:
        update = parse_update(request_text(operation.text()))
        if not operation.is_settled(state):
            return None
        apply_update(update, data := QuadIndex(state))
    except (SparqlSyntaxError, Undecided):
        return None
    return tuple(data.quads())


@dataclass(frozen=True)
class UpdateExample(Example):
    start: op.State
    updates: tuple[UpdateStep, ...]
    in_default: bool
    style: frozenset[str] = frozenset()

    @cached_property
    def states(self) -> list[op.State]:
        """The data after each step, as far as the steps are settled."""
        state, states = self.start, list[op.State]()
        for step in self.updates:
            for operation in step.operations:
                if (after := _apply(operation, state, self.in_default)) is None:
                    return states
                state = after
            states.append(state)
        return states

    @property
    def is_settled(self) -> bool:
        try:
            for text in filter(None, (step.text(self.style) for step in self.updates)):
                parse_update(text)  # Two operations may not share the label of a blank node.
        except SparqlSyntaxError:
            return False
        return len(self.states) == len(self.updates) > 0

    @cached_property
    def _traits(self) -> Traits:
        found = {*Data(self.start).traits, *style_traits(self.style)}
        names = ["update-default"] if self.in_default else []
        for step in self.updates:
            found |= tree_traits(step)
            if not step.operations:
                names.append("update-restart")
            if len(step.operations) > 1:
                names.append("update-several")
            names += [name for operation in step.operations for name in _names_in(operation)]
        if any(map(is_blank, t.find(str, self.updates))):
            found.add(("blank-node", "update-terms"))
        if {feature for _, feature in found} - {"", *PATTERN_FEATURES}:
            found.add(("", "update-terms"))
        return frozenset({*found, *((name, name) for name in names)})

    @cached_property
    def traits(self) -> frozenset[str]:
        return names_of(self._traits)

    @cached_property
    def features(self) -> frozenset[str]:
        return features_of(self._traits)

    @property
    def feature(self) -> str:
        return last_of(self.features, UPDATE_FEATURES)

    @cached_property
    def size(self) -> tuple[int, ...]:
        weight = weight_of(self.features, UPDATE_FEATURES), weight_of(self.features)
        counts = len(self.updates), len(self._traits), len(t.walk(self.updates)), len(self.start)
        return 1, *weight, *counts, sum(map(rank, t.find(str, (self.start, self.updates))))

    @property
    def cost(self) -> int:
        return _RESTART_COST if "update-restart" in self.traits else 1

    @property
    def has_rows(self) -> bool:
        return any(self.states)

    def variants(self) -> Iterator[Example]:
        for fewer_styles in without_parts(tuple(sorted(self.style))):
            yield replace(self, style=frozenset(fewer_styles))
        steps, before = self.updates, (self.start, *self.states)
        runs: list[tuple[op.State, tuple[UpdateStep, ...]]]
        runs = [(state, (step,)) for state, step in zip(before, steps, strict=False)]
        runs += [(self.start, fewer) for fewer in without_parts(steps)]
        if len(steps) == 1:
            for first in steps[0].operations[:1]:
                after = _apply(first, self.start, self.in_default) or ()
                runs.append((after, (UpdateStep(steps[0].operations[1:]),)))
                yield _in_named_graphs(self.start, first)
                if isinstance(first, op.DeleteInsert):  # The fault may lie in the pattern alone.
                    yield QueryExample(first.as_query(), Data(self.start), self.style)
            runs += [(self.start, tuple(UpdateStep((o,)) for o in steps[0].operations))]
        runs += [(self.start, edit) for edit in edits(steps)]
        runs += [(fewer, steps) for fewer in without_parts(self.start)]
        yield from (replace(self, start=start, updates=edited) for start, edited in runs)

    def value_variants(self) -> Iterator[Example]:
        for term in dict.fromkeys(t.find(str, (self.start, self.updates))):
            if term[:1] not in '"<_' or len(term) <= 2:
                continue
            for simpler in simpler_terms(term):
                start, updates = t.substitute((self.start, self.updates), {term: simpler})
                yield replace(self, start=tuple(dict.fromkeys(start)), updates=updates)

    def check(self, target: Target) -> FailedRequest | None:
        if "update-restart" in self.traits:
            target.reset()  # Or its log could bring back what earlier examples did.
        read_back = _ALL_TRIPLES if self.in_default else _ALL_QUADS
        for number, (step, state) in enumerate(zip(self.updates, self.states, strict=True), 1):
            oracle = Oracle(read_back, QuadIndex(state), "derived-integer" not in self.traits)
            try:
                if number == 1:
                    target.replace(self.start)
                update_or_restart(target, step.text(self.style))
            except NoAnswer as error:
                return replace(oracle.fault(error), steps=number)
            if fault := oracle.check(target):
                return replace(fault, steps=number)
        return None

    def steps(self, fault: FailedRequest) -> Steps:
        texts = [step.text(self.style) for step in self.updates[: fault.steps]]
        return Steps(self.start, texts, self.states[fault.steps - 1])


def _in_named_graphs(start: op.State, operation: op.Operation) -> UpdateExample:
    """Much the same with GRAPH, in the place of WITH, USING and the default graph."""
    home = v.GRAPHS[0]

    def placed(quads: op.Template, graph: str) -> op.Template:
        return tuple((s, p, o, name or graph) for s, p, o, name in quads)

    match operation:
        case op.QuadData() | op.DeleteWhere():
            operation = replace(operation, quads=placed(operation.quads, home))
        case op.DeleteInsert(where, delete, insert, with_graph, using):
            where = t.Group((t.InGraph(using[0] if using else with_graph or home, where),))
            graph = with_graph or home
            operation = op.DeleteInsert(where, placed(delete, graph), placed(insert, graph))
    return UpdateExample(placed(start, home), (UpdateStep((operation,)),), in_default=False)


def _names_in(operation: op.Operation) -> list[str]:
    """The names of its traits."""
    used: dict[str, object] = {
        "several-graphs": len(set(operation.graphs)) > 1,
        "graph-variable": t.variables_in(operation.graphs),
    }
    match operation:
        case op.Manage(verb):
            return ["update-graphs", verb]
        case op.QuadData(verb):
            used |= {"update-data": True, verb: True}
        case op.DeleteWhere(quads):
            used |= {"update-delete-where": True, "join": len(quads) > 1}
        case op.DeleteInsert(_, delete, insert, with_graph, using, named):
            used |= {"update-modify": True, "DELETE": delete, "INSERT": insert}
            used |= {"update-with": with_graph, "update-using": using or named}
            used["USING-NAMED"] = named
    return [name for name, part in used.items() if part]
