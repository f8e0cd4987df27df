"""OPMX: a document for each run, for XQuery stores and for relational ones.

XQuery and SQL have no RDF terms, so their parameters and answers are plain cells. An identifier is
its XML id, such as `coffee-success_3`. A count and the parameter `window` are integers. The value
in `q08` and `q18` is three texts: `value`, `datatype` and `language`. An absent cell is `()` or
`NULL`, and anything else is its text.

`q02` returns a graph as rows of `kind`, `first`, `second`, `role`, `property` and `value`: one for
the graph and for each account, overlap, refinement, node and edge, and one more for each of their
properties. A scale counts these rows as statements. After each load, `census.xq` or `census.sql`
must find every graph, node and edge.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeAlias

from pytest_provbench.answers.answer import Expected
from pytest_provbench.answers.terms import XSD, Row, Term, is_iri, literal, split_literal, text_of
from pytest_provbench.opm.generation.template import NAMESPACE
from pytest_provbench.opm.generation.vocabularies import Vocabulary
from pytest_provbench.opm.model import Annotation, Edge, Graph, Node, Time
from pytest_provbench.opm.opmx.writer import write_opmx, xml_text
from pytest_provbench.questions.question import QUERY_SUFFIXES, Case, Question
from pytest_provbench.support.files import shipped

Fact: TypeAlias = tuple[str | None, ...]

# Right both in an attribute and between tags.
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in "\t\n\r"} | str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
)


class Opmx(Vocabulary):
    name = "opmx"
    suffix = ".xml"
    languages = frozenset({"xquery", "sql"})

    def write(self, graph: Graph) -> str:
        return write_opmx(graph, NAMESPACE)

    def escape(self, text: str) -> str:
        return xml_text(text).translate(_ESCAPES)

    def statements(self, graph: Graph) -> int:
        return sum(1 for _ in _facts(graph))

    def contents(self, graph: Graph) -> Expected:
        rows = (tuple(None if t is None else literal(t) for t in fact) for fact in _facts(graph))
        return Expected.rows("kind first second role property value", dict.fromkeys(rows))

    def adapt(self, case: Case, ends_with_value: bool = False) -> Case:
        def oracle() -> Expected:
            expected = case.oracle()
            columns, rows = expected.answer.variables, expected.answer.rows
            if ends_with_value:
                columns += ("datatype", "language")
                rows = [(*row[:-1], *_value_cells(row[-1])) for row in rows]
            rows = [tuple(cell and _plain(cell) for cell in row) for row in rows]
            return replace(expected, answer=replace(expected.answer, variables=columns, rows=rows))

        parameters = {name: _plain(term) for name, term in case.parameters.items()}
        return replace(case, oracle=cache(oracle), parameters=parameters)

    def load_checks(self, counts: Sequence[tuple[Graph, int]], language: str) -> Sequence[Question]:
        totals: Counter[str] = Counter()
        for graph, runs in counts:
            nodes, edges = graph.nodes.values(), graph.edges
            for kind in ("opmGraph", *map(_kind, nodes), *map(_kind, edges)):
                totals[kind] += runs
        rows = [(literal(kind), literal(total)) for kind, total in totals.items() if total]
        case = Case("all", lambda: Expected.rows("kind total", rows))
        query = shipped("fixtures", "census", "census" + QUERY_SUFFIXES[language])
        return [Question("census", "Count the graphs, nodes and edges by kind.", query, [case])]


def _plain(term: Term) -> Term:
    """An identifier becomes its XML id, and any literal but an integer becomes its text."""
    if is_iri(term):
        return literal(_id(text_of(term)))
    text, datatype, _ = split_literal(term)
    return term if datatype == XSD + "integer" else literal(xml_text(text))


def _value_cells(value: Term | None) -> Row:
    parts = split_literal(value) if value else (None, None, None)
    return tuple(None if part is None else literal(part) for part in parts)


def _id(identifier: str) -> str:
    return identifier.removeprefix(NAMESPACE)


def _kind(part: Node | Edge) -> str:
    """The name of its element."""
    return part.kind.lower() if isinstance(part, Node) else part.relation.value


def _facts(graph: Graph) -> Iterator[Fact]:
    """A row for each thing, and one more for each property that it has."""
    yield from _about(("opmGraph", _id(graph.id), None, None), (), graph.annotations)
    for account in graph.accounts:
        yield from _about(("account", _id(account), None, None))
    for kind, pairs in (("overlaps", graph.overlaps), ("refinedBy", graph.refinements)):
        for first, second in pairs:
            yield from _about((kind, _id(first), _id(second), None))
    for node in graph.nodes.values():
        value = node.value and text_of(node.value)
        own = [("label", node.label), ("pname", node.pname), ("value", value), *_accounts(node)]
        yield from _about((_kind(node), _id(node.id), None, None), own, node.annotations)
    for edge in graph.edges:
        own = [*_bounds("", edge.time), *_bounds("end ", edge.end), *_accounts(edge)]
        subject = (_kind(edge), _id(edge.effect), _id(edge.cause), edge.role)
        yield from _about(subject, own, edge.annotations)


def _accounts(part: Node | Edge) -> list[tuple[str, str]]:
    return [("account", _id(account)) for account in part.accounts]


def _bounds(prefix: str, time: Time | None) -> Iterable[tuple[str, str | None]]:
    return zip((prefix + "noEarlierThan", prefix + "noLaterThan"), time or (), strict=False)


def _about(
    subject: Fact, own: Iterable[tuple[str, str | None]] = (), notes: Iterable[Annotation] = ()
) -> Iterator[Fact]:
    yield *subject, None, None
    yield from ((*subject, name, text) for name, text in own if text is not None)
    yield from ((*subject, key, text_of(value)) for key, value in notes)


VOCABULARY = Opmx()
