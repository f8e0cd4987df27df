"""Set-ups that must be red, and ordinary ones that must stay green."""

import json
import shlex
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import pytest

DATA = Path(__file__).with_name("data")
SUITE = "--provbench-suite=chain --provbench-store=new"
GATE = f"{SUITE} --provbench-baseline=old.json"
TWO = f"{SUITE} --provbench-store=old --provbench-baseline-store=old"
KNOWN = f"{SUITE} --provbench-known-failures=known.txt"
COUNT = "--provbench-meter=instructions"
COUNTED, MEMORY = f"{SUITE} {COUNT}", "--provbench-memory-threshold"
OFF = "--provbench-threshold=off"
INI = {"pytest.ini": "[pytest]\nprovbench_store = new\nprovbench_suite = chain\n"}
MINE = {"test_mine.py": "def test_mine(): assert 1 + 1 == 2"}
QUERY = {"q/data/d.nt": "<urn:a> <urn:b> <urn:c> .", "q/a.rq": "ASK {?s ?p ?o}", "q/a.csv": "true"}
RATES = """
import json, pathlib
from pytest_provbench import AgentGroup, MixedWorkload, Query, Request, RunOptions

class Rates(MixedWorkload):
    def groups(self):
        return [AgentGroup("client", 1, lambda *_: [Request("any", Query("ASK {}"))])]
    def verify(self, store, totals):
        return 0
    def rates(self, totals):
        return {"query_rate": 90.0, "editorial_rate": 9.0, "mix_rate": 9.0} | self.build

def describe(bench):
    workload = Rates(RunOptions(suite="chain", warm_up=0))
    build = json.loads(pathlib.Path("build.json").read_text()).get(bench.store.label, {})
    workload.build = {key: rate for key, rate in build.items() if key.endswith("_rate")}
    return workload

def test_rates(provbench):
    provbench.measure_workload(describe)
"""
RATES_FILE = {"chain/test_rates.py": RATES}
UPDATE = """
from pytest_provbench import Case, Expected, Question

def test_edit(provbench):
    effect = Question("edit", "", "ASK { ?s ?p 1 }", [Case("all", lambda: Expected.boolean(True))])
    provbench.measure_update("INSERT DATA { <urn:a> <urn:p> 1 }", effect)
"""
UPDATE_FILE = {"chain/test_edit.py": UPDATE}
SLOW, WRONG = {"all": 200}, {"wrong_from": 0}
YOUNG_JVM = {"jvm": True, "compiles": True}
OLD_JVM = YOUNG_JVM | {"age": 50_000}
COMMENT = ("SELECT ?step ?size {", "SELECT  ?step ?size # reworded\\n {")
OTHER_QUERIES = ("SELECT ?step", "SELECT DISTINCT ?step")
RENAMED = ("def test_ordinal_load", "def ordinal_load")


@dataclass
class Setup:
    arguments: str
    says: str = ""
    new: dict = field(default_factory=dict)
    old: dict = field(default_factory=dict)
    """How the store `old` behaves, or how `new` did when old.json was recorded."""
    recorded: str = SUITE
    files: dict = field(default_factory=dict)
    edit: tuple = ("", "")
    """A change to the suite, made after old.json was recorded."""
    released: bool = False
    """old.json has only the keys that the first release wrote."""


def known(line):
    return {"known.txt": f"{line}  # a reason"}


def mine(body):
    return {"test_mine.py": f"def test_mine(provbench):\n    {body}"}


RED = {
    "baseline store cannot start": Setup(TWO, "no such binary", SLOW, {"broken": "start"}),
    "the same, for verdicts alone": Setup(f"{TWO} {OFF}", "no such", old={"broken": "start"}),
    "baseline store answers nothing": Setup(TWO, "did not pass", SLOW, {"broken": "queries"}),
    "the same, no threshold": Setup(f"{TWO} {OFF}", "gave no answer", old={"broken": "queries"}),
    "only the baseline store is verified": Setup(
        f"{TWO} {OFF} --provbench-known-failures=known.txt",
        "no answer was verified on new",
        {"broken": "queries"},
        files=known("*test_query[new-*"),
    ),
    "two rounds": Setup(f"{GATE} --provbench-rounds=2", "new run has too few rounds", SLOW),
    "two rounds, two builds": Setup(f"{TWO} --provbench-rounds=2", "too few rounds", SLOW),
    "record of one round": Setup(
        GATE, "baseline has too few rounds", SLOW, recorded=f"{SUITE} --provbench-rounds=1"
    ),
    "untimed record": Setup(GATE, "baseline has none", recorded=f"{SUITE} --benchmark-disable"),
    "record of loads alone": Setup(GATE, "none of these", SLOW, recorded=f"{SUITE} -m load"),
    "record of failures": Setup(GATE, "did not pass", SLOW, {"broken": "queries"}),
    "reworded comment": Setup(f"{GATE} -m warm", "slower", {"sizes": 200}, edit=COMMENT),
    "every query changed": Setup(GATE, "queries have changed", SLOW, edit=OTHER_QUERIES),
    "first release's record": Setup(f"{GATE} -m warm", "slower", SLOW, released=True),
    "relabelled store": Setup(
        f"{GATE} --provbench-store=old,label=renamed",
        "renamed was not compared",
        recorded=f"{SUITE} --provbench-store=old",
    ),
    "load, and queries skipped": Setup(
        f"{SUITE} -m 'load or cold'", "no ans", {"lacks": "restart"}
    ),
    "load, and crashes excused": Setup(
        KNOWN, "no answer was", {"broken": "queries"}, files=known("*test_query*")
    ),
    "wrong answers excused": Setup(f"{KNOWN} -k sizes", "no answer was", WRONG, files=known("*")),
    "one of two stores excused": Setup(
        f"{KNOWN} --provbench-store=old",
        "no answer was verified on new",
        {"broken": "queries"},
        files=known("*test_query[new-*"),
    ),
    "test that does nothing": Setup(
        "--provbench-seed=1 test_mine.py", "no ans", files=mine("pass")
    ),
    "test that only writes": Setup(
        "--provbench-seed=1 test_mine.py", "no answer", files=mine("provbench.update('CLEAR ALL')")
    ),
    "error under an entry for wrong answers": Setup(
        KNOWN,
        "excuses only wrong-answer",
        {"broken": "step5"},
        files=known("*earlier*  kind=wrong-answer"),
    ),
    "wrong answer under an entry for others": Setup(
        KNOWN, "of the kind wrong-answer", WRONG, files=known("*sizes*  kind=time-out+error")
    ),
    "mistyped kind": Setup(KNOWN, "mean 'time-out'", files=known("*sizes*  kind=timeout")),
    "vanished under a new -m": Setup(f"{GATE} -m load", "vanished", edit=RENAMED),
    "vanished under a new -k": Setup(f"{GATE} -k 'load or sizes'", "vanished", edit=RENAMED),
    "vanished under a new id": Setup(f"{GATE} provbench/chain", "vanished", edit=RENAMED),
    "root folder": Setup(".", "incomplete", WRONG, files=INI | MINE),
    "narrower path, baseline": Setup(
        "test_mine.py --provbench-baseline=old.json", "left out", files=INI | MINE
    ),
    "narrower path, record": Setup("test_mine.py --provbench-json=r", "left out", files=INI | MINE),
    "-k leaves the gate nothing": Setup(
        "-k mine --provbench-baseline=old.json", "no answer", files=INI | MINE
    ),
    "mistyped key": Setup(
        SUITE, "provbench_baseline", files={"pytest.ini": "[pytest]\nprovbench_baselin = old.json"}
    ),
    "store that counts lines": Setup(f"{SUITE} -m load", "read back", {"broken": "load"}),
    "query under another suffix": Setup(
        "--provbench-suite=q", "b.rq.txt", files=QUERY | {"q/b.rq.txt": "ASK {}"}
    ),
    "orphaned answer": Setup("--provbench-suite=q", "b.csv", files=QUERY | {"q/b.csv": "true"}),
    **{
        f"cache on the {kind} query": Setup(
            f"{GATE} -m warm", "slower", {"cache": kind, "sizes": 50}, {"cache": kind}
        )
        for kind in ("text", "parsed", "optimized")
    },
    "cache of slow queries alone": Setup(
        f"{GATE} -m warm", "slower", {"cache": "parsed", "admits_from": 20, "sizes": 50}
    ),
    "reworded comment, first release's record": Setup(
        f"{GATE} -m warm", "or only a comment", {"sizes": 200}, edit=COMMENT, released=True
    ),
    "kind within the reason": Setup(KNOWN, "before the #", files=known("*sizes*  # kind=error")),
    "vanished under an idle --sw": Setup(f"{GATE} --sw", "vanished", edit=RENAMED),
    "cache, two builds": Setup(
        f"{TWO} -m warm", "slower", {"cache": "parsed", "sizes": 50}, {"cache": "parsed"}
    ),
    "look-ups in the first release's record": Setup(
        GATE, "not measured in the same way", {"cache": "text"}, released=True
    ),
    "lower rate than in the first release's record": Setup(
        f"{GATE} -k rates", "time per query", {"query_rate": 3.0}, files=RATES_FILE, released=True
    ),
    "3% more work": Setup(f"{GATE} {COUNT}", "1.030× the instr", {"sizes": 1.03}, recorded=COUNTED),
    "3% more work, two builds": Setup(f"{TWO} {COUNT}", "1.030× the instr", {"sizes": 1.03}),
    "3% more work, one test alone": Setup(
        f"{TWO} {COUNT} -k 'new and sizes'", "1.030× the instr", {"sizes": 1.03, "lacks": "restart"}
    ),
    "more work behind a cache": Setup(
        f"{GATE} {COUNT} -m warm",
        "1.050× the instructions, 1.000 M",
        {"cache": "parsed", "sizes": 1.05},
        {"cache": "parsed"},
        COUNTED,
    ),
    "more work behind a cache of slow queries": Setup(
        f"{GATE} {COUNT} -m warm",
        "50.000× the instructions",
        {"cache": "parsed", "admits_from": 20, "sizes": 50},
        recorded=COUNTED,
    ),
    "wrong answer in a counted round": Setup(f"{COUNTED} -m warm", "round 4", {"wrong_from": 4}),
    "counting a remote store": Setup(COUNTED, "as with a remote server", {"remote": True}),
    "counting a JVM": Setup(COUNTED, "as a JVM does", {"jvm": True}),
    "counting look-ups": Setup(COUNTED, "cannot be avoided", {"cache": "optimized"}),
    "counting loads alone": Setup(f"{COUNTED} -m load", "no instructions were counted"),
    "counting without timings": Setup(f"{COUNTED} --benchmark-disable", "cannot be counted"),
    "uncountable baseline store": Setup(f"{TWO} {COUNT}", "could not count", old={"remote": True}),
    "counts against times": Setup(f"{GATE} {COUNT}", "the baseline has none. Record it with"),
    "times against counts": Setup(GATE, "has instructions instead", recorded=COUNTED),
    "another counter": Setup(
        f"{GATE} {COUNT}", "counted by valgrind", {"counter": "hardware"}, recorded=COUNTED
    ),
    "unsteady counts": Setup(f"{GATE} {COUNT}", "too unsteady", {"jitter": 0.1}, recorded=COUNTED),
    "more memory for a load": Setup(GATE, "more memory: 2.00×", {"load_memory": 200}),
    "more memory for a query": Setup(
        f"{GATE} -m warm", "1 more memory", {"sizes_memory": 200, "lacks": "restart"}
    ),
    "more memory, two builds": Setup(f"{TWO} -m warm", "1 more memory", {"sizes_memory": 200}),
    "more memory while counting": Setup(
        f"{GATE} {COUNT} -m warm", "1 more memory", {"sizes_memory": 200}, recorded=COUNTED
    ),
    "memory alone": Setup(f"{GATE} {OFF} {MEMORY}=20%", "1.30× the peak", {"load_memory": 130}),
    "memory of a remote store": Setup(f"{GATE} {MEMORY}=2", "new run has none", {"remote": True}),
    "memory, first release's record": Setup(
        f"{GATE} {MEMORY}=2", "no peak memory was compared, as the baseline", released=True
    ),
    "slower update": Setup(f"{GATE} -k edit", "slower: ", {"update": 5}, files=UPDATE_FILE),
    "slower update, two builds": Setup(
        f"{TWO} -k edit", "slower: ", {"update": 5}, files=UPDATE_FILE
    ),
    "slower load": Setup(f"{GATE} -k test_load", "the least of 5", {"load": 39}),
    "slower build whose JVM has run longer": Setup(
        f"{TWO} -m warm", "1 slower", OLD_JVM | {"sizes": 1.5}, YOUNG_JVM
    ),
    "slower load, two builds": Setup(f"{TWO} -k test_load", "slower: 39", {"load": 39}),
    "slower ordinal load": Setup(f"{GATE} -k ordinal", "slower: 3.00", {"load": 3}),
    "slower cold time": Setup(GATE, "the cold time of step3", {"cold": 4}),
    "slower cold time, two builds": Setup(f"{TWO} -m cold", "the cold time of all", {"cold": 4}),
    **{
        f"lower {rate}": Setup(f"{GATE} -k rates", words, {rate: 3.0}, files=RATES_FILE)
        for rate, words in (
            ("query_rate", "time per query"),
            ("editorial_rate", "time per edit"),
            ("mix_rate", "time per mix"),
        )
    },
}

GREEN = {
    "same build": Setup(GATE, "2 of them by time; 4 more by single times"),
    "same counts": Setup(f"{GATE} {COUNT}", "2 of them by instructions", recorded=COUNTED),
    "1% more work, 10% on disk": Setup(
        f"{GATE} {COUNT}", "no regression", {"all": 1.01, "size": 11_000}, recorded=COUNTED
    ),
    "a little more memory": Setup(GATE, "5 by peak memory", {"load_memory": 140}),
    "more memory on a JVM": Setup(
        f"{GATE} -m load", "1 by peak", {"load_memory": 200, "jvm": True}
    ),
    "more memory, verdicts alone": Setup(f"{GATE} {OFF}", "no regression", {"load_memory": 900}),
    "record without memory": Setup(GATE, "note: no peak memory was compared", released=True),
    "two builds": Setup(TWO, "no regression"),
    "baseline JVM has run longer": Setup(f"{TWO} -m warm", "no regression", YOUNG_JVM, OLD_JVM),
    "first release's record": Setup(GATE, "4 more by single times", released=True),
    "reworded comment": Setup(GATE, "2 of them by time", edit=COMMENT),
    "one query changed": Setup(GATE, "not compared", edit=("SELECT ?step {", "SELECT * {")),
    "rates of a store with a cache": Setup(
        f"{SUITE} -k rates", "the workload's repeated queries", {"cache": "text"}, files=RATES_FILE
    ),
    "verdicts alone": Setup(f"{GATE} {OFF} --provbench-rounds=2", "no regression", SLOW),
    "loads alone": Setup(f"{GATE} -m load", "2 more by single times"),
    "load that is slow once": Setup(GATE, "no regression", {"load": 39, "slow_loads": 1}),
    "cold time that doubles": Setup(f"{GATE} -m cold", "no regression", {"cold": 2}),
    "vanished, but not selected": Setup(f"{GATE} -m warm", "no regression", edit=RENAMED),
    "store added": Setup(f"{GATE} --provbench-store=old", "6 tests not in the baseline"),
    "one of two stores skips": Setup(
        f"{SUITE} --provbench-store=old -m cold", "skipped 2", {"lacks": "restart"}
    ),
    "entry without a kind": Setup(KNOWN, "known 2", {"broken": "step5"}, files=known("*earlier*")),
    "entry of the right kind": Setup(
        KNOWN, "known 2", WRONG, files=known("*sizes*  kind=error  # x\n*sizes*  KIND=Wrong Answer")
    ),
    "test that judges for itself": Setup(
        "--provbench-seed=1 test_mine.py", files=mine("assert provbench.query('ASK {}').is_true")
    ),
    "narrower path": Setup("test_mine.py", "left out", WRONG, files=INI | MINE),
    "same cache": Setup(GATE, "has a result cache", {"cache": "parsed"}, {"cache": "parsed"}),
    "cache added": Setup(GATE, "made new by a comment", {"cache": "text"}),
}
NEWER_KEYS = (
    "failure_kind asked markers normalized_fingerprint cold_case first_executions first_execution "
    "instructions counted_by peak_memory"
)


@pytest.fixture(scope="module")
def records():
    return {}


@pytest.fixture
def play(run_pytest, pytester, records):
    shutil.copy(DATA / "paced_stores.py", "conftest.py")
    shutil.copytree(DATA / "chain", "chain")

    def record(setup):
        key = repr((setup.recorded, setup.old, [name for name in setup.files if "chain/" in name]))
        if key not in records:
            Path("build.json").write_text(json.dumps({"new": setup.old}))
            run_pytest(*shlex.split(setup.recorded), "--provbench-json=old.json")
            records[key] = Path("old.json").read_text()
        found = json.loads(records[key])
        for result in found["results"] if setup.released else ():
            for name in NEWER_KEYS.split():
                del result[name]
            result["measurements"].pop("gate", None)
        Path("old.json").write_text(json.dumps(found))

    def play(setup):
        for name, text in setup.files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text)
        if "old.json" in setup.arguments:
            record(setup)
        module = Path("chain/test_chain.py")
        module.write_text(module.read_text().replace(*setup.edit))
        Path("build.json").write_text(json.dumps({"new": setup.new, "old": setup.old}))
        ran = run_pytest(*shlex.split(setup.arguments))
        assert setup.says in ran.text
        assert "Traceback" not in ran.text
        return ran

    return play


@pytest.mark.parametrize("name", RED)
def test_red(play, name):
    assert play(RED[name]).status in (pytest.ExitCode.TESTS_FAILED, pytest.ExitCode.USAGE_ERROR)


@pytest.mark.parametrize("name", GREEN)
def test_green(play, name):
    assert play(GREEN[name]).status == pytest.ExitCode.OK


@pytest.mark.parametrize("empties", [False, True])
def test_a_look_up_is_never_the_reported_time(play, empties):
    build = {"cache": "parsed", "empties_cache": empties}
    ran = play(Setup(f"{SUITE} -m warm --provbench-json=r.json", new=build))
    assert ("has a result cache" in ran.text) != empties
    results = json.loads(Path("r.json").read_text())["results"]
    assert min(sample for result in results for sample in result["samples"]) > 0.001


def test_an_error_shows_the_query_of_its_own_case(play):
    ran = play(Setup(f"{SUITE} -m warm", "this is the case step5", {"broken": "step5"}))
    assert "step3> :after+" not in ran.text


def test_cold_times_a_case_with_rows_and_stands_beside_the_same_case(play):
    edit = ("[earlier(3), earlier(5)]", "[earlier(0), earlier(3), earlier(5)]")
    play(Setup(f"{SUITE} -k earlier --provbench-cold-rounds=2 --provbench-json=r.json", edit=edit))
    cold, warm = json.loads(Path("r.json").read_text())["results"]
    assert list(cold["case_medians"]) == [cold["cold_case"]] == [warm["cold_case"]] == ["step3"]


def test_a_written_entry_does_not_excuse_another_kind_of_failure(play):
    play(Setup(f"{SUITE} --provbench-write-known-failures=known.txt", new=WRONG))
    assert play(Setup(KNOWN, new=WRONG)).status == 0
    assert play(Setup(KNOWN, "excuses only", {"broken": "queries"})).outcomes["failed"] == 4


def test_missing_evidence_is_a_failure_in_junit(play):
    play(Setup(f"{KNOWN} -k sizes --junitxml=j.xml", new=WRONG, files=known("*")))
    assert '<failure message="no answer was verified' in Path("j.xml").read_text()
