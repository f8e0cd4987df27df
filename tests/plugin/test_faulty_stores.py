import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("faulty_stores")


@pytest.fixture
def run_on(run_pytest, chain):
    """The warm tests on one store, with the record's results by question."""

    def run(store, *arguments):
        ran = run_pytest(
            chain, f"--provbench-store={store}", "-m", "warm", "--provbench-json=r.json", *arguments
        )
        results = json.loads(Path("r.json").read_text())["results"]
        return ran, {result["question"]: result for result in results}

    return run


@pytest.mark.parametrize(
    ("store", "sound", "complete", "message"),
    [
        ("dropped", True, False, "incomplete (1 missing)"),
        ("extra", False, True, "unsound (1 unexpected)"),
        ("duplicated", False, True, "unsound (1 unexpected)"),
        ("changed", False, False, '"11"^^xsd:integer'),
        ("swapped", False, False, "unsound (6 unexpected), incomplete (6 missing)"),
        ("reversed", True, True, "wrong order"),
        ("empty", True, False, "expected 6, got 0"),
        ("once", True, False, "wrong in round 7"),
        ("hang", None, None, "timed out: no answer within 2 s"),
        ("latehang", None, None, "timed out: no answer within 2 s"),
        ("crash", None, None, "the store crashed: its process was ended by signal 11"),
        ("raising", None, None, "ZeroDivisionError: planner gave up"),
    ],
)
def test_a_fault_fails_its_test_alone_and_leaves_no_timing(run_on, store, sound, complete, message):
    ran, results = run_on(store, "--provbench-timeout=2")
    assert ran.outcomes == {"failed": 1, "passed": 1, "deselected": 4}
    assert message in ran.text
    assert "Traceback" not in ran.text
    sizes = results["sizes"]
    assert (sizes["sound"], sizes["complete"], sizes["samples"]) == (sound, complete, [])
    assert len(results["earlier"]["samples"]) == 10


def test_missing_inference_is_incomplete(run_on):
    ran, results = run_on("uninferred")
    assert (results["earlier"]["sound"], results["earlier"]["complete"]) == (True, False)
    assert "for 2 of 2 cases" in ran.text


def test_a_lossy_load_fails_before_any_query(run_on):
    ran, _ = run_on("lossy")
    assert ran.outcomes["failed"] == 2
    assert "holds 10 quads in named graphs, but was given 12" in ran.text
    assert Path("journal").read_text().count("load") == 1


def test_a_failure_explains_itself_and_its_command_reruns_it(run_on, run_pytest):
    ran, _ = run_on("changed", "--benchmark-json=b.json")
    for part in (
        "Find the size of each step",
        "ORDER BY DESC(?size)",
        "expected 6, got 6",
        ":step1",
    ):
        assert part in ran.text
    timed = [
        benchmark["name"] for benchmark in json.loads(Path("b.json").read_text())["benchmarks"]
    ]
    assert timed == ["test_query[changed-six-earlier-warm]"]
    command = next(line for line in ran.text.split("\n") if line.startswith("rerun: "))
    assert run_pytest(*shlex.split(command)[2:]).outcomes == {"failed": 1}


def test_known_failures_are_strict_and_untimed(run_on):
    Path("known.txt").write_text("*-sizes-*  # loses a row\n")
    ran, results = run_on("dropped", "--provbench-known-failures=known.txt")
    assert (ran.status, results["sizes"]["outcome"]) == (0, "known-failure")
    assert "known 1: dropped: loses a row" in ran.text
    ran, results = run_on("right", "--provbench-known-failures=known.txt")
    assert (ran.status, results["sizes"]["outcome"], results["sizes"]["samples"]) == (
        1,
        "failed",
        [],
    )


def test_runxfail_shows_the_rows_of_a_known_failure(run_on):
    Path("known.txt").write_text("*-sizes-*  # loses a row\n")
    ran, results = run_on("dropped", "--provbench-known-failures=known.txt", "--runxfail")
    assert (ran.status, results["sizes"]["outcome"]) == (1, "failed")
    assert "missing (1):" in ran.text


def test_data_is_loaded_once_and_each_cold_test_has_a_new_process(run_pytest, chain):
    assert run_pytest(chain, "--provbench-store=right").outcomes == {"passed": 6}
    journal = [line.split() for line in Path("journal").read_text().splitlines()]
    assert [line[1] for line in journal if line[0] == "load"] == ["chain.nq", "7.nq", "8.nq"]
    opened = [line for line in journal if line[0] == "open"]
    assert len({process for _, process, _ in opened}) == 3
    (folder,) = {folder for _, _, folder in opened}
    assert not Path(folder).exists()


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_running(process):
    state = subprocess.run(["ps", "-o", "stat=", "-p", process], capture_output=True).stdout
    return bool(state.strip()) and not state.strip().startswith(b"Z")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL], ids=["ctrl-c", "kill"])
def test_nothing_outlives_an_ended_run(chain, how):
    command = [sys.executable, "-m", "pytest", chain, "--provbench-store=hang", "-m", "warm"]
    journal = Path("journal")

    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A background job inherits "ignore".

    with subprocess.Popen(command, stdout=subprocess.DEVNULL, preexec_fn=hear_ctrl_c) as run:
        try:
            eventually(lambda: journal.exists() and "hanging" in journal.read_text())
        finally:
            os.kill(run.pid, how)
    _, process, folder = journal.read_text().split()[:3]
    eventually(lambda: not is_running(process) and not Path(folder).exists())
