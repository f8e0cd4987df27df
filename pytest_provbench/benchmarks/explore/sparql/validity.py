"""Which trees are valid queries. Random and shrunk trees are often not."""

from collections.abc import Iterable

from pytest_provbench.sparql import tree as t
from pytest_provbench.sparql.scope import in_scope, is_grouped


def names(columns: Iterable[t.Bind | t.Expression]) -> list[str]:
    """The variables of columns, or of the keys of groups."""
    named = (column.variable if isinstance(column, t.Bind) else column for column in columns)
    return [name for name in named if isinstance(name, str) and t.is_variable(name)]


def is_valid(tree: t.Syntax) -> bool:
    """Whether the grammar and its notes allow the tree. The parser checks its text as well."""
    return all(map(_is_valid_here, t.find(t.Syntax, tree)))


def _is_valid_here(node: t.Syntax) -> bool:
    match node:
        case t.Group(elements):
            return not any(
                isinstance(element, t.Bind)
                and element.variable in in_scope(t.Group(elements[:place]))
                for place, element in enumerate(elements)
            )
        case t.Union(groups):
            return len(groups) > 1
        case t.PropertyPath(_, steps):  # `!()` ends with the token NIL, which no path takes.
            return bool(steps)
        case t.Call("BOUND", (argument,)):
            return t.is_variable(argument)
        case t.Values(variables, rows):
            distinct = len(set(variables)) == len(variables)
            return distinct and all(len(row) == len(variables) for row in rows)
        case t.Select():
            return _is_valid_select(node)
        case t.QueryTree(select, form, template):
            plain = not (select.columns or select.distinct or select.reduced)
            return (form == "SELECT" or plain) and bool(template) == (form == "CONSTRUCT")
    return True


def _is_valid_select(select: t.Select) -> bool:
    columns, keys = names(select.columns), names(select.group_by)
    made = [c.variable for c in (*select.columns, *select.group_by) if isinstance(c, t.Bind)]
    if any(len(set(listed)) < len(listed) for listed in (columns, keys, made)):
        return False
    taken = in_scope(t.Select(select.where, values=select.values))
    if set(made) & set(taken):
        return False
    if any(isinstance(column, t.Bind) and column.variable in keys for column in select.columns):
        return False
    if not is_grouped(select):
        return not select.having
    if not columns or select.values:
        return False
    # Outside aggregates, only the keys and earlier columns have a value.
    uses: list[tuple[object, list[str]]]
    uses = [(select.having, keys), (select.order_by, keys + columns)]
    for place, column in enumerate(select.columns):
        value = column if isinstance(column, str) else column.expression
        uses.append((value, keys + columns[:place]))
    return all(
        t.variables_in(part, stop_at=t.Aggregate) <= set(known)
        and not t.find(t.Exists, part, t.Aggregate)
        for part, known in uses
    )
