"""One test of a W3C manifest: its request, its data and its result."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Literal, TypeAlias
from urllib.parse import quote, unquote

from pytest_provbench.answers.answer import Answer, Expected
from pytest_provbench.answers.compare import Verdict, compare
from pytest_provbench.answers.data_files import BASE
from pytest_provbench.answers.rdf import merged, read_quads
from pytest_provbench.answers.terms import Quad, Term, iri
from pytest_provbench.answers.values import EXACT, Tolerance, value_key
from pytest_provbench.questions.question import Case, Question
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.sparql.valid_answers import ValidAnswers
from pytest_provbench.support.errors import ProvbenchError
from pytest_provbench.support.files import read_text
from pytest_provbench.user_suites.folder.queries import case_of, read_standard
from pytest_provbench.user_suites.folder.sources import LARGEST_QUERY
from pytest_provbench.user_suites.manifest.exchanges import Exchange, dataset_urls

Kind: TypeAlias = Literal[
    "query",
    "update",
    "valid",
    "invalid",
    "format",
    "entailment",
    "protocol",
    "graph-store",
    "description",
    "other",
]
OVER_HTTP = ("protocol", "graph-store", "description")
Graph: TypeAlias = tuple[Term | None, Path]
"""A graph's name, or None for the default graph, and a file of its triples."""

_OWN_BASE = re.compile(r"\s*BASE\s*<[a-z]+:", re.IGNORECASE)
_OPEN_VALUES = {"SAMPLE", "GROUP_CONCAT", "AVG", "/"}
_ALL_QUADS = "SELECT ?s ?p ?o ?g WHERE { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"


def stable_iri(file: Path, root: Path) -> str:
    """The same on every machine, and nothing that a store could fetch."""
    parts = ("_up" if part == ".." else part for part in Path(os.path.relpath(file, root)).parts)
    return BASE + quote("/".join(parts), errors="surrogateescape")


@dataclass(frozen=True)
class Entry:
    name: str
    """Its part of test ids: its manifest's folder, and the end of its IRI."""
    iri: str
    title: str
    kind: Kind
    root: Path
    """The folder of the outermost manifest."""
    folder: str = ""
    """The name of the folder of the manifest that lists it."""
    request: Path | None = None
    is_update: bool = False
    data: Sequence[Graph] = ()
    result: Path | None = None
    """The answer to a query."""
    data_after: Sequence[Graph] = ()
    """What an update leaves."""
    unrunnable: str | None = None
    media_type: str = ""
    """The result format that it tests."""
    regimes: Set[str] = frozenset()
    """The entailment regimes under which the result holds, and then the profiles of OWL."""
    profiles: Set[str] = frozenset()
    exchanges: Sequence[Exchange] = ()
    features: Set[str] = frozenset()
    """The optional parts of a protocol that it needs."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The starts of IRIs that were replaced in the exchanges, and so must be in the data."""

    @property
    def local_name(self) -> str:
        return self.iri.rpartition("#")[2]

    @cached_property
    def text(self) -> str:
        """The request, with its file's IRI as the base if it needs one."""
        assert self.request
        text = read_text(self.request, LARGEST_QUERY)
        if not QueryClauses(text).needs_base or _OWN_BASE.match(text):
            return text
        return f"BASE <{stable_iri(self.request, self.root)}> {text}"

    @cached_property
    def clauses(self) -> QueryClauses:
        return QueryClauses(self.text)

    def why_not(self) -> str | None:
        """The reason why no store is given this test."""
        if self.unrunnable:
            return self.unrunnable
        sent = [QueryClauses(text) for exchange in self.exchanges for _, text in exchange.texts()]
        if dataset_urls(self.exchanges):
            return "a parameter names a graph that a store might fetch from the network"
        names = {self._renamed(name) for name, _ in self._graphs() if name}
        requests = [self.clauses] if self.request else sent
        for clauses in requests:
            for keyword in ("SERVICE", "LOAD"):
                if clauses.operands(keyword):
                    return f"{keyword} would reach out to the network"
            if any(f"<{graph}>" not in names for graph in clauses.operands("FROM")):
                return "FROM names a graph that a store might fetch from the network"
        return None

    def quads(self) -> Iterator[Quad]:
        for s, p, o, g in self._read(self._graphs()):
            yield self._renamed(s), self._renamed(p), self._renamed(o), g and self._renamed(g)

    def _renamed(self, term: Term) -> Term:
        for old, new in self.renamed.items():
            term = term.replace(old, new)
        return term

    def question(self) -> Question:
        """For an update, the question that reads back all that the store then holds."""
        if self.kind == "update":
            quads = list(self._read(self.data_after))
            rows = {(s, p, value_key(o), g): (s, p, o, g) for s, p, o, g in quads}
            # A store may keep `1` and `01` as one term or as two.
            options = (Expected.rows("s p o g", r) for r in (dict.fromkeys(quads), rows.values()))
            case = _either(*options)
            return Question(self.name, f"{self.title}\n\n{self.text}\nThen:", _ALL_QUADS, [case])
        assert self.result
        valid = read_standard(self.clauses, self.result, stable_iri(self.result, self.root))
        case = case_of(valid, self.result)
        if self.kind == "query" and (valid.doubt or self.clauses.has_any(*_OPEN_VALUES)):
            case = replace(case, compare=partial(self._judge_among_several, valid, case))
        return Question(self.name, self.title, self.text, [case])

    def _judge_among_several(
        self, valid: ValidAnswers, stored: Case, _: Expected, actual: Answer, tolerance: Tolerance
    ) -> Verdict:
        """Another answer is right if the reference evaluator allows both it and the stored one."""
        verdict = stored.compare(valid.expected, actual, tolerance)
        if not verdict.right:
            with suppress(ProvbenchError):  # It cannot read or decide the query.
                answers = Reference.of_quads(self.quads()).answers(self.text)
                judgement = answers.judge(actual, tolerance)
                if judgement and not judgement.caveat and answers.judge_stored(valid.stored, EXACT):
                    rows = len(actual.rows)
                    return judgement.verdict or Verdict(actual.variables, rows, rows)
        return verdict

    def _graphs(self) -> list[Graph]:
        """Its data, and the local files that its FROM clauses name."""
        graphs = list(self.data)
        from_graphs = self.clauses.operands("FROM") if self.request else []
        for graph in from_graphs:
            parts = unquote(graph.removeprefix(BASE)).split("/")
            file = self.root.joinpath(*(".." if part == "_up" else part for part in parts))
            if graph.startswith(BASE) and file.is_file():
                graphs.append((iri(graph), file))
        return list(dict.fromkeys(graphs))

    def _read(self, graphs: Sequence[Graph]) -> Iterator[Quad]:
        def read(name: Term | None, file: Path) -> Iterator[Quad]:
            quads = read_quads(file, stable_iri(file, self.root), as_written=True)
            return ((s, p, o, g or name) for s, p, o, g in quads)

        return merged(read(name, file) for name, file in graphs)


def _either(first: Expected, second: Expected) -> Case:
    def judge(_: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
        verdict = compare(second, actual, tolerance)
        return verdict if verdict.right else compare(first, actual, tolerance)

    return Case("after", lambda: first, empty_by_design=True, compare=judge)
