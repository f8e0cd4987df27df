import shutil
from pathlib import Path

DATA = Path(__file__).with_name("data")
TESTS = """
def test_adds_a_view(provbench):
    provbench.update("INSERT DATA { <urn:own> <urn:p> 1 }")
    provbench.materialize("view", "INSERT DATA { <urn:view> <urn:p> 1 }")

def test_after_the_view(provbench):
    assert not provbench.query("ASK { <urn:own> ?p ?o }").is_true
"""


def test_a_view_does_not_hide_that_its_test_changed_the_data(run_pytest):
    shutil.copy(DATA / "memory_stores.py", "conftest.py")
    shutil.copytree(DATA / "chain", "chain")
    with Path("chain/test_chain.py").open("a") as module:
        module.write(TESTS)
    ran = run_pytest("--provbench-store=memory", "--provbench-suite=chain", "-k", "_view")
    assert ran.outcomes["passed"] == 2
