"""The three workflows of Table I, each as three kinds of run, from `fixtures/utpb/`.

- `database` has a summary account, and a detailed one that refines it.
- `jeans` has two parallel lines that use and generate the same artifacts.
- `coffee` has parallel branches, and triggers with no artifact between them.

In `NAME-error` a process halts, and all that waits for it never starts. `NAME-materialized` is
`NAME-success` with its inferences written out. All nine are legal OPM 1.1.
"""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from pytest_provbench import literal
from pytest_provbench.benchmarks.utpb.pipeline import pipeline, shape_of
from pytest_provbench.opm.generation.policies import read_policy
from pytest_provbench.opm.generation.template import MATERIALIZED, NAMESPACE, Template
from pytest_provbench.opm.model import OWN, Annotation, Edge, Graph, Kind, Node, Relation, Time
from pytest_provbench.support.files import read_text, shipped

WORKFLOWS = ("database", "jeans", "coffee")
Source = Mapping[str, Any]


@cache
def shipped_templates() -> Mapping[str, Template]:
    """`database-success`, `database-error`, `database-materialized`, and so on."""
    templates = []
    for name in WORKFLOWS:
        text = read_text(shipped("fixtures", "utpb", f"{name}.toml"))
        source = tomllib.loads(text, parse_float=Decimal)
        literals = {text: read_policy(table) for text, table in source["literals"].items()}
        success = Template(_graph(f"{name}-success", source), literals)
        error = Template(_graph(f"{name}-error", _halted(source)), literals)
        templates += [success, error, success.with_inferences(name)]
    return {template.name: template for template in templates}


def named_template(name: str) -> Template | None:
    """A shipped one, or a pipeline such as `pipeline-2000x1`."""
    shape = shape_of(name)
    return pipeline(*shape) if shape else shipped_templates().get(name.lower())


def _halted(source: Source) -> Source:
    """Halted processes generate nothing, and whatever waits for them never starts."""
    lost: set[str] = set()
    started = {}
    for name, step in source["processes"].items():  # Causes are listed before their effects.
        waits = not lost.isdisjoint([*step.get("used", ()), *step.get("triggered_by", ())])
        halt = source["halts"].get(name)
        if waits or halt:
            lost.update([name], step.get("generated", ()))
        if halt:
            used = {a: role for a, role in step["used"].items() if a not in halt.get("unused", ())}
            started[name] = step | {"used": used, "generated": {}, "error": halt["error"]}
        elif not waits:
            started[name] = step
    touched = {a for s in started.values() for a in [*s.get("used", ()), *s.get("generated", ())]}
    artifacts = {}
    for name, artifact in source["artifacts"].items():
        if name in touched or (name not in lost and touched & set(artifact.get("from", ()))):
            artifacts[name] = artifact
    return {**source, "processes": started, "artifacts": artifacts}


def _graph(name: str, source: Source) -> Graph:
    nodes = [
        Node(NAMESPACE + a, Kind.AGENT, label=text) for a, text in source.get("agents", {}).items()
    ]
    for kind, section in ((Kind.ARTIFACT, "artifacts"), (Kind.PROCESS, "processes")):
        nodes += (_node(key, kind, table) for key, table in source[section].items())
    steps = source["processes"].items()
    graph = Graph.of(
        NAMESPACE + name,
        nodes,
        (edge for process, step in steps for edge in _edges(NAMESPACE + process, step, source)),
        overlaps=[(NAMESPACE + first, NAMESPACE + second) for first, second in source["overlaps"]],
        refinements=[(NAMESPACE + a, NAMESPACE + fine) for a, fine in _each(source["refined_by"])],
    )
    return graph.extended(edges=_derivations(graph, source))


def _node(name: str, kind: Kind, table: Source) -> Node:
    notes = (key for key in ("error", "warning") if key in table)
    return Node(
        NAMESPACE + name,
        kind,
        value=literal(table["value"]) if "value" in table else None,
        pname=NAMESPACE + table["pname"] if "pname" in table else None,
        accounts=tuple(NAMESPACE + account for account in table.get("accounts", ())),
        annotations=tuple(Annotation(OWN + key, literal(table[key])) for key in notes),
    )


def _edges(process: str, step: Source, source: Source) -> Iterator[Edge]:
    accounts = tuple(NAMESPACE + account for account in step["accounts"])
    start, end = (
        Time.at(f"{source['started'] + timedelta(minutes=minutes):%Y-%m-%dT%H:%M:%SZ}")
        for minutes in step["minutes"]
    )
    for artifact, role in _each(step.get("used", {})):
        yield Edge(Relation.USED, process, NAMESPACE + artifact, role, accounts, start)
    for artifact, role in _each(step.get("generated", {})):
        yield Edge(Relation.GENERATED_BY, NAMESPACE + artifact, process, role, accounts, end)
    for agent, role in _each(step.get("controlled_by", {})):
        yield Edge(Relation.CONTROLLED_BY, process, NAMESPACE + agent, role, accounts, start, end)
    for cause in step.get("triggered_by", ()):
        yield Edge(Relation.TRIGGERED_BY, process, NAMESPACE + cause, None, accounts)


def _derivations(graph: Graph, source: Source) -> Iterator[Edge]:
    """Each is in the accounts that know both of its ends, or else in those of its cause."""
    known = graph.effective_accounts
    for name, artifact in source["artifacts"].items():
        for cause in (NAMESPACE + origin for origin in artifact.get("from", ())):
            accounts = sorted(known[NAMESPACE + name] & known[cause] or known[cause])
            yield Edge(Relation.DERIVED_FROM, NAMESPACE + name, cause, None, tuple(accounts))


def _each(table: Source) -> Iterator[tuple[str, str]]:
    """A key with each of its values, where one value needs no list."""
    for key, values in table.items():
        yield from ((key, value) for value in ([values] if isinstance(values, str) else values))


def templates_from(files: Sequence[Path]) -> list[Template]:
    """Each trace as it is and with its inferences; without any, the shipped templates."""
    if not files:
        return list(shipped_templates().values())
    templates: list[Template] = []
    for file in dict.fromkeys(files):
        stem = file.name.partition(".")[0][:50]
        raw = Template.of_file(stem, file)
        if any(template.name in (raw.name, raw.name + MATERIALIZED) for template in templates):
            raw = Template.of_file(f"{stem}-{len(templates) // 2 + 1}", file)
        templates += [raw, raw.with_inferences()]
    return templates
