"""From SPARQL text to a plan, as section 18.2 of SPARQL says. The rest is refused by name."""

from functools import lru_cache
from typing import NoReturn

from pytest_provbench import InputError
from pytest_provbench.answers.terms import is_blank, is_iri, is_triple_term
from pytest_provbench.benchmarks.tripleprov.store import expressions, plans
from pytest_provbench.benchmarks.tripleprov.store.plans import (
    Expression,
    Node,
    Pattern,
    SelectQuery,
)
from pytest_provbench.sparql import parser, tree
from pytest_provbench.sparql.scope import in_scope

LONGEST_QUERY = 100_000
DEEPEST_PLAN = 200
_SUPPORTED = (
    "SELECT with triple patterns, UNION, OPTIONAL, FILTER, DISTINCT, ORDER BY, LIMIT and OFFSET"
)
_REFUSED_PATTERNS: dict[type, str] = {
    tree.Bind: "BIND",
    tree.InGraph: "GRAPH",
    tree.Minus: "MINUS",
    tree.Select: "a subquery",
    tree.Service: "SERVICE",
    tree.Values: "VALUES",
}
_SIGNS = {"-": "negative", "+": "positive"}
_TOO_DEEP = "the query nests too deeply, or has too many patterns. Simplify it."


@lru_cache(maxsize=256)
def parse(text: str) -> SelectQuery:
    if len(text) > LONGEST_QUERY:
        raise InputError(f"the query has more than {LONGEST_QUERY:,} characters. Shorten it.")
    select = _select_of(text.removeprefix("\ufeff"))
    for column in select.columns:
        if isinstance(column, tree.Bind):
            names = [aggregate.name for aggregate in tree.find(tree.Aggregate, column)]
            _refuse(names[0] if names else "an expression in SELECT (… AS ?name)")
    return SelectQuery(
        _Planner().filtered(select.where),
        in_scope(select),
        select.distinct or select.reduced,  # REDUCED may drop every duplicate.
        tuple((_expression(order.key), order.descending) for order in select.order_by),
        select.offset,
        select.limit,
    )


def _select_of(text: str) -> tree.Select:
    request = parser.parse(text)
    if isinstance(request, tree.UpdateTree):  # A text without a request is an empty update.
        if not request.operations:
            raise InputError("the text has no query. Write a SELECT.")
        _refuse("updates")
    if request.form != "SELECT":
        _refuse(request.form)
    select = request.select
    clauses = {
        "FROM": request.from_graphs or request.from_named,
        "GROUP BY": select.group_by,
        "HAVING": select.having,
        "VALUES": select.values,
    }
    for keyword, clause in clauses.items():
        if clause:
            _refuse(keyword)
    return select


def _refuse(name: str) -> NoReturn:
    raise InputError(f"tripleprov does not support {name}. It runs {_SUPPORTED}.")


class _Planner:
    def __init__(self) -> None:
        self._operators = 0

    def filtered(self, group: tree.Group) -> Node:
        node, conditions = self._group(group)
        return plans.FilterNode(node, conditions) if conditions else node

    def _group(self, group: tree.Group) -> tuple[Node, tuple[Expression, ...]]:
        """A group's pattern, and apart from it the filters that apply to all of it."""
        node: Node = plans.basic([])
        patterns: list[Pattern] = []
        conditions = []
        for part in group.elements:
            if isinstance(part, tree.Filter):
                conditions.append(_expression(part.condition))
            elif isinstance(part, tree.TriplePattern):
                patterns.append((_term(part.subject), _term(part.predicate), _term(part.object)))
            else:
                node, patterns = self._combine(_join(node, plans.basic(patterns)), part), []
        return _join(node, plans.basic(patterns)), tuple(conditions)

    def _combine(self, left: Node, part: tree.Element) -> Node:
        self._operators += 1
        if self._operators > DEEPEST_PLAN:
            raise InputError(_TOO_DEEP)
        match part:
            case tree.Optional(group):
                return plans.LeftJoin(left, *self._group(group))
            case tree.Union(groups):
                return _join(left, plans.UnionNode(tuple(map(self.filtered, groups))))
            case tree.Group():
                return _join(left, plans.UnionNode((self.filtered(part),)))
        _refuse(_REFUSED_PATTERNS[type(part)])


def _join(left: Node, right: Node) -> Node:
    empty = plans.basic([])
    if left == empty:
        return right
    return left if right == empty else plans.Join(left, right)


def _term(part: str | tree.PropertyPath | tree.TriplePattern) -> str:
    if isinstance(part, tree.PropertyPath):
        _refuse("a property path")
    if isinstance(part, tree.TriplePattern) or is_triple_term(part):
        _refuse("a triple term")
    return f"?{part}" if is_blank(part) else part  # A variable that no query can name or select.


def _expression(expression: tree.Expression) -> Expression:
    match expression:
        case str():
            return expressions.atom(_term(expression))
        case tree.Exists(_, negated):
            _refuse("NOT EXISTS" if negated else "EXISTS")
        case tree.Aggregate(name):
            _refuse(name)
    name = expression.name
    if not expressions.is_function(name):
        _refuse(f"the function {name}" if is_iri(name) else name)
    arguments = list(map(_expression, expression.arguments))
    if name == "REGEX":
        expressions.check_regex(*(argument({}) for argument in arguments[1:]))
    return expressions.call(_SIGNS.get(name, name) if len(arguments) == 1 else name, arguments)
