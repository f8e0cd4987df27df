"""Random queries and updates. Each feature, and each kind of larger data, has a search.

- Patterns and modifiers, from `triples` to `construct`, keep to a few plain values.
- `numbers` to `terms` try every operator, function and cast on values at the edges, such as 64
  bits, NaN, time zones and characters beyond 16 bits. A number must have the right datatype, except
  beside derived types such as `xsd:int`.
- `describe` only has to be answered, and `writing` tries other spellings of a query.
- `update-*` send runs of updates, and read the store back after every request and restart.
- `medium-data` joins thousands of skewed quads, so that statistics and join orders come into play.
  A time-out is no finding there.

A test mixes its feature with those before it. A finding belongs to the last feature that its shrunk
form still needs, or to one of its calls if that also fails alone.
"""

from functools import partial

import pytest

from pytest_provbench.benchmarks.explore.shares import share_of
from pytest_provbench.benchmarks.explore.sparql.features import FEATURES
from pytest_provbench.benchmarks.explore.sparql.random_examples import query_examples
from pytest_provbench.benchmarks.explore.updates.examples import UPDATE_FEATURES, update_examples

from .larger_data import SEARCHES
from .searching import explore

pytestmark = [pytest.mark.explore, pytest.mark.search]


@pytest.mark.parametrize("feature", [*FEATURES, *UPDATE_FEATURES, *SEARCHES])
def test_feature(provbench, request, feature):
    if feature in UPDATE_FEATURES:
        provbench.needs("update")
    if feature == "update-restart":
        provbench.needs("restart")
    if feature == "sparql-1.2":
        provbench.needs("sparql-1.2")
    if feature in SEARCHES:
        examples, target = SEARCHES[feature](provbench)
    else:
        draw = update_examples if feature in UPDATE_FEATURES else query_examples
        examples, target = partial(draw, feature), None
    explore(provbench, request, feature, examples, share_of(feature), target)
