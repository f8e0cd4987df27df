"""The matrix of soundness and completeness: a row for each test, and a column for each store."""

from pytest_provbench.results.blocks import Block, Cell, Section, Table
from pytest_provbench.results.grouping import name_of, place
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.support.grouping import group

_WORST_FIRST = ("failed", "known-failure", "passed", "skipped")
_AGREES = Cell("agrees with the baseline", "known")
_READING = (
    "Sound: no unexpected row. Complete: no missing row. A cell shows the worse of the cold and "
    "the warm test, and opens to the difference or the reason."
)


def section(record: RunRecord) -> Section:
    blocks: list[Block] = []
    for where, results in group(record.results, place).items():
        stores = list(group(results, lambda result: result.store))
        worded = any(result.english for result in results)
        rows: list[list[str | Cell]] = []
        for name, tests in group(results, name_of).items():
            english = next((test.english for test in tests if test.english), "")
            cells = [_cell([test for test in tests if test.store == store]) for store in stores]
            rows.append([name, *cells, *([english] if worded else [])])
        cells = [cell for row in rows for cell in row if isinstance(cell, Cell)]
        title = f"{where}: {_score(cells)}"
        columns = ["test", *stores, *(["question"] if worded else [])]
        blocks.append(Table(title, columns, rows, folded=all(c.tone != "bad" for c in cells)))
    return Section("Soundness and completeness", [_READING, *blocks] if blocks else [])


def _score(cells: list[Cell]) -> str:
    judged = [cell for cell in cells if cell.tone != "absent" and cell != _AGREES]
    right = sum(cell.tone == "good" for cell in judged)
    parts = [f"{right:,} of {len(judged):,} right"] if judged else []
    if agreeing := cells.count(_AGREES):
        parts.append(f"{agreeing:,} not verified")
    return ", ".join(parts) or "not run"


def _cell(tests: list[Result]) -> Cell:
    if not tests:
        return Cell("-", "absent")
    test = min(tests, key=lambda test: _WORST_FIRST.index(test.outcome))
    if test.outcome == "skipped":
        return Cell("skipped" if test.expressible else "not expressible", "absent", test.reason)
    if test.outcome == "passed" and test.only_agrees:
        return _AGREES
    if test.outcome == "passed":
        return Cell("sound, complete" if test.sound else "passed", "good")
    faults = [w for w, v in (("unsound", test.sound), ("incomplete", test.complete)) if v is False]
    text = ", ".join(faults) or ("right, but failed" if test.sound else "failed")
    if test.outcome == "known-failure":
        return Cell(f"known: {text}", "known", f"{test.reason}\n\n{test.failure}")
    return Cell(text, "bad", test.failure)
