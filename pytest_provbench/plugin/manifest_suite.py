"""Sets a store up for one test of a W3C manifest."""

import pytest

from pytest_provbench.answers.terms import Quad, iri
from pytest_provbench.benchmarks._manifest.entries import Entry
from pytest_provbench.plugin.bench import Bench
from pytest_provbench.stores.contract import StoreError, Unsupported

_ANYTHING = iri("urn:provbench:anything")


def prepare(bench: Bench, entry: Entry) -> None:
    """Load the test's data, or skip with the reason."""
    result = bench.result
    result.question, result.english = entry.name, entry.title
    result.facts["w3c"] = {"test": entry.iri, "kind": entry.kind}
    if reason := entry.why_not():
        pytest.skip(reason)
    if entry.kind in ("query", "update") and bench.subject.reasons:
        pytest.skip(f"{bench.subject.label} reasons, and the stored results assume no reasoning")
    if entry.is_update:
        bench.needs("update")
        bench.replace([])
        if bench.subject.holds_any_quad():  # These tests send DROP ALL and the like.
            pytest.skip(f"{bench.subject.label} holds other data, which an update test could erase")
    bench.replace(_graphs_to_act_on(entry) if entry.kind == "valid" else entry.quads())


def send(bench: Bench, entry: Entry) -> None:
    try:
        (bench.update if entry.is_update else bench.query)(entry.text)
    except Unsupported:  # Its text is the reason for a skip, which stays on one line.
        raise
    except StoreError as error:
        raise type(error)(f"{error}\n\n{entry.text}") from None


def _graphs_to_act_on(entry: Entry) -> list[Quad]:
    """A store may refuse to drop or copy a graph that it lacks, and that is no fault of syntax."""
    graphs = entry.outline.operands("CLEAR", "DROP", "ADD", "COPY", "MOVE")
    return [(_ANYTHING, _ANYTHING, _ANYTHING, iri(graph)) for graph in graphs]
