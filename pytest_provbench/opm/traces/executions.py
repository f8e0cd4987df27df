"""The execution of a tool or a job, as an OPM process with the edges of its control."""

from collections.abc import Sequence
from dataclasses import replace

from pytest_provbench.answers.terms import XSD, literal
from pytest_provbench.opm.model import Annotation, Edge, Node, Relation, Time
from pytest_provbench.opm.prov.names import PROV


def controlled(
    process: Node, agents: Sequence[tuple[str, str]], start: str | None, end: str | None
) -> tuple[Node, list[Edge]]:
    """Link a process to the agents that controlled it.

    Each agent comes with its role. OPM keeps times on the edges of control, so without an agent
    they become annotations of the process.
    """
    if not agents:
        times = {"startedAtTime": start, "endedAtTime": end}
        notes = [
            Annotation(PROV.prefix + key, literal(time, XSD + "dateTime"))
            for key, time in times.items()
            if time
        ]
        return replace(process, annotations=(*process.annotations, *notes)), []
    first, last = (Time.at(time) if time else None for time in (start, end))
    return process, [
        Edge(Relation.CONTROLLED_BY, process.id, agent, role, process.accounts, first, last)
        for agent, role in agents
    ]
