"""Every way to write a few joins: each operator, each order, and each place for a pattern.

A shape has two large patterns, `a` and `b`, and a selective one, `s`. In a query's name, such as
`optional-chain-a-bs`, the letters give the patterns before the operator, and then those within it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations, product

from pytest_provbench.benchmarks.features.queries import FeatureQuery, counting

SHAPES = {
    "chain": {"a": "?x $link ?y", "b": "?y $owner ?z", "s": "?z $chainKey $chainValue"},
    "star": {"a": "?x $link ?y", "b": "?x $sibling ?z", "s": "?x $starKey $starValue"},
}
# The patterns outside the operator, and those inside it.
_SPLITS = (("a", "bs"), ("s", "ab"), ("bs", "a"), ("ab", "s"))
_PAIRS = {
    "small-large": ("?x $small ?y", "?x $link ?z"),
    "large-small": ("?x $link ?z", "?x $small ?y"),
    "large-large": ("?x $link ?y", "?x $sibling ?z"),
    "two-columns": ("?x $link ?y", "?x $owner ?y"),
}


@dataclass(frozen=True)
class Operator:
    tag: str
    text: str
    """INNER stands for the patterns within it, and KEY for a variable that both sides have."""
    result: str
    """Operators with the same result give the same count on these shapes."""

    def around(self, outer: str, inner: str) -> str:
        key = next(name for name in ("?x", "?y", "?z") if name in outer and name in inner)
        return f"{outer} {self.text.replace('KEY', key).replace('INNER', inner)}"


OPERATORS = {
    "group": Operator("Joins", "{ INNER }", "join"),
    "optional": Operator("OPTIONAL", "OPTIONAL { INNER }", "optional"),
    "minus": Operator("MINUS", "MINUS { INNER }", "without"),
    "exists": Operator("EXISTS", "FILTER EXISTS { INNER }", "with"),
    "not-exists": Operator("EXISTS", "FILTER NOT EXISTS { INNER }", "without"),
    "union": Operator("UNION", "{ INNER } UNION { KEY $small ?other }", "union"),
    "subquery": Operator("Subqueries", "{ SELECT KEY WHERE { INNER } }", "join"),
}


def shape_queries() -> list[FeatureQuery]:
    return [*_plain_joins(), *_pairs(), *_placements(), *_nestings(), *_in_graphs()]


def _plain_joins() -> Iterator[FeatureQuery]:
    cycle = {"a": "?x $link ?y", "b": "?y $owner ?z", "c": "?x $owner ?z"}
    for shape, patterns in (SHAPES | {"cycle": cycle}).items():
        for order in _orders("".join(patterns)):
            english, text = f"Join three patterns in a {shape}.", _text(patterns, order)
            yield counting(f"join-{shape}-{order}", english, ("Joins",), text, f"join-{shape}")


def _pairs() -> Iterator[FeatureQuery]:
    for (name, operator), (sizes, (outer, inner)) in product(OPERATORS.items(), _PAIRS.items()):
        if name == "subquery" and sizes == "two-columns":
            continue  # It selects one column.
        english = f"Combine two patterns ({sizes}) by {name}."
        text = operator.around(f"{outer} .", inner)
        same = f"{operator.result}-{sizes}"
        yield counting(f"{name}-{sizes}", english, (operator.tag,), text, same)


def _placements() -> Iterator[FeatureQuery]:
    for (name, operator), (shape, outer, inner, split) in product(OPERATORS.items(), _splits()):
        side = "inside" if "s" in inner else "outside"
        english = f"Match a {shape} whose selective pattern is {side} the {name}."
        text = operator.around(_text(SHAPES[shape], outer), _text(SHAPES[shape], inner))
        same = f"{operator.result}-{shape}" + ("" if operator.result == "join" else f"-{split}")
        yield counting(f"{name}-{shape}-{outer}-{inner}", english, (operator.tag,), text, same)


def _nestings() -> Iterator[FeatureQuery]:
    a, b, s = (f"{pattern} ." for pattern in SHAPES["chain"].values())
    nested = {name: operator for name, operator in OPERATORS.items() if name != "group"}
    values = Operator("VALUES", "VALUES KEY { $keys }", "")
    for (outer_name, outer), (inner_name, inner) in product(
        nested.items(), (nested | {"values": values}).items()
    ):
        english = f"Match a chain with {inner_name} within {outer_name}."
        tags = tuple(dict.fromkeys(("Nesting", outer.tag, inner.tag)))
        text = outer.around(a, inner.around(b, s))
        yield counting(f"nested-{inner_name}-in-{outer_name}", english, tags, text)
    for name, operator in nested.items():
        tags, rest = ("GRAPH", "Nesting", operator.tag), f"{b} {s}"
        text = f"GRAPH ?g {{ {operator.around(a, rest)} }}"
        yield counting(f"nested-{name}-in-graph", f"Use {name} within each graph.", tags, text)
        text = operator.around(f"GRAPH ?g {{ {a} }}", f"GRAPH ?h {{ {rest} }}")
        yield counting(f"nested-graph-in-{name}", f"Read any graph within {name}.", tags, text)


def _in_graphs() -> Iterator[FeatureQuery]:
    for shape, outer, inner, split in _splits():
        first, second = _text(SHAPES[shape], outer), _text(SHAPES[shape], inner)
        text = f"GRAPH ?g {{ {first} }} GRAPH ?h {{ {second} }}"
        english, same = f"Match a {shape} across two graphs.", f"graph-{shape}-{split}"
        yield counting(f"graph-{shape}-{outer}-{inner}", english, ("GRAPH",), text, same)


def _splits() -> Iterator[tuple[str, str, str, str]]:
    """A shape, the patterns outside and inside in each order, and the name of that split."""
    for shape, (outside, inside) in product(SHAPES, _SPLITS):
        for outer, inner in product(_orders(outside), _orders(inside)):
            yield shape, outer, inner, f"{outside}-{inside}"


def _orders(letters: str) -> list[str]:
    return ["".join(order) for order in permutations(letters)]


def _text(patterns: Mapping[str, str], order: str) -> str:
    return " ".join(f"{patterns[letter]} ." for letter in order)
