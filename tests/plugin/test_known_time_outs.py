import numpy  # noqa: F401  pytester unloads what a run imports, and numpy loads only once.
import pytest

from pytest_provbench.results.record_file import read_record

SLOW_STORE = """
import pytest
from pytest_provbench import StoreTimeout
from pytest_provbench.stores.builtin.reference import ReferenceStore

class Slow(ReferenceStore):
    isolated = False

    def query(self, query):
        if "urn:slow" in query.text:
            raise StoreTimeout("too slow")
        return super().query(query)

@pytest.fixture(scope="session")
def provbench_store_slow():
    return Slow()
"""


@pytest.mark.parametrize(("kinds", "status"), [("time-out", 0), ("time-out+error", 1)])
def test_only_a_known_time_out_may_pass(pytester, kinds, status):
    pytester.makefile(".nq", data="<urn:a> <urn:p> <urn:b> .")
    pytester.mkdir("own").joinpath("all.rq").write_text("SELECT * { ?s ?p ?o }")
    pytester.makefile(".txt", known=f"*-all-*  kind={kinds}  # slow on some machines")
    options = ["store=reference", "suite=own", "data=data.nq", "known-failures=known.txt"]
    result = pytester.runpytest(*(f"--provbench-{option}" for option in options), "-m", "warm")
    assert result.ret == status
    assert ("stale known failure" in result.stdout.str()) == bool(status)


@pytest.mark.parametrize(("kinds", "not_run"), [("time-out", ["a3"]), ("time-out+error", [])])
def test_an_entry_waits_for_one_time_out(pytester, kinds, not_run):
    pytester.makeconftest(SLOW_STORE)
    pytester.makefile(".nq", data="<urn:a> <urn:p> <urn:b> .")
    own = pytester.mkdir("own")
    for name in ("a2", "a3", "b1"):
        own.joinpath(f"{name}.rq").write_text("ASK { ?s ?p <urn:slow> }")
    own.joinpath("c1.rq").write_text("ASK { ?s ?p ?o }")
    lines = [f"*-{letter}*-warm*  kind={kinds}  # slow" for letter in "ab"]
    pytester.makefile(".txt", known="\n".join(lines))
    options = ["store=slow", "suite=own", "data=data.nq", "known-failures=known.txt", "json=r.json"]
    result = pytester.runpytest(*(f"--provbench-{option}" for option in options), "-m", "warm")
    result.assert_outcomes(passed=1, xfailed=3)
    results = read_record(pytester.path / "r.json").results
    known = dict(zip(("a2", "a3", "b1"), results, strict=False))
    assert [name for name, each in known.items() if "not run" in each.reason] == not_run
    assert [name for name, each in known.items() if each.failure_kind is None] == not_run


TWO_SIZES = """
from pytest_provbench import Case, Dataset, Expected, Question, Written

class One(Dataset):
    def __init__(self, scale):
        self.name, self.scale = str(scale), scale
    def identity(self):
        return {"scale": self.scale}
    def write(self, folder):
        (file := folder / "one.nq").write_text("<urn:a> <urn:p> <urn:slow> <urn:g> .\\n")
        return Written([file], statements=1, in_named_graphs=1)

def provbench_datasets(workload):
    return [One(1000), One(2000)]

def test_slow(provbench):
    cases = [Case("all", lambda: Expected.boolean(True))]
    provbench.check(Question("slow", "", "ASK { GRAPH ?g { ?s ?p <urn:slow> } }", cases))
"""


@pytest.mark.parametrize(("scales", "waits"), [((), 1), (("1k", "2k"), 2)])
def test_only_scales_that_were_asked_for_get_a_try_each(pytester, scales, waits):
    pytester.makeconftest(SLOW_STORE.replace('"urn:slow" in', '"?p <urn:slow>" in'))
    pytester.mkdir("sizes").joinpath("test_sizes.py").write_text(TWO_SIZES)
    pytester.makefile(".txt", known="*test_slow*  kind=time-out  # slow")
    options = ["store=slow", "suite=sizes", "known-failures=known.txt", "json=r.json"]
    options += [f"scale={scale}" for scale in scales]
    ran = pytester.runpytest(*(f"--provbench-{option}" for option in options), "provbench")
    ran.assert_outcomes(xfailed=2)
    results = read_record(pytester.path / "r.json").results
    assert sum(result.failure_kind == "time-out" for result in results) == waits
