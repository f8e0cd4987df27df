"""The servers that the plugin starts."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from pytest_provbench import Query, Rejected, StoreError
from pytest_provbench.stores import processes
from pytest_provbench.stores.builtin.virtuoso.instance import find_client
from pytest_provbench.stores.contract import StoreCrashed, StoreTimeout
from pytest_provbench.stores.registry import find_store
from pytest_provbench.stores.server import Server, run_tool
from pytest_provbench.stores.store_under_test import StoreUnderTest

SUBCLASS = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
SMALL = '<u:d> <u:p> "é" .\n<u:a> <u:p> _:b <u:g> .\n_:b <u:q> <u:g> <u:h> .\n'
KEYS = {"oxigraph-server": {}, "virtuoso": {"reasoner": "rules", "memory": "100M"}}


@pytest.fixture(scope="module")
def started(require):
    stores = {}

    def start(name):
        if name not in stores:
            adapter = find_store(name)(**KEYS[name])
            require(not adapter.missing(), name)
            stores[name] = StoreUnderTest(adapter, 60)
        stores[name].clear()
        return stores[name]

    yield start
    for store in stores.values():
        store.close()


def load(store, folder, text):
    (file := folder / "it's data.nq").write_text(text, encoding="utf-8")
    store.load([file])


def rows(store, text, union=False):
    return sorted(store.query(Query(text, union=union))[0].rows)


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.parametrize("name", KEYS)
def test_queries_see_our_data_and_no_other(started, tmp_path, name):
    load(store := started(name), tmp_path, SMALL)
    assert rows(store, "SELECT ?s ?o { ?s ?p ?o }") == [("<u:d>", '"é"')]
    assert rows(store, "SELECT ?g { GRAPH ?g { ?s ?p ?o } }") == [("<u:g>",), ("<u:h>",)]
    assert len(rows(store, "CONSTRUCT { ?s ?p ?o } { ?s ?p ?o }", union=True)) == 3
    assert rows(store, "SELECT ?s { ?s <u:p>/<u:q> <u:g> }", union=True) == [("<u:a>",)]
    store.update("INSERT DATA { <u:e> <u:p> 1 } ; INSERT DATA { GRAPH <u:new> { <u:e> <u:p> 1 } }")
    assert rows(store, "SELECT ?s { ?s ?p ?o }") == [("<u:d>",), ("<u:e>",)]
    assert store.count() == 3
    with pytest.raises(Rejected):
        rows(store, "SELECT nonsense")
    store.clear()
    assert rows(store, "SELECT * { ?s ?p ?o }", union=True) == []


@pytest.mark.parametrize("name", KEYS)
def test_a_graphs_name_mixes_with_a_variable_and_with_the_default_graph(started, tmp_path, name):
    load(store := started(name), tmp_path, SMALL)
    named = "GRAPH <u:g> { <u:a> <u:p> ?b }"
    graphs = f"SELECT ?g {{ {named} GRAPH ?g {{ ?s ?p ?o }} }}"
    assert rows(store, graphs) == [("<u:g>",), ("<u:h>",)]
    assert rows(store, f"SELECT ?s {{ {named} ?s ?p ?o }}") == [("<u:d>",)]
    assert len(rows(store, f"SELECT ?s {{ {named} ?s ?p ?o }}", union=True)) == 3
    assert rows(store, "SELECT ?g { ?s ?p ?o GRAPH ?g { ?b ?q ?c } }") == [("<u:g>",), ("<u:h>",)]
    store.update(f"INSERT {{ <u:e> <u:p> 1 }} WHERE {{ {named} }}")
    assert rows(store, "SELECT ?s { ?s ?p ?o }") == [("<u:d>",), ("<u:e>",)]
    where = f"{named} GRAPH ?g {{ ?b <u:q> ?o }}"
    store.update(f"INSERT {{ GRAPH <u:new> {{ ?g <u:p> 1 }} }} WHERE {{ {where} }}")
    assert rows(store, graphs) == [("<u:g>",), ("<u:h>",), ("<u:new>",)]


def test_virtuosos_rules_follow_the_schema(started, tmp_path):
    schema, question = f"<u:Small> {SUBCLASS} <u:Large>", "SELECT ?s { ?s a <u:Large> }"
    load(store := started("virtuoso"), tmp_path, f"{schema} <u:g> .\n<u:a> {TYPE} <u:Small> .\n")
    assert rows(store, question, union=True) == [("<u:a>",)]
    store.update(f"DELETE DATA {{ GRAPH <u:g> {{ {schema} }} }}")
    assert rows(store, question, union=True) == []


def test_virtuosos_rules_follow_classes_that_become_the_same(started, tmp_path):
    load(store := started("virtuoso"), tmp_path, f"<u:a> {TYPE} <u:One> <u:g> .\n")
    same = "<http://www.w3.org/2002/07/owl#sameAs>"
    store.update(f"INSERT DATA {{ GRAPH <u:h> {{ <u:One> {same} <u:Two> }} }}")
    assert rows(store, "SELECT ?s { GRAPH <u:g> { ?s a <u:Two> } }") == [("<u:a>",)]


def test_virtuosos_readers_keep_their_rules_while_the_schema_changes(started, tmp_path):
    schema = f"<u:Small> {SUBCLASS} <u:Large> <u:g> .\n<u:a> {TYPE} <u:Small> <u:g> .\n"
    load(store := started("virtuoso"), tmp_path, schema)
    adapter, query = store.adapter, Query("SELECT ?s { GRAPH <u:g> { ?s a <u:Large> } }")

    def edit():
        for n in range(5):
            adapter.update(f"INSERT DATA {{ GRAPH <u:h> {{ <u:C{n}> {SUBCLASS} <u:D> }} }}")

    with ThreadPoolExecutor(1) as pool:
        editing = pool.submit(edit)
        while not editing.done():
            assert list(adapter.decode(adapter.query(query)).rows) == [("<u:a>",)]
    editing.result()


def test_the_minimal_case_of_virtuosos_known_failure(started, tmp_path):
    load(store := started("virtuoso"), tmp_path, SMALL)
    with pytest.raises(StoreError, match="transitive start not given"):
        rows(store, "SELECT * { GRAPH <u:g> { ?s <u:p>+ ?o } }")


def test_virtuosos_factory_password_is_gone(started):
    store = started("virtuoso")
    assert store.profile
    adapter = store.adapter
    login = [find_client(adapter.program), f"127.0.0.1:{adapter.server.ports[0]}", "dba", "dba"]
    with pytest.raises(StoreError, match="Bad login"):
        run_tool([*login, "EXEC=SELECT 1"])


@pytest.mark.parametrize("name", KEYS)
def test_a_bulk_load_is_checked_and_outlives_a_restart(started, tmp_path, name):
    padding = "#" * 999 + "\n"
    load(store := started(name), tmp_path, SMALL)
    store.clear()  # From here on the size chooses the loader, whichever tests ran before.
    load(store, tmp_path, SMALL + padding * 1100)
    store.update("INSERT DATA { GRAPH <u:new> { <u:e> <u:p> 1 } }")
    ports = store.adapter.server.ports
    store.restart()
    assert store.count() == 3 and store.size() > 0
    assert rows(store, "SELECT ?s { ?s ?p ?o }") == [("<u:d>",)]
    with pytest.raises(StoreError, match="failed"):
        load(store, tmp_path, padding * 1100 + "<u:a> <u:p> .\n")
    ports, folder = [*ports, *store.adapter.server.ports], store.adapter.folder
    store.close()
    assert not any(map(is_listening, ports)) and not folder.exists()


def test_the_size_never_chooses_virtuosos_loader_for_a_timed_load(started, tmp_path):
    store, large = started("virtuoso"), "#" * 1_100_000 + "\n"

    def loads_in_bulk(text):
        store.adapter.server.sql("DELETE FROM DB.DBA.LOAD_LIST")
        load(store, tmp_path, text)
        return "load/0.nq" in store.adapter.server.sql("SELECT ll_file FROM DB.DBA.LOAD_LIST")

    store.reset()
    assert store.count() == 0
    assert loads_in_bulk(SMALL)
    assert not loads_in_bulk(large + "<u:c> <u:p> <u:o> <u:ordinal> .\n")
    assert store.count() == 3


def test_a_crash_and_a_time_out_fail_one_query(started, tmp_path):
    load(store := started("oxigraph-server"), tmp_path, SMALL)
    processes.stop(store.adapter.server._running[0])
    with pytest.raises(StoreCrashed, match=r"(?s)oxigraph crashed.*signal 9.*Listening"):
        rows(store, "ASK {}")
    assert store.count() == 2
    (busy,) = store.adapter.server.ports
    tables = " ".join(f"VALUES ?v{n} {{ 0 1 2 3 4 5 6 7 8 9 }}" for n in range(12))
    store.adapter.timeout = 0.1
    with pytest.raises(StoreTimeout):
        rows(store, f"SELECT (COUNT(*) AS ?n) {{ {tables} }}")
    assert store.count() == 2
    assert not is_listening(busy), "the query would still be running"


@pytest.mark.parametrize("name", KEYS)
def test_a_missing_binary_says_how_to_get_one(name):
    assert "install" in find_store(name)(binary="/no/such/build").missing()


def test_a_server_that_does_not_start_shows_its_log():
    server = Server("ours", lambda port: [sys.executable, "-S", "-c", "1/0"], "ready")
    with pytest.raises(StoreCrashed, match=r"(?s)ours crashed.*status 1.*ZeroDivisionError"):
        server.start()


def test_a_taken_port_is_given_up_for_another():
    scripts = iter(["echo Address already in use; exit 1", "echo online; exec sleep 60"])
    server = Server("ours", lambda port: ["sh", "-c", next(scripts)], "online")
    server.start()
    server.check()
    server.stop()
    assert next(scripts, None) is None


def test_a_tool_that_hangs_is_ended():
    with pytest.raises(StoreError, match=r"sleep did not finish within 0\.1 s"):
        run_tool(["sleep", "60"], limit=0.1)
