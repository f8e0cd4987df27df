"""Confirmed findings.

These are faults that [explore](../how-to/explore.md) found in Oxigraph 0.5.13, rdflib 7.6.0,
Virtuoso 7.2.5, Fuseki 5.6.0, RDF4J 5.2.2 and Comunica 5.4.1. Each case was reproduced on the
engines named; another engine may not have been tried. Where several fail a case, the words describe
one of them.

Each case was judged by the sections named, of *SPARQL 1.1 Query Language* or *SPARQL 1.1 Update*.
The judgements are model-labelled, and no vendor has confirmed them. Those that rest on the grammar,
on *Update*, on XML Schema's datatypes, or on XPath's functions other than numbers, casts and
regular expressions were not all checked against those texts. Sections marked * rest on
[a reading of the specification](../explanation/readings.md) or of the W3C's tests, which a vendor
may dispute.

The first table counts causes. It leaves out an engine marked "as" another case, where the two
plainly have one cause, and one marked "17.6", which gives a value for an error as that section may
allow. Causes were told apart by behaviour, not in the engines' code, so one fix may cure several.
"Any engine" counts a case once, however many engines fail it. A wrong answer is one that came back
and is wrong; the other causes are refused or failed queries, crashes and slowness.

To replay the cases in a clone, run the suites `fixtures/findings` and
`fixtures/findings/confirmed`. Each other folder in `fixtures/findings` is a suite with one case
that needs a fresh database or a restart. The tables leave out one of those, `update-restart-clear`:
Virtuoso may bring back a triple that one request inserted and cleared, once it is killed and
started again. It did so in 7 of 14 runs. To add a case, give `scripts/keep_finding.py` the folder
of a finding.
"""

import tomllib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pytest_provbench.answers.rdf import read_quads
from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.explore.findings import findings_in
from pytest_provbench.stores.known_failures import (
    KnownFailure,
    read_known_failures,
    shipped_known_failures,
)
from pytest_provbench.support.files import shipped

FINDINGS = shipped("fixtures", "findings")
ENGINES = {
    "Oxigraph": ["oxigraph"],
    "rdflib": ["rdflib"],
    "Virtuoso": ["virtuoso"],
    "Fuseki": ["fuseki", "fuseki-tdb2"],
    "RDF4J": ["rdf4j"],
    "Comunica": ["comunica"],
}


class Case(NamedTuple):
    name: str
    words: str
    sections: str
    test: str
    """Its id, with {} for the store."""


def cases() -> Iterator[Case]:
    for manifest in (FINDINGS / "manifest.ttl", *FINDINGS.glob("*/manifest.ttl")):
        if manifest.parent.name == "confirmed":
            continue
        said: dict[str, dict[str, str]] = {}
        for entry, predicate, value, _ in read_quads(manifest, manifest.as_uri()):
            said.setdefault(text_of(entry), {})[text_of(predicate).rpartition("#")[2]] = text_of(
                value
            )
        suite = manifest.parent.name
        for entry, texts in said.items():
            if "name" in texts:
                fragment, words = (
                    entry.rpartition("#")[2],
                    texts["name"].removeprefix("Fails where "),
                )
                test = f"provbench/{suite}/test_manifest.py::test_entry[{{}}-{suite}-{fragment}]"
                sections = texts.get("comment", "").removeprefix("Sections: ")
                yield Case(fragment if suite == "findings" else suite, words, sections, test)
    for finding in findings_in(FINDINGS / "confirmed"):
        test = f"provbench/confirmed/test_findings.py::test_finding[{{}}-{finding}]"
        yield Case(f"confirmed/{finding}", finding.summary, ", ".join(finding.sections), test)


class Failure(NamedTuple):
    case: Case
    engine: str
    mark: KnownFailure
    same_as: str | None
    """Another case that has the same cause in this engine."""

    @property
    def is_open(self) -> bool:
        return self.mark.reason.startswith("a matter of reading")

    @property
    def is_cause(self) -> bool:
        return not self.same_as and not self.is_open

    @property
    def is_wrong_answer(self) -> bool:
        return self.is_cause and self.mark.kinds == ("wrong-answer",)

    def __str__(self) -> str:
        if self.is_open:
            return f"{self.engine} (17.6)"
        return f"{self.engine} (as `{self.same_as}`)" if self.same_as else self.engine


COUNTS: dict[str, Callable[[Failure], bool]] = {
    "Cases that fail": lambda failure: True,
    "Distinct causes": lambda failure: failure.is_cause,
    "Distinct causes of wrong answers": lambda failure: failure.is_wrong_answer,
    "The same, without those marked \\*": lambda f: (
        f.is_wrong_answer and "*" not in f.case.sections
    ),
}


def short_name(case: Case) -> str:
    return case.name.rpartition("/")[2]


def failures_of(listed: list[Case]) -> list[Failure]:
    same = tomllib.loads((FINDINGS / "same-causes.toml").read_text())
    failures = []
    for engine, names in ENGINES.items():
        known = [k for file in shipped_known_failures(*names) for k in read_known_failures(file)]
        repeats, failed = same.get(engine, {}), set()
        for case in listed:
            if mark := next((k for k in known if k.matches(case.test.format("store"))), None):
                failures.append(Failure(case, engine, mark, repeats.get(short_name(case))))
                failed.add(short_name(case))
        if stale := {*repeats, *repeats.values()} - failed:
            raise SystemExit(f"same-causes.toml: {engine} does not fail {', '.join(stale)}.")
    return failures


def main() -> None:
    listed = sorted(cases(), key=short_name)
    failures = failures_of(listed)
    print(f"| | Any engine | {' | '.join(ENGINES)} |\n|---|---|{'---|' * len(ENGINES)}")
    for title, counts in COUNTS.items():
        counted = list(filter(counts, failures))
        each = [str(sum(failure.engine == engine for failure in counted)) for engine in ENGINES]
        print(f"| {title} | {len({failure.case for failure in counted})} | {' | '.join(each)} |")
    print("\n| Case | What goes wrong | Sections | Fails on |\n|---|---|---|---|")
    for case in listed:
        words = "".join(f"\\{sign}" if sign in "\\|*_<[`" else sign for sign in case.words)
        engines = ", ".join(str(failure) for failure in failures if failure.case == case)
        print(f"| `{case.name}` | {words} | {case.sections} | {engines} |")


if __name__ == "__main__":
    main()
