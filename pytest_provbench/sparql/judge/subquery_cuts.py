"""Works out from an answer which rows the LIMIT of a subquery kept.

Where a subquery is joined with the rest of a SELECT, each of its rows adds some rows to the answer,
whichever others are kept. So the choice is an integer program: how often to keep each row, so that
what they add is the answer.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias, cast

from pytest_provbench.answers.answer import Answer, in_columns
from pytest_provbench.answers.compare import row_key
from pytest_provbench.answers.terms import Row
from pytest_provbench.answers.values import EXACT, Tolerance
from pytest_provbench.sparql.judge.cells import examples
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.judge.rows import judge_rows
from pytest_provbench.sparql.scope import is_grouped
from pytest_provbench.sparql.solutions import Solutions, Undecided
from pytest_provbench.sparql.tree import Group, QueryTree, Select, Values, find

_NUMBER = "?the subquery's row"
_MOST_NODES = 2000
_INFEASIBLE = 2
_Adds: TypeAlias = frozenset[tuple[Row, int]]


def with_the_stores_cut(
    query: QueryTree,
    answer: Answer,
    tolerance: Tolerance,
    solve: Callable[[QueryTree], Solutions],
) -> QueryTree | None:
    """The query with the rows that the store kept in place of its subquery. None if no rows do.

    Raises Undecided if the query is not of the kind where this can be worked out.
    """
    select = query.select
    cuts = [s for s in find(Select, select) if s.limit is not None or s.offset]
    if query.form != "SELECT" or is_grouped(select) or select.reduced or len(cuts) != 1:
        raise Undecided("its rows depend on each other")
    subquery = cuts[0]
    if _replaced(select.where, subquery, Values((), ())) == select.where:
        raise Undecided("the subquery is not joined with the rest")
    asked = subquery if subquery.order_by else replace(subquery, limit=None, offset=0)
    inner = solve(replace(query, select=asked))
    pool = Pool.of(inner, subquery)
    if inner.inexact or pool.optional or pool.alike or pool.open_columns:
        raise Undecided("the subquery leaves more open than its cut")
    variables = tuple(f"?{name}" for name in pool.variables)
    ranked = zip(pool.ranks, cast(Sequence[Row], pool.rows), strict=True)
    copies = Counter(pair for pair in ranked if pool.room(pair[0]))

    numbered = tuple((*row, f'"{number}"') for number, (_, row) in enumerate(copies))
    where = _replaced(select.where, subquery, Values((*variables, _NUMBER), numbered))
    columns = (*select.columns, _NUMBER) if select.columns else ()
    outer = solve(replace(query, select=Select(where, columns, values=select.values)))
    if outer.doubtful:
        raise Undecided("some rows are doubtful")
    adds, wanted = _added_rows(Pool.of(outer, Select(where)), answer, tolerance)

    alike: defaultdict[tuple[int, _Adds], list[Row]] = defaultdict(list)
    for number, ((rank, row), count) in enumerate(copies.items()):
        added = adds[f'"{number}"']
        if all(shown in wanted for shown in added):
            alike[rank, frozenset(added.items())] += [row] * count
    rooms = {rank: pool.room(rank) for rank, _ in copies}
    if (counts := _counts(alike, rooms, wanted, select.distinct)) is None:
        return None
    kept = tuple(row for rows, n in zip(alike.values(), counts, strict=True) for row in rows[:n])
    if pool.mixed:  # The program took keys that have no order for ties, which allows too much.
        places = {row: place for place, row in reversed(list(enumerate(pool.rows)))}
        in_order = Answer(pool.variables, sorted(kept, key=places.__getitem__))
        if not judge_rows(pool, in_order, EXACT)[0].right:
            raise Undecided("the subquery cuts among keys that have no order")
    where = _replaced(select.where, subquery, Values(variables, kept))
    return replace(query, select=replace(select, where=where))


def _replaced(group: Group, subquery: Select, values: Values) -> Group:
    elements = (
        values if e is subquery else _replaced(e, subquery, values) if isinstance(e, Group) else e
        for e in group.elements
    )
    return Group(tuple(elements))


def _added_rows(
    pool: Pool, answer: Answer, tolerance: Tolerance
) -> tuple[defaultdict[object, Counter[Row]], Counter[Row]]:
    """What each row of the subquery adds, and the answer, both without the open columns."""
    tag = pool.variables.index(_NUMBER[1:])
    places = [n for n in range(len(pool.variables)) if n != tag and n not in pool.open_columns]
    adds: defaultdict[object, Counter[Row]] = defaultdict(Counter)
    for row in pool.rows:
        adds[row[tag]][row_key(examples(tuple(row[place] for place in places)), tolerance)] += 1
    rows = in_columns(answer, [pool.variables[place] for place in places])
    return adds, Counter(row_key(row, tolerance) for row in rows)


def _counts(
    alike: dict[tuple[int, _Adds], list[Row]],
    rooms: dict[int, int],
    wanted: Counter[Row],
    is_distinct: bool,
) -> list[int] | None:
    """How many to keep of each kind of row, so that each rank is full and the answer results."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import dok_array

    if not alike:
        return None if rooms or wanted else []
    lines = {key: line for line, key in enumerate([*rooms, *wanted])}
    matrix = dok_array((len(lines), len(alike)))
    for column, (rank, adds) in enumerate(alike):
        for key, count in [(rank, 1), *adds]:
            matrix[lines[key], column] = count
    least = [*rooms.values(), *(1 if is_distinct else count for count in wanted.values())]
    most = [*rooms.values(), *(float("inf") if is_distinct else n for n in wanted.values())]
    result = milp(
        [0] * len(alike),
        integrality=1,
        bounds=Bounds(0, list(map(len, alike.values()))),
        constraints=LinearConstraint(matrix.tocsr(), least, most),
        options={"node_limit": _MOST_NODES},
    )
    if result.status == _INFEASIBLE:
        return None
    if result.x is None:
        raise Undecided("there are too many ways to cut the subquery")
    return [round(count) for count in result.x]
