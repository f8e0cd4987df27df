"""Which rows ORDER BY puts before which. The order is partial: 1 and "a" may stand either way."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, groupby

from pytest_provbench.sparql.functions import order, sort_key
from pytest_provbench.sparql.judge.cells import Cells
from pytest_provbench.sparql.judge.search import Steps
from pytest_provbench.sparql.open_values import NumberRange, Unknown, Uuid, example_of, options_of
from pytest_provbench.sparql.solutions import Value
from pytest_provbench.sparql.tree import Select
from pytest_provbench.sparql.xsd.operands import operand

_TIE = {0}
_UNORDERED = ("blank", "tagged", "triple", "other", "invalid")


def _signs(select: Select) -> list[int]:
    """For each sort key, what `order` gives for two values that are in order."""
    return [1 if key.descending else -1 for key in select.order_by]


def must_precede(one: Cells, other: Cells, select: Select) -> bool:
    for a, b, sign in zip(one, other, _signs(select), strict=True):
        if -sign in (results := order(a, b)):
            return False
        if 0 not in results:
            return True
    return False


def ranks_of(keys: Sequence[Cells], select: Select) -> tuple[list[int], set[int]]:
    """Numbers rows that are in a valid order, so that each must precede all with a higher number.

    Also gives the numbers whose rows are not just ties.
    """
    ranks: list[int] = []
    mixed = set()
    for rank, (size, is_mixed) in enumerate(_runs(keys, _signs(select), 0)):
        ranks += [rank] * size
        if is_mixed:
            mixed.add(rank)
    return ranks, mixed


def _runs(keys: Sequence[Cells], signs: Sequence[int], depth: int) -> Iterator[tuple[int, bool]]:
    if depth == len(signs) or len(keys) == 1:
        yield len(keys), False
        return
    start = 0
    for block in _blocks([row[depth] for row in keys], signs[depth]):
        first = block.values[0]
        if block.size == 1:
            yield 1, False
        elif all(order(first, value) == _TIE for value in block.values):
            yield from _runs(keys[start : start + block.size], signs, depth + 1)
        else:
            yield block.size, True
        start += block.size


@dataclass
class _Block:
    values: list[Value]
    size: int
    kinds: set[int | None]
    """Those of its values, if it has several."""

    def precedes(self, value: Value, sign: int) -> bool:
        if order(self.values[0], value) != {sign}:
            return False
        if len(self.values) == 1:
            return True
        kind = _group(value)[0]
        if None not in (kind, *self.kinds) and kind not in self.kinds:
            return True
        return all(order(earlier, value) == {sign} for earlier in reversed(self.values))


def _blocks(values: Sequence[Value], sign: int) -> list[_Block]:
    """Cuts the values wherever all before the cut must precede all after it."""
    blocks: list[_Block] = []
    for value, equal in groupby(values):
        block = _Block([value], sum(1 for _ in equal), set())
        while blocks and not blocks[-1].precedes(value, sign):
            earlier = blocks.pop()
            for part in (earlier, block):
                earlier.kinds |= part.kinds or {_group(part.values[0])[0]}
            earlier.values += block.values
            earlier.size += block.size
            block = earlier
        blocks.append(block)
    return blocks


@lru_cache(maxsize=1 << 16)
def _group(value: Value) -> tuple[int | None, str]:
    """The kind of term, or None if that is open, and within it the family that has an order."""
    groups = set()
    for option in options_of(value):
        term = example_of(option)
        family = operand(term).kind if term else ""
        kind = None if isinstance(option, Unknown) else sort_key(term)[0]
        groups.add((kind, term or "" if family in _UNORDERED else family))
    return groups.pop() if len(groups) == 1 else (None, "")


def _bounds(value: Value) -> Hashable:
    """Values with the same bounds have the same order to all others."""
    if isinstance(value, NumberRange):
        return value.low, value.high
    return value.usual[0] if isinstance(value, Uuid) else value


@dataclass
class _Node:
    """The values that one sort key has among rows that are tied in all keys before it."""

    last: defaultdict[tuple[int | None, str], dict[Hashable, Value]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    """For each group, the values that no other follows."""
    of_kind: dict[int | None, Value] = field(default_factory=dict)
    below: defaultdict[Value, "_Node"] = field(default_factory=lambda: defaultdict(_Node))

    def to_compare_with(self, value: Value) -> Iterator[Value]:
        """A few values, such that one of them must follow `value` if any value here must."""
        kind, _ = group = _group(value)
        if kind is None:
            return chain.from_iterable(last.values() for last in self.last.values())
        others = (example for other, example in self.of_kind.items() if other != kind)
        lasts = (self.last.get(key, {}).values() for key in (group, (None, "")))
        return chain(others, *lasts)


class Frontier:
    """The sort keys of some rows, kept so that it is quick to ask whether one must follow a row.

    With the direction -1, it is whether one must precede the row.
    """

    def __init__(
        self, select: Select, steps: Steps, rows: Iterable[Cells] = (), direction: int = 1
    ) -> None:
        self.signs, self.steps = [sign * direction for sign in _signs(select)], steps
        self.root = _Node()
        for keys in rows:
            self.add(keys)

    def add(self, keys: Cells) -> None:
        node = self.root
        for depth, (value, sign) in enumerate(zip(keys, self.signs, strict=True), 1):
            last = node.last[group := _group(value)]
            node.of_kind.setdefault(group[0], value)
            if _bounds(value) not in last:
                self.steps.take(len(last))
                results = {bounds: order(other, value) for bounds, other in last.items()}
                for bounds in results:
                    if results[bounds] == {sign}:
                        del last[bounds]
                if not any(result in ({-sign}, _TIE) for result in results.values()):
                    last[_bounds(value)] = value
            if depth < len(keys):
                node = node.below[value]

    def passes(self, keys: Cells) -> bool:
        """Whether one of its rows must follow a row with these keys, or with -1 precede it."""
        node = self.root
        for value, sign in zip(keys, self.signs, strict=False):
            for other in node.to_compare_with(value):
                self.steps.take()
                if order(value, other) == {sign}:
                    return True
            if value not in node.below or order(value, value) != _TIE:
                break
            node = node.below[value]
        return False


def first_misplaced(rows: Iterable[Cells], select: Select, steps: Steps) -> int | None:
    """The place of the first row whose sort keys must precede those of an earlier one."""
    earlier = Frontier(select, steps)
    for place, keys in enumerate(rows):
        if earlier.passes(keys):
            return place
        earlier.add(keys)
    return None
