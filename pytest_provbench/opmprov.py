"""Keep OPM graphs in SQLite or PostgreSQL, and query them in SQL.

[OPMProv](../suites/opmprov.md) has an example, and [the schema](opmprov_schema.md) lists the tables
and views. A bad file or argument raises `InputError`, a failed query `StoreError`, and a slow one
`StoreTimeout`.
"""

from pytest_provbench.stores.builtin.opmprov.database import OPMProv
from pytest_provbench.stores.builtin.opmprov.engine import Result
from pytest_provbench.stores.builtin.opmprov.shredding import DEFAULT_ACCOUNT
from pytest_provbench.stores.contract import StoreError, StoreTimeout
from pytest_provbench.support.errors import InputError

__all__ = ["DEFAULT_ACCOUNT", "InputError", "OPMProv", "Result", "StoreError", "StoreTimeout"]
