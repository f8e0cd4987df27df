"""Random queries that use a given set of features. A few come out invalid, and are dropped."""

from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import pairwise

from pytest_provbench.benchmarks.explore.random_choices import RandomChoices
from pytest_provbench.benchmarks.explore.sparql import vocabulary as v
from pytest_provbench.benchmarks.explore.sparql.features import (
    PATTERN_FEATURES,
    VALUE_FEATURES,
    last_of,
)
from pytest_provbench.benchmarks.explore.sparql.random_expressions import Expressions
from pytest_provbench.benchmarks.explore.sparql.triples_text import FIRST, NIL, REIFIES, REST
from pytest_provbench.benchmarks.explore.sparql.validity import names
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.scope import in_scope

_FLAT = ("join", "filter", "bind", "values")
_NESTED = ("group", "union", "optional", "minus", "exists", "subquery", "graph")
# What a feature is mostly used with, and what it cannot be written without.
_COMPANIONS = {"limit": "order-by", "group-by": "aggregates", "from": "graph"}
_NEEDS = {"functions": "filter"}
_COMPUTING = ("filter", "filter", "bind", "bind", "order-by", "aggregates", "group-by", "distinct")
_HAVINGS = (0, 0, 0, 0, 0, 1, 1, 2, 2, 3)
_BRANCHES = (2, 2, 2, 2, 3)
_MOST_PATTERNS = 6


def random_query(
    choose: RandomChoices, feature: str, extras: Sequence[str] = (), terms: v.Terms = v.TERMS
) -> t.QueryTree:
    """It mixes the feature with a few earlier ones, most often with those that open a scope."""
    is_late = feature not in PATTERN_FEATURES
    earlier = PATTERN_FEATURES[1 : None if is_late else PATTERN_FEATURES.index(feature)]
    earlier = tuple(name for name in earlier if is_late or name != "ask")
    enclosing = [name for name in earlier if name in _NESTED]
    features = {feature, *extras, *choose.some(earlier, (0, 1, 2, 3))}
    features |= set(choose.some(enclosing, (0, 0, 1) if is_late else (0, 1, 2)))
    if feature not in ("graph", "from"):
        features -= {"graph", "from"}
    if feature in (*VALUE_FEATURES, "writing"):
        features.add(choose.pick(_COMPUTING))
    for name in sorted(features):
        if name in _COMPANIONS and choose.chance(5):
            features.add(_COMPANIONS[name])
        features.add(_NEEDS.get(name, name))
    return Queries(choose, features, feature, terms).query()


class Queries:
    def __init__(
        self, choose: RandomChoices, features: Set[str], focus: str, terms: v.Terms = v.TERMS
    ) -> None:
        self.choose, self.features, self.focus, self.terms = choose, features, focus, terms
        self.expressions = Expressions(choose, features, terms, self._exists)
        self._patterns_left, self._lacking = _MOST_PATTERNS, set(features) - {"join"}
        self._object_kinds = v.object_kinds(terms)
        self.no_default_graph = False

    def query(self) -> t.QueryTree:
        choose, features = self.choose, self.features
        default = choose.some(v.GRAPHS, (1, 2, 3, 0)) if "from" in features else ()
        named = choose.some(v.GRAPHS, (1, 2, 3)) if {"from", "graph"} <= features else ()
        self.no_default_graph = "graph" in features and not default
        query = t.QueryTree(self.select(2), from_graphs=default, from_named=named)
        form = last_of(features, ("select", "ask", "construct", "describe"))
        if form == "select":
            return query
        select = query.select
        modified = select.order_by or select.offset or select.limit is not None
        if select.columns or select.distinct or select.reduced or (form == "ask" and modified):
            query = replace(query, select=t.Select(t.Group((select,))))
        scope = in_scope(select)
        if form == "ask":
            return replace(query, form="ASK")
        if form == "describe":
            described = choose.some([*scope, *self.terms["node"]], (0, 1, 1, 2))
            if described and not t.variables_in(described):
                query = t.QueryTree(t.Select(t.Group(())))
            return replace(query, form="DESCRIBE", described=described)
        if choose.chance(2):
            triples = tuple(t.find(t.TriplePattern, select.where, stop_at=t.TriplePattern)[:2])
            return replace(
                query, select=t.Select(t.Group(triples)), form="CONSTRUCT", template=triples
            )
        return replace(query, form="CONSTRUCT", template=self.template(scope))

    def template(self, scope: Sequence[str]) -> tuple[t.TriplePattern, ...]:
        choose, terms = self.choose, [*scope, *scope, "?z", *self.terms["node"]]
        if "blank-nodes" in self.features:
            terms += ["_:new", "_:other"] * 2
        values = [name for name in terms if v.KIND_OF.get(name) != "truth"]
        return tuple(
            t.TriplePattern(choose.pick(values), choose.pick(v.LINKS), choose.pick(values))
            for _ in range(choose.pick((1, 1, 2)))
        )

    def _uses(self, feature: str) -> bool:
        return feature in self.features and self.choose.chance(8 if feature == self.focus else 6)

    def select(self, depth: int) -> t.Select:
        choose = self.choose
        select = t.Select(self.group(depth))
        scope = in_scope(select.where)
        keys = choose.some(scope, (1, 1, 2)) if self._uses("group-by") else ()
        if self._uses("aggregates") or keys:
            select = self._grouped(select, scope, keys)
        elif choose.chance(6):
            columns: tuple[t.Bind | str, ...] = choose.some([*scope, "?z"], (1, 2, 3))
            if "bind" in self.features and choose.chance(3):
                for _ in range(choose.pick((1, 1, 2))):  # The second may use the first.
                    known = [*scope, *names(columns)]
                    columns += (self._bind(known, [*known, "?z"]),)
            select = replace(select, columns=columns)
        elif "values" in self.features and choose.chance(3):
            select = replace(select, values=self._values(scope))
        if not select.order_by and self._uses("order-by"):
            visible = in_scope(select) if select.columns and choose.chance(7) else scope
            orders = (
                t.Order(self._order_key(name, visible), choose.chance(4))
                for name in choose.some(visible, (1, 2, 3))
            )
            select = replace(select, order_by=tuple(orders))
        if self._uses("limit"):
            limit, offset = choose.pick((1, 2, 3, 0, None)), choose.pick((0, 0, 1, 2))
            select = replace(select, limit=limit, offset=offset)
        if not self._uses("distinct"):
            return select
        return replace(select, reduced=True) if choose.chance(1) else replace(select, distinct=True)

    def _order_key(self, name: str, scope: Sequence[str]) -> t.Expression:
        if v.KIND_OF[name] in v.PREDICATES and self.choose.chance(2):
            key = self.expressions.draw(v.KIND_OF[name], scope, 1)
            return key if t.variables_in(key) else name
        return name

    def _grouped(self, select: t.Select, scope: Sequence[str], by: Sequence[str]) -> t.Select:
        choose, expressions = self.choose, self.expressions
        keys: tuple[t.Bind | t.Expression, ...] = tuple(by)
        if keys and "bind" in self.features and choose.chance(4):
            bind = self._bind(scope, scope)
            keys = (bind if choose.chance(8) else bind.expression, *keys[1:])
        columns: list[t.Bind | str] = [*choose.some(names(keys), (1, 2, 2, 0))]
        if "aggregates" not in self.features:
            return replace(select, columns=tuple(columns), group_by=keys)
        for _ in range(choose.pick((1, 1, 2, 0 if columns else 1))):
            value: t.Expression
            value, kind = expressions.aggregate(scope)
            if kind == "number" and choose.chance(2):
                value = t.Call(choose.pick("+-*"), (value, expressions.leaf(kind, names(keys))))
            taken = [*scope, *names(keys), *names(columns)]
            columns.append(t.Bind(value, self._free_variable(kind, taken)))
        having = tuple(self._having(scope, names(keys)) for _ in range(choose.pick(_HAVINGS)))
        select = replace(select, columns=tuple(columns), group_by=keys, having=having)
        if "order-by" in self.features and choose.chance(3):
            order = t.Order(expressions.aggregate(scope)[0], choose.chance(5))
            return replace(select, order_by=(order,))
        return select

    def _having(self, scope: Sequence[str], keys: Sequence[str]) -> t.Expression:
        if keys and self.choose.chance(2):
            return self.expressions.draw("truth", keys, 1)
        aggregate, kind = self.expressions.aggregate(scope)
        test = self.choose.pick(("=", "!=") if kind == "node" else ("=", "!=", "<", ">", ">="))
        return t.Call(test, (aggregate, self.choose.pick(self.terms[kind])))

    def group(self, depth: int) -> t.Group:
        choose = self.choose
        if depth < 2 and choose.chance(1) and choose.chance(2):
            return t.Group(())
        depth = depth if self._patterns_left > 0 else 0
        offered = set(self.features)
        if self.focus != "triples":
            offered.add("join")
            if choose.chance(2) or self.focus == "join":
                offered.add("group")
        kinds = [kind for kind in (_FLAT + _NESTED if depth > 0 else _FLAT) if kind in offered]
        # OPTIONAL, MINUS and FILTER may come first, but seldom do.
        openers = [kind for kind in kinds if kind in ("union", "subquery", "graph", "values")]
        first = self._kind([*["join"] * 3, *openers] if choose.chance(9) else ["join", *kinds])
        others = choose.pick((1, 1, 2, 0, 3) if depth > 1 else (0, 0, 1, 1, 2)) if kinds else 0
        elements = [self._element(first, [], depth)]
        for _ in range(others):
            elements.append(
                self._element(self._kind(kinds), in_scope(t.Group(tuple(elements))), depth)
            )
        if not self.no_default_graph and self._uses("blank-nodes") and choose.chance(2):
            elements += self._list()
        if self._uses("sparql-1.2"):
            elements += self._reifier()
        return t.Group(tuple(elements))

    def _list(self) -> list[t.TriplePattern]:
        cells = [f"_:cell{self._patterns_left + 9}-{n}" for n in range(self.choose.pick((1, 2)))]
        self._patterns_left -= 1
        triples = [t.TriplePattern(self._slot("node"), v.LIST, cells[0])]
        for cell, rest in pairwise([*cells, NIL]):
            triples += [
                t.TriplePattern(cell, FIRST, self._slot("number")),
                t.TriplePattern(cell, REST, rest),
            ]
        return triples

    def _reifier(self) -> list[t.TriplePattern]:
        choose, said = self.choose, self.triple(may_be_a_path=False)
        reifier = choose.pick((self._slot("node"), f"_:reifier{self._patterns_left + 9}"))
        nested = t.TriplePattern("?z", v.LINKS[0], said)
        values: list[t.TriplePattern | str] = [said, said, said, nested, "?o"]
        about = t.TriplePattern(reifier, REIFIES, choose.pick(values))
        remark = t.TriplePattern(reifier, choose.pick(v.LINKS), "?z")
        return [said, about, remark][choose.pick((0, 1)) : choose.pick((2, 3))]

    def _kind(self, kinds: Sequence[str]) -> str:
        """Features that the query lacks so far are likelier, so that they come to meet."""
        likely = [kind for kind in kinds if kind in self._lacking]
        kind = self.choose.pick([*kinds, *likely * 5, *[k for k in likely if k == self.focus] * 10])
        self._lacking.discard(kind)
        return kind

    def _element(self, kind: str, scope: Sequence[str], depth: int) -> t.Element:
        match kind:
            case "filter":
                return t.Filter(self.expressions.draw("truth", scope))
            case "bind":
                return self._bind(scope, scope)
            case "values":
                return self._values(scope)
            case "group":
                return self.group(depth - 1)
            case "union":
                return t.Union(
                    tuple(self.group(depth - 1) for _ in range(self.choose.pick(_BRANCHES)))
                )
            case "optional":
                return t.Optional(self.group(depth - 1))
            case "minus":
                return t.Minus(self.group(depth - 1))
            case "exists":
                return t.Filter(self._exists(depth - 1))
            case "subquery":
                return self.select(depth - 1)
        if kind == "graph" or self.no_default_graph:
            return self._graph(depth if kind == "graph" else 0)
        return self.triple()

    def _graph(self, depth: int) -> t.InGraph:
        name = self.choose.pick(("?g", "?g", "?g", "?h", *v.GRAPHS))
        outside, self.no_default_graph = self.no_default_graph, False
        group = self.group(depth - 1) if depth > 0 else t.Group((self.triple(),))
        self.no_default_graph = outside
        return t.InGraph(name, group)

    def _exists(self, depth: int = 0) -> t.Exists:
        if self._patterns_left < 0:
            return t.Exists(t.Group((self._element("join", [], 0),)))
        self._patterns_left -= 1
        return t.Exists(self.group(depth), self.choose.chance(5))

    def triple(self, may_be_a_path: bool = True) -> t.TriplePattern:
        choose = self.choose
        self._patterns_left -= 1
        subject, kind = self._slot("node"), choose.pick(self._object_kinds)
        if may_be_a_path and self._uses("paths"):
            if kind != "node" and choose.chance(3):
                to_value = t.PropertyPath("/", (self._path(1), v.PREDICATES[kind][0]))
                return t.TriplePattern(subject, to_value, self._slot(kind))
            return t.TriplePattern(subject, self._path(2), self._slot("node"))
        if choose.chance(1):
            return t.TriplePattern(subject, "?p", choose.pick(("?o", "?o", "?y")))
        return t.TriplePattern(subject, choose.pick(v.PREDICATES[kind]), self._slot(kind, subject))

    def _slot(self, kind: str, beside: str = "") -> str:
        """Mostly a variable, and seldom the one beside it."""
        variables = v.VARIABLES[kind]
        others = [name for name in variables if name != beside]
        return self.choose.pick(
            [*others * 6, *variables, *self.choose.some(self.terms[kind], (3,))]
        )

    def _path(self, depth: int) -> t.PropertyPath:
        choose = self.choose
        operator = choose.pick("+*?/|^!")
        if operator == "!":
            avoided = (
                t.PropertyPath("^", (name,)) if choose.chance(2) else name
                for name in choose.some(v.TERMS["predicate"], (1, 1, 1, 1, 2, 2, 2, 3))
            )
            return t.PropertyPath(operator, tuple(avoided))
        steps = (
            self._path(depth - 1) if depth > 1 and choose.chance(3) else choose.pick(v.LINKS)
            for _ in range(choose.pick(_BRANCHES) if operator in "/|" else 1)
        )
        return t.PropertyPath(operator, tuple(steps))

    def _bind(self, scope: Sequence[str], taken: Sequence[str]) -> t.Bind:
        kind = "truth" if self.choose.chance(2) else self.expressions.kind(scope)
        return t.Bind(self.expressions.draw(kind, scope), self._free_variable(kind, taken))

    def _free_variable(self, kind: str, taken: Sequence[str]) -> str:
        """It may be in use elsewhere in the query, which puts the store's scoping to the test."""
        return self.choose.pick([name for name in v.VARIABLES[kind] if name not in taken] or ["?o"])

    def _values(self, scope: Sequence[str]) -> t.Values:
        choose = self.choose
        if self._uses("sparql-1.2"):
            return t.Values(
                ("?o",), tuple((self.expressions.constant("triple"),) for _ in range(2))
            )
        known = [name for name in scope if v.KIND_OF[name] in self.terms]
        variables = choose.some([*known, "?x", "?n"], (1,) * 12 + (2,) * 6 + (0,))
        rows = (
            tuple(choose.pick([*self.terms[v.KIND_OF[name]]] * 2 + [None]) for name in variables)
            for _ in range(choose.pick((1, 2, 2, 3, 3, 4, 0)))
        )
        return t.Values(variables, tuple(rows))
