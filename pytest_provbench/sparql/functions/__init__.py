"""The operators, functions, casts, aggregates and order of SPARQL 1.1 and 1.2."""

from pytest_provbench.sparql.functions.aggregates import aggregate
from pytest_provbench.sparql.functions.alternatives import alternatives
from pytest_provbench.sparql.functions.calls import apply, apply_to_rows, is_volatile
from pytest_provbench.sparql.functions.context import Context
from pytest_provbench.sparql.functions.logic import truth
from pytest_provbench.sparql.functions.ordering import order, sort_key

__all__ = [
    "Context",
    "aggregate",
    "alternatives",
    "apply",
    "apply_to_rows",
    "is_volatile",
    "order",
    "sort_key",
    "truth",
]
