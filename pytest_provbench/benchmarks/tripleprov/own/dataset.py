"""A user's files as a dataset, with the same questions as a generated crawl has."""

import tempfile
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from itertools import chain
from pathlib import Path
from sys import intern

from pytest_provbench import (
    Answer,
    Case,
    Dataset,
    Expected,
    InputError,
    Question,
    Tolerance,
    Verdict,
    Workload,
    Written,
    literal,
)
from pytest_provbench.answers.data_files import bases_of, convert, find_data
from pytest_provbench.answers.quad_counts import write_counted
from pytest_provbench.answers.rdf import read_nquads, read_nquads_as_written
from pytest_provbench.answers.terms import Quad, Term
from pytest_provbench.benchmarks.tripleprov.comparison import (
    POLYNOMIAL,
    polynomial_of,
    with_leaks,
    without_polynomials,
)
from pytest_provbench.benchmarks.tripleprov.own.queries import own_queries
from pytest_provbench.benchmarks.tripleprov.own.rewriting import OwnRewriting
from pytest_provbench.benchmarks.tripleprov.polynomials import (
    DEFAULT_CONTEXT,
    context_of,
    quad_variable,
)
from pytest_provbench.sparql import tree
from pytest_provbench.sparql.query_text import fill_in
from pytest_provbench.sparql.reference import Reference, ReferenceAnswers
from pytest_provbench.sparql.scope import is_grouped
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.support.progress import progress

MOST_QUADS = 10_000_000


class OwnDataset(Dataset):
    """A scenario is the name of one of the user's provenance queries."""

    name = "own"
    languages = frozenset({"sparql", "sparql-provenance"})

    def __init__(self, workload: Workload) -> None:
        self.queries, self._files = own_queries(workload), find_data(workload.data)
        # Tests come in no order of scenario, and every strategy asks for the same answers.
        self._allowed = lru_cache(maxsize=None)(self._select_contexts)
        self._reference = lru_cache(maxsize=None)(self._index)
        self._answers = lru_cache(maxsize=4)(self._solve)

    def identity(self) -> Mapping[str, object]:
        names = [file.name for file in self._files]
        return {"files": self._files, "names": names, "bases": bases_of(self._files)}

    def write(self, folder: Path) -> Written:
        """Triples get the context that the store `tripleprov` gives them, so all stores agree."""
        converted, file = folder / "converted.nq", folder / "own.nq"
        if (statements := convert(self._files, converted).statements) > MOST_QUADS:
            raise InputError(
                f"--provbench-data has {statements:,} statements, and tripleprov's judge holds "
                f"them in memory. Give at most {MOST_QUADS:,}."
            )
        quads = read_nquads_as_written(converted)
        counts = write_counted(file, ((s, p, o, g or DEFAULT_CONTEXT) for s, p, o, g in quads))
        converted.unlink()
        return Written([file], counts.statements, counts.in_named_graphs)

    def rewriting(self, query: str, scenario: str) -> OwnRewriting:
        queries = self.queries
        return OwnRewriting(scenario, queries.provenance[scenario], queries.workload[query])

    def plain_question(self, query: str, scenario: str, text: str) -> Question:
        """For a text in plain SPARQL, which gives the rows without polynomials."""
        return Question(query, "", text, [self._case(query, scenario, None)])

    def native_question(
        self, query: str, scenario: str, *, restricted: bool = True, **settings: str
    ) -> Question:
        """For a store that speaks sparql-provenance. The settings are `strategy` and `level`."""
        if restricted:
            settings["provenance"] = self.queries.provenance[scenario].text
        case = self._case(query, scenario if restricted else None, settings.get("level", "source"))
        parameters = {name: literal(text) for name, text in settings.items()}
        # Parameters replace `$name`, so a variable that is written that way becomes `?name`.
        text = fill_in(self.queries.workload[query].text, {name: f"?{name}" for name in settings})
        return Question(query, "", text, [replace(case, parameters=parameters)])

    def _case(self, query: str, scenario: str | None, level: str | None) -> Case:
        """That a provenance query removes every row is worth checking, if there were any."""
        expected = self._answers(query, scenario).expected
        if not expected.window and not self._answers(query, None).expected.window:
            raise InputError(
                f"{self.queries.workload[query].file}: no row even from all sources, so a store "
                "that returns nothing would pass. Check the query's IRIs against the data."
            )
        compare = partial(self._judge, query, scenario, level)
        name = scenario or "unrestricted"
        return Case(name, lambda: expected, empty_by_design=True, compare=compare)

    def _judge(
        self,
        query: str,
        scenario: str | None,
        level: str | None,
        _: Expected,
        actual: Answer,
        tolerance: Tolerance,
    ) -> Verdict:
        judgement = self._answers(query, scenario).judge(without_polynomials(actual), tolerance)
        if judgement.outcome == "undecided":
            raise Undecided(judgement.reason)
        rows = len(actual.rows)
        verdict = judgement.verdict or Verdict((), rows, rows, problem=judgement.reason)
        if not verdict.right or level is None:
            return verdict
        if POLYNOMIAL not in actual.variables:
            return replace(verdict, problem=f"the answer has no column ?{POLYNOMIAL}")
        try:
            return self._judge_polynomials(verdict, actual, query, scenario, level)
        except ValueError as error:
            return replace(verdict, problem=str(error))

    def _judge_polynomials(
        self, right: Verdict, actual: Answer, query: str, scenario: str | None, level: str
    ) -> Verdict:
        """The reference evaluator has none to compare with, so only their variables are checked."""
        place = actual.variables.index(POLYNOMIAL)
        known = self._quad_variables if level == "triple" else self._contexts
        allowed = self._allowed(scenario) if scenario else self._contexts
        needs_a_source = _needs_a_triple(self.queries.workload[query].select)
        rows, leaks = [], list[Set[Term]]()
        for row in actual.rows:
            polynomial = polynomial_of(row[place])
            leaked = set(map(context_of, polynomial.variables & known)) - allowed
            is_empty = not polynomial.evaluate(bool) or (
                needs_a_source and not polynomial.variables
            )
            if leaked or is_empty or not polynomial.variables <= known:
                rows.append(row)
                leaks.append(leaked)
        if not rows:
            return right
        problem = (
            "the rows are right, but a polynomial is zero, names no source, "
            "or names what the data lacks"
        )
        verdict = replace(right, variables=actual.variables, unexpected=rows, problem=problem)
        return with_leaks(verdict, leaks, "the polynomials of ")

    @cached_property
    def _quads(self) -> Sequence[Quad]:
        with progress("reading the data to judge by"), tempfile.TemporaryDirectory() as folder:
            (file,) = self.write(Path(folder)).files
            quads = read_nquads(file)
            return [(intern(s), intern(p), intern(o), g and intern(g)) for s, p, o, g in quads]

    @cached_property
    def _contexts(self) -> Set[Term]:
        return {context for *_, context in self._quads if context}

    @cached_property
    def _quad_variables(self) -> Set[str]:
        return {quad_variable(s, p, o, context) for s, p, o, context in self._quads if context}

    def _index(self, scenario: str | None) -> Reference:
        """The allowed triples as the default graph. Only a provenance query can name graphs."""
        allowed = self._allowed(scenario) if scenario else self._contexts
        triples = ((s, p, o, None) for s, p, o, context in self._quads if context in allowed)
        selects = tuple(query.select for query in self.queries.provenance.values())
        named = self._quads if not scenario and tree.find(tree.InGraph, selects) else ()
        with progress("indexing the data to judge by"):
            return Reference.of_quads(chain(triples, named))

    def _select_contexts(self, scenario: str) -> Set[Term]:
        query = self.queries.provenance[scenario]
        answers = self._reference(None).answers(query.text)
        rows, window = answers.expected.answer.rows, answers.expected.window
        if not answers.is_exact_as_expected or set(rows) != {rows[place] for place in window}:
            raise Undecided(f"{query.file.name} leaves it to the store which contexts to allow")
        if not (allowed := {row[0] for row in rows if row[0] and row[0] in self._contexts}):
            raise InputError(
                f"{query.file}: it selects no context of the data, so a store that returns "
                "nothing would pass. Select names of graphs: the fourth terms of the quads."
            )
        return allowed

    def _solve(self, query: str, scenario: str | None) -> ReferenceAnswers:
        return self._reference(scenario).answers(self.queries.workload[query].text)


def _needs_a_triple(element: tree.Element) -> bool:
    """Whether each of its solutions rests on a triple. A path may have the length zero."""
    match element:
        case tree.TriplePattern(_, str()):
            return True
        case tree.Group(elements):
            return any(map(_needs_a_triple, elements))
        case tree.Union(groups):
            return all(map(_needs_a_triple, groups))
        case tree.Select(where):
            return not is_grouped(element) and _needs_a_triple(where)
    return False
