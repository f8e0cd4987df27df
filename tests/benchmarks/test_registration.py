from pkgutil import resolve_name

import pytest

from pytest_provbench.suite_registry import benchmark_names, find_benchmark
from pytest_provbench.support.lazy import Lazy


@pytest.mark.parametrize("suite", benchmark_names())
def test_each_function_that_is_imported_late_exists(suite):
    benchmark = find_benchmark(suite)
    for holder in (benchmark, *benchmark.commands.values()):
        for value in vars(holder).values():
            assert not isinstance(value, Lazy) or callable(resolve_name(value.name))
