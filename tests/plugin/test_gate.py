import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pytest_provbench.results.origin import current_commit
from pytest_provbench.results.record_file import read_record

DATA = Path(__file__).with_name("data")
SIZES = "provbench/chain/test_chain.py::test_query[new-six-sizes-warm]"
INTERLEAVED = ("--provbench-store=old", "--provbench-baseline-store=old")


@pytest.fixture
def run(run_pytest, pytester):
    """Runs the store `new`. Keywords say how the stores and the machine behave."""
    shutil.copy(DATA / "paced_stores.py", pytester.path / "conftest.py")
    shutil.copytree(DATA / "chain", pytester.path / "chain")

    def run(*arguments, **build):
        Path("build.json").write_text(json.dumps(build))
        common = "--provbench-suite=chain --provbench-store=new --junitxml=junit.xml"
        ran = run_pytest(*common.split(), "--provbench-json=new.json", *arguments)
        assert "Traceback" not in ran.text
        return ran

    return run


@pytest.fixture(scope="module")
def baselines():
    return {}


@pytest.fixture
def gate(run, baselines):
    """The same, against the record of a run in which all was well."""
    if not baselines:
        assert run().status == 0
        baselines["text"] = Path("new.json").read_text()
    Path("old.json").write_text(baselines["text"])
    return lambda *arguments, **build: run("--provbench-baseline=old.json", *arguments, **build)


def changes():
    findings = read_record(Path("new.json")).comparison.findings
    return sorted((f.change, f.id.partition("::")[2].removeprefix("test_")) for f in findings)


def junit_failures():
    cases = ElementTree.parse("junit.xml").iter("testcase")
    return {case.get("name"): f.text for case in cases for f in case.findall("failure")}


@pytest.mark.parametrize(("until", "status"), [("cold", 0), (None, 1)])
def test_a_cold_time_must_be_slower_each_time(run, until, status):
    assert (
        run(*INTERLEAVED, "-k", "sizes and cold", new={"cold": 9, "until": until}).status == status
    )


def test_the_same_build_passes(gate):
    ran = gate()
    assert (ran.status, changes()) == (0, [])
    assert "no regression against old.json: 6 compared, 2 of them by time" in ran.text


def test_a_slower_query_is_an_ordinary_failure_with_right_answers(gate):
    ran = gate(new={"sizes": 1.5})
    assert (ran.status, ran.outcomes) == (1, {"failed": 1, "passed": 5})
    message = junit_failures()["test_query[new-six-sizes-warm]"]
    for part in ("slower: 1.", "95% interval", "corrected for 2 tests", "measured 5", "rerun:"):
        assert part in message
    record = read_record(Path("new.json"))
    (result,) = (result for result in record.results if result.outcome == "failed")
    assert (result.id, result.sound, result.complete) == (SIZES, True, True)
    assert len(result.samples) == 10
    (finding,) = record.comparison.findings
    assert 1.1 < finding.low < 1.5 < finding.high < 2.0


def test_a_slowdown_of_every_query_is_caught(gate):
    assert gate(new={"all": 2}).outcomes["failed"] == 2


@pytest.mark.parametrize("machine", [1.6, 0.6])
def test_the_machines_pace_neither_makes_nor_hides_a_slowdown(gate, machine):
    ran = gate(machine=machine, new={"sizes": 1.5})
    assert changes() == [("slower", "query[new-six-sizes-warm]")]
    assert ran.outcomes["failed"] == 1
    assert f"the machine took {machine:.2f}×" in ran.text


def test_a_remote_store_need_not_keep_up_with_a_faster_machine(gate):
    assert (gate(machine=0.6, new={"remote": True}).status, changes()) == (0, [])


def test_a_slower_machine_can_excuse_a_remote_store(gate):
    assert gate(machine=1.6, new={"remote": True, "sizes": 1.5}).status == 0
    assert ("unconfirmed", "query[new-six-sizes-warm]") in changes()


@pytest.mark.parametrize("until", [100, "restart"])
def test_a_slowdown_that_passes_is_no_regression(gate, until):
    assert gate(new={"sizes": 2, "until": until}).status == 0


def test_rounds_measured_again_are_checked(gate):
    gate(new={"sizes": 2, "wrong_from": 100})
    assert changes() == [("newly-wrong", "query[new-six-sizes-warm]")]
    result = next(r for r in read_record(Path("new.json")).results if r.id == SIZES)
    assert (result.complete, result.all_samples, result.first_execution) == (False, [], None)


WORKLOAD = """
import os
from pytest_provbench import AgentGroup, MixedWorkload, Query, Request, RunOptions

class OneRate(MixedWorkload):
    def groups(self):
        return [AgentGroup("client", 1, lambda *_: [Request("any", Query("ASK {}"))])]
    def verify(self, store, totals):
        return 0
    def rates(self, totals):
        return {"query_rate": os.environ["RATE"]}

def test_rate(provbench):
    provbench.measure_workload(lambda _: OneRate(RunOptions(suite="chain", warm_up=0)))
"""


def test_a_workload_in_which_no_request_ends_in_time_is_slower(run, monkeypatch):
    Path("chain/test_rate.py").write_text(WORKLOAD)
    selected = ("-k", "test_rate or (sizes and warm)")
    monkeypatch.setenv("RATE", "90")
    run(*selected, "--provbench-json=old.json")
    monkeypatch.setenv("RATE", "0")
    assert run(*selected, "--provbench-baseline=old.json").status == 1
    assert changes() == [("slower", "rate[new]")]


def test_a_pattern_has_its_own_threshold(gate):
    ran = gate("--provbench-threshold=*-sizes-*=3", "--provbench-threshold=*q9*=2", new={"all": 2})
    assert changes() == [("slower", "query[new-six-earlier-warm]")]
    assert "*q9* matches no test" in ran.text


def test_newly_skipped_and_larger_fail_their_tests(gate):
    assert gate(new={"lacks": "restart", "size": 20_000}).outcomes == {"failed": 3, "passed": 3}
    failures = junit_failures()
    assert "larger on disk: 2.00×" in failures["test_load[new-six]"]
    assert "newly skipped" in failures["test_query[new-six-sizes-cold]"]


def test_a_vanished_test_fails_and_a_deselected_one_does_not(gate):
    assert gate("-k", "not ordinal").status == 0
    module = Path("chain/test_chain.py")
    module.write_text(module.read_text().replace("def test_ordinal_load", "def ordinal_load"))
    assert gate().status == 1
    (name,) = junit_failures()
    assert name == "vanished[provbench/chain/test_chain.py::test_ordinal_load[new-six]]"


def test_other_data_is_not_compared_and_comparing_nothing_fails(gate):
    module = Path("chain/test_chain.py")
    module.write_text(module.read_text().replace("STEPS = 6", "STEPS = 5"))
    ran = gate(new={"all": 10})
    assert (ran.status, ran.outcomes) == (1, {"passed": 6, "failed": 1})
    assert "its fingerprint differs" in ran.text
    assert "nothing was comparable" in junit_failures()["baseline"]


def test_an_untimed_run_does_not_pass_for_a_timed_one(gate):
    assert gate("--benchmark-disable", new={"all": 10}).status == 1
    assert "no time was compared" in junit_failures()["baseline"]
    assert gate("--benchmark-disable", "--provbench-threshold=off").status == 0


def test_xdist_compares_verdicts_and_sizes(gate):
    assert gate("-n1", "-v", new={"size": 10**6}).status == 1
    assert changes() == [("larger", "load[new-six]")]
    assert "larger on disk" in junit_failures()["test_load[new-six]"]
    assert "no time was compared" in junit_failures()["baseline"]


def test_stopping_early_leaves_an_incomplete_record_and_nothing_vanished(gate):
    gate("-x", new={"sizes": 2})
    assert changes() == [("slower", "query[new-six-sizes-warm]")]
    assert not read_record(Path("new.json")).complete


def test_an_interrupted_run_writes_what_it_has(run):
    Path("chain/test_stop.py").write_text("import pytest\ndef test_stop(): pytest.exit('^C')")
    assert "run record (incomplete)" in run().text
    record = read_record(Path("new.json"))
    assert (record.complete, len(record.results)) == (False, 6)


def test_two_builds_take_turns(run):
    ran = run(*INTERLEAVED, "--provbench-cold-rounds=3", new={"sizes": 1.5}, old={"size": 5000})
    assert changes() == [
        ("larger", "load[new-six]"),
        ("slower", "query[new-six-sizes-cold]"),
        ("slower", "query[new-six-sizes-warm]"),
    ]
    assert ran.outcomes["failed"] == len(junit_failures()) == 3
    assert "oonnnnoooonnnnoo" in Path("journal").read_text()


def test_one_test_of_the_new_build_can_be_rerun_alone(run):
    assert run(*INTERLEAVED, SIZES, new={"sizes": 0.5}).status == 0
    assert changes() == [("faster", "query[new-six-sizes-warm]")]


def test_the_old_builds_wrong_answer_does_not_fail_its_fix(run):
    assert run(*INTERLEAVED, "-m", "warm", old={"wrong_from": 0}).status == 0
    assert changes() == [("fixed", "query[new-six-sizes-warm]")]


def test_the_commit_comes_from_git_unless_it_is_given(run):
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    subprocess.run([*git, "init", "-q"], check=True)
    subprocess.run([*git, "commit", "-q", "--allow-empty", "-m", "Start"], check=True)
    head = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
    run("-m", "load")
    record = read_record(Path("new.json"))
    assert (record.commit, record.selection) == (head, ["-m load"])
    assert record.machine["cores"] >= 1
    subprocess.run([*git, "add", "conftest.py"], check=True)
    assert current_commit(Path()) == f"{head}-dirty"
    run("-m", "load", "--provbench-commit=v2")
    assert read_record(Path("new.json")).commit == "v2"


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("baseline=none.json", "Record it first"),
        ("baseline=build.json", "not a provbench run record"),
        ("baseline-store=nwe", "Did you mean 'new'?"),
        ("baseline-store=new", "the only store"),
        ("threshold=0.9", "a ratio above 1"),
        ("json=chain", "is a folder"),
    ],
)
def test_a_bad_option_stops_the_run_before_it_starts(run, option, message):
    ran = run(f"--provbench-{option}")
    assert ran.status == pytest.ExitCode.USAGE_ERROR
    assert f"--provbench-{option.partition('=')[0]}: " in ran.text
    assert message in ran.text
