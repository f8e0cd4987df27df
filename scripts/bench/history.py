"""How often `provbench history` raises an alarm

The script simulates histories of 20 queries, with fixed seeds, and counts those on which
[`provbench history`](../how-to/history.md) fails. Where only one query changes, only a finding that
names it counts.

The noise is the standard deviation between runs, and the queries of a run share half of its
variance. One run in twenty is also 50% slower. On the machine whose pace wanders, the shared noise
has a correlation of 0.5 from run to run. The simulated records have no calibration, so no change is
put down to the machine. No history of a real project has been measured.
"""

import math
import random
import sys
from collections.abc import Callable

from harness import print_table

from pytest_provbench.results.history.lasting import find_changes
from pytest_provbench.results.record import Result, RunRecord

TRIALS = int(sys.argv[1]) if len(sys.argv) > 1 else 100
QUERIES = 20
NOISES = (0.01, 0.03, 0.05, 0.10)


def simulate(
    seed: int, noise: float, runs: int, factor: Callable[[int, int], float], memory: float = 0.0
) -> list[RunRecord]:
    """Half of the variance is the machine's, and shared by a run's queries."""
    source, records, machine = random.Random(seed), [], 0.0
    for run in range(runs):
        fresh = math.sqrt(1 - memory**2) if run else 1.0
        machine = memory * machine + fresh * source.gauss(0, noise / math.sqrt(2))
        disturbance = 1.5 if source.random() < 0.05 else 1.0
        results = []
        for query in range(QUERIES):
            time = math.exp(machine + source.gauss(0, noise / math.sqrt(2))) * disturbance
            result = Result(f"q{query}", "store", f"q{query}", "suite", "passed", phase="warm")
            result.samples = [time * factor(run, query)]
            results.append(result)
        records.append(RunRecord(f"{run:04}", "", {}, True, commit=str(run), results=results))
    return records


def ten_steps(run: int, query: int) -> float:
    return 1.03 ** min(10, max(0, run - 7) // 3)


CASES = {
    "nothing, in 10 runs": (10, lambda run, query: 1.0),
    "nothing, in 40 runs": (40, lambda run, query: 1.0),
    "nothing, in 40 runs on a machine whose pace wanders": (40, lambda run, query: 1.0, 0.5),
    "one query takes ten steps of 3%, in 40 runs": (40, lambda r, q: 1 if q else ten_steps(r, q)),
    "every query does": (40, ten_steps),
    "one query takes them in ten commits in a row, in 23 runs": (
        23,
        lambda run, query: 1 if query else 1.03 ** min(10, max(0, run - 9)),
    ),
    "one query takes one step of 10%, in 40 runs": (40, lambda r, q: 1 if q or r < 20 else 1.1),
}


def alarms(name: str, noise: float) -> str:
    red = 0
    for seed in range(TRIALS):
        changes = find_changes(simulate(seed, noise, *CASES[name])).changes
        # Where one query changed, only a finding that names it counts.
        wanted = [c for c in changes if c.series.id == "q0" or not name.startswith("one")]
        red += any(change.is_worse for change in wanted)
    return f"{red} of {TRIALS}"


def main() -> None:
    header = ("What changed", *(f"Noise of {noise:.0%}" for noise in NOISES))
    print_table(header, ([name, *(alarms(name, noise) for noise in NOISES)] for name in CASES))


if __name__ == "__main__":
    main()
