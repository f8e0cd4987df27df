"""What a query and its data use, as short names. Those of a shrunk case identify its cause.

The names stand in users' lists of known failures, so they are kept from release to release.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Set
from functools import lru_cache
from typing import TypeAlias

from pytest_provbench import literal
from pytest_provbench.answers.terms import XSD, Term, is_blank, is_iri, is_literal
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.functions import FIRST_SIGNATURE
from pytest_provbench.benchmarks.explore.sparql.terms import NAMESPACE
from pytest_provbench.benchmarks.explore.sparql.text import STYLES_OF_1_2
from pytest_provbench.benchmarks.explore.sparql.triples_text import REIFIES
from pytest_provbench.benchmarks.explore.sparql.value_traits import literal_traits, regex_traits
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.scope import in_scope

Traits: TypeAlias = frozenset[tuple[str, str]]
"""Each name with the feature that it belongs to. Either may be empty."""

_OPERATORS = {
    "=": "equal", "!=": "unequal", "<": "less", "<=": "at-most", ">": "greater", ">=": "at-least",
    "+": "plus", "-": "minus", "*": "times", "/": "divide", "&&": "and", "||": "or", "!": "not",
    "NOT IN": "NOT-IN",
}  # fmt: skip
_PATHS = {
    "+": "plus", "*": "star", "?": "optional", "/": "sequence", "|": "alternative",
    "^": "inverse", "!": "negated",
}  # fmt: skip
_CLAUSES: dict[type, tuple[str, str]] = {
    t.Union: ("UNION", "union"), t.Optional: ("OPTIONAL", "optional"), t.Minus: ("MINUS", "minus"),
    t.Exists: ("EXISTS", "exists"), t.Values: ("VALUES", "values"), t.InGraph: ("GRAPH", "graph"),
}  # fmt: skip
_JOINED = (t.TriplePattern, t.Group, t.Union, t.InGraph, t.Values, t.Select)
_PLAIN = frozenset(term for terms in v.TERMS.values() for term in terms)
_TRUE = literal(True)
_BINDING = (t.Group, t.Exists)


def names_of(traits: Traits) -> frozenset[str]:
    return frozenset(name for name, _ in traits if name)


def features_of(traits: Traits) -> frozenset[str]:
    return frozenset(feature for _, feature in traits)


def query_traits(query: t.QueryTree) -> Traits:
    """A query that only shows the value of a call has the traits of that call, and no others."""
    base = {("BASE", "")} if query.base else set()
    if call := shown_call(query):
        *patterns, _ = query.select.where.elements
        stored = {("stored", "")} if patterns else set()
        unbound = t.variables_in(call) - t.variables_in(tuple(patterns))
        return tree_traits(call) | base | stored | ({("unbound", "")} if unbound else set())
    return tree_traits(query) | base


def shown_call(query: t.QueryTree) -> t.Call | None:
    """The call of `SELECT ?r { … BIND(call AS ?r) }`, if only plain triples come before it."""
    *patterns, last = query.select.where.elements or (None,)
    if query == t.QueryTree(t.Select(query.select.where, ("?r",)), base=query.base):
        are_plain = all(isinstance(p, t.TriplePattern) and p.subject == "?s" for p in patterns)
        if are_plain and isinstance(last, t.Bind) and isinstance(last.expression, t.Call):
            return None if t.find(t.Exists, last) else last.expression
    return None


def tree_traits(tree: t.Syntax) -> Traits:
    found: set[tuple[str, str]] = set()
    leaves: Counter[str] = Counter()
    for part in t.walk(tree):
        if isinstance(part, t.Syntax):
            found.update(_of_node(part))
        elif isinstance(part, str) and part[:1] in ('"', "<") and part not in ("<", "<="):
            leaves[part] += 1
        if isinstance(part, t.Call) and part.name in ("REGEX", "REPLACE"):  # These have their own.
            leaves.subtract(
                a for a in part.arguments[1:] if isinstance(a, str) and a.isascii() and a[-1] == '"'
            )
        if isinstance(part, t.Select):  # Any condition would do, and these are the simplest.
            leaves.subtract(condition for condition in part.having if condition == _TRUE)
    found |= terms_traits(+leaves)
    return frozenset(found)


def terms_traits(terms: Iterable[Term | None]) -> Traits:
    return frozenset(trait for term in set(terms) if term for trait in term_traits(term))


def style_traits(style: Set[str]) -> Traits:
    return frozenset((name, "sparql-1.2" if name in STYLES_OF_1_2 else "writing") for name in style)


@lru_cache(maxsize=4096)
def term_traits(term: Term) -> Traits:
    if is_literal(term):
        traits = literal_traits(term)
        return frozenset((name, "" if term in _PLAIN else feature) for name, feature in traits)
    if is_blank(term):
        return frozenset({("blank-node", "")})
    if not is_iri(term) or term == REIFIES:
        return frozenset({("triple-term", "sparql-1.2")})
    is_odd = term.startswith(f"<{NAMESPACE}") and not re.fullmatch(r".*/explore/[a-z]+\d*>", term)
    return frozenset({("odd-iri", "terms")} if is_odd else ())


def _of_node(node: t.Syntax) -> Iterator[tuple[str, str]]:
    if type(node) in _CLAUSES:
        name, feature = _CLAUSES[type(node)]
        yield name, feature
        inside = t.find(t.Syntax, tuple(vars(node).values()))
        yield from ((f"{inner}-in-{name}", "") for inner in set(map(_keyword, inside)) - {""})
    yield from ((name, feature) for name, feature, used in _details(node) if used)


def _keyword(node: t.Syntax) -> str:
    if isinstance(node, t.Filter):
        return "" if isinstance(node.condition, t.Exists) else "FILTER"
    others: dict[type, str] = {t.Bind: "BIND", t.Select: "subquery"}
    return others.get(type(node)) or _CLAUSES.get(type(node), ("",))[0]


def _details(node: t.Syntax) -> Iterator[tuple[str, str, object]]:
    """Each name, its feature, and a value that is true if the node has that trait."""
    match node:
        case t.Group():
            yield from _of_group(node)
        case t.TriplePattern(subject, predicate, value):
            ends = (subject, value)
            yield "same-ends", "", subject == value and t.is_variable(value)
            yield "variable-predicate", "", t.is_variable(predicate)
            yield "blank-in-pattern", "blank-nodes", any(map(is_blank, t.find(str, node)))
            yield "triple-term", "sparql-1.2", t.find(t.TriplePattern, ends)
            is_path = isinstance(predicate, t.PropertyPath)
            yield "path-from-constant", "", is_path and not all(map(t.is_variable, ends))
        case t.Filter(condition):
            yield "FILTER", "filter", not isinstance(condition, t.Exists)
            yield "constant-condition", "", not t.variables_in(condition)
        case t.PropertyPath(operator, steps):
            yield f"path-{_PATHS[operator]}", "paths", True
            yield "nested-path", "", t.find(t.PropertyPath, steps)
        case t.Call():
            yield from _of_call(node)
        case t.Aggregate(name, argument, distinct, separator):
            yield name, "aggregates", True
            yield "aggregate-DISTINCT", "", distinct
            yield "aggregate-of-constant", "", argument and not t.variables_in(argument)
            yield "SEPARATOR", "", separator
        case t.InGraph(name):
            yield "graph-variable", "", t.is_variable(name)
        case t.Values(variables, rows):
            yield "UNDEF", "", any(None in row for row in rows)
            yield "no-rows", "", not rows
            yield "no-variables", "", not variables
        case t.Order(key, descending):
            yield "ORDER-BY", "order-by", True
            yield "DESC", "", descending
            yield "computed-sort-key", "", not t.is_variable(key)
        case t.Select():
            yield from _of_select(node)
        case t.QueryTree(_, form, _, graphs, named):
            yield form, form.lower(), form != "SELECT"
            yield "FROM", "from", graphs
            yield "several-FROM", "", len(graphs) > 1
            yield "FROM-NAMED", "from", named


def _of_group(group: t.Group) -> Iterator[tuple[str, str, object]]:
    elements = group.elements
    yield "join", "join", sum(isinstance(e, _JOINED) for e in elements) > 1
    yield "nested-group", "", any(isinstance(e, t.Group) for e in elements)
    yield "subquery", "subquery", any(isinstance(e, t.Select) for e in elements)
    yield "BIND", "bind", any(isinstance(e, t.Bind) for e in elements)
    yield "empty-group", "", not elements
    yield "no-pattern-first", "", elements and isinstance(elements[0], t.Optional | t.Minus)
    if computing := tuple(e for e in elements if isinstance(e, t.Filter | t.Bind)):
        yield "unbound", "", t.variables_in(computing, _BINDING) - set(in_scope(group))


def _of_select(select: t.Select) -> Iterator[tuple[str, str, object]]:
    computed = [column.expression for column in select.columns if isinstance(column, t.Bind)]
    yield "computed-column", "bind", any(not t.find(t.Aggregate, each) for each in computed)
    yield "DISTINCT", "distinct", select.distinct
    yield "REDUCED", "distinct", select.reduced
    yield "GROUP-BY", "group-by", select.group_by
    yield "computed-group-key", "", not all(map(t.is_variable, select.group_by))
    yield "HAVING", "aggregates", select.having
    yield "several-HAVING", "", len(select.having) > 1
    yield "several-sort-keys", "", len(select.order_by) > 1
    yield "LIMIT", "limit", select.limit is not None
    yield "LIMIT-0", "", select.limit == 0
    yield "OFFSET", "limit", select.offset
    yield "trailing-VALUES", "", select.values


def _of_call(call: t.Call) -> Iterator[tuple[str, str, object]]:
    name, arguments = call.name, call.arguments
    word = _OPERATORS.get(name) or name.replace(f"<{XSD}", "xsd:").removesuffix(">")
    is_sign = name in ("+", "-") and len(arguments) == 1
    known = FIRST_SIGNATURE.get(name)
    yield f"unary-{word}" if is_sign else word, known.feature if known else "functions", True
    if name in ("IN", "NOT IN"):
        yield "empty-list", "", len(arguments) == 1
    if name in ("CONCAT", "COALESCE"):
        yield "empty-list", "", not arguments
    if name in ("REGEX", "REPLACE"):
        yield from ((trait, "", True) for trait in regex_traits(call))
