"""Writes the list of the suite `quick`. After adding mutants or queries, choose again:

    python scripts/bench/mutants.py --matrix matrix.json
    python scripts/choose_quick.py matrix.json

It starts with the timed tests, and then adds the test that catches the most further mutants for
its cost, until none catches one for each second. A test is dropped if the others catch all that it
does. The present list rests on two matrices: all mutants on the near misses of SPB and UTPB, which
are cheap because they are not timed, and the mutants that those leave on `features`.
"""

import argparse
import json
import re
from dataclasses import dataclass
from pathlib import Path

from pytest_provbench.benchmarks.features.questions import all_queries
from pytest_provbench.stores.known_failures import read_known_failures
from pytest_provbench.support.files import read_text, shipped, write_text

# Rough seconds for two builds under the gate, beside a test's own time in the matrix.
CHECKED, TIMED, UPDATE, SMALL_LOAD, LOAD = 0.05, 1.5, 3.0, 0.5, 4.0
LEAST_WORTH = 1
"""Further mutants for a second. This keeps the gate under two minutes."""
SHAPES = re.compile(r"join-(chain|star|cycle)-ab.|[a-z-]+-chain-a-bs|path-closure")
"""Joins, each operator round a chain that holds the selective pattern, and a closure."""
OTHERS = {
    "provbench/features/test_default_graph.py::test_load[*-items-{scale}]": "a load",
    "provbench/utpb/test_utpb.py::test_query[*-prov-{scale}-q01-cold]": "after a restart",
    "provbench/utpb/test_utpb.py::test_query[*-prov-{scale}-q23-cold]": "after a restart",
    "provbench/utpb/test_utpb.py::test_query[*-prov-{scale}-q01-warm]": "provenance",
    "provbench/utpb/test_utpb.py::test_query[*-prov-{scale}-q23-warm]": "provenance",
    "provbench/utpb/test_utpb.py::test_load[*-opmx-{scale}]": "for SQL and XQuery stores",
    "provbench/utpb/test_utpb.py::test_query[*-opmx-{scale}-*-warm]": "for SQL and XQuery stores",
}
"""What the matrix cannot speak for."""


@dataclass(frozen=True)
class Test:
    pattern: str
    dataset: tuple[str, str]
    catches: frozenset[str]
    seconds: float

    def cost(self, loaded):
        is_small = "near-misses" in self.dataset[1]  # Their tests are not timed.
        load = 0 if self.dataset in loaded else SMALL_LOAD if is_small else LOAD
        rounds = CHECKED if is_small else UPDATE if "::test_update" in self.pattern else TIMED
        return self.seconds + rounds + load


def read_tests(files):
    """By their patterns. What one test catches may be spread over several matrices."""
    tests = {}
    for file in files:
        for key, found in json.loads(read_text(file)).items():
            dataset = found["dataset"] or ""
            pattern = key.replace(dataset, re.sub(r"\d+[kM]$", "{scale}", dataset), 1)
            earlier = tests[pattern].catches if pattern in tests else frozenset()
            catches = earlier.union(found["catches"])
            tests[pattern] = Test(pattern, (found["suite"], dataset), catches, found["seconds"])
    return tests


def timed_tests(tests):
    """The join shapes, and of each other feature the test that catches most for its cost."""
    by_name = {pattern.partition("{scale}-")[2][:-1]: test for pattern, test in tests.items()}
    queries = [query for query in all_queries() if query.name in by_name]
    features = {by_name[query.name]: query.tags[0] for query in queries}
    chosen = [by_name[query.name] for query in queries if SHAPES.fullmatch(query.name)]
    known = [
        entry
        for file in shipped("fixtures", "known_failures").glob("*/features.txt")
        for entry in read_known_failures(file)
    ]
    # A wrong answer has no time, so its feature would go untimed on that engine.
    right_everywhere = [t for t in features if not any(k.matches(t.pattern) for k in known)]
    while True:
        covered = {features[test] for test in chosen}
        others = [test for test in right_everywhere if features[test] not in covered]
        if not others:
            return {test: f"timed: {features[test]}" for test in chosen}
        chosen.append(_best(others, chosen)[0])


def _best(tests, chosen):
    """The test that catches the most further mutants for a second, and that figure."""
    caught = {mutant for test in chosen for mutant in test.catches}
    loaded = {test.dataset for test in chosen}
    worths = {test: len(test.catches - caught) / test.cost(loaded) for test in tests}
    return max(worths.items(), key=lambda pair: pair[1])


def cover(tests, first):
    """The tests to add to `first`, each with the mutants that it is there for."""
    chosen = list(first)
    while True:
        best, worth = _best(tests, chosen)
        if worth < LEAST_WORTH:
            break
        chosen.append(best)
    loaded = {test.dataset for test in chosen}
    # Later choices can catch all that an earlier one was taken for.
    for test in sorted(chosen[len(first) :], key=lambda test: -test.cost(loaded)):
        if not _only_caught_by(test, chosen):
            chosen.remove(test)
    return {test: _only_caught_by(test, chosen) for test in chosen[len(first) :]}


def _only_caught_by(test, chosen):
    return test.catches.difference(*(other.catches for other in chosen if other is not test))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("matrix", nargs="+", type=Path)
    tests = read_tests(parser.parse_args().matrix)
    timed = timed_tests(tests)
    added = cover(list(tests.values()), timed)
    reasons = {test.pattern: ", ".join(sorted(mutants)) for test, mutants in added.items()}
    reasons |= {test.pattern: reason for test, reason in timed.items()} | OTHERS
    lines = ["# Written by scripts/choose_quick.py. A comment says what its test is here for."]
    lines += [f"{pattern}  # {reason}" for pattern, reason in sorted(reasons.items())]
    write_text(shipped("suites", "quick", "tests.txt"), "\n".join(lines) + "\n")
    caught = {mutant for test in (*timed, *added) for mutant in test.catches}
    print(f"{len(reasons)} patterns, whose tests catch {len(caught)} mutants")


if __name__ == "__main__":
    main()
