import json
import subprocess
import sys
from pathlib import Path

import pytest

from pytest_provbench.stores.registry import adapter_class

LOAD = "provbench/chain/test_chain.py::test_load[oxigraph-six]"


def ids(ran):
    return [line for line in ran.text.split("\n") if "::" in line and " " not in line]


@pytest.fixture
def own_test(pytester):
    pytester.makepyfile(test_mine="def test_mine(): assert 1 + 1 == 2")


def test_unasked_it_collects_nothing_and_imports_next_to_nothing(pytester):
    pytester.makepyfile(
        """
        import sys

        def test_modules():
            ours = {name for name in sys.modules if name.startswith("pytest_provbench.")}
            assert ours == {"pytest_provbench.plugin", "pytest_provbench.plugin.options"}
            assert not {"pyoxigraph", "rdflib", "scipy"} & set(sys.modules)

        def test_with_a_store(provbench):
            raise AssertionError
        """
    )
    ran = subprocess.run([sys.executable, "-m", "pytest"], capture_output=True, text=True)
    assert "1 passed, 1 skipped" in ran.stdout
    assert "provbench stores" not in ran.stdout


@pytest.mark.parametrize(("compiles", "phases"), [(False, "cwcw"), (True, "ccww")])
def test_no_restart_comes_between_the_warm_tests_of_a_jvm(
    run_pytest, monkeypatch, compiles, phases
):
    monkeypatch.setattr(adapter_class("oxigraph"), "needs_warm_up", compiles)
    chosen = "test_load or test_query and (c01 or c02)"
    load, *found = ids(run_pytest("--provbench-suite=pc3", "-k", chosen, "--co", "-q"))
    assert "test_load" in load
    assert "".join(test_id[-5] for test_id in found) == phases


def test_ids_hold_no_path_and_group_by_store(run_pytest, chain):
    found = ids(
        run_pytest(chain, "--provbench-store=oxigraph", "--provbench-store=rdflib", "--co", "-q")
    )
    assert found[0] == LOAD
    assert ["rdflib" in test_id for test_id in found] == [False] * 6 + [True] * 6


@pytest.mark.parametrize(
    ("arguments", "ours", "theirs"),
    [
        ([], 6, 1),
        (["."], 6, 1),
        ([".", "test_mine.py"], 6, 1),
        (["provbench"], 6, 0),
        ([LOAD], 1, 0),
        ([f"../{LOAD}", "test_mine.py"], 1, 1),
        (["provbench/chain/test_chain.py::test_query"], 4, 0),
        (["-m", "cold"], 2, 0),
        (["-k", "sizes and warm"], 1, 0),
    ],
)
def test_arguments_select_as_usual(run_pytest, chain, own_test, arguments, ours, theirs):
    found = ids(run_pytest(chain, "--co", "-q", *arguments))
    assert [i.startswith("provbench/") for i in found] == [False] * theirs + [True] * ours


def test_the_configuration_serves_a_bare_pytest(run_pytest, pytester, chain, own_test):
    pytester.makeini(f"[pytest]\nprovbench_store = rdflib\nprovbench_suite = {chain.split('=')[1]}")
    assert sum("[rdflib" in test_id for test_id in ids(run_pytest("--co", "-q"))) == 6
    assert run_pytest("test_mine.py").outcomes == {"passed": 1}
    assert run_pytest("-k", "mine").status == 0
    assert LOAD in ids(run_pytest("--co", "-q", "--provbench-store=oxigraph"))


def test_a_suite_inside_the_project_is_collected_once(run_pytest, pytester, chain):
    source = Path(chain.split("=")[1], "test_chain.py")
    (pytester.mkdir("chain") / source.name).write_text(source.read_text())
    assert len(ids(run_pytest("--provbench-suite=chain", "--co", "-q"))) == 6


def test_a_store_fixture_in_a_subfolder_is_found(run_pytest, pytester, chain):
    (pytester.mkdir("tests") / "conftest.py").write_text(
        "import pytest\n"
        "from pytest_provbench.stores.builtin.oxigraph import STORE\n"
        "@pytest.fixture(scope='session')\n"
        "def engine(): return STORE()\n"
        "@pytest.fixture(scope='session')\n"
        "def provbench_store_my_db(engine): return engine\n"
    )
    test_id = LOAD.replace("oxigraph", "my-db")
    assert run_pytest(chain, "--provbench-store=my-db", test_id).outcomes == {"passed": 1}


def test_last_failed_reruns_ours_beside_theirs(run_pytest, pytester, chain, faulty_stores):
    pytester.makepyfile(test_mine="def test_mine(): assert 1 + 1 == 3")
    arguments = (chain, "--provbench-store=dropped", "-m", "not cold and not load")
    assert run_pytest(*arguments).outcomes["failed"] == 2
    outcomes = run_pytest(*arguments, "--lf").outcomes
    assert (outcomes["failed"], outcomes.get("passed")) == (2, None)


def test_xdist_checks_answers_and_says_that_timings_are_off(run_pytest, chain, faulty_stores):
    ran = run_pytest(
        chain, "--provbench-store=dropped", "-n2", "--provbench-json=r.json", "--junitxml=j.xml",
        subprocess=True,
    )  # fmt: skip
    assert ran.outcomes == {"failed": 2, "passed": 4}
    assert "timings are off" in ran.text
    results = json.loads(Path("r.json").read_text())["results"]
    assert [result["samples"] for result in results] == [[]] * 6
    assert Path("j.xml").read_text().count("<failure") == 2


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("store=oxygraph", "unknown store 'oxygraph'. Did you mean 'oxigraph'?"),
        ("store=oxigraph,lable=x", "Did you mean 'label'?"),
        ("store=oxigraph,tolerance=digits:0", "give from 1 to 17 digits"),
        ("suite=utbp", "unknown suite 'utbp'. Did you mean 'utpb'?"),
        ("vocabulary=opmvv", "Did you mean 'opmv'?"),
        ("scale=lots", "--provbench-scale: 'lots' is not a positive whole number"),
        ("rounds=0", "--provbench-rounds: '0' is not"),
        ("timeout=nan", "--provbench-timeout: 'nan' is not"),
        ("seed=-1", "--provbench-seed: '-1' is not"),
        ("set=sbp.x=1", "Did you mean 'spb'?"),
        ("known-failures=absent.txt", "absent.txt: cannot be read"),
    ],
)
def test_a_mistake_is_a_short_usage_error(run_pytest, chain, option, message):
    ran = run_pytest(chain, f"--provbench-{option}")
    assert ran.status == pytest.ExitCode.USAGE_ERROR
    assert message in ran.text
    assert "Traceback" not in ran.text


def test_a_mistake_that_a_suite_finds_is_one_line(run_pytest):
    sizes = ["--provbench-scale=5k", "--provbench-set=utpb.instances=2"]
    ran = run_pytest("--provbench-suite=utpb", *sizes)
    assert ran.status == pytest.ExitCode.USAGE_ERROR
    assert ran.text.count("each set the size of the data") == 1
    assert ".py" not in ran.text


@pytest.mark.parametrize("option", ["json", "csv", "write-known-failures"])
def test_an_output_that_cannot_be_written_stops_the_run_first(run_pytest, chain, pytester, option):
    pytester.makefile(".txt", plain="")
    ran = run_pytest(chain, f"--provbench-{option}=plain.txt/out")
    assert (ran.status, ran.outcomes) == (pytest.ExitCode.USAGE_ERROR, {})
    assert f"--provbench-{option}: " in ran.text and "not a folder that can be written" in ran.text


def test_two_stores_need_two_labels(run_pytest):
    ran = run_pytest("--provbench-store=oxigraph", "--provbench-store=oxigraph")
    assert "Add ,label=NAME" in ran.text
