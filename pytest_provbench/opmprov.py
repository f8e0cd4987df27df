"""Keep OPM graphs in SQLite or PostgreSQL, and query them in SQL. See docs/suites/opmprov.md.

with OPMProv("runs.sqlite") as store:
    graph = store.load("run.xml")
    for row in store.query("SELECT * FROM MultiStepUsed WHERE OPMGraphId = :id", id=graph):
        print(row)
"""

from pytest_provbench.stores.builtin.opmprov.database import OPMProv
from pytest_provbench.stores.builtin.opmprov.engine import Result
from pytest_provbench.stores.builtin.opmprov.shredding import DEFAULT_ACCOUNT
from pytest_provbench.stores.contract import StoreError, StoreTimeout
from pytest_provbench.support.errors import InputError

__all__ = ["DEFAULT_ACCOUNT", "InputError", "OPMProv", "Result", "StoreError", "StoreTimeout"]
