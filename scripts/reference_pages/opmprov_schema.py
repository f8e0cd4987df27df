"""OPMProv's tables and views, with the columns that a new database has."""

from collections.abc import Iterable, Iterator

from pytest_provbench.opmprov import OPMProv
from pytest_provbench.stores.builtin.opmprov.tables import TABLES
from reference_pages._docstrings import module_details
from reference_pages._markdown import paragraphs

_PACKAGE = "stores.builtin.opmprov"


def _columns(kind: str) -> dict[str, list[str]]:
    sql = (
        "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c "
        "WHERE t.type = :kind ORDER BY t.rowid, c.cid"
    )
    found: dict[str, list[str]] = {}
    with OPMProv() as store:
        for name, column in store.query(sql, kind=kind):
            found.setdefault(name, []).append(column)
    return found


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _tables() -> Iterator[str]:
    yield "| Table | Key | Other columns |\n|---|---|---|"
    for name, columns in _columns("table").items():
        key = TABLES[name].key if name in TABLES else ()
        yield f"| `{name}` | {_listed(key)} | {_listed(c for c in columns if c not in key)} |"


def _views() -> Iterator[str]:
    yield "| View | Columns |\n|---|---|"
    yield from (f"| `{name}` | {_listed(columns)} |" for name, columns in _columns("view").items())


def page() -> str:
    return paragraphs(
        "# OPMProv's tables and views",
        "[OPMProv](../suites/opmprov.md) has the same schema on SQLite and on PostgreSQL.",
        *("## Tables", "\n".join(_tables()), module_details(f"{_PACKAGE}.tables")),
        *("## Views", module_details(f"{_PACKAGE}.schema"), "\n".join(_views())),
    )


def undescribed() -> Iterator[str]:
    text = module_details(f"{_PACKAGE}.schema")
    yield from (name for name in _columns("view") if f"- `{name}`: " not in text)
