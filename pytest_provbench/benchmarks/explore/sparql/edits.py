"""The trees that are one simplification away from a tree. Some are invalid."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import MISSING, fields, replace
from functools import lru_cache
from typing import Any

from pytest_provbench import literal
from pytest_provbench.answers.terms import XSD, Term, is_blank, is_iri, is_literal, split_literal
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.edge_values import STORED
from pytest_provbench.benchmarks.explore.sparql.functions import FAMILIES, FIRST_SIGNATURE
from pytest_provbench.benchmarks.explore.sparql.traits import term_traits
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.functions import Context, apply, is_volatile
from pytest_provbench.sparql.open_values import example_of
from pytest_provbench.sparql.scope import in_scope
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.sparql.xsd.numbers import RANKS

_FEWEST_ARGUMENTS = {
    "IN": 2, "NOT IN": 2, "CONCAT": 1, "COALESCE": 1, "REGEX": 2, "REPLACE": 3, "SUBSTR": 2,
}  # fmt: skip
_POOLS = {
    kind: tuple(dict.fromkeys([*v.TERMS.get(kind, ()), *STORED[kind]]))
    for kind in ("node", "number", "text", "time", "truth")
}
_PLACES = {term: place for pool in _POOLS.values() for place, term in enumerate(pool)}
_PLACES |= {name: place for family in FAMILIES for place, name in enumerate(family)}
_RELATIVES = {name: family[:place] for family in FAMILIES for place, name in enumerate(family)}
_MOST_OF_A_SORT = 2
_LONGEST_CUT = 20
_CHARACTER = re.compile(r"\\[pP]\{\w+\}|\\.|.", re.DOTALL)  # An escape of a pattern stays whole.
_COMMON_TYPES = frozenset({("decimal", ""), ("double", "numbers")})


def edits(tree: Any) -> Iterator[Any]:
    if isinstance(tree, tuple):
        for place, part in enumerate(tree):
            yield from ((*tree[:place], edit, *tree[place + 1 :]) for edit in edits(part))
    elif isinstance(tree, t.Syntax):
        yield from _replacements(tree)
        for field in fields(tree):
            part = getattr(tree, field.name)
            if field.default is not MISSING and part != field.default:
                yield replace(tree, **{field.name: field.default})
            if isinstance(part, tuple) and len(part) > 1 and _may_lose_items(tree, part):
                for place in range(len(part)):
                    yield replace(tree, **{field.name: part[:place] + part[place + 1 :]})
        for name, part in vars(tree).items():
            yield from (replace(tree, **{name: edit}) for edit in edits(part))


def value_edits(tree: Any) -> Iterator[Any]:
    """With a simpler literal in one place."""
    if isinstance(tree, tuple):
        for place, part in enumerate(tree):
            yield from ((*tree[:place], edit, *tree[place + 1 :]) for edit in value_edits(part))
    elif isinstance(tree, t.Syntax):
        for name, part in vars(tree).items():
            yield from (replace(tree, **{name: edit}) for edit in value_edits(part))
    elif isinstance(tree, str) and is_literal(tree):
        yield from simpler_terms(tree)


@lru_cache(maxsize=4096)
def rank(leaf: str) -> int:
    """The lower, the simpler. A variable is simpler than any term."""
    if leaf == "REPLACE":
        return 1
    if leaf[:1] not in ('"', "<", "_") or leaf in _RELATIVES:
        return _PLACES.get(leaf, 0)
    place = _PLACES.get(leaf, 99)
    is_measured = is_literal(leaf) and (kind_of(leaf) == "text" or leaf not in _PLACES)
    length = len(split_literal(leaf).text) if is_measured else 0
    return 1 + 100_000 * len(term_traits(leaf)) + 100 * length + place


@lru_cache(maxsize=4096)
def simpler_terms(term: Term) -> tuple[Term, ...]:
    """The simplest first. Few of them have the same traits, as each costs a request."""
    kind = kind_of(term)
    if kind == "node":
        return tuple(v.TERMS["node"]) if term_traits(term) else ()
    sorts: dict[object, list[Term]] = {}
    for other in _POOLS.get(kind) or _POOLS["number"][:1] + _POOLS["text"][:1]:
        if rank(other) < rank(term) and term_traits(other) <= term_traits(term) | _COMMON_TYPES:
            sorts.setdefault(term_traits(other), []).append(other)
    found = [other for alike in sorts.values() for other in alike[:_MOST_OF_A_SORT]]
    found.sort(key=rank)
    if kind == "text":
        text, _, language = split_literal(term)
        characters = _CHARACTER.findall(text)
        places = range(min(len(characters), _LONGEST_CUT))
        cuts = [characters[n : n + length] for length in (1, 2, 5) for n in places]
        cuts += [characters[:n] + characters[n + cut :] for cut in (5, 3, 2, 1) for n in places]
        shorter = [*map("".join, cuts), "".join(char for char in characters if char not in "()")]
        found += [literal(text), *(literal(each, language=language) for each in shorter)]
        plainer = (
            text.replace(char, "a")
            for char in dict.fromkeys(text)
            if not char.isascii() or char.isspace()
        )
        found += [literal(each, language=language) for each in plainer]
    return tuple(other for other in dict.fromkeys(found) if other != term)


def kind_of(expression: t.Expression) -> str:
    match expression:
        case t.Call(name, arguments):
            result = FIRST_SIGNATURE[name].result if name in FIRST_SIGNATURE else "any"
            return kind_of(arguments[-1]) if result == "T" and arguments else result
        case t.Exists():
            return "truth"
        case t.Aggregate(name, argument):
            return kind_of(argument) if argument and name != "COUNT" else "number"
    if is_iri(expression) or is_blank(expression):
        return "node"
    if not is_literal(expression):
        return v.KIND_OF.get(expression, "any")
    _, datatype, language = split_literal(expression)
    name = "string" if language else datatype.removeprefix(XSD)
    if name in RANKS:
        return "number"
    return {"string": "text", "dateTime": "time", "boolean": "truth"}.get(name, "any")


def _may_lose_items(node: t.Syntax, part: tuple[Any, ...]) -> bool:
    match node:
        case t.Call(name):
            return len(part) > _FEWEST_ARGUMENTS.get(name, len(part))
        case t.PropertyPath(operator):
            return operator == "!" or len(part) > 2
    return True


def _replacements(node: t.Syntax) -> Iterator[Any]:
    match node:
        case t.QueryTree(select, form):
            yield from (replace(node, select=s) for s in t.find(t.Select, select.where))
            yield from (replace(node, select=t.Select(g)) for g in t.find(t.Group, select))
            if form != "SELECT":
                yield replace(node, form="SELECT", template=(), described=())
        case t.Select():
            yield from _simpler_selects(node)
        case t.Group(elements):
            yield from t.find(t.Group, elements)
            for place, element in enumerate(elements):
                for others in _simpler_elements(element):
                    yield t.Group((*elements[:place], *others, *elements[place + 1 :]))
        case t.TriplePattern(subject, predicate, value):
            for name in v.VARIABLES["node"]:
                yield from (replace(node, subject=name), replace(node, object=name))
            if t.is_variable(predicate):
                yield from (t.TriplePattern(subject, p[0], value) for p in v.PREDICATES.values())
        case t.Values(variables, rows):
            for place, name in enumerate(variables):
                yield t.Values((name,), tuple((row[place],) for row in rows))
            yield t.Values(variables or ("?x",), ((v.TERMS["node"][0],) * (len(variables) or 1),))
        case t.PropertyPath(operator, steps):
            yield from (*steps, v.LINKS[0])
            if operator in "+?":
                yield replace(node, operator="*")
        case t.Filter(condition):
            yield from map(t.Filter, _simpler_conditions(condition))
        case t.Call(name, arguments):
            yield from (*arguments, *_POOLS.get(kind_of(node), ())[:2], *_value_of(node))
            if name == "REPLACE":
                yield t.Call("REGEX", (*arguments[:2], *arguments[3:]))
            for place in range(len(arguments)):
                yield t.Call(
                    name, (*arguments[:place], _POOLS["number"][0], *arguments[place + 1 :])
                )
            is_sign = name in "+-" and len(arguments) == 1
            yield from (
                t.Call(other, arguments)
                for other in _RELATIVES.get(name, ())[: 1 if is_sign else None]
            )
        case t.Bind(expression, variable) if not isinstance(expression, str):
            simpler = [_POOLS["number"][0], *sorted(t.variables_in(expression)), "?unbound"]
            yield from (t.Bind(each, variable) for each in simpler)
        case t.Aggregate(name, argument, distinct):
            yield t.Aggregate("COUNT", None)
            yield from (
                t.Aggregate(other, argument, distinct) for other in _RELATIVES.get(name, ())
            )


def _value_of(call: t.Call) -> list[Term]:
    """Of a call on constants."""
    constants = [a for a in call.arguments if isinstance(a, str) and not t.is_variable(a)]
    with suppress(Undecided):
        if len(constants) == len(call.arguments) and not is_volatile(call.name) and constants:
            value = example_of(apply(call.name, constants, Context()))
            return [value] if value else []
    return []


def _simpler_selects(select: t.Select) -> Iterator[t.Select]:
    if select.group_by:
        yield replace(select, group_by=(), having=())
    if select.having:
        yield t.Select(
            select.where, (t.Bind(t.Aggregate("COUNT", None), "?r"),), having=select.having
        )
    if select.values:
        yield replace(select, where=t.Group((*select.where.elements, select.values)), values=None)
    if t.find(t.Bind, select.columns):
        yield from (replace(select, columns=(name,)) for name in in_scope(select.where))
    if t.find(t.Aggregate, select):
        for aggregate in t.find(t.Aggregate, (select.columns, select.having, select.order_by)):
            column = t.Bind(aggregate, "?r")
            yield t.Select(select.where, (column,), group_by=select.group_by)
    for place, condition in enumerate(select.having):
        if isinstance(condition, str):
            continue
        for truth in _POOLS["truth"]:
            yield replace(
                select, having=(*select.having[:place], truth, *select.having[place + 1 :])
            )


def _simpler_conditions(condition: t.Expression) -> Iterator[t.Expression]:
    """The plainest ones that show whether a variable has a value."""
    yield from _POOLS["truth"]
    for name in sorted(t.variables_in(condition)):
        bound = t.Call("BOUND", (name,))
        yield from (bound, t.Call("!", (bound,)))


def _simpler_elements(element: t.Element) -> Iterator[tuple[t.Element, ...]]:
    """What the element holds, or a plain triple that binds one of its variables."""
    if isinstance(element, t.TriplePattern):
        return
    for group in t.find(t.Group, element, stop_at=t.Group):
        yield from (group.elements, (group,))
    for name in in_scope(element):
        if predicates := v.PREDICATES.get(v.KIND_OF.get(name, "")):
            yield (t.TriplePattern("?y" if name == "?x" else "?x", predicates[0], name),)
