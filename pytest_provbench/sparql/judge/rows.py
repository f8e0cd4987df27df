"""Judges the rows of a SELECT.

First each row is paired with a solution that admits it at its place. If that fails, the answer
is wrong. Then `Pairing` checks what concerns several rows at once, such as their order. If that
fails, other pairings are tried.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pytest_provbench.answers.answer import Answer, in_columns
from pytest_provbench.answers.blank_nodes import has_blank
from pytest_provbench.answers.compare import Verdict, compare, row_key
from pytest_provbench.answers.terms import Row, is_blank
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.sparql.judge.cells import erased, examples, fits
from pytest_provbench.sparql.judge.matching import EqualRows, Matching
from pytest_provbench.sparql.judge.pairing import Fault, Pairing
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.judge.precedence import first_misplaced
from pytest_provbench.sparql.judge.search import Steps, complete_states
from pytest_provbench.sparql.judge.window import EqualSolutions
from pytest_provbench.sparql.solutions import Undecided


def judge_rows(pool: Pool, answer: Answer, tolerance: Tolerance) -> tuple[Verdict, bool]:
    """The verdict, and whether a right one rests on an open value that is not exact."""
    if pool.is_plain or answer.form != "rows":
        return compare(pool.expected(), answer, tolerance), False
    if not pool.open_columns:
        for absent in {frozenset(pool.absent_by_default), frozenset[int]()}:
            if (verdict := compare(pool.expected(absent), answer, tolerance)).right:
                return verdict, False
    extra = [place for place, name in enumerate(answer.variables) if name not in pool.variables]
    if any(row[place] not in (None, '""') for row in answer.rows for place in extra):
        return compare(pool.expected(), answer, tolerance), False
    rows = in_columns(answer, pool.variables)
    columns = _key_columns(pool, tolerance)
    if not pool.keys or pool.is_cut or None in columns:
        return _RowJudge(pool, rows, tolerance).verdict()
    # The answer shows all its sort keys, so its order can be checked without the solutions.
    verdict, is_inexact = _RowJudge(pool.unordered(), rows, tolerance).verdict()
    keys = (tuple(row[column] for column in columns if column is not None) for row in rows)
    if verdict.right and (place := first_misplaced(keys, pool.select, Steps(len(rows)))):
        verdict = replace(verdict, problem=f"wrong order: row {place + 1} is out of place")
    return verdict, is_inexact


def _key_columns(pool: Pool, tolerance: Tolerance) -> list[int | None]:
    """For each sort key, the column in which the answer shows its very value."""
    is_lossy = tolerance.text_only or tolerance.digits or pool.seen_as
    shown = {} if is_lossy else {f"?{name}": n for n, name in enumerate(pool.variables)}
    keys = (order.key for order in pool.select.order_by)
    return [shown.get(key) if isinstance(key, str) else None for key in keys]


class _RowJudge:
    def __init__(self, pool: Pool, rows: Sequence[Row], tolerance: Tolerance) -> None:
        self.pool, self.rows, self.tolerance = pool, rows, tolerance
        self.steps = Steps(len(rows) + len(pool.rows))
        self.kinds = _kinds(pool)
        self.row_groups = self._row_groups()
        repeats = (kind for kind in self.kinds if kind.places[0] in pool.repeats)
        row_groups = list(dict.fromkeys(self.row_groups))
        self.matching = Matching(row_groups, self.kinds, repeats, tolerance, self.steps)
        columns = _key_columns(pool, tolerance)
        self.pairing = Pairing(pool, self.kinds, rows, columns, tolerance, self.steps)

    def verdict(self) -> tuple[Verdict, bool]:
        if fault := self._unpaired() or self._repeated():
            return self._wrong(fault), False
        kinds = self.matching.kinds_by_place()
        if fault := self.pairing.fault(kinds):
            if (other := self._pairing_without_fault(fault)) is None:
                return self._wrong(fault), False
            kinds = other
        pairs = list(zip(kinds, self.rows, strict=True))
        verdict = Verdict(self.pool.variables, len(pairs), len(pairs))
        return replace(verdict, by_value=self._is_by_value(pairs)), self.pairing.is_inexact(kinds)

    def _pairing_without_fault(self, first_fault: Fault) -> list[EqualSolutions] | None:
        """Another pairing that has no fault, or None if there surely is none."""
        is_sure = first_fault.is_sure
        if not first_fault.is_final:
            for kinds in self._other_pairings():
                if not (fault := self.pairing.fault(kinds)):
                    return kinds
                is_sure = is_sure and fault.is_sure
        if not is_sure:
            raise Undecided("it is open how many distinct rows OFFSET skips")
        return None

    def _wrong(self, fault: Fault) -> Verdict:
        size = len(self.rows) + len(fault.missing) - len(fault.unexpected)
        size = min(max(size, self.pool.sizes[0]), self.pool.sizes[-1])
        missing = [examples(self.pool.rows[kind.places[0]]) for kind in fault.missing]
        variables = self.pool.variables
        return Verdict(variables, size, len(self.rows), missing, fault.unexpected, fault.problem)

    def _is_by_value(self, pairs: Sequence[tuple[EqualSolutions, Row]]) -> bool:
        strict = replace(self.tolerance, strict=True)
        if self.tolerance.strict or self.pool.seen_as:
            return False
        if all(kind.row == row or fits(kind.row, row, strict) for kind, row in pairs):
            return False
        return _RowJudge(self.pool, self.rows, strict)._unpaired() is not None

    def _row_groups(self) -> list[EqualRows]:
        """One for each row of the answer."""
        pool, seen = self.pool, set()
        # Under REDUCED, this tells `_:a _:a _:b` from `_:a _:b _:b` before any renaming is sought.
        marks_repeats = pool.repeats and not pool.alike and not pool.select.offset
        found: dict[tuple[object, ...], EqualRows] = {}
        row_groups = []
        for place, row in enumerate(self.rows):
            is_repeat = None
            if marks_repeats and not pool.open_columns and has_blank(row):
                is_repeat = row in seen
                seen.add(row)
            ranks = pool.ranks_at(place) if pool.keys else range(1)
            key = (erased(row), ranks, is_repeat)
            row_groups.append(found.setdefault(key, EqualRows(row, ranks, is_repeat)))
            row_groups[-1].places.append(place)
        return row_groups

    def _unpaired(self) -> Fault | None:
        matching, sizes, count = self.matching, self.pool.sizes, len(self.rows)
        places = [
            p for row_group, n in matching.unpaired.items() if n for p in row_group.places[-n:]
        ]
        free = [kind for kind in self.kinds for _ in range(matching.free[kind])]
        missing = [kind for kind in free if kind.is_required]
        if not places and not missing and count in sizes:
            return None
        if places and self.pool.keys and count in sizes and (moved := self._moved(places)):
            return Fault(f"wrong order: row {moved} is out of place")
        others = [kind for kind in free if not kind.is_required and not kind.optional]
        missing += others[: max(0, sizes[0] - (count - len(places)) - len(missing))]
        if not places and count > sizes[-1]:
            places = list(range(sizes[-1], count))
        problem = "" if missing or places else "it has too few rows"
        return Fault(problem, missing, [self.rows[place] for place in sorted(places)])

    def _moved(self, places: Sequence[int]) -> int | None:
        """The number of the first unpaired row, if all rows would pair in another order."""
        anywhere = range(len(self.pool.runs))
        found: dict[Row, EqualRows] = {}
        for place, row_group in enumerate(self.row_groups):
            found.setdefault(row_group.row, EqualRows(row_group.row, anywhere)).places.append(place)
        matching = Matching(list(found.values()), self.kinds, (), self.tolerance, self.steps)
        lacks = any(matching.free[kind] for kind in self.kinds if kind.is_required)
        return None if lacks or any(matching.unpaired.values()) else min(places) + 1

    def _repeated(self) -> Fault | None:
        """Under DISTINCT, only different terms with the same value can look like a repeat."""
        pool = self.pool
        is_lossy = pool.open_columns and (pool.seen_as or self.tolerance != Tolerance())
        if not pool.select.distinct or len(set(self.rows)) == len(self.rows):
            return None
        if is_lossy and self.tolerance != Tolerance(strict=True):
            return None
        spellings = defaultdict(set)
        for kind in self.kinds:
            if examples(kind.row) == kind.row:
                row = pool.rows[kind.places[0]]
                spellings[row_key(examples(kind.row), self.tolerance)].add(erased(row))
        surplus = [
            row
            for row, count in Counter(self.rows).items()
            for _ in range(max(1, len(spellings[row_key(row, self.tolerance)])), count)
        ]
        return Fault("it repeats a row under DISTINCT", (), surplus) if surplus else None

    def _other_pairings(self) -> Iterator[list[EqualSolutions]]:
        """Every pairing, except those whose first rows already show that they fail."""
        chosen: list[EqualSolutions] = []
        used: Counter[EqualSolutions] = Counter()
        renamed: dict[tuple[bool, str], str] = {}
        certain = [k for k in self.kinds if not k.optional and k.places[0] not in self.pool.alike]

        def choices() -> Iterator[None]:
            row = self.rows[len(chosen)]
            for kind in self.matching.edges(self.row_groups[len(chosen)]):
                self.steps.take()
                names = _blank_names(kind, row)
                if used[kind] == len(kind.places) or any(
                    renamed.get(node, name) != name for node, name in names.items()
                ):
                    continue
                if not self.pool.keys or self._can_follow(chosen, kind, certain, used):
                    added = names.keys() - renamed.keys()
                    renamed.update(names)
                    chosen.append(kind)
                    used[kind] += 1
                    yield
                    used[chosen.pop()] -= 1
                    for node in added:
                        del renamed[node]

        for _ in complete_states(lambda: choices() if len(chosen) < len(self.rows) else None):
            yield chosen

    def _can_follow(
        self,
        chosen: Sequence[EqualSolutions],
        kind: EqualSolutions,
        certain: Sequence[EqualSolutions],
        used: Counter[EqualSolutions],
    ) -> bool:
        if chosen and self.pairing.precedes(kind, chosen[-1]):
            return False
        skipped = 0
        for other in certain:
            self.steps.take()
            if other.rank > kind.rank:
                break
            if used[other] < len(other.places) and self.pairing.precedes(other, kind):
                skipped += len(other.places) - used[other]
                if skipped > self.pool.select.offset:
                    return False
        return True


def _kinds(pool: Pool) -> list[EqualSolutions]:
    """Blank nodes are made alike, unless order or DISTINCT depends on which is which."""
    keeps_blanks = bool(pool.alike) or (
        bool(pool.mixed) and any(has_blank(examples(keys[:-1])) for keys in pool.keys)
    )
    room = [pool.room(rank) for rank in range(len(pool.runs))]
    whole = [pool.is_whole(rank) for rank in range(len(pool.runs))]
    kinds: dict[tuple[object, ...], EqualSolutions] = {}
    for place, (row, rank) in enumerate(zip(pool.seen_as or pool.rows, pool.ranks, strict=True)):
        keys = pool.keys[place] if rank in pool.mixed else ()
        if not keeps_blanks:
            row = erased(row)
        optional, is_alike = place in pool.optional, place in pool.alike
        identity = pool.rows[place] if pool.seen_as and pool.select.distinct else ()
        keys_alike = keys if keeps_blanks else erased(keys)
        key = (row, keys_alike, rank, optional, is_alike, place in pool.repeats, erased(identity))
        if key not in kinds:
            is_required = room[rank] > 0 and whole[rank] and not optional and not is_alike
            kinds[key] = EqualSolutions(row, keys, rank, optional, is_required)
        kinds[key].places.append(place)
    return list(kinds.values())


def _blank_names(kind: EqualSolutions, row: Row) -> dict[tuple[bool, str], str]:
    """The renaming, both ways, of the blank nodes that the kind keeps."""
    names = {}
    for ours, theirs in zip(kind.row, row, strict=True):
        if isinstance(ours, str) and is_blank(ours) and ours != "_:" and theirs:
            names[True, ours], names[False, theirs] = theirs, ours
    return names
