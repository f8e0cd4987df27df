"""Evaluates queries and updates over data in memory.

Terms are integers, and a table of solutions has one numpy column for each variable.
"""

from pytest_provbench.sparql.engine.quad_index import QuadIndex
from pytest_provbench.sparql.engine.queries import evaluate
from pytest_provbench.sparql.engine.updates import apply_update

__all__ = ["QuadIndex", "apply_update", "evaluate"]
