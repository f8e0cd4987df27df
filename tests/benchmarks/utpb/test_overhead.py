from types import SimpleNamespace

import pyoxigraph
import pytest

from pytest_provbench import Workload
from pytest_provbench.answers.pyoxigraph_results import from_solutions
from pytest_provbench.answers.values import EXACT
from pytest_provbench.benchmarks.utpb.dataset import datasets
from pytest_provbench.benchmarks.utpb.overhead import both_sides, measure_side


@pytest.fixture(scope="module")
def sides():
    return both_sides(*datasets(Workload(scales=(1,), vocabularies=("opmv",))))


def test_the_sides_differ_only_in_their_inferences(sides, tmp_path):
    lines = {}
    for name, side in sides.items():
        (folder := tmp_path / name).mkdir()
        files = side.write(folder).files
        lines[name] = {line for file in files for line in file.read_text().splitlines()}
    assert lines["stated"] < lines["materialized"]
    added = {line.split()[1] for line in lines["materialized"] - lines["stated"]}
    assert all("Star" in name or "wasTriggeredBy" in name for name in added)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("opm:usedStar", "opm:other", "q25-materialized is wrong"), ("<http", "#", "holds 0 quads")],
)
def test_a_faulty_load_gets_no_figures(sides, old, new, message):
    held, notes = pyoxigraph.Store(), []

    def load(files):
        for file in files:
            held.load(file.read_text().replace(old, new), pyoxigraph.RdfFormat.N_QUADS)

    def query(query):
        found = held.query(query.text)
        return from_solutions(found.variables, found), 1.0

    store = SimpleNamespace(
        reset=held.clear, load=load, size=lambda: None, count=held.__len__, query=query,
        reasons=False, tolerance=EXACT,
    )  # fmt: skip
    bench = SimpleNamespace(
        store=store, language="sparql", query_file=lambda file: file, timed=True,
        note=lambda **values: notes.append(values),
    )  # fmt: skip
    with pytest.raises(AssertionError, match=message):
        measure_side(bench, sides["materialized"])
    assert not notes
