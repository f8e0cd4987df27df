"""The W3C formats of query results, as answers."""

import re
from contextlib import suppress
from typing import Any

import pyoxigraph

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.json_results import ERROR_KEYS, plain_json_results
from pytest_provbench.answers.pyoxigraph_results import from_solutions, from_triples
from pytest_provbench.answers.terms import (
    XSD,
    Term,
    is_blank,
    is_iri,
    is_triple_term,
    split_literal,
    split_triple,
    text_of,
)
from pytest_provbench.answers.xml_results import parse_xml_results

_HEAD_FIRST = re.compile(rb'\s*\{\s*"head"')


def parse_answer(data: bytes | str, media_type: str) -> Answer:
    r"""Read the body of a store's reply. Raises ValueError if it is not valid.

    Args:
        data: SPARQL results in JSON, XML or TSV, or a graph in an RDF syntax.
        media_type: The reply's Content-Type. `text/plain` is read as N-Triples.

    >>> parse_answer("?s\n<urn:a>\n", "text/tab-separated-values").rows
    [('<urn:a>',)]
    """
    essence = media_type.partition(";")[0].strip().lower()
    try:
        if essence == "text/plain":  # The type that N-Triples had first.
            return from_triples(pyoxigraph.parse(data, pyoxigraph.RdfFormat.N_TRIPLES))
        if results_format := pyoxigraph.QueryResultsFormat.from_media_type(essence):
            content = data.encode() if isinstance(data, str) else data
            if results_format == pyoxigraph.QueryResultsFormat.XML:
                return parse_xml_results(content)
            if results_format == pyoxigraph.QueryResultsFormat.JSON:
                return _parse_json(content)
            return _parse_results(content, results_format)
        if rdf_format := pyoxigraph.RdfFormat.from_media_type(essence):
            return from_triples(pyoxigraph.parse(data, rdf_format))
    except (SyntaxError, OSError, ValueError) as error:
        raise ValueError(f"not valid {essence}: {error}") from None
    raise ValueError(f"{essence or 'an untyped body'} is not a format of query results")


def _parse_json(data: bytes) -> Answer:
    """pyoxigraph alone is quicker, but overlooks errors, and stops at a boolean or a late head."""
    json_format = pyoxigraph.QueryResultsFormat.JSON
    if _HEAD_FIRST.match(data) and not any(f'"{key}"'.encode() in data for key in ERROR_KEYS):
        with suppress(SyntaxError, ValueError):
            if (answer := _parse_results(data, json_format)).form != "boolean":
                return answer
    return _parse_results(plain_json_results(data), json_format)


def _parse_results(data: bytes | str, results_format: pyoxigraph.QueryResultsFormat) -> Answer:
    results = pyoxigraph.parse_query_results(data, results_format)
    if isinstance(results, pyoxigraph.QueryBoolean):
        return Answer.boolean(bool(results))
    return from_solutions(results.variables, results)


def format_tsv(answer: Answer) -> str:
    """SPARQL results in TSV."""
    header = "\t".join(f"?{name}" for name in answer.variables)
    return "\n".join([header, *("\t".join(t or "" for t in row) for row in answer.rows)]) + "\n"


def as_json(answer: Answer) -> dict[str, Any]:
    """SPARQL results in JSON, for `json.dumps`."""
    if answer.form == "boolean":
        return {"head": {}, "boolean": answer.is_true}
    bindings = [
        {name: _json_term(term) for name, term in zip(answer.variables, row, strict=True) if term}
        for row in answer.rows
    ]
    return {"head": {"vars": list(answer.variables)}, "results": {"bindings": bindings}}


def _json_term(term: Term) -> dict[str, Any]:
    if is_triple_term(term):
        parts = zip(("subject", "predicate", "object"), split_triple(term), strict=True)
        return {"type": "triple", "value": {name: _json_term(part) for name, part in parts}}
    if is_blank(term):
        return {"type": "bnode", "value": term[2:]}
    if is_iri(term):
        return {"type": "uri", "value": text_of(term)}
    text, datatype, language = found = split_literal(term)
    if language:
        direction = {"its:dir": found.direction} if found.direction else {}
        return {"type": "literal", "value": text, "xml:lang": found.tag, **direction}
    typed = {} if datatype == XSD + "string" else {"datatype": datatype}
    return {"type": "literal", "value": text, **typed}
