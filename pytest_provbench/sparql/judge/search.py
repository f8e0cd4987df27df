"""Backtracking, within a number of steps that is the same on every machine."""

from collections.abc import Callable, Iterator

from pytest_provbench.sparql.solutions import Undecided

MOST_STEPS = 3_000_000
_EXHAUSTED = object()


class Steps:
    """Counts the judge's work. The limit grows a little with `size`, the number of rows."""

    def __init__(self, size: int = 0) -> None:
        self.left = MOST_STEPS + 20 * size

    def take(self, count: int = 1) -> None:
        self.left -= count
        if self.left < 0:
            raise Undecided(
                "there are too many ways to match the answer with the solutions. "
                "Select the sort keys, and a column that tells the rows apart"
            )


def complete_states(choices: Callable[[], Iterator[None] | None]) -> Iterator[None]:
    """Yields whenever every choice is made.

    `choices` gives None if nothing is left to choose. Otherwise it gives an iterator, which makes
    one choice before each item and takes it back afterwards.
    """
    stack: list[Iterator[None]] = [iter([None])]
    while stack:
        if next(stack[-1], _EXHAUSTED) is _EXHAUSTED:
            stack.pop()
        elif (deeper := choices()) is None:
            yield
        else:
            stack.append(deeper)
