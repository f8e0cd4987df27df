"""Every valid answer to a query, as far as the query's text and one stored answer can tell."""

from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from pytest_provbench.answers.answer import FORM_IN_WORDS, Answer, Expected
from pytest_provbench.answers.compare import Verdict, compare, row_key
from pytest_provbench.answers.csv_results import alike
from pytest_provbench.answers.lossy_cells import with_lossy_cells_equated, without_totals
from pytest_provbench.answers.ordering import Keys, first_out_of_order, ties
from pytest_provbench.answers.stored import Stored
from pytest_provbench.answers.terms import Row
from pytest_provbench.answers.values import EXACT, Tolerance
from pytest_provbench.sparql.empty_rows import never_empty
from pytest_provbench.sparql.query_clauses import QueryClauses

_EMPTY = (None, '""')


class ValidAnswers:
    """The answers that count as right for a query, worked out from one stored answer.

    An answer passes only if the stored one proves it valid. Where a valid answer might fail for
    lack of proof, `doubt` says why.
    """

    def __init__(self, clauses: QueryClauses, stored: Stored) -> None:
        """Raises ValueError if the stored answer cannot be one to this query."""
        if clauses.form and clauses.form != stored.answer.form:
            held, wanted = FORM_IN_WORDS[stored.answer.form], FORM_IN_WORDS[clauses.form]
            raise ValueError(f"it holds {held}, but {clauses.keyword} gives {wanted}")
        self.clauses, self.stored = clauses, stored
        self.answer = self._with_the_querys_names(stored.answer)
        if stored.tabular and never_empty(clauses).intersection(self.answer.variables):
            self.answer = _without_empty_rows(self.answer)
        too_long = clauses.limit is not None and len(self.answer.rows) > clauses.limit
        self.full = self.answer.form == "rows" and (stored.full or too_long)
        self.keys = self._keys(self.answer)
        sortable = stored.ordered and not stored.text_only
        if sortable and (place := first_out_of_order(self.answer.rows, self.keys)):
            raise ValueError(f"wrong order: row {place + 1} breaks the query's ORDER BY")
        self.expected = self._expected(self.answer)

    @property
    def doubt(self) -> str | None:
        """Why an answer that fails could be valid all the same."""
        clauses = self.clauses
        if self.answer.form != "rows":
            return None
        if len(self.keys) < len(clauses.order) and self.stored.ordered:
            return "the stored answer lacks a sort key, so it cannot show which rows are ties"
        if not self.full and (clauses.offset or len(self.answer.rows) == clauses.limit):
            return "the stored answer cannot show which rows OFFSET or LIMIT could keep instead"
        return None

    def judge(self, actual: Answer, tolerance: Tolerance = EXACT) -> Verdict:
        expected, given = self.expected, actual
        if actual.form == "rows" and self.stored.text_only:
            stored, given = alike(self.answer, actual)
            expected = self._expected(stored)
        if self.clauses.reduced and self.clauses.limit is None:
            given = replace(given, rows=list(dict.fromkeys(given.rows)))
        verdict = compare(expected, given, tolerance)
        # Rounded numbers may look like ties, which the next key then seems to contradict.
        if verdict.right and not tolerance.digits:
            place = first_out_of_order(actual.rows, self._keys(actual))
            if place is not None:
                return replace(verdict, problem=f"wrong order: row {place + 1} is out of place")
        return verdict

    def fault_of_file(self, actual: Answer, tolerance: Tolerance = EXACT) -> str | None:
        """For an answer that failed: what is unclear in the file, if nothing else differs."""
        if not self.stored.tabular or actual.form != "rows":
            return None
        cells, terms, unclear = with_lossy_cells_equated(self.answer, actual, self.stored.text_only)
        filled = _without_empty_rows(self.answer)
        readings = []
        if len(filled.rows) < len(self.answer.rows):
            readings.append((filled, actual, "an empty row may be a gap or a row without values"))
        if len((bare := without_totals(filled)).rows) < len(filled.rows):
            readings.append((bare, actual, "its first or last row looks like units or a total"))
        if unclear:
            fault = f"{unclear[0]}, as a spreadsheet may have left it"
            readings += [(cells, terms, fault), (_without_empty_rows(cells), terms, fault)]
        for stored, given, fault in readings:
            with suppress(ValueError):
                other = ValidAnswers(self.clauses, replace(self.stored, answer=stored))
                if other.judge(given, tolerance).right:
                    return fault
        return None

    def trimmed(self) -> Answer:
        """The stored rows up to the last that any valid answer holds."""
        ranks, window = self.expected.ranks, self.expected.window
        if not ranks or not window or len(ranks) != len(self.answer.rows):
            return self.answer
        count = sum(rank <= ranks[window[-1]] for rank in ranks)
        return replace(self.answer, rows=self.answer.rows[:count])

    def _with_the_querys_names(self, answer: Answer) -> Answer:
        if len(set(answer.variables)) < len(answer.variables):
            raise ValueError("two of its columns have the same name")
        if not self.clauses.columns:
            return answer
        known = [*self.clauses.columns, *(key.column for key in self.clauses.hidden_keys)]
        spelt = {name.lower(): name for name in known if name not in answer.variables}
        names = tuple(v if v in known else spelt.pop(v.lower(), v) for v in answer.variables)
        for place, name in enumerate(names):
            if name not in known and any(row[place] not in _EMPTY for row in answer.rows):
                raise ValueError(f"it has the column ?{name}, which the query does not select")
        return replace(answer, variables=names)

    def _keys(self, answer: Answer) -> Keys:
        """The sort keys up to the first that the answer lacks."""
        keys = []
        for key in self.clauses.order:
            if key.column not in answer.variables:
                break
            keys.append((answer.variables.index(key.column), key.descending))
        return keys

    def _expected(self, answer: Answer) -> Expected:
        clauses = self.clauses
        if answer.form != "rows":
            return Expected(answer)
        hidden = {key.column for key in clauses.hidden_keys}
        kept = [place for place, name in enumerate(answer.variables) if name not in hidden]
        runs = self._runs(answer)
        ranked = [(tuple(row[p] for p in kept), n) for n, run in enumerate(runs) for row in run]
        # DISTINCT keeps the first of the rows that differ only in a hidden key.
        if (clauses.distinct and len(kept) < len(answer.variables)) or (
            clauses.reduced and clauses.limit is None
        ):
            first: dict[Row, int] = {}
            for row, rank in ranked:
                first.setdefault(row, rank)
            ranked = list(first.items())
        return Expected(
            Answer(tuple(answer.variables[place] for place in kept), [row for row, _ in ranked]),
            [rank for _, rank in ranked] if len(runs) > 1 else None,
            clauses.offset if self.full else 0,
            clauses.limit if self.full else None,
        )

    def _runs(self, answer: Answer) -> list[list[Row]]:
        """The rows in runs, within which any order is right."""
        if not self.clauses.order or not self.stored.ordered:
            return [list(answer.rows)]

        def values(row: Row) -> Row:
            return row_key(tuple(row[column] for column, _ in self.keys))

        if self.stored.text_only:  # Without kinds, only equal neighbours are known to be ties.
            found = [(list(run), True) for _, run in groupby(answer.rows, values)]
        else:
            found = [(list(run), equal) for run, equal in ties(answer.rows, self.keys)]
        runs: list[list[Row]] = []
        for run, equal in found:
            undecided = equal and len(self.keys) < len(self.clauses.order)
            runs += [[row] for row in run] if undecided else [run]
        return runs


def _without_empty_rows(answer: Answer) -> Answer:
    return replace(answer, rows=[row for row in answer.rows if any(c not in _EMPTY for c in row)])
