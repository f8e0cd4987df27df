"""The shipped stores compared.

This table counts the verdicts of the suites [`features`](../suites/features.md) and
[`bsbm`](../suites/bsbm.md) on each SPARQL store that comes with the plugin. Each store runs once,
untimed and without cold tests, at the scale 2k, with one query mix for each client and 20 s for a
query. The stores must be installed first. Given run records, the script reports on those instead,
and of several results of one test the last counts.

"Right" is out of the tests that ran. A known failure counts as a failure here, and
[its list](../../fixtures/known_failures) gives the cause and a minimal case. One bug can fail
several tests. A store that takes one request at a time skips BSBM's three tests with many clients,
and a test also skips if its answer has too many blank nodes to be judged. The store `reference` is
the evaluator that judges the others, so its row only shows that the suites run.
"""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from harness import print_table
from shipped_stores import STORES, name_of, run

from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.results.record_file import read_record

SUITES = ("features", "bsbm")
OPTIONS = (
    *(f"--provbench-suite={suite}" for suite in SUITES),
    "--provbench-scale=2k",
    "--provbench-timeout=20",
    "--provbench-set=bsbm.mixes=1",
    "--provbench-set=bsbm.warm-up-mixes=0",
    "--provbench-set=bsbm.clients=2",
    "--benchmark-disable",
    "-m=not cold",
)
FAULTS = {"wrong-answer": "Wrong", "error": "Errors", "time-out": "Time-outs"}


def counts(results: Sequence[Result]) -> list[object]:
    """A known failure counts as any other."""
    outcomes = Counter(result.outcome for result in results)
    kinds = Counter[str](result.failure_kind or "error" for result in results if result.failure)
    right = f"{outcomes['passed']}/{len(results) - outcomes['skipped']}"
    return [right, *(kinds[kind] for kind in FAULTS), outcomes["skipped"]]


def rows_of(records: Iterable[RunRecord]) -> Iterator[list[object]]:
    by_store: dict[str, dict[str, Result]] = {}
    for record in records:
        results = by_store.setdefault(name_of(record), {})
        results.update((result.id, result) for result in record.results)
    for name, results in by_store.items():
        row: list[object] = [name]
        for suite in SUITES:
            row += counts([result for result in results.values() if result.suite == suite])
        yield row


def main(files: Sequence[str]) -> None:
    records = [read_record(Path(file)) for file in files] or [run(s, *OPTIONS) for s in STORES]
    header = ["Store"]
    for suite in SUITES:
        header += [f"`{suite}`: right", *FAULTS.values(), "Skipped"]
    print_table(header, rows_of(records))


if __name__ == "__main__":
    main(sys.argv[1:])
