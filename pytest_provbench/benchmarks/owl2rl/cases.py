"""Reads the cases in `fixtures/owl2rl`: TriG files whose graphs name the parts of a test.

An inference case passes if each conclusion holds and no near miss does. In a consistency case, the
twin must be accepted and the contradiction refused or reported. After a refusal, no triple of the
update may remain, the earlier data must, and a harmless update must be accepted. After a report,
deleting the contradiction must end it. In a retraction case, deleting the premise must remove the
conclusion and keep the survivor, and inserting it must bring the conclusion back.

Each case has a graph and a namespace of its own, and the store is emptied before and after it. Each
triple is asked for with `ASK`, over the union of all graphs, or `FROM` the case's graph on a store
without a union.

dt-type2, dt-eq and dt-diff conclude triples whose subject is a literal, which SPARQL cannot see.
Their cases look for a consequence, so they also need cls-svf1, cls-hv2, and prp-fp with eq-diff1.

To add a case, write `fixtures/owl2rl/KIND/RULE.trig` or `RULE.VARIANT.trig`. Its first line says
what it checks, `prefixes.ttl` gives its prefixes, and only `case:given` may hold blank nodes.
`pytest tests/benchmarks/owl2rl` checks it against a plain implementation of the rule tables, and
that its conclusion is absent without reasoning.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from pytest_provbench import InputError, iri
from pytest_provbench.answers.rdf import merged, parse_quads
from pytest_provbench.answers.terms import Quad, Term, Triple, is_blank
from pytest_provbench.benchmarks.owl2rl.rules import RULES
from pytest_provbench.questions.question import words_of
from pytest_provbench.support.files import read_text, shipped

PARTS = {
    "inference": ("given", "conclusion", "near-miss"),
    "consistency": ("given", "twin", "contradiction"),
    "retraction": ("given", "premise", "conclusion", "survivor"),
}
"""The graphs that a case must have, by the name of its folder."""
_BASE = "http://example.org/provbench/owl2rl"


@dataclass(frozen=True)
class RuleCase:
    """The file `KIND/RULE.trig` or `KIND/RULE.VARIANT.trig`. It is read when first needed."""

    file: Path

    def __str__(self) -> str:
        return self.file.stem

    @property
    def kind(self) -> str:
        return self.file.parent.name

    @property
    def rule(self) -> str:
        return self.file.name.partition(".")[0]

    @cached_property
    def english(self) -> str:
        return words_of(self.file)

    @property
    def graph(self) -> Term:
        """Where its data goes."""
        return iri(self._namespace)

    @property
    def prefixes(self) -> Mapping[str, str]:
        return {**_shared_prefixes(), "": self._namespace}

    def __getitem__(self, part: str) -> Sequence[Triple]:
        return self._parts[part]

    def quads(self, *parts: str) -> list[Quad]:
        return [(*triple, self.graph) for part in parts for triple in self[part]]

    def insertion(self, triples: Iterable[Triple]) -> str:
        return f"INSERT DATA {self._block(triples)}"

    def deletion(self, triples: Iterable[Triple]) -> str:
        return f"DELETE DATA {self._block(triples)}"

    def bystander(self, name: str) -> Triple:
        """A triple that bears on no rule."""
        return self.graph, iri(f"{_BASE}#bystander"), iri(self._namespace + name)

    def _block(self, triples: Iterable[Triple]) -> str:
        lines = "".join(f"  {s} {p} {o} .\n" for s, p, o in triples)
        return f"{{ GRAPH {self.graph} {{\n{lines}}} }}"

    @property
    def _namespace(self) -> str:
        return f"{_BASE}/{self.kind}/{self}/"

    @cached_property
    def _parts(self) -> dict[str, list[Triple]]:
        # On the first line, so that a syntax error has the file's own line number.
        head = "".join(f"@prefix {name}: <{to}> . " for name, to in self.prefixes.items())
        parts: dict[str, list[Triple]] = {}
        quads = parse_quads(head + read_text(self.file), ".trig", str(self.file))
        # The parser's labels are random, and the same case must give the same bytes.
        for s, p, o, graph in merged([quads]):
            part = (graph or "").removeprefix(f"<{_BASE}#").removesuffix(">")
            parts.setdefault(part, []).append((s, p, o))
        if parts.keys() != set(PARTS[self.kind]):
            wanted = ", ".join(f"case:{part}" for part in PARTS[self.kind])
            raise InputError(f"{self.file}: write just these graphs, none empty: {wanted}.")
        if any(ground(triples) != triples for part, triples in parts.items() if part != "given"):
            raise InputError(f"{self.file}: only case:given may hold blank nodes. Use IRIs.")
        return parts


def ground(triples: Iterable[Triple]) -> list[Triple]:
    """Those without blank nodes, which a query can name."""
    return [triple for triple in triples if not any(map(is_blank, triple))]


def cases(kind: str) -> list[RuleCase]:
    """In the order of the specifications."""
    found = [RuleCase(file) for file in shipped("fixtures", "owl2rl", kind).glob("*.trig")]
    for case in found:
        if case.rule not in RULES:
            raise InputError(f"{case.file}: {case.rule} is no rule. Name it RULE.VARIANT.trig.")
    return sorted(found, key=lambda case: (RULES.index(case.rule), str(case)))


@cache
def _shared_prefixes() -> dict[str, str]:
    text = read_text(shipped("fixtures", "owl2rl", "prefixes.ttl"))
    return dict(re.findall(r"@prefix (\w+): <(.*)>", text))
