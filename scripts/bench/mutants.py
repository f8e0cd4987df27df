"""The simulated bugs that each suite catches

Each suite runs at its default scale and seed, against every
[mutant](../explanation/mutation.md). A mutant applies to a suite if one of the suite's requests
uses the faulty construct, whatever the data. A bug in how terms are written applies to every suite.
The score is the share of those that the suite catches. The suites' data was written with these
mutants in view, so other bugs are caught less often.

No one suite is meant to catch everything, so survivors are listed for the suites together, and
`--suite` lists those of one. `owl2rl` is left out, because it needs a reasoner. The checks of a
load and the mixed workload are not counted, though they may catch a bug too. A mutant whose answer
is too costly to work out counts as not caught.
"""

import argparse
import json
import sys
from contextlib import redirect_stdout
from pathlib import Path

from harness import print_table

sys.path.insert(0, str(Path(__file__).parents[1]))

from mutation.bugs import MUTANTS
from mutation.trial import try_mutants

from pytest_provbench.support.files import write_text

DEFAULT = ("pc3", "spb", "tripleprov", "utpb")  # owl2rl needs a reasoner.


def read_arguments():
    title = __doc__.partition("\n")[0]
    parser = argparse.ArgumentParser(description=title, epilog="Other options go to pytest.")
    add = parser.add_argument
    add("--suite", action="append", help="repeatable; default: the default suites and features")
    add("--mutant", action="append", choices=MUTANTS, metavar="NAME", help="repeatable")
    add(
        "--matrix",
        type=Path,
        metavar="FILE",
        help="try each mutant on every test, which takes several times as long, and write JSON: "
        "for each test id, its suite and dataset, the mutants that it applies to, catches and "
        "leaves undecided, and its CPU seconds on the reference evaluator without the load",
    )
    return parser.parse_known_args()


def score(tests, suites):
    """The mutants that apply to the suites, and those that they catch."""
    chosen = [test for test in tests.values() if test.suite in suites]
    return {m for t in chosen for m in t.applies}, {m for t in chosen for m in t.catches}


def names(mutants):
    return ", ".join(f"`{name}`" for name in sorted(mutants)) or "none"


def show(tests, suites, mutants):
    rows = {f"`{suite}`": [suite] for suite in suites}
    if set(DEFAULT) < set(suites):
        rows["The default suites"] = DEFAULT
    if len(suites) > 1:
        rows["All of these"] = suites
    scores, survivors = [], []
    for title, together in rows.items():
        applying, caught = score(tests, together)
        share = f"{100 * len(caught) // len(applying)}%" if applying else "-"
        scores.append([title, len(applying), len(caught), share])
        if len(together) > 1 or len(suites) == 1:
            survivors.append([title, names(applying - caught)])
    print_table(("Suite", f"Apply, of {len(mutants)}", "Caught", "Score"), scores)
    print_table(("Suite", "Survivors"), reversed(survivors))
    applying, caught = score(tests, suites)
    print(f"Mutants that apply to none of these suites: {names(set(mutants) - applying)}.")
    if undecided := {m for test in tests.values() for m in test.undecided} - caught:
        print(f"\nSurvivors whose answer could not always be worked out: {names(undecided)}.")


def main():
    arguments, options = read_arguments()
    suites, mutants = arguments.suite or [*DEFAULT, "features"], arguments.mutant or list(MUTANTS)
    with redirect_stdout(sys.stderr):
        chosen = [MUTANTS[name] for name in mutants]
        tests = try_mutants(suites, chosen, *options, whole=bool(arguments.matrix))
    if arguments.matrix:
        matrix = {test_id: vars(test) for test_id, test in tests.items()}
        write_text(arguments.matrix, json.dumps(matrix, indent=1, default=sorted) + "\n")
    show(tests, suites, mutants)


if __name__ == "__main__":
    main()
