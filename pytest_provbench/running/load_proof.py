"""Proves a load by reading a sample of its statements back from the store.

Each query leaves out terms that the store must supply, so agreeing with everything is no help.
A store may give more than it was given, as a reasoner does.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from pytest_provbench.answers.quad_counts import QuadCounts
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.rdf import parse_nquads
from pytest_provbench.answers.terms import (
    XSD,
    Quad,
    Term,
    is_blank,
    is_literal,
    literal,
    nquad,
    split_literal,
    text_of,
)
from pytest_provbench.answers.values import number_of, value_key
from pytest_provbench.questions.dataset import Written
from pytest_provbench.questions.manifest import FileFacts
from pytest_provbench.running.failures import WrongAnswer
from pytest_provbench.running.load_sample import sample_quads
from pytest_provbench.stores.contract import StoreCrashed, StoreError, StoreTimeout, Unsupported
from pytest_provbench.stores.requests import show_request
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.progress import progress

_SAMPLE = 60
_STATEMENTS_IN_A_QUERY = 16
_MOST_WITH_BLANK_NODES = 6
# Below the row caps that servers come with.
_MOST_ROWS = 900
_MOST_MISSING = 5
_DECIMAL_DIGITS = 16
_LONGEST_SHOWN = 400


class LoadProof:
    def __init__(self, store: StoreUnderTest) -> None:
        self._store, self._language = store, store.language
        # A store that turns xsd:int into xsd:integer fails the queries that show it, and not all.
        self._tolerance = replace(store.tolerance, strict=False)
        self._asked: dict[Quad, Query] = {}
        """The query that looked for each statement alone."""

    def read_back(self, parts: Sequence[Written], seed: str) -> bool:
        """Whether some of every part was read back. A missing statement is a WrongAnswer."""
        if not parts or not self._language.startswith("sparql"):
            return False
        counted = [self.count_default_graph(_least_in_default_graph(part)) for part in parts]
        count = max(_SAMPLE // len(parts), 2)
        samples = [self._choose(sample_quads(part.files, count, seed)) for part in parts]
        found = self._require(list(dict.fromkeys(quad for quads in samples for quad in quads)))
        return all(
            was_counted or any(quad in found for quad in quads)
            for was_counted, quads in zip(counted, samples, strict=True)
        )

    def read_back_files(self, files: Sequence[FileFacts]) -> bool:
        """Whether the sample of every file was read back. A missing statement is a WrongAnswer."""
        proved = True
        with progress("reading back a sample of each file", len(files)) as state:
            for file in files:
                quads = self._choose(list(parse_nquads("\n".join(file.sample).encode())))
                found = self._require(quads, file.written_as or "the statements")
                proved &= bool(found) or not quads
                state.done += 1
        return proved

    def _require(self, quads: Sequence[Quad], source: str = "the statements") -> dict[Quad, bool]:
        """Those that could be looked for. A missing one is a WrongAnswer."""
        found = self._look_up(quads)
        if missing := [quad for quad, is_there in found.items() if not is_there]:
            lines = [f"    {nquad(quad).strip()[:_LONGEST_SHOWN]}" for quad in missing]
            error = WrongAnswer(
                f"a sample of {source} was read back, and the store lost or changed these:\n"
                + "\n".join(lines),
                sound=True,
                complete=False,
            )
            show_request(error, self._store.shown(self._asked[missing[0]]))
            raise error
        return found

    def count_default_graph(self, least: int) -> bool:
        """Whether its size is known. It may hold more: entailments, named graphs, earlier data."""
        if not least:
            return False
        rows = self._store.query(Query("SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o }"))[0].rows
        text = text_of(rows[0][0] or "") if rows and rows[0] else ""
        held = number_of(literal(text, XSD + "decimal"))
        if held is None or held < least:
            shown = "no number of" if held is None else f"{held:,}"
            raise WrongAnswer(
                f"the store counts {shown} triples in the default graph, but was given {least:,}",
                sound=True,
                complete=False,
            )
        return True

    def _choose(self, quads: Sequence[Quad]) -> list[Quad]:
        """Only a few with blank nodes, since each of those takes a query of its own."""
        blank = [quad for quad in quads if _has_blank_node(quad)]
        last_and_first, others = blank[:2], blank[2:]
        step = len(others) // (_MOST_WITH_BLANK_NODES - 2) + 1
        return [quad for quad in quads if quad not in blank] + last_and_first + others[::step]

    def _look_up(self, quads: Sequence[Quad]) -> dict[Quad, bool]:
        """Whether the store has each, up to the first few that it lacks."""
        found: dict[Quad, bool] = {}
        # Apart, because an endpoint may be unable to read both kinds of graph in one request.
        for in_default in (True, False):
            named = [q for q in quads if (q[3] is None) == in_default and not _has_blank_node(q)]
            for start in range(0, len(named), _STATEMENTS_IN_A_QUERY):
                batch = named[start : start + _STATEMENTS_IN_A_QUERY]
                found |= dict.fromkeys(self._find_together(batch), True)
        # Only the plainest query may call one missing, or a fault in UNION would fail the load.
        for quad in quads:
            if quad not in found and list(found.values()).count(False) < _MOST_MISSING:
                with suppress(Unsupported):
                    found[quad] = self._find_alone(quad)
        return found

    def _find_together(self, quads: Sequence[Quad]) -> list[Quad]:
        """Those that one query finds, which asks for all that is said of their subjects."""
        patterns = [self._pattern(q[0], f"?p{n}", f"?o{n}", q[3]) for n, q in enumerate(quads)]
        variables = " ".join(f"?p{n} ?o{n}" for n in range(len(quads)))
        try:
            rows = self._select(variables, " UNION ".join(patterns))
        except (StoreTimeout, StoreCrashed):
            raise
        except StoreError:
            return []
        return [
            quad
            for n, quad in enumerate(quads)
            if self._is_among(quad[2], [r.get(f"o{n}") for r in rows if r.get(f"p{n}") == quad[1]])
        ]

    def _find_alone(self, quad: Quad) -> bool:
        # A blank node has another name in the store, so any term may stand in its place.
        s, p, _, graph = (f"?b{n}" if t and is_blank(t) else t for n, t in enumerate(quad))
        wanted, where = quad[2], self._pattern(s, p, "?v", graph)
        objects = [row.get("v") for row in self._select("?v", where)]
        if len(objects) >= _MOST_ROWS and not self._is_among(wanted, objects):
            where += f" FILTER ({self._condition(wanted)})"
            objects = [row.get("v") for row in self._select("?v", where)]
        self._asked[quad] = self._query("?v", where)
        return self._is_among(wanted, objects)

    def _pattern(self, s: str | None, p: str | None, o: str | None, graph: str | None) -> str:
        if graph is None or self._language == "sparql-provenance":  # It reads all graphs as one.
            return f"{{ {s} {p} {o} }}"
        return f"{{ GRAPH {graph} {{ {s} {p} {o} }} }}"

    def _condition(self, term: Term) -> str:
        """Lets few terms through, and among them every one that counts as this one."""
        if not is_literal(term):
            return "!isLiteral(?v)" if is_blank(term) else f"?v = {term}"
        if _has_free_spelling(term):
            return "isLiteral(?v)"
        number, digits = number_of(term), self._tolerance.digits
        if digits and number is not None and number.is_finite():
            return f"ABS(?v - {term}) <= {abs(number).scaleb(1 - digits):E}"
        return f"STR(?v) = {literal(text_of(term))} || ?v = {term}"

    def _query(self, variables: str, where: str) -> Query:
        return Query(f"SELECT {variables} WHERE {{ {where} }} LIMIT {_MOST_ROWS}")

    def _select(self, variables: str, where: str) -> list[dict[str, Term | None]]:
        answer = self._store.query(self._query(variables, where))[0]
        return [dict(zip(answer.variables, row, strict=False)) for row in answer.rows]

    def _is_among(self, wanted: Term, cells: Sequence[Term | None]) -> bool:
        terms = [cell for cell in cells if isinstance(cell, str)]
        if is_blank(wanted):
            return not all(map(is_literal, terms))
        if _has_free_spelling(wanted):
            return any(map(is_literal, terms))
        return value_key(wanted, self._tolerance) in {value_key(t, self._tolerance) for t in terms}


def _least_in_default_graph(part: Written) -> int:
    saved = filter(None, map(QuadCounts.saved_beside, part.files))
    return max((counts.least_in_default_graph for counts in saved), default=0)


def _has_blank_node(quad: Quad) -> bool:
    return any(term and is_blank(term) for term in quad)


def _has_free_spelling(term: Term) -> bool:
    """A literal that stores keep in forms of their own, such as a geometry or a duration."""
    if not is_literal(term):
        return False
    text, datatype, language = split_literal(term)
    if language or datatype == XSD + "string":
        return False
    # XML Schema lets a store round past milliseconds, and past 16 digits.
    if datatype in (XSD + "dateTime", XSD + "dateTimeStamp") and re.search(r"\.\d{4}", text):
        return True
    if datatype == XSD + "decimal" and sum(map(str.isdigit, text)) > _DECIMAL_DIGITS:
        return True
    return not value_key(term).startswith(("number", "boolean", "time"))
