"""Finds a one-to-one renaming of blank nodes that turns one bag of rows into part of another."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import TypeAlias

from pytest_provbench.answers.terms import Row, Term, blanks_in, is_blank, map_leaves
from pytest_provbench.support.errors import ProvbenchError

Placed: TypeAlias = tuple[int, Row]
"""A row with the rank at which it stands."""

MOST_STEPS = 2_000_000
_REFINEMENTS = 16


def has_blank(row: Row) -> bool:
    return any(term and "_:" in term and blanks_in(term) for term in row)


def erase(row: Row) -> Row:
    """The row with all its blank nodes made alike."""
    return tuple(map_leaves(term, _erased) if term and "_:" in term else term for term in row)


def _erased(term: Term) -> Term:
    return "_:" if is_blank(term) else term


def _blanks(placed: Placed) -> list[str]:
    return [node for term in placed[1] if term and "_:" in term for node in blanks_in(term)]


def renaming_exists(rows: Sequence[Placed], pool: Sequence[Placed]) -> bool:
    """Whether `rows`, renamed, are all in `pool`, counting repeats."""
    if not rows:
        return True
    # Surroundings tell nodes apart only when no limit has cut some of them away.
    whole = len(rows) == len(pool)
    ours, theirs = _colours(rows, pool) if whole else ({}, {})
    if Counter(ours.values()) != Counter(theirs.values()):
        return False
    return _RenamingSearch(Counter(rows), Counter(pool), ours, theirs).run()


def _signature(placed: Placed, colours: dict[str, int]) -> Hashable:
    return placed[0], erase(placed[1]), tuple(colours.get(node) for node in _blanks(placed))


def _colours(*bags: Sequence[Placed]) -> list[dict[str, int]]:
    """Colour each node by its surroundings. A renaming keeps colours."""
    colourings: list[dict[str, int]] = [{} for _ in bags]
    distinct = 0
    for _ in range(_REFINEMENTS):
        palette: dict[Hashable, int] = {}
        for index, bag in enumerate(bags):
            surroundings: defaultdict[str, Counter[Hashable]] = defaultdict(Counter)
            for placed in bag:
                signature = _signature(placed, colourings[index])
                for place, node in enumerate(_blanks(placed)):
                    surroundings[node][signature, place] += 1
            colourings[index] = {
                node: palette.setdefault(frozenset(seen.items()), len(palette))
                for node, seen in surroundings.items()
            }
        if len(palette) == distinct:
            break
        distinct = len(palette)
    return colourings


class _RenamingSearch:
    """Backtracking over rows, each next to one that is already matched."""

    def __init__(
        self,
        rows: Counter[Placed],
        pool: Counter[Placed],
        our_colours: dict[str, int],
        their_colours: dict[str, int],
    ) -> None:
        self.rows, self.pool, self.colours = rows, pool, our_colours
        self.alike: defaultdict[Hashable, list[Placed]] = defaultdict(list)
        self.around: defaultdict[Hashable, list[Placed]] = defaultdict(list)
        for placed in pool:
            signature = _signature(placed, their_colours)
            self.alike[signature].append(placed)
            for node in set(_blanks(placed)):
                self.around[signature, node].append(placed)
        self.renamed: dict[str, str] = {}
        self.taken: set[str] = set()
        self.turns: Counter[Hashable] = Counter()
        self.steps = -len(rows)  # One step for each row does not count towards the limit.

    def run(self) -> bool:
        order = self._connected_order()
        stack = [self._matches(order[0])]
        while stack:
            if not next(stack[-1], False):
                stack.pop()
            elif len(stack) == len(order):
                return True
            else:
                stack.append(self._matches(order[len(stack)]))
        return False

    def _connected_order(self) -> list[Placed]:
        touching: defaultdict[str, list[Placed]] = defaultdict(list)
        for placed in self.rows:
            for node in _blanks(placed):
                touching[node].append(placed)
        order: dict[Placed, None] = {}
        for start in self.rows:
            waiting = [start]
            while waiting:
                placed = waiting.pop()
                order.setdefault(placed)
                for node in _blanks(placed):
                    waiting += touching.pop(node, ())
        return list(order)

    def _candidates(self, placed: Placed) -> Iterator[Placed]:
        signature = _signature(placed, self.colours)
        for node in _blanks(placed):
            if node in self.renamed:
                yield from self.around[signature, self.renamed[node]]
                return
        # Each row starts one further on, so that many like rows do not take quadratic time.
        alike, start = self.alike[signature], self.turns[signature]
        self.turns[signature] += 1
        yield from (alike[(start + step) % len(alike)] for step in range(len(alike)))

    def _matches(self, placed: Placed) -> Iterator[bool]:
        """Yields with the renaming extended to this row, once for each way to do so."""
        for candidate in self._candidates(placed):
            self.steps += 1
            if self.steps > MOST_STEPS:
                raise ProvbenchError(
                    f"matching blank nodes took over {MOST_STEPS:,} steps. "
                    "Give them IRIs, or add an ORDER BY that tells the rows apart."
                )
            added, fits = [], self.pool[candidate] >= self.rows[placed]
            for ours, theirs in zip(_blanks(placed), _blanks(candidate), strict=True):
                if ours not in self.renamed and theirs not in self.taken:
                    self.renamed[ours] = theirs
                    self.taken.add(theirs)
                    added.append(ours)
                fits = fits and self.renamed.get(ours) == theirs
            if fits:
                yield True
            for ours in added:
                self.taken.remove(self.renamed.pop(ours))
