"""Where the specification can be read in two ways, and the reference evaluator takes one.

A store that takes the other has no bug, so the search sends no query with:

- ASK with ORDER BY or a slice, a filter in a group that is all of an OPTIONAL, or an error tested
  against an empty list;
- EXISTS around MINUS, or around a BIND, VALUES, BOUND, subquery or empty path that names an outer
  variable;
- a path of length zero within a longer one, from a constant that the graph lacks;
- a result that rests on the lexical form of a computed decimal, double or time, or on the letter
  case of `en-GB`;
- a regular expression with a repeated anchor, a stray brace, or a stray hyphen in a class;
- RAND, UUID or BNODE in a filter or a sort key;
- the default graph of a store that has named graphs, an absent graph, or the question whether empty
  graphs exist.
"""

import re
from collections import Counter
from collections.abc import Iterator, Set

from pytest_provbench.answers.terms import XSD, text_of
from pytest_provbench.benchmarks.explore.sparql.data import Data
from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.model.paths import may_stand_still
from pytest_provbench.sparql.scope import in_scope

_INEXACT_TYPES = {"decimal", "double", "float", "dateTime", "non-canonical", "derived-integer"}
_MAKE_FRACTIONS = {"/", "AVG", "SECONDS", "TIMEZONE", "RAND", "NOW"}
_COMPUTE = {*_MAKE_FRACTIONS, "+", "-", "*", "ABS", "CEIL", "FLOOR", "ROUND", "SUM", "MIN", "MAX"}
_MAKE_NEW = {"RAND", "UUID", "STRUUID", "BNODE"}
_SHOW_LEXICAL_FORMS = {"STR", "SAMETERM", "GROUP_CONCAT"}


def has_two_readings(query: t.QueryTree, data: Data, traits: Set[str]) -> bool:
    nodes, traits = t.find(t.Syntax, query), traits | data.value_traits
    return (
        not names_its_dataset(query, data.in_default)
        or not {*query.from_graphs, *query.from_named} <= data.graphs
        or any(_is_unclear(node, query, data) for node in nodes)
        or _rests_on_a_lexical_form(nodes, traits)
        or _shows_the_case_of_a_tag(nodes, traits)
        # A store may keep only the value of what it loads.
        or ("non-canonical" in data.value_traits and not traits.isdisjoint(_SHOW_LEXICAL_FORMS))
    )


def names_its_dataset(query: t.QueryTree, in_default: bool) -> bool:
    """Without FROM, a store may take its default graph from its named ones, or name it (13.2)."""
    if query.from_graphs or query.from_named:
        return True
    if in_default:
        return not t.find(t.InGraph, query)
    return not t.find(t.TriplePattern, query.select, stop_at=t.InGraph)


def _is_unclear(node: t.Syntax, query: t.QueryTree, data: Data) -> bool:
    match node:
        case t.QueryTree(select, "ASK"):  # The grammar allows these modifiers, and 15.1 does not.
            return bool(select.order_by or select.offset or select.limit is not None)
        case t.Select(where, (), values=t.Values(variables)):  # Does the star select these?
            return not set(variables) <= set(in_scope(where))
        case t.Optional(t.Group((t.Group() as only,))):  # 18.2.2 may or may not lift the filter.
            return bool(t.find(t.Filter, only))
        case t.InGraph(name) if not t.is_variable(name):  # A store may hold it as an empty graph.
            return name not in data.graphs
        case t.Exists(group):
            outside = Counter(t.find(str, query)) - Counter(t.find(str, group))
            return bool(
                t.find(t.Minus, group) or t.variables_in(tuple(_binding(group))) & {*outside}
            )
        case t.TriplePattern(subject, t.PropertyPath() as path, value):
            # A step of length zero may or may not reach a constant that the graph lacks.
            constants = {end for end in (subject, value) if not t.is_variable(end)}
            may_be_absent = not data.in_default or not constants <= data.nodes
            return bool(constants) and may_be_absent and any(map(may_stand_still, path.steps))
        case t.Call("IN" | "NOT IN", (tested,)):  # Is an error in an empty list?
            return not isinstance(tested, str) or t.is_variable(tested)
        case t.Call("REGEX" | "REPLACE", (_, str() as pattern, *_)):
            return _is_doubtful_pattern(text_of(pattern))
        case t.Order(key) | t.Filter(key):  # A store may call these once, or for each comparison.
            return any(call.name in _MAKE_NEW for call in t.find(t.Call, key))
    return False


def _is_doubtful_pattern(pattern: str) -> bool:
    """A repeated anchor, a stray brace, or a stray hyphen in a class. Shrinking can make these."""
    plain = re.sub(r"\{\d+(,\d*)?\}", "*", re.sub(r"\\[pP]\{\w+\}|\\.", "~", pattern))
    classes = re.sub(r"\w-\w|-\[", "", "".join(re.findall(r"\[[^\]]*", plain)))
    return "-" in classes or bool(re.search(r"[\^$] *[*+?]|[{}]", plain))


def _binding(group: t.Group) -> Iterator[object]:
    """The parts in which a term, substituted as 18.6 says, is invalid or changes the sense."""
    for node in t.find(t.Syntax, group):
        match node:
            case t.Select() | t.Values() | t.Call("BOUND"):
                yield node
            case t.Bind(_, variable):
                yield variable
            case t.TriplePattern(_, predicate) if may_stand_still(predicate):
                yield node


def _rests_on_a_lexical_form(nodes: list[t.Syntax], traits: Set[str]) -> bool:
    """A store chooses how to write a computed number or time, and so which term it is."""
    computing = [node for node in nodes if _computes(node)]
    has_fractions = any(_name(node) in _MAKE_FRACTIONS or _is_cast(node) for node in computing)
    if not computing or (traits.isdisjoint(_INEXACT_TYPES) and not has_fractions):
        return False
    binds = [node for node in nodes if isinstance(node, t.Bind)]
    computed: set[str] = set()
    for _ in binds:
        computed |= {bind.variable for bind in binds if _holds(bind.expression, computed)}
    compared = {"SAMETERM", "DATATYPE"} if "derived-integer" in traits else {"SAMETERM"}
    targets = [bind.variable for bind in binds]
    return any(targets.count(name) > 1 for name in computed) or any(
        _holds(node, computed)
        for node in nodes
        if isinstance(node, t.TriplePattern | t.Values)
        or _name(node) in compared
        or (isinstance(node, t.Aggregate) and node.distinct)
        or (isinstance(node, t.Select) and (node.distinct or _holds(node.group_by, computed)))
    )


def _holds(tree: object, computed: Set[str]) -> bool:
    return any(
        part in computed if isinstance(part, str) else _computes(part) for part in t.walk(tree)
    )


def _computes(node: object) -> bool:
    return _name(node) in _COMPUTE or _is_cast(node)


def _is_cast(node: object) -> bool:
    return _name(node).startswith(f"<{XSD}") and not _name(node).endswith("#string>")


def _name(node: object) -> str:
    return node.name if isinstance(node, t.Call | t.Aggregate) else ""


def _shows_the_case_of_a_tag(nodes: list[t.Syntax], traits: Set[str]) -> bool:
    """A store may keep `en-GB` as it was written, or change its case."""
    names = Counter(map(_name, nodes))
    matched = sum(
        _name(node.arguments[0]) == "LANG"
        for node in nodes
        if isinstance(node, t.Call) and node.name == "LANGMATCHES"
    )
    if names["LANG"] == matched:
        return False
    has_cases = not traits.isdisjoint({"subtag", "upper-case-tag"})
    return has_cases or bool(names["STRLANG"] + names["STRLANGDIR"])
