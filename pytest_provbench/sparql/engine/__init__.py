"""Evaluates queries and updates over data in memory.

Terms are integers, and a table of solutions has one numpy column for each variable. A table also
holds what SPARQL leaves to a store. A cell may be an open value, such as the result of SAMPLE, and
a row may be doubtful, which means that a right store may lack it. A definite evaluation makes each
such choice at once, and so gives one plain answer.

Start at `queries.py`. `planner.py` turns the tree into a plan, and `operands.py` evaluates that.
"""

from pytest_provbench.sparql.engine.quad_index import QuadIndex
from pytest_provbench.sparql.engine.queries import evaluate
from pytest_provbench.sparql.engine.updates import apply_update

__all__ = ["QuadIndex", "apply_update", "evaluate"]
