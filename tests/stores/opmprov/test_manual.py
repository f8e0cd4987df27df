import doctest
import re
from pathlib import Path

from pytest_provbench.opmprov import OPMProv

MANUAL = (Path(__file__).parents[3] / "docs" / "suites" / "opmprov.md").read_text("utf-8")


def test_the_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cake.xml").write_text(re.search(r"```xml\n(.*?)```", MANUAL, re.DOTALL)[1])
    example = doctest.DocTestParser().get_doctest(MANUAL, {}, "opmprov.md", None, 0)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 2)


def test_every_table_view_and_column_is_documented():
    sql = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
    with OPMProv() as store:
        names = {name for row in store.query(sql) for name in row}
    parents = {re.sub(r"(HasAccount|Annotation)$", "", name) for name in names}
    assert {name for name in parents if f"`{name}`" not in MANUAL} == set()
