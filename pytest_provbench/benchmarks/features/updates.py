"""The requests of one timed update, and the questions that show its effect."""

from collections.abc import Mapping

from pytest_provbench import Question, iri
from pytest_provbench.answers.terms import Term
from pytest_provbench.benchmarks.features.queries import FeatureQuery
from pytest_provbench.benchmarks.features.questions import question_of
from pytest_provbench.sparql.parser import parse_update
from pytest_provbench.sparql.query_text import fill_in
from pytest_provbench.sparql.reference import Reference

_NEW, _FIRST, _SECOND = (iri(f"urn:provbench:features:{n}") for n in ("new", "first", "second"))
_SUBJECTS_IN_A_BATCH, _VALUES_OF_A_SUBJECT = 50, 10
UPDATE_PARAMETERS = {
    "new": _NEW,
    "first": _FIRST,
    "second": _SECOND,
    "batch": " ".join(
        f"<urn:provbench:features:subject{subject}> {_NEW} {value} ."
        for subject in range(_SUBJECTS_IN_A_BATCH)
        for value in range(_VALUES_OF_A_SUBJECT)
    ),
}


class UpdateRound:
    """Updates write only one predicate, so deleting its statements undoes any of them."""

    def __init__(
        self, query: FeatureQuery, reference: Reference, parameters: Mapping[str, Term]
    ) -> None:
        written = f"?s {_NEW} ?o"
        places = [f"GRAPH {graph} {{ {written} }}" for graph in (_FIRST, _SECOND)]
        undo = " ;\n".join(
            f"DELETE WHERE {{ {place} }}" for place in (places if query.in_graphs else [written])
        )
        self.prepare = " ;\n".join(filter(None, (undo, fill_in(query.prepare, parameters))))
        self.update = fill_in(query.timed, parameters)
        before = _after(reference, self.prepare)
        after = _after(before, self.update)

        def ask(text: str, pattern: str, data: Reference) -> Question:
            pattern = f"GRAPH ?g {{ {pattern} }}" if query.in_graphs else pattern
            return question_of(query, text.replace("PATTERN", pattern), data, parameters)

        rows = "SELECT * WHERE { PATTERN }"
        self.effect = ask(rows, written, after)
        self.others_unchanged = ask(
            "SELECT ?p (COUNT(*) AS ?n) WHERE { PATTERN } GROUP BY ?p", "?s ?p ?o", after
        )
        start, end = (
            set(question.cases[0].oracle().answer.rows)
            for question in (ask(rows, written, before), self.effect)
        )
        self.changed_statements = len(start ^ end) if end else 0


def _after(reference: Reference, update: str) -> Reference:
    from pytest_provbench.sparql.engine import apply_update

    data = reference.data.copy()
    apply_update(parse_update(update), data)
    return Reference.of_index(data)
