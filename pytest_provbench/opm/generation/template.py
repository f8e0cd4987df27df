"""A template: one run's graph, and the rules that make each of its instances.

An instance is one copy of a template. Its ordinal is its number among all of them, and the
templates take turns. An identifier in `utpb:`, which is `http://cs.panam.edu/utpb#`, gets `_` and
the ordinal appended, unless it starts with an underscore, as agents and persistent names do.
Identifiers of other namespaces never change. Those of a user's trace are first moved into `utpb:`,
so that each run has its own.

One instance in eight is a rerun: it has the values of its template's previous instance, and later
times. In RDF, each run is a named graph, and the graph `utpb:dictionary` gives each the type
`owl:Thing` and a `pb:ordinal`.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from pytest_provbench.answers.terms import XSD, Term, literal, split_literal, text_of
from pytest_provbench.opm.generation.policies import InstancePosition, Numbered, Policy, ShiftTime
from pytest_provbench.opm.inference import materialize
from pytest_provbench.opm.model import Graph
from pytest_provbench.support.errors import InputError, within

NAMESPACE = "http://cs.panam.edu/utpb#"
"""Of all generated identifiers. Released datasets hold it, so it cannot change."""
MATERIALIZED = "-materialized"


def numbered(identifier: str, ordinal: int | str) -> str:
    """The paper's rule: outside its namespace, or with a leading underscore, nothing changes."""
    if identifier.startswith(NAMESPACE) and not identifier.startswith(NAMESPACE + "_"):
        return f"{identifier}_{ordinal}"
    return identifier


def name_within_template(identifier: str) -> str:
    """Nodes of two graphs correspond when this is the same."""
    return re.sub(r"^.*#|_[0-9]+$", "", identifier)


@dataclass(frozen=True)
class Template:
    graph: Graph
    """Its identifier is the template's name in `NAMESPACE`."""
    literals: Mapping[str, Policy | None] = field(default_factory=dict)
    """By the literal's text. Date-times that are not listed are shifted; others are kept."""
    materialized: bool = False
    """Whether the graph has its inferences written out."""
    file: Path | None = None
    """The user's trace that it was made from."""
    remarks: tuple[str, ...] = field(default=(), compare=False)
    """What the user should know of how that file was read."""

    @classmethod
    def of_file(cls, name: str, file: Path) -> "Template":
        from pytest_provbench.opm.reading import read_trace  # Its parsers are slow to import.

        trace = read_trace(file)
        remarks = tuple(f"{file.name}: {note}" for note in trace.notes())
        return replace(cls.of_trace(name, trace.graph, file), remarks=remarks)

    @classmethod
    def of_trace(cls, name: str, graph: Graph, file: Path | None = None) -> "Template":
        """A template from any graph. Its textual values are numbered, so that runs differ.

        Each identifier moves into `NAMESPACE` under a name that is also an XML id. Only
        those that are there already, with a leading underscore, stay shared between instances.
        """
        if not graph.nodes:
            raise InputError(f"{file or name}: a template needs an artifact, process or agent.")
        whole = NAMESPACE + _xml_name(name)
        taken, repeats = {whole, whole + MATERIALIZED}, Counter[str]()
        names: dict[str, str] = {}
        for identifier in sorted({*graph.nodes, *graph.accounts}):
            shared = "_" if identifier.startswith(NAMESPACE + "_") else ""
            stem = NAMESPACE + shared + _xml_name(identifier)
            repeats[stem] += 1
            names[identifier] = f"{stem}.{repeats[stem]}" if stem in taken else stem
            taken.add(stem)
        renamed = replace(graph.mapped(lambda old: names.get(old, old)), id=whole)
        texts = _texts_among_values(renamed)
        return cls(renamed, dict.fromkeys(texts, Numbered()), file=file)

    @property
    def name(self) -> str:
        return self.graph.id.removeprefix(NAMESPACE)

    def with_inferences(self, name: str | None = None) -> "Template":
        graph = replace(self.graph, id=NAMESPACE + (name or self.name) + MATERIALIZED)
        with within(str(self.file or self.name)):
            return replace(self, graph=materialize(graph), materialized=True)

    @cached_property
    def policies(self) -> Mapping[Term, Policy]:
        """The literals that are replaced. Refuses a policy that would make an invalid one."""
        found: dict[Term, Policy] = {}
        shift = ShiftTime()
        for term in literals_of(self.graph):
            text, datatype, _ = split_literal(term)
            if policy := self.literals.get(text):
                if not policy.suits(term):
                    raise InputError(
                        f"{self.name}: {policy.name} cannot make valid replacements for {term}. "
                        "Choose another policy."
                    )
                found[term] = policy
            elif datatype == XSD + "dateTime" and text not in self.literals and shift.suits(term):
                found[term] = shift
        return found

    def filled(self, ordinal: int | str, replacement: Callable[[Policy, str], str]) -> Graph:
        """The graph with numbered identifiers, and `replacement(policy, text)` in its literals."""

        def change(term: Term) -> Term:
            if not (policy := self.policies.get(term)):
                return term
            text, datatype, language = split_literal(term)
            replaced, rest = policy.split(text)
            return literal(replacement(policy, replaced) + rest, datatype, language)

        return self.graph.mapped(lambda identifier: numbered(identifier, ordinal), change)

    def instance(self, ordinal: int, position: InstancePosition, seed: int) -> Graph:
        return self.filled(ordinal, lambda policy, text: policy.replacer(text, seed)(position))


def literals_of(graph: Graph) -> list[Term]:
    """All that a policy can replace: values, labels, times and annotations."""
    found: dict[Term, Term] = {}
    graph.mapped(change=lambda term: found.setdefault(term, term))
    return list(found)


def _texts_among_values(graph: Graph) -> list[str]:
    typed = {text_of(term) for term in literals_of(graph) if not Numbered().suits(term)}
    texts = (text_of(node.value) for node in graph.nodes.values() if node.value)
    return [text for text in texts if text not in typed]


def _xml_name(text: str) -> str:
    """The last segment of an IRI, in letters, digits, hyphens and underscores."""
    last = re.split(r"[#/:]", text.rstrip("#/:"))[-1]
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", last)[:60].strip("-_")
    return name if name[:1].isalpha() else f"n{name}"
