"""Reads a trace of any format. Its content tells the format; its name plays no part.

A file may be compressed with gzip, bzip2, xz or zstd, and a zip that holds just one file is read as
that file. It may have 500 MB once unpacked, and 100 levels of nesting. Of a crate only the metadata
counts, and events may nest as deep as Python's JSON parser allows.

The network is never used. `owl:imports` and DTDs are not followed, and a JSON-LD context must be in
the file, unless it is RO-Crate's or PROV-JSONLD's. XML entities are allowed only in RDF/XML, and
only as plain text.

OPMV, OPMO and PROV-O may come in Turtle, TriG, N-Triples, N-Quads, RDF/XML or JSON-LD, alone or
mixed. OPMO's predecessor is read too, as are the uses and generations of Taverna 2's OPM. PROV-N,
PROV-JSON, PROV-XML and PROV-JSONLD are repaired, and then parsed by the `prov` package.
"""

import gc
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from pytest_provbench.answers.limits import check_json
from pytest_provbench.answers.terms import RDF, Quad, Term, literal, split_literal
from pytest_provbench.opm.identifiers import relative, with_original_ids
from pytest_provbench.opm.legality import violations
from pytest_provbench.opm.model import Graph
from pytest_provbench.opm.openlineage import is_events, read_events
from pytest_provbench.opm.opmx import GraphWithRemarks, find_graphs, parse_opmx
from pytest_provbench.opm.prov.provjson import Members, is_prov_json, parse_prov_json
from pytest_provbench.opm.prov.provjsonld import is_prov_jsonld, parse_prov_jsonld
from pytest_provbench.opm.prov.provn import is_prov_n, parse_prov_n
from pytest_provbench.opm.prov.provxml import find_documents, parse_prov_xml
from pytest_provbench.opm.remarks import Remarks
from pytest_provbench.opm.rocrate import is_crate, read_crate
from pytest_provbench.opm.safe_xml import local_name, parse_xml
from pytest_provbench.opm.traces.containers import read_trace_text, trace_name
from pytest_provbench.opm.traces.names import BASE, shown
from pytest_provbench.opm.traces.rdf_graph import read_rdf
from pytest_provbench.opm.traces.rdf_syntax import parse_rdf, parse_turtle_family
from pytest_provbench.opm.traces.repairs import one_kind_each, repaired
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE
from pytest_provbench.support.progress import progress
from pytest_provbench.support.text import printable, shortened

LARGEST_TRACE = 500 * MEGABYTE
_LONGEST_ERROR = 1000
_OPM_XML = "OPM XML"
_GIVE = (
    "Give OPM XML, OPMV, OPMO, PROV-O, PROV-JSON, PROV-XML, PROV-N, "
    "a Workflow Run RO-Crate or OpenLineage events."
)
# Turtle can begin with <, { or [ too.
_XML = re.compile(
    r"\s*+(?:<[\w.:-]++>\s*+){0,9}?<(?:[?!]|[\w.:-]++\s++[\w.:-]++\s*+=\s*+[\"']"
    r"|(?i:(?:\w++:)?opmGraph|prov:document)\s*+/?>)"
)
_JSON = re.compile(r'(?:(?://|```).*+\n)*+[\s\[]*+(?:\{\s*+(?:"|\}\s*+\Z)|[\s\]]*+\Z)')
_RDF_ROOT = re.compile(r"<(?:[\w.-]++:)?RDF[\s>]")


@dataclass(frozen=True)
class Trace:
    graph: Graph
    format: str
    remarks: tuple[str, ...]
    """A sentence for each kind of thing that was repaired or left out."""

    @cached_property
    def violations(self) -> list[str]:
        """What OPM forbids. The graph holds it all the same."""
        return [printable(shown(sentence)) for sentence in violations(self.graph)]

    def notes(self) -> list[str]:
        """The remarks, and one line for the violations."""
        first, more = self.violations[:1], len(self.violations) - 1
        others = f" (and {more:,} more, which `provbench inspect` lists)" if more else ""
        return [*self.remarks, *(f"illegal OPM was kept: {fault}{others}" for fault in first)]


def read_trace(path: Path) -> Trace:
    """Read a trace in any known format. Every identifier becomes an absolute IRI."""
    remarks = Remarks()
    with _reading(path):
        format, graph = _read_file(path, remarks, BASE)
        graph = repaired(graph, remarks)
    _require_nodes(graph, path, remarks)
    return Trace(graph, format, _said(remarks))


def read_with_own_ids(path: Path) -> GraphWithRemarks:
    """Read a trace, and keep its identifiers as the file has them.

    A graph without an id is named after the file.
    """
    remarks = Remarks()
    with _reading(path):
        format, graph = _read_file(path, remarks, "")
        if format == _OPM_XML:
            nodes, edges, _ = one_kind_each(graph.nodes.values(), graph.edges, remarks)
            graph = with_original_ids(replace(graph, nodes={}, edges=()).extended(nodes, edges))
        else:
            _require_nodes(graph, path, remarks)
            name = trace_name(path) if graph.id == BASE + "graph" else relative(graph.id)
            graph = repaired(graph, remarks).mapped(relative, lambda t: _without_nul(t, remarks))
            graph = replace(graph, id=name)
    return GraphWithRemarks(graph, _said(remarks))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turns the garbage collector off, as it would scan the growing graph again and again."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        with progress(f"reading {path.name}"):
            yield
    except MemoryError:
        raise InputError(
            f"{path}: too large for this machine's memory. Use a shorter run."
        ) from None
    finally:
        if collecting:
            gc.enable()


def _without_nul(term: Term, remarks: Remarks) -> Term:
    """JSON and RDF can hold one, but neither XML nor a database's text."""
    text, datatype, language = split_literal(term)
    if "\0" not in text:
        return term
    remarks.add("a NUL in a text became the character ␀", text)
    return literal(text.replace("\0", "␀"), datatype, language)


def _said(remarks: Remarks) -> tuple[str, ...]:
    return tuple(printable(shown(sentence)) for sentence in remarks.sentences())


def _require_nodes(graph: Graph, path: Path, remarks: Remarks) -> None:
    if not graph.nodes:
        hint = f": {said[-1]}" if (said := _said(remarks)) else ""
        raise InputError(f"{path}: holds no artifact, process or agent{hint}. {_GIVE}")


def _read_file(path: Path, remarks: Remarks, xml_base: str) -> tuple[str, Graph]:
    """The format's name, and the graph. `xml_base` goes before each id of OPM XML."""
    text, source = read_trace_text(path, LARGEST_TRACE)
    if not text or text.isspace():
        raise InputError(f"{source}: is empty. {_GIVE}")
    try:
        if _XML.match(text):
            name = "graph" if xml_base else trace_name(path)
            return _read_xml(text, source, remarks, xml_base, name)
        if _JSON.match(text):
            return _read_json(text, source, remarks)
        return _read_notation(text, source, remarks)
    except InputError as error:  # Parsers quote the file.
        raise InputError(printable(shortened(str(error), _LONGEST_ERROR))) from None


def _read_notation(text: str, source: str, remarks: Remarks) -> tuple[str, Graph]:
    if is_prov_n(text):
        return _of_prov("PROV-N", parse_prov_n(text, source, remarks), remarks)
    try:
        return _of_rdf(*parse_turtle_family(text, source, remarks), remarks)
    except InputError as error:
        is_turtle = re.search(r"(?im)^(?:@?prefix\s|<)", text)
        raise error if is_turtle else InputError(f"{str(error).rstrip('.')}. {_GIVE}") from None


def _of_prov(format: str, quads: list[Quad], remarks: Remarks) -> tuple[str, Graph]:
    return format, read_rdf(quads, remarks)[1]


def _of_rdf(syntax: str, quads: list[Quad], remarks: Remarks) -> tuple[str, Graph]:
    vocabularies, graph = read_rdf(quads, remarks)
    return f"{vocabularies} in {syntax}", graph


def _read_xml(text: str, source: str, remarks: Remarks, base: str, name: str) -> tuple[str, Graph]:
    # Only RDF/XML may declare entities, so it must be known before the text is parsed.
    root = None if "<!ENTITY" in text and _RDF_ROOT.search(text) else parse_xml(text, source)
    if root is not None and local_name(root.tag) != "RDF":
        if find_graphs(root):
            graph, sentences = parse_opmx(root, source, base, name)
            for sentence in sentences:
                remarks.add(sentence)
            return _OPM_XML, graph
        match find_documents(root):
            case [document]:
                return _of_prov("PROV-XML", parse_prov_xml(document, source, remarks), remarks)
            case [_, *_]:
                raise InputError(f"{source}: holds several documents. Give each its own file.")
        if RDF not in root.nsmap.values():
            raise InputError(f"{source}: <{local_name(root.tag)}> holds no trace. {_GIVE}")
    return _of_rdf("RDF/XML", parse_rdf(text.lstrip(), ".rdf", source, remarks), remarks)


def _read_json(text: str, source: str, remarks: Remarks) -> tuple[str, Graph]:
    if is_events(text):
        return "OpenLineage", read_events(text, source, remarks)
    try:
        check_json(text)
        document = json.loads(text, object_pairs_hook=Members)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: not valid JSON: {error.msg}. Correct the file."
        ) from None
    except ValueError as error:
        raise InputError(f"{source}: {error}.") from None
    if is_crate(document):
        return "RO-Crate", read_crate(document, source, remarks)
    if is_prov_json(document):
        return _of_prov("PROV-JSON", parse_prov_json(document, source, remarks), remarks)
    if not re.search(r'"@(?:context|graph|id|type)"', text):
        raise InputError(f"{source}: is JSON, but in none of the formats of a trace. {_GIVE}")
    if is_prov_jsonld(document):
        return _of_prov("PROV-JSONLD", parse_prov_jsonld(document, source, remarks), remarks)
    del document  # It is several times as large as the text.
    try:
        return _of_rdf("JSON-LD", parse_rdf(text, ".jsonld", source, remarks), remarks)
    except InputError as error:
        if "LoadDocumentCallback" not in str(error):
            raise
        raise InputError(
            f"{source}: its JSON-LD context is in another document, which is never fetched. "
            "Copy the context into the file."
        ) from None
