"""What the suite `quick` takes and catches

The script gates one release of Oxigraph against another with [`quick`](../suites/quick.md), as two
builds in one run, on two cores and with the default thresholds. Each run starts from an empty
cache, so its time includes making the data and the right answers.

It then counts the [mutants](../explanation/mutation.md) that the suite catches. The suite's tests
were chosen with these in view, so it will catch a smaller share of other bugs.
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from mutation.bugs import MUTANTS
from mutation.trial import try_mutants

OLD, NEW = "0.5.7", "0.5.13"
LEAST_RATIO = 10


def gate(baseline, candidate):
    """From an empty cache, as in a new job, so the data and the right answers are computed too."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            *(sys.executable, "-m", "pytest", "provbench", "-q", "--tb=no"),
            *("--provbench-suite=quick", "--provbench-cache=cache", "--provbench-json=run.json"),
            f"--provbench-store=oxigraph-server,version={baseline},label=old",
            f"--provbench-store=oxigraph-server,version={candidate},label=new",
            "--provbench-baseline-store=old",
        ]
        started = time.monotonic()
        status = subprocess.run(command, cwd=folder, check=False, stdout=sys.stderr).returncode
        seconds = time.monotonic() - started
        if status not in (0, 1):
            sys.exit(f"pytest ended with the status {status}.")
        return status, seconds, json.loads(Path(folder, "run.json").read_text())


def row(baseline, candidate):
    status, seconds, record = gate(baseline, candidate)
    questions = {result["id"]: result["question"] for result in record["results"]}
    slower = [f for f in record["comparison"]["findings"] if f["change"] == "slower"]
    worst = [
        f"`{questions[finding['id']]}` {finding['ratio']:.0f}×"
        for finding in slower
        if (finding["ratio"] or 0) > LEAST_RATIO
    ]
    verdict = "red" if status else "green"
    cells = (candidate, baseline, verdict, f"{seconds:.0f} s", len(slower), ", ".join(worst) or "-")
    return f"| {' | '.join(map(str, cells))} |"


def mutants():
    with redirect_stdout(sys.stderr):
        tests = try_mutants(["quick"], list(MUTANTS.values()))
    caught = {mutant for test in tests.values() for mutant in test.catches}
    missed = ", ".join(f"`{name}`" for name in sorted(MUTANTS.keys() - caught)) or "none"
    return f"The suite catches {len(caught)} of the {len(MUTANTS)} mutants. It misses {missed}."


def main():
    install = [Path(sys.executable).with_name("provbench"), "install"]
    releases = [f"oxigraph-server,version={version}" for version in (OLD, NEW)]
    subprocess.run([*install, *releases], check=True, stdout=sys.stderr)
    print("| Oxigraph | Against | Verdict | Time | Slower tests | Over ten times slower |")
    print("|---|---|---|---|---|---|")
    for baseline, candidate in ((NEW, NEW), (OLD, NEW), (NEW, OLD)):
        print(row(baseline, candidate), flush=True)
    print(f"\n{mutants()}")


if __name__ == "__main__":
    main()
