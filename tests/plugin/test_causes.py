"""Failures lead to their cause, and engines with limits run what they can."""

import shutil
from pathlib import Path

import pytest

from pytest_provbench.stores.known_failures import read_known_failures

WRITE, READ = "--provbench-write-known-failures=known.txt", "--provbench-known-failures=known.txt"


@pytest.fixture
def run(pytester, run_pytest):
    shutil.copy(Path(__file__).parent / "data/memory_stores.py", pytester.path / "conftest.py")

    def run_on(store, suite, *options, scale="1k"):
        return run_pytest(
            *(f"--provbench-store={store}", f"--provbench-suite={suite}"),
            *(f"--provbench-scale={scale}", "--benchmark-disable", *options),
        )

    return run_on


def patterns():
    return [entry.pattern for entry in read_known_failures(Path("known.txt"))]


def test_a_store_that_never_opens_is_one_error(run):
    ran = run("closed", "adapter", WRITE)
    assert ran.status == pytest.ExitCode.TESTS_FAILED
    assert ran.outcomes["errors"] == 1 and "failed" not in ran.outcomes
    assert "the licence has expired" in ran.text
    assert f"skipped {ran.outcomes['skipped']}: closed did not open" in ran.text
    assert patterns() == []


def test_a_failed_count_is_shown_once_with_its_query_and_takes_one_line(run):
    ran = run("undeclared", "pc3", WRITE)
    failed = ran.outcomes["failed"]
    assert failed > 15
    failures = ran.text.partition("short test summary")[0]  # In CI, pytest repeats them there.
    assert failures.count("The request:\nSELECT (COUNT(*) AS ?n) WHERE { GRAPH ?g {") == 1
    assert ran.text.count("\nFAILED ") == 1
    assert f"failed {failed}: undeclared: loading failed: count() failed" in ran.text
    [entry] = read_known_failures(Path("known.txt"))
    assert entry.kinds == ("error",) and "no variables after GRAPH" in entry.reason
    assert run("undeclared", "pc3", "-v").text.count("\nFAILED ") == failed
    assert run("undeclared", "pc3", READ, scale="2k").outcomes["xfailed"] == failed


def test_patterns_written_at_one_scale_and_phase_hold_at_others(run):
    ran = run("faulty", "pc3", WRITE, "-m", "not cold")
    assert "The request:\nengine --run " in ran.text
    entries = read_known_failures(Path("known.txt"))
    assert {entry.kinds for entry in entries} == {("error",), ("wrong-answer",)}
    assert len({entry.reason for entry in entries}) == 2
    again = run("faulty", "pc3", READ, WRITE, scale="2k")
    assert again.status == 0, again.text
    assert again.outcomes["xfailed"] == 2 * ran.outcomes["failed"]
    assert "stale known failure" not in again.text and "known failures: 0 added" in again.text


def test_a_pattern_leaves_out_the_tests_that_were_not_run(run):
    run("undeclared", "pc3", WRITE, "-k", "c01 or c02")
    assert [pattern.partition("[")[2] for pattern in patterns()] == [
        "undeclared-prov-*-c01-*]",
        "undeclared-prov-*-c02-*]",
    ]


@pytest.mark.parametrize("store", ["nounion", "declared", "triplesonly"])
def test_spb_runs_without_a_union(run, store):
    ran = run(store, "spb", "-k", "q02-warm or q03-warm or test_load or test_update", "-v")
    assert ran.status == 0, ran.text
    assert ran.text.count("warm] PASSED") == 2
    assert "we loaded a copy of all triples" in ran.text
    assert (f"test_load[{store}-1k] PASSED" in ran.text) == (store != "triplesonly")


@pytest.mark.parametrize(("store", "outcome"), [("nounion", "passed"), ("triplesonly", "skipped")])
def test_the_mixed_workload_runs_on_the_copy(run, store, outcome):
    settings = [f"--provbench-set=spb.{s}" for s in ("seconds=0.5", "warm-up=0")]
    ran = run(store, "spb", "-k", "mixed_workload", *settings)
    assert ran.outcomes.keys() == {outcome, "deselected"}, ran.text


def test_a_load_is_counted_without_graph_variables(run):
    ran = run("loses", "pc3", "-k", "test_load")
    assert "quads in named graphs, but was given" in ran.text
    assert "The request:\n# For each graph:" in ran.text


@pytest.mark.parametrize(
    ("store", "failing"),
    [
        ("triplesonly", set()),
        ("declared", set()),
        ("undeclared", {"test_graph_variables", "test_count"}),
        ("refusesempty", {"test_load_of_an_empty_file"}),
    ],
)
def test_the_contract_names_what_an_engine_lacks(run, store, failing):
    ran = run(store, "adapter", "-v", "-k", "not (test_term or many_rows or bad_syntax)")
    lines = [line for line in ran.text.split("\n") if line.startswith("FAILED ")]
    assert {line.partition("::")[2].partition("[")[0] for line in lines} == failing
    assert ran.outcomes["passed"] >= 15
    assert ("empty.nq, which is empty" in ran.text) == (store == "refusesempty")


def test_a_test_names_its_own_causes_and_an_assertion_shows_the_last_request(run, pytester):
    pytester.makepyfile(
        **{
            "mine/test_own": """
            def test_search(provbench):
                provbench.note_cause("it drops rows", pattern="*::finding=rows")
                provbench.note_cause("it hangs", pattern="*::finding=hang", kind="time-out")
                assert provbench.query("ASK { <urn:a> " + "<urn:b> 1 }").is_true
            """
        }
    )
    assert "ASK { <urn:a> <urn:b> 1 }" in run("nounion", "mine", WRITE).text
    assert Path("known.txt").read_text().split("\n")[1:3] == [
        "*::finding=hang  kind=time-out  # it hangs",
        "*::finding=rows  kind=wrong-answer  # it drops rows",
    ]
