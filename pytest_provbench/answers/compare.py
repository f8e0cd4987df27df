"""Decides whether an answer is one of the valid ones, and if not, what is wrong with it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain

from pytest_provbench.answers.answer import FORM_IN_WORDS, Answer, Expected, in_columns
from pytest_provbench.answers.blank_nodes import Placed, erase, has_blank, renaming_exists
from pytest_provbench.answers.terms import Row, Term, is_iri, leaves_of
from pytest_provbench.answers.values import EXACT, Tolerance, value_key


@dataclass(frozen=True)
class Verdict:
    """The outcome of comparing an answer with the expected one.

    Args:
        variables: The names of the columns of `missing` and `unexpected`.
        expected_count: How many rows a right answer has.
        actual_count: How many rows the store gave.
        missing: The rows that it lacks. Where a limit leaves a choice, these are examples.
        unexpected: The rows that it should not have given.
        problem: A fault that those rows do not show, such as a wrong order.
        by_value: Whether the answer is right, but would be wrong if a number's datatype counted.

    >>> verdict = Verdict(("name",), 2, 1, missing=[(literal("Ada"),)])
    >>> verdict.sound, verdict.complete, verdict.right
    (True, False, False)
    """

    variables: tuple[str, ...]
    expected_count: int
    actual_count: int
    missing: Sequence[Row] = ()
    unexpected: Sequence[Row] = ()
    problem: str = ""
    by_value: bool = False

    @property
    def sound(self) -> bool:
        """Whether the answer has no unexpected row."""
        return not self.unexpected

    @property
    def complete(self) -> bool:
        """Whether the answer lacks no row."""
        return not self.missing

    @property
    def right(self) -> bool:
        """Whether the answer is sound and complete, and has no other problem."""
        return self.sound and self.complete and not self.problem


def compare(expected: Expected, actual: Answer, tolerance: Tolerance = EXACT) -> Verdict:
    """Compare as bags, by value, with blank nodes up to renaming, and in order where it counts."""
    reference, window = expected.answer, expected.window
    if actual.form != reference.form:
        problem = f"expected {FORM_IN_WORDS[reference.form]}, got {FORM_IN_WORDS[actual.form]}"
        missing = [reference.rows[position] for position in window]
        return Verdict(
            reference.variables, len(window), len(actual.rows), missing, actual.rows, problem
        )
    variables = tuple(dict.fromkeys(reference.variables + actual.variables))
    wanted, got = in_columns(reference, variables), in_columns(actual, variables)
    is_whole = len(wanted) == len(got) == len(window)  # No limit cuts any row off.
    if is_whole and _same_bag(expected.ranks, wanted, got):
        return Verdict(variables, len(window), len(got))

    def under(tolerance: Tolerance) -> Verdict:
        if is_whole and _same_bag(expected.ranks, wanted, _respelt(got, wanted, tolerance)):
            return Verdict(variables, len(window), len(got))
        return _compare_keys(expected, actual, variables, wanted, got, tolerance)

    verdict = under(tolerance)
    if verdict.right and not tolerance.strict and _mixes_datatypes(chain(wanted, got), tolerance):
        return replace(verdict, by_value=not under(replace(tolerance, strict=True)).right)
    return verdict


def row_key(row: Row, tolerance: Tolerance = EXACT) -> Row:
    """What two rows share if they are equal by value, whatever their blank nodes are called."""
    # CSV cannot tell an empty text from an unbound variable.
    unbound = value_key('""', tolerance) if tolerance.text_only else None
    return erase(tuple(value_key(term, tolerance) if term else unbound for term in row))


def _mixes_datatypes(rows: Iterable[Row], tolerance: Tolerance) -> bool:
    """Whether the same number occurs with two datatypes."""
    typed = (term for term in set(chain.from_iterable(rows)) if term and '"^^' in term)
    leaves = {leaf for term in typed for leaf in leaves_of(term)}
    if len({leaf.rpartition('"')[2] for leaf in leaves}) < 2:
        return False
    strict = replace(tolerance, strict=True)
    pairs = {(value_key(leaf, tolerance), value_key(leaf, strict)) for leaf in leaves}
    return len(dict(pairs)) < len(pairs)


def _compare_keys(
    expected: Expected,
    actual: Answer,
    variables: tuple[str, ...],
    wanted: Sequence[Row],
    got: Sequence[Row],
    tolerance: Tolerance,
) -> Verdict:
    reference, window = expected.answer, expected.window
    wanted_keys, got_keys = _keys(wanted, tolerance), _keys(got, tolerance)
    if reference.form == "graph":  # A graph is a set, and equal values are one triple.
        wanted, wanted_keys = _distinct(wanted, wanted_keys)
        got, got_keys = _distinct(got, got_keys)
        window = range(len(wanted))
    ranks = expected.ranks or [0] * len(wanted)
    slots = [ranks[position] for position in window]
    pool: list[Placed] = list(zip(ranks, map(erase, wanted_keys), strict=True))
    shapes = [erase(row) for row in got_keys]

    if len(shapes) == len(slots) and Counter(zip(slots, shapes, strict=True)) <= Counter(pool):
        renamed = renaming_exists(
            [placed for placed in zip(slots, got_keys, strict=True) if has_blank(placed[1])],
            [placed for placed in zip(ranks, wanted_keys, strict=True) if has_blank(placed[1])],
        )
        if renamed:
            return Verdict(variables, len(slots), len(got))
        missing, unexpected = list(filter(has_blank, wanted)), list(filter(has_blank, got))
        problem = "no renaming of blank nodes makes the rows equal"
        return Verdict(variables, len(slots), len(got), missing, unexpected, problem)

    absent, surplus = _differences(pool, slots, shapes)
    missing, unexpected = [wanted[i] for i in absent], [got[i] for i in surplus]
    problem = ""
    if not missing and not unexpected:
        problem = f"wrong order: row {_first_misplaced(pool, slots, shapes) + 1} is out of place"
    elif set(actual.variables) != set(reference.variables):
        problem = f"expected the columns {_names(reference)}, got {_names(actual)}"
    return Verdict(variables, len(slots), len(got), missing, unexpected, problem)


def _names(answer: Answer) -> str:
    return " ".join(f"?{name}" for name in answer.variables) or "(none)"


def _same_bag(ranks: Sequence[int] | None, wanted: Sequence[Row], got: Sequence[Row]) -> bool:
    bags = [Counter(zip(ranks, rows, strict=True) if ranks else rows) for rows in (wanted, got)]
    return dict.__eq__(*bags)  # Counter's own == is slow.


def _respelt(got: Sequence[Row], wanted: Sequence[Row], tolerance: Tolerance) -> list[Row]:
    """`got`, with each term written as `wanted` writes the same value in that column."""
    columns: list[Iterable[Term | None]] = []
    for place in range(len(wanted[0])):
        column, theirs = [row[place] for row in got], {row[place] for row in wanted}
        if unmatched := set(column) - theirs:
            by_value = {value_key(term, tolerance): term for term in theirs if term}
            spelling = {t: by_value.get(value_key(t, tolerance), t) for t in unmatched if t}
            column = [spelling.get(term or "", term) for term in column]
        columns.append(column)
    return list(zip(*columns, strict=True))


def _keys(rows: Sequence[Row], tolerance: Tolerance) -> list[Row]:
    @cache
    def key(term: Term | None) -> str | None:
        if term is None:  # CSV cannot tell an empty text from an unbound variable.
            return value_key('""', tolerance) if tolerance.text_only else None
        return term if is_iri(term) and not tolerance.text_only else value_key(term, tolerance)

    return [tuple(map(key, row)) for row in rows]


def _distinct(rows: Sequence[Row], keys: list[Row]) -> tuple[list[Row], list[Row]]:
    by_key = dict(zip(keys, rows, strict=True))
    return list(by_key.values()), list(by_key)


def _differences(
    pool: list[Placed], slots: list[int], shapes: list[Row]
) -> tuple[list[int], list[int]]:
    """The positions of missing rows in `pool`, and of unexpected rows in `shapes`."""
    unclaimed: defaultdict[Row, list[int]] = defaultdict(list)
    for position, shape in reversed(list(enumerate(shapes))):
        unclaimed[shape].append(position)
    ties: defaultdict[int, list[int]] = defaultdict(list)
    for position, (rank, _) in enumerate(pool):
        ties[rank].append(position)

    missing: list[int] = []
    quotas = Counter(slots)
    # Ranks that must appear whole claim their rows before those that a limit cuts.
    for rank in sorted(quotas, key=lambda rank: quotas[rank] < len(ties[rank])):
        lacking, absent = quotas[rank], []
        for position in ties[rank]:
            if lacking and (candidates := unclaimed.get(pool[position][1])):
                candidates.pop()
                lacking -= 1
            else:
                absent.append(position)
        missing += absent[:lacking]
    return sorted(missing), sorted(chain.from_iterable(unclaimed.values()))


def _first_misplaced(pool: Iterable[Placed], slots: list[int], shapes: list[Row]) -> int:
    left = Counter(pool)
    for position, placed in enumerate(zip(slots, shapes, strict=True)):
        left[placed] -= 1
        if left[placed] < 0:
            return position
    raise AssertionError("the rows are in order")
