"""A suite's modules behave as pytest's own do, and a project's settings leave ours alone."""

import pytest

ASKS = "def test_asks(provbench): assert provbench.query('ASK {}').is_true"


def collected(ran):
    return [line for line in ran.text.split("\n") if line.startswith("provbench/")]


def test_a_module_that_skips_leaves_the_others_to_run(run_pytest, pytester):
    pytester.makepyfile(
        **{"mine/test_a": "import pytest; pytest.importorskip('absent')", "mine/test_b": ASKS}
    )
    assert run_pytest("--provbench-suite=mine").outcomes == {"passed": 1, "skipped": 1}


@pytest.mark.parametrize(
    ("source", "said"), [("import absent", "No module named 'absent'"), ("def (", "SyntaxError")]
)
def test_a_broken_module_is_named_without_our_frames(run_pytest, pytester, source, said):
    pytester.makepyfile(**{"mine/test_a": source, "mine/test_b": ASKS})
    ran = run_pytest("--provbench-suite=mine", "--continue-on-collection-errors")
    assert ran.outcomes == {"passed": 1, "errors": 1}
    assert "ERROR collecting provbench/mine/test_a.py" in ran.text
    assert said in ran.text
    assert "collectors.py" not in ran.text


@pytest.mark.parametrize("folder", ["mine", "tests", "."])
def test_a_suite_has_the_fixtures_and_helpers_of_its_folder(run_pytest, pytester, folder):
    files = {
        "beside": "MADE = []",
        "conftest": """
            import pytest
            from beside import MADE

            @pytest.fixture(scope="session")
            def made():
                MADE.append(1)
                return MADE
        """,
        "test_a": "def test_made(provbench, made): assert made == [1]",
        "test_b": "def test_made(provbench, made): assert made == [1]",
    }
    pytester.makepyfile(**{f"{folder}/{name}": text for name, text in files.items()})
    assert run_pytest(f"--provbench-suite={folder}", "provbench").outcomes == {"passed": 2}


def test_one_suites_fixtures_do_not_reach_another(run_pytest, pytester):
    uses = "def test_uses(provbench, own): assert own"
    fixture = "import pytest\n@pytest.fixture\ndef own(): return 1"
    pytester.makepyfile(**{"a/conftest": fixture, "a/test_x": uses, "b/test_x": uses})
    ran = run_pytest("--provbench-suite=a", "--provbench-suite=b")
    assert ran.outcomes == {"passed": 1, "errors": 1}


@pytest.mark.parametrize(
    "setting",
    [
        "python_functions=check_*",
        "python_functions=*",
        "collect_imported_tests=false",
        "empty_parameter_set_mark=fail_at_collect",
    ],
)
def test_a_projects_settings_change_no_shipped_suite(run_pytest, setting):
    options = ("--provbench-suite=tripleprov", "--co", "-q")
    usual, ran = collected(run_pytest(*options)), run_pytest(*options, "-o", setting)
    assert ran.status == 0
    assert collected(ran) == usual != []


@pytest.mark.parametrize("named", [[], ["provbench/spb/test_editorial.py"]])
def test_pytest_counts_just_the_tests_that_will_run(run_pytest, named):
    ran = run_pytest("--provbench-suite=spb", "--co", "-q", *named)
    assert f"\n{len(collected(ran))} tests collected" in ran.text
