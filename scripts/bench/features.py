"""The suite `features` on two releases of Oxigraph

This times the whole suite on the embedded Oxigraph. It then gates each of two releases of the
server against the other, on the chains with OPTIONAL and UNION, and lists the queries that are over
ten times slower.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PYTEST = [sys.executable, "-m", "pytest", "provbench", "-q", "--provbench-suite=features"]
OLD, NEW = "0.5.7", "0.5.13"
LEAST_RATIO = 10


def whole_suite(folder):
    """With an empty cache, so that the data and the right answers are computed too."""
    started = time.monotonic()
    command = [*PYTEST, f"--provbench-cache={folder / 'cache'}"]
    subprocess.run(command, cwd=folder, check=True, stdout=sys.stderr)
    return time.monotonic() - started


def slower(folder, baseline, candidate):
    record = folder / f"{candidate}.json"
    command = [
        *PYTEST,
        *("-k", "optional-chain or union-chain", "--tb=no"),
        f"--provbench-store=oxigraph-server,version={baseline},label=baseline",
        f"--provbench-store=oxigraph-server,version={candidate},label=candidate",
        "--provbench-baseline-store=baseline",
        f"--provbench-json={record}",
    ]
    subprocess.run(command, cwd=folder, check=False, stdout=sys.stderr)
    findings = json.loads(record.read_text())["comparison"]["findings"]
    return [f for f in findings if f["change"] == "slower" and (f["ratio"] or 0) > LEAST_RATIO]


def main():
    install = [Path(sys.executable).with_name("provbench"), "install"]
    releases = [f"oxigraph-server,version={version}" for version in (OLD, NEW)]
    subprocess.run([*install, *releases], check=True, stdout=sys.stderr)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(f"The whole suite takes {whole_suite(folder):.0f} s, from an empty cache.\n")
        print("| Release | Against | Query | Slower by |\n|---|---|---|---|")
        for baseline, candidate in ((OLD, NEW), (NEW, OLD)):
            for finding in slower(folder, baseline, candidate):
                query = finding["id"].partition("-10k-")[2].removesuffix("]")
                print(f"| {candidate} | {baseline} | `{query}` | {finding['ratio']:.0f}× |")


if __name__ == "__main__":
    main()
