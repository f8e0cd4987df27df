"""Judges what a store itself wrote: a document of results, an HTTP reply, a service description."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import pyoxigraph

from pytest_provbench.answers.answer import Answer, Expected
from pytest_provbench.answers.compare import Verdict, compare
from pytest_provbench.answers.display import describe
from pytest_provbench.answers.pyoxigraph_results import from_triples
from pytest_provbench.answers.results import parse_answer
from pytest_provbench.answers.stored import LARGEST_ANSWER
from pytest_provbench.answers.terms import RDF_TYPE, XSD, Row, Term, iri, literal
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.stores.builtin.sparql.replies import HttpReply
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import read_text
from pytest_provbench.user_suites.manifest.entries import Entry
from pytest_provbench.user_suites.manifest.exchanges import ExpectedReply
from pytest_provbench.user_suites.manifest.statements import SD

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_FORMS = {"boolean": "boolean", "tabular": "rows", "RDF": "graph"}


def judge_document(entry: Entry, document: bytes, tolerance: Tolerance) -> Verdict:
    """Raises ValueError unless the document is in the entry's format."""
    assert entry.result
    if entry.media_type != "text/csv":
        case = entry.question().cases[0]
        return case.compare(case.oracle(), parse_answer(document, entry.media_type), tolerance)
    stored = _stored_csv(entry.result)
    ranks = range(len(stored.rows)) if entry.clauses.order else None
    return compare(Expected(stored, ranks), _read_csv(document.decode()), tolerance)


def _stored_csv(file: Path) -> Answer:
    try:
        return _read_csv(read_text(file, LARGEST_ANSWER))
    except ValueError as error:
        raise InputError(f"{file}: {error}. Correct the file.") from None


def _read_csv(text: str) -> Answer:
    """By the W3C's format alone, without the allowances for a table that somebody saved."""
    try:
        header, *rows = csv.reader(io.StringIO(text, newline=""), strict=True)
    except (csv.Error, ValueError) as error:
        raise ValueError(f"not valid CSV: {error}") from None
    if any(len(row or [""]) != len(header) for row in rows):
        raise ValueError("not valid CSV: a row has more or fewer cells than the header")
    return Answer(tuple(header), [tuple(map(_cell, row or [""])) for row in rows])


def _cell(text: str) -> Term | None:
    if _NUMBER.fullmatch(text):  # As everywhere, numbers match by value.
        return literal(text, XSD + "double")
    return text if text.startswith("_:") else literal(text) if text else None


def fault_of_reply(expected: ExpectedReply, reply: HttpReply) -> str | None:
    status, media_type = str(reply.status), reply.headers.get_content_type()
    if not {status, f"{status[0]}xx"}.intersection(expected.statuses):
        return f"expected HTTP {' or '.join(expected.statuses)}, got {status}: {reply.excerpt()}"
    if expected.location and "Location" not in reply.headers:
        return "the reply has no header Location"
    if expected.media_type not in ("", media_type):
        return f"expected {expected.media_type}, got {media_type}"
    if not expected.format and expected.boolean is None and expected.graph is None:
        return None
    try:
        answer = _read_body(reply.body, media_type, reply.url)
    except ValueError as error:
        return f"the reply cannot be read ({error}): {reply.excerpt()}"
    if answer.form != _FORMS.get(expected.format, answer.form):
        return f"expected a result that is {expected.format}, got {media_type}: {reply.excerpt()}"
    if expected.boolean is not None and answer != Answer.boolean(expected.boolean):
        return f"expected {str(expected.boolean).lower()}, got {reply.excerpt()}"
    if expected.graph is not None:
        try:
            graph = _read_body(expected.graph.encode(), expected.media_type, reply.url)
        except ValueError as error:
            raise InputError(
                f"the manifest's graph cannot be read ({error}). Correct it."
            ) from None
        if not (verdict := compare(Expected(graph), answer)).right:
            return f"the reply is another graph\n{describe(verdict, {})}"
    return None


def read_description(reply: HttpReply) -> Sequence[Row]:
    """The triples of a service description. Raises ValueError if the reply holds none."""
    if reply.status != 200:
        raise ValueError(f"HTTP {reply.status}: {reply.excerpt()}")
    answer = _read_body(reply.body, reply.headers.get_content_type(), reply.url)
    if answer.form != "graph" or not answer.rows:
        raise ValueError(reply.excerpt())
    return answer.rows


def fault_of_description(test: str, triples: Sequence[Row], url: str) -> str | None:
    """The manifest only names these tests. They check what the working group's validator does."""
    if test == "has-endpoint-triple" and (SD["endpoint"], iri(url)) not in {t[1:] for t in triples}:
        return "the description has no sd:endpoint that is the service's URL"
    graphs = {s for s, p, o in triples if (p, o) == (RDF_TYPE, SD["NamedGraph"])}
    if test == "conforms-to-schema" and graphs - {s for s, p, _ in triples if p == SD["name"]}:
        return "the description has an sd:NamedGraph without an sd:name"
    return None


def _read_body(body: bytes, media_type: str, base: str) -> Answer:
    if media_type == "text/csv":
        return _read_csv(body.decode())
    if not (syntax := pyoxigraph.RdfFormat.from_media_type(media_type)) or "sparql" in media_type:
        return parse_answer(body, media_type)
    try:  # A server may write IRIs that are relative to the request's.
        return from_triples(pyoxigraph.parse(body, syntax, base_iri=base.partition("?")[0]))
    except SyntaxError as error:
        raise ValueError(f"not valid {media_type}: {error}") from None
