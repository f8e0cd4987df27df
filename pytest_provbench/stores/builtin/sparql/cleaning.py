"""Removes the graphs that a killed run left, where its journal shows that they are ours."""

from collections import Counter
from collections.abc import Iterable, Set

from pytest_provbench.stores.builtin.sparql.journal import DEFAULT, checksum
from pytest_provbench.stores.builtin.sparql.probes import name_of_default
from pytest_provbench.stores.builtin.sparql.protocol import ProtocolStore
from pytest_provbench.stores.builtin.sparql.replies import ConnectionLost, shown
from pytest_provbench.stores.builtin.sparql.writer import Writer
from pytest_provbench.stores.contract import StoreError, StoreTimeout
from pytest_provbench.stores.leftovers import Cleaned
from pytest_provbench.stores.requests import without_request
from pytest_provbench.support.units import plural


def remove_leftovers(writer: Writer, present: Set[str]) -> Cleaned:
    """`present` are the graphs that the server has, with DEFAULT if that one holds anything."""
    store, journal, cleaned = writer.store, writer.journal, Cleaned()
    noted, ours = journal.read(), set()
    for graph in sorted(noted.keys() & present):
        if doubt := _doubt(store, graph, noted[graph]):
            name = f"<{graph}>" if graph else "the default graph"
            cleaned.left.append(f"{name}: {doubt}. Check it, and drop it yourself.")
        else:
            ours.add(graph)
    if ours:
        if writer.speaks_http and (cleaned.left or not writer.clear_command):
            writer.drop(ours - {DEFAULT}, default=DEFAULT in ours)
        elif writer.clear_command and not cleaned.left:
            writer.clear_command.run(store.housekeeping_timeout)
        elif writer.clear_command:
            cleaned.left.append(f"{plural(len(ours), 'graph')}: clear= would remove those above.")
            return cleaned
        else:
            raise StoreError(
                f"{shown(store.query_url)} took no update, so nothing was removed. "
                "Give the same keys and credentials as the run had."
            )
        if stayed := ours & store.graph_sizes().keys():
            cleaned.left.append(f"{plural(len(stayed), 'graph')} that the server did not drop.")
            ours -= stayed
    if named := ours - {DEFAULT}:
        cleaned.removed.append(f"{plural(len(named), 'graph')}, such as <{min(named)}>")
    if DEFAULT in ours:
        cleaned.removed.append("our triples in the default graph")
    journal.forget(ours | (noted.keys() - present))
    return cleaned


def _doubt(store: ProtocolStore, graph: str, sent: Iterable[int] | None) -> str | None:
    """Why a graph that a run made may not be ours alone any more."""
    if sent is None:
        return None if graph else "an update wrote to it, and others may have done so since"
    try:
        name = graph or name_of_default(store)
        pattern = f"GRAPH <{name}> {{ ?s ?p ?o }}" if name else "?s ?p ?o"
        answer = store.ask(f"SELECT ?s ?p ?o WHERE {{ {pattern} }}")
    except (ConnectionLost, StoreTimeout):
        raise
    except StoreError as error:
        return f"it cannot be read whole ({without_request(error)})"
    columns = [(answer.variables or "spo").index(name) for name in "spo"]
    found = Counter(checksum([row[column] for column in columns]) for row in answer.rows)
    if others := (found - Counter(sent)).total():
        return f"it holds {plural(others, 'triple')} that we did not load"
    return None
