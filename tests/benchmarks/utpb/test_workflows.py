from collections import Counter

import pytest

from pytest_provbench.benchmarks.utpb.workflows import WORKFLOWS, shipped_templates
from pytest_provbench.cli import main
from pytest_provbench.opm import inference
from pytest_provbench.opm.generation.vocabularies import vocabulary_names
from pytest_provbench.opm.legality import violations
from pytest_provbench.opm.model import Kind, Relation
from pytest_provbench.opm.reading import read_trace

TABLE_ONE = {"database": (7, 14, 2, 1), "jeans": (13, 18, 3, 2), "coffee": (15, 15, 4, 0)}


def run(name):
    return shipped_templates()[name].graph


@pytest.mark.parametrize("kind", ["success", "materialized"])
@pytest.mark.parametrize("workflow", WORKFLOWS)
def test_the_counts_are_those_of_table_one(workflow, kind):
    graph = run(f"{workflow}-{kind}")
    kinds = Counter(node.kind for node in graph.nodes.values())
    counts = kinds[Kind.PROCESS], kinds[Kind.ARTIFACT], len(graph.accounts), kinds[Kind.AGENT]
    assert counts == TABLE_ONE[workflow]


@pytest.mark.parametrize("name", shipped_templates())
def test_each_template_is_legal(name):
    assert violations(run(name)) == []


@pytest.mark.parametrize("workflow", WORKFLOWS)
def test_a_halted_run_is_the_beginning_of_the_successful_one(workflow):
    halted, whole = run(f"{workflow}-error"), run(f"{workflow}-success")
    failed = {node.id for node in halted.nodes_of(Kind.PROCESS) if node.error}
    assert failed and not any(node.error for node in whole.nodes_of(Kind.PROCESS))
    assert {edge.key for edge in halted.edges} < {edge.key for edge in whole.edges}
    assert not failed & {cause for _, cause in inference.triggered_star(halted)}


def test_jeans_has_parallel_processes_that_share_their_artifacts():
    graph = run("jeans-success")

    def work(process):
        uses = [e for e in graph.edges_of(Relation.USED) if e.effect == process]
        made = {a for a, maker in graph.pairs(Relation.GENERATED_BY) if maker == process}
        return frozenset(e.cause for e in uses), frozenset(made), uses[0].time

    alike = Counter(work(node.id) for node in graph.nodes_of(Kind.PROCESS))
    assert sorted(alike.values())[-2:] == [2, 2]


def test_coffee_has_triggers_that_no_artifact_explains():
    graph = run("coffee-success")
    explained = inference.compose(graph.pairs(Relation.USED), graph.pairs(Relation.GENERATED_BY))
    assert len(graph.pairs(Relation.TRIGGERED_BY) - explained) >= 5


def test_every_template_is_exported_and_reads_back(tmp_path):
    assert main(["templates", "--out", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*/*"))) == 9 * len(vocabulary_names())
    for name in shipped_templates():
        assert read_trace(tmp_path / "opmo" / f"{name}.nq").graph.in_order() == run(name).in_order()


def test_a_template_shows_its_literals(capsys):
    assert main(["templates", "Coffee-Success"]) == 0
    assert 'choice         "Sidamo"' in capsys.readouterr().out
    assert main(["templates", "cofee-error"]) == 2
    assert "Did you mean 'coffee-error'?" in capsys.readouterr().err
