"""The suite as its users run it, on real engines and on stores with one bug."""

import json
import shutil
from pathlib import Path

import pytest

from pytest_provbench.answers.rdf import read_quads

IDS = "provbench/explore/test_sparql.py::test_feature"


@pytest.fixture
def explore(run_pytest, pytester):
    shutil.copy(Path(__file__).parent / "data" / "faulty_stores.py", pytester.path / "conftest.py")

    def run(store, examples, *features, options=()):
        label = store.partition(",")[0]
        return run_pytest(
            f"--provbench-store={store}",
            "--provbench-suite=explore",
            f"--provbench-set=explore.examples={examples}",
            *options,
            *(f"{IDS}[{label}-{feature}]" for feature in features),
        )

    return run


@pytest.fixture
def replay(run_pytest):
    """Whether a store passes a finding's folder."""

    def passes(folder, store):
        ran = run_pytest(
            f"--provbench-store={store}", f"--provbench-suite={folder}", "-m", "not cold"
        )
        assert ran.status in (0, 1), ran.text
        assert ran.status == 0 or "expected" in ran.text.lower(), ran.text
        return ran.status == 0

    return passes


def findings(store, feature="*"):
    return sorted(Path("provbench-findings", store).glob(f"{feature}-*"))


@pytest.mark.parametrize(
    ("store", "feature", "words", "other"),
    [("oxigraph", "from", "FROM :g", "rdflib"), ("rdflib", "group-by", "GROUP BY", "oxigraph")],
)
def test_it_finds_the_engines_bugs_and_shrinks_them(explore, replay, store, feature, words, other):
    assert explore(store, 25, feature).status in (0, 1)
    folder = next(f for f in findings(store, feature) if words in (f / "query.rq").read_text())
    assert len(list(read_quads(folder / "data.trig"))) <= 5
    report = (folder / "report.md").read_text()
    for part in (
        "## Data",
        "## Query",
        "## Expected",
        "## Actual",
        "## Specification",
        f"Version: {store} ",
    ):
        assert part in report
    assert not replay(folder, store)
    assert replay(folder, other)


def test_a_bug_fails_its_own_feature_and_no_other(explore):
    ran = explore("inner", 25, "union", "optional", "minus")
    assert ran.outcomes == {"failed": 1, "passed": 2}
    assert f"FAILED {IDS}[inner-optional]" in ran.text
    assert "The request:" not in ran.text  # The search's last one, which has not failed.


def test_a_written_line_excuses_its_finding_and_no_other(explore, replay):
    ran = explore("inner", 25, "minus", options=["--provbench-write-known-failures=known.txt"])
    line = "provbench/explore/inner::finding=OPTIONAL"
    assert ran.outcomes == {"failed": 1}
    assert line in ran.text
    assert line in Path("known.txt").read_text()
    Path("known.txt").write_text(Path("known.txt").read_text().replace("/inner::", "/*::"))
    options = ["--provbench-known-failures=known.txt", "--provbench-html=report.html"]
    ran = explore("inner", 25, "minus", options=options)
    assert ran.outcomes == {"passed": 1}
    assert "Findings in provbench-findings/inner" in ran.text
    assert "stale" not in ran.text
    assert findings("inner")[0].name in Path("report.html").read_text()
    assert explore("twice", 40, "optional", options=options).outcomes == {"failed": 1}
    assert not replay("provbench-findings/inner", "inner")
    assert replay("provbench-findings/inner/manifest.ttl", "reference")


def test_a_resumed_run_checks_earlier_findings_and_goes_on(explore):
    def run(store):
        ran = explore(f"{store},label=mine", 12, options=["-k", "mine-optional", resume])
        return ran, Path("provbench-findings/mine/rounds/optional.txt").read_text()

    resume = "--provbench-set=explore.resume=yes"
    assert run("inner")[0].outcomes["failed"] == 1
    ran, rounds = run("inner")
    assert (rounds, "from an earlier run" in ran.text) == ("2\n", True)
    assert run("reference")[0].status == 0


@pytest.mark.parametrize(("marked", "outcome"), [("filter", "passed"), ("bind", "xfailed")])
def test_an_expressions_bug_is_known_by_its_owner_or_by_where_it_showed(explore, marked, outcome):
    Path("known.txt").write_text(f"*-{marked}]  # it adds where it should multiply\n")
    ran = explore("adding", 100, "bind", options=["--provbench-known-failures=known.txt"])
    assert ran.outcomes == {outcome: 1}
    assert findings("adding") == findings("adding", "filter") != []


def test_a_search_that_misses_a_known_bug_passes(explore):
    Path("known.txt").write_text("*-filter]  # a bug that is seldom met\n")
    ran = explore("reference", 1, "filter", options=["--provbench-known-failures=known.txt"])
    assert ran.outcomes == {"xpassed": 1}


def test_a_seed_reproduces_a_run(explore):
    def run(seed, out):
        options = [f"--provbench-seed={seed}", f"--provbench-set=explore.out={out}"]
        explore("unsorted", 15, "order-by", options=options)
        return {str(f.relative_to(out)): f.read_bytes() for f in Path(out).rglob("*.*")}

    first = run(1, "a")
    assert first
    assert run(1, "b") == first != run(2, "c")


@pytest.mark.parametrize(
    ("store", "feature", "examples", "file"),
    [("moving", "update-graphs", 15, "manifest.ttl"), ("forgetful", "update-restart", 1, "test_*")],
)
def test_a_wrong_update_becomes_a_regression_test(
    explore, replay, run_pytest, store, feature, examples, file
):
    assert explore(store, examples, feature).outcomes == {"failed": 1}
    folder = findings(store, feature)[0]
    assert any(folder.glob(file))
    assert (folder / "report.md").read_text().count("## Update") <= 1
    assert not replay(folder, store)
    assert replay(folder, "clean")
    assert run_pytest("--collect-only").status == pytest.ExitCode.NO_TESTS_COLLECTED


@pytest.mark.parametrize(
    ("store", "category", "right"),
    [("onestep", "application-specific", "clean"), ("agentless,language=sql", "agents", "opmprov")],
)
def test_random_provenance_finds_a_bug(explore, replay, store, category, right):
    ran = explore(store, 10, options=["-k", category, "--provbench-json=run.json"])
    assert ran.outcomes["failed"] == 1
    (result,) = json.loads(Path("run.json").read_text())["results"]
    assert result["complete"] is False
    folder = Path(result["facts"]["explore"]["findings"][0]["folder"])
    assert not replay(folder, store)
    assert replay(folder, right)


def test_a_crash_is_a_finding_and_the_next_test_runs(explore):
    ran = explore("crashing", 1, "distinct", "update-data")
    assert ran.outcomes == {"failed": 1, "passed": 1}
    assert "Crash (distinct)" in ran.text


def test_a_store_with_other_data_is_left_alone(explore):
    ran = explore("shared", 5, "update-delete-where")
    assert ran.outcomes == {"skipped": 1}
    assert "holds other data" in ran.text


@pytest.mark.parametrize(
    "setting", ["examples=2.5", "seconds=0", "quads=5", "resume=maybe", "out="]
)
def test_a_bad_setting_is_refused_before_any_test(run_pytest, setting):
    ran = run_pytest("--provbench-suite=explore", f"--provbench-set=explore.{setting}")
    assert ran.status == pytest.ExitCode.USAGE_ERROR
    assert f"explore.{setting}: give a" in ran.text
