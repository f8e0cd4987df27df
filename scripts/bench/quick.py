"""What the suite `quick` takes and catches

The script gates one release of Oxigraph against another with [`quick`](../suites/quick.md), as two
builds in one run, on two cores and with the default thresholds. Each run starts from an empty
cache, so its time includes making the data and the right answers.

It then counts the [mutants](../explanation/mutation.md) that the suite catches. The suite's tests
were chosen with these in view, so it will catch a smaller share of other bugs.
"""

import sys
from contextlib import redirect_stdout
from pathlib import Path

from harness import install, print_table, run_pytest

sys.path.insert(0, str(Path(__file__).parents[1]))

from mutation.bugs import MUTANTS
from mutation.trial import try_mutants

OLD, NEW = "0.5.7", "0.5.13"
LEAST_RATIO = 10


def row(baseline, candidate):
    """From an empty cache, as in a new job, so the data and the right answers are computed too."""
    record, failed, seconds = run_pytest(
        *("--provbench-suite=quick", "--provbench-cache=cache", "--tb=no"),
        f"--provbench-store=oxigraph-server,version={baseline},label=old",
        f"--provbench-store=oxigraph-server,version={candidate},label=new",
        "--provbench-baseline-store=old",
        may_fail=True,
    )
    questions = {result.id: result.question for result in record.results}
    slower = [finding for finding in record.comparison.findings if finding.change == "slower"]
    worst = [f"`{questions[f.id]}` {f.ratio:.0f}×" for f in slower if (f.ratio or 0) > LEAST_RATIO]
    verdict = "red" if failed else "green"
    return candidate, baseline, verdict, f"{seconds:.0f} s", len(slower), ", ".join(worst) or "-"


def mutants():
    with redirect_stdout(sys.stderr):
        tests = try_mutants(["quick"], list(MUTANTS.values()))
    caught = {mutant for test in tests.values() for mutant in test.catches}
    missed = ", ".join(f"`{name}`" for name in sorted(MUTANTS.keys() - caught)) or "none"
    return f"The suite catches {len(caught)} of the {len(MUTANTS)} mutants. It misses {missed}."


def main():
    install(*(f"oxigraph-server,version={version}" for version in (OLD, NEW)))
    header = ("Oxigraph", "Against", "Verdict", "Time", "Slower tests", "Over ten times slower")
    print_table(header, (row(*pair) for pair in ((NEW, NEW), (OLD, NEW), (NEW, OLD))))
    print(mutants())


if __name__ == "__main__":
    main()
