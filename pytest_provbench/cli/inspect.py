"""Say what is in a trace, what was left out of it, and what is illegal OPM."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_provbench.opm.drawing import draw
from pytest_provbench.opm.model import Graph, Kind, Relation
from pytest_provbench.opm.reading import Trace, read_trace
from pytest_provbench.support.files import require_writable
from pytest_provbench.support.progress import progress
from pytest_provbench.support.text import at_most

_VERSION = 1
_NODES = {"artifacts": Kind.ARTIFACT, "processes": Kind.PROCESS, "agents": Kind.AGENT}
_EDGES = (
    Relation.USED,
    Relation.GENERATED_BY,
    Relation.DERIVED_FROM,
    Relation.TRIGGERED_BY,
    Relation.CONTROLLED_BY,
)
_MOST_LINES = 20


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a trace: OPM, W3C PROV, OpenLineage events, or an RO-Crate's folder, zip or metadata",
    )
    parser.add_argument(
        "--json",
        action="store_true",
        help="print one object: format_version, format, each count by its name, and the lists "
        "remarks and illegal",
    )
    parser.add_argument(
        "--draw",
        type=Path,
        metavar="FILE",
        help="draw the graph as .dot, or with Graphviz as .svg, .png or .pdf, which hold up to "
        "2,000 nodes and edges; to fit, artifacts with the same edges are drawn as one",
    )


def run(arguments: Namespace) -> None:
    if arguments.draw:
        require_writable(arguments.draw)
    trace = read_trace(arguments.file)
    with progress("checking that it is legal OPM"):
        illegal = trace.violations
    if arguments.draw:
        draw(trace.graph, arguments.draw)
    if arguments.json:
        facts = {"format_version": _VERSION, "format": trace.format, **counts(trace.graph)}
        print(json.dumps(facts | {"remarks": trace.remarks, "illegal": illegal}, indent=2))
    else:
        print(f"{arguments.file}: {trace.format}", *_lines(trace), sep="\n")


def counts(graph: Graph) -> dict[str, int]:
    """Edges between the same two nodes count once, whatever their roles and accounts."""
    return {
        **{name: len(graph.nodes_of(kind)) for name, kind in _NODES.items()},
        **{relation.value: len(graph.pairs(relation)) for relation in _EDGES},
        "accounts": len(graph.accounts),
    }


def _lines(trace: Trace) -> Iterator[str]:
    yield from (f"  {name:<16}{count:>7,}" for name, count in counts(trace.graph).items())
    yield from _listed("Remarks", trace.remarks) or ["Nothing was repaired or left out."]
    yield from _listed("Illegal OPM, kept as it is", trace.violations) or [
        "The graph is legal OPM."
    ]


def _listed(title: str, sentences: Sequence[str]) -> list[str]:
    lines = at_most(_MOST_LINES, [f"- {line}" for line in sentences], ", which --json lists")
    return [f"{title}:", *(f"  {line}" for line in lines)] if lines else []
