"""The names and the average times of results, as reports show them."""

import statistics
from collections.abc import Iterable

from pytest_provbench.results.record import Result


def median(result: Result) -> float:
    return statistics.median(result.samples)


def mean_time(results: Iterable[Result]) -> float:
    """The geometric mean of their medians."""
    return statistics.geometric_mean(map(median, results))


def of_cold_case(result: Result) -> float:
    """The median of the one case that is timed cold, so that warm can stand beside it."""
    medians = result.case_medians
    case = result.cold_case or next(iter(medians), "")  # Early records timed the first.
    return medians.get(case) or median(result)


def mean_time_of_cold_case(results: Iterable[Result]) -> float:
    return statistics.geometric_mean(map(of_cold_case, results))


def timed_queries(results: Iterable[Result]) -> list[Result]:
    return [r for r in results if r.samples and r.phase in ("cold", "warm")]


def place(result: Result) -> str:
    return f"{result.suite}, {result.dataset}" if result.dataset else result.suite


def name_of(result: Result) -> str:
    """The test's name, without its store, dataset and phase."""
    head, _, parameters = result.key.partition("[")
    rest = parameters.removesuffix("]").removeprefix("*")
    rest = rest.removeprefix(f"-{result.dataset}").removesuffix(f"-{result.phase}").strip("-")
    function = head.rpartition("::")[2].removeprefix("test_")
    if not rest:
        return function
    return rest if rest == result.question or function == "query" else f"{function} {rest}"
