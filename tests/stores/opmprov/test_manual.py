import doctest
import re
from pathlib import Path

from pytest_provbench.opmprov import OPMProv

DOCS = Path(__file__).parents[3] / "docs"
MANUAL = (DOCS / "suites" / "opmprov.md").read_text("utf-8")


def test_the_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cake.xml").write_text(re.search(r"```xml\n(.*?)```", MANUAL, re.DOTALL)[1])
    example = doctest.DocTestParser().get_doctest(MANUAL, {}, "opmprov.md", None, 0)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 2)


def test_every_table_and_view_is_documented_with_its_columns():
    sql = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
    with OPMProv() as store:
        in_database = set(store.query(sql))
    page = (DOCS / "reference" / "opmprov_schema.md").read_text("utf-8")
    rows = [re.findall(r"`(\w+)`", line) for line in page.splitlines() if line.startswith("| `")]
    assert {(name, column) for name, *columns in rows for column in columns} == in_database
