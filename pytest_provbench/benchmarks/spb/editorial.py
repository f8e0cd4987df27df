"""The editorial operations as SPARQL updates, and the questions that read them back."""

from collections.abc import Sequence
from dataclasses import dataclass

from pytest_provbench import Answer, Case, Expected, Question, Tolerance, Verdict
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.terms import Triple
from pytest_provbench.benchmarks.spb.dataset import SpbDataset
from pytest_provbench.benchmarks.spb.entailment import Materialized
from pytest_provbench.benchmarks.spb.oracles.descriptions import one_work
from pytest_provbench.benchmarks.spb.statements import as_triples, statements
from pytest_provbench.benchmarks.spb.vocabulary import PREFIXES, graph_iri

_READ_GRAPH = "SELECT ?s ?p ?o WHERE { GRAPH $graph { ?s ?p ?o } }"


@dataclass(frozen=True)
class Editor:
    """Revision 0 of a work is the generated one. Each later one is drawn afresh.

    Every operation is one request, and so one transaction.
    """

    dataset: SpbDataset

    def insert(self, number: int, revision: int = 1) -> str:
        lines = " .\n".join(self._statements(number, revision))
        return f"INSERT DATA {{ GRAPH {graph_iri(number)} {{\n{lines} .\n}} }}"

    def update(self, number: int, revision: int) -> str:
        return f"{self.delete(number)} ;\n{self.insert(number, revision)}"

    def delete(self, number: int) -> str:
        return f"DROP SILENT GRAPH {graph_iri(number)}"

    def triples(self, number: int, revision: int | None) -> list[Triple]:
        """What was written to the work's graph. None stands for a deleted work."""
        return [] if revision is None else as_triples(self._statements(number, revision))

    def read_graph(
        self, number: int, revision: int | None, earlier: Sequence[int] = ()
    ) -> Question:
        """The work's graph holds this revision, and nothing that only the `earlier` ones had."""
        written = self.triples(number, revision)

        def judge(expected: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
            verdict = compare(expected, actual, tolerance)
            if self.dataset.materialized is Materialized.ALL or not written or verdict.right:
                return verdict
            # A reasoner may keep its conclusions in this graph, so other rows are no fault.
            ever = dict.fromkeys(written + [t for r in earlier for t in self.triples(number, r)])
            derived = set(compare(Expected.rows("s p o", ever), actual, tolerance).unexpected)
            stated = [row for row in actual.rows if row not in derived]
            return compare(expected, Answer(actual.variables, stated), tolerance)

        case = Case(
            f"work{number}",
            lambda: Expected.rows("s p o", written),
            {"graph": graph_iri(number)},
            empty_by_design=not written,
            compare=judge,
        )
        english = "Read the graph of a work that has just been written or deleted."
        return Question("read-own-write", english, _READ_GRAPH, [case], prefixes=PREFIXES)

    def read_work(self, number: int, revision: int | None) -> Question:
        """Query 2 finds this revision, which takes its entailments too."""
        generator = self.dataset.catalogue.generator
        work = None if revision is None else generator.work(number, revision)
        return self.dataset.question("q02", [one_work(generator, number, work)])

    def _statements(self, number: int, revision: int) -> list[str]:
        generator = self.dataset.catalogue.generator
        return statements(generator, generator.work(number, revision), self.dataset.materialized)
