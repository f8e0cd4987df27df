"""The suite `features` on two releases of Oxigraph

This times the whole suite on the embedded Oxigraph. It then gates each of two releases of the
server against the other, on the chains with OPTIONAL and UNION, and lists the queries that are over
ten times slower.
"""

from harness import install, print_table, run_pytest

OLD, NEW = "0.5.7", "0.5.13"
LEAST_RATIO = 10


def slower(baseline, candidate):
    run = run_pytest(
        *("--provbench-suite=features", "-k", "optional-chain or union-chain", "--tb=no"),
        f"--provbench-store=oxigraph-server,version={baseline},label=baseline",
        f"--provbench-store=oxigraph-server,version={candidate},label=candidate",
        "--provbench-baseline-store=baseline",
        may_fail=True,
    )
    for finding in run.record.comparison.findings:
        if finding.change == "slower" and (finding.ratio or 0) > LEAST_RATIO:
            query = finding.id.partition("-10k-")[2].removesuffix("]")
            yield candidate, baseline, f"`{query}`", f"{finding.ratio:.0f}×"


def main():
    install(*(f"oxigraph-server,version={version}" for version in (OLD, NEW)))
    # With an empty cache, so that the data and the right answers are computed too.
    whole = run_pytest("--provbench-suite=features", "--provbench-cache=cache")
    print(f"The whole suite takes {whole.seconds:.0f} s, from an empty cache.\n")
    rows = [*slower(OLD, NEW), *slower(NEW, OLD)]
    print_table(("Release", "Against", "Query", "Slower by"), rows)


if __name__ == "__main__":
    main()
