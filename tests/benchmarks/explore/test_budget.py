from itertools import repeat
from types import SimpleNamespace

import pytest

from pytest_provbench.benchmarks.explore.search import Budget, Search
from pytest_provbench.benchmarks.explore.settings import read_settings
from pytest_provbench.running.workload import Workload


@pytest.mark.parametrize("cost", [1, 20])
@pytest.mark.parametrize("settings", [{}, {"explore.examples": "500"}])
def test_a_short_time_does_not_let_a_feature_pass_on_one_example(settings, cost):
    read = read_settings(Workload(settings={"explore.seconds": "0.00000001", **settings}))
    search = Search(None, Budget(read.examples, read.seconds))
    example = SimpleNamespace(check=lambda target: None, cost=cost, has_rows=True)
    assert list(search.run(repeat(example))) == []
    assert search.checked == 12
