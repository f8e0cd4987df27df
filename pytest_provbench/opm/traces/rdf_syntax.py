"""Parses RDF as systems write it: with undeclared prefixes, and IRIs that are not quite IRIs."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from sys import intern

from pytest_provbench.answers.limits import DEEPEST, too_deep
from pytest_provbench.answers.rdf import merged, parse_quads
from pytest_provbench.answers.terms import RDF_TYPE, STRING, Quad, Term, is_blank, is_iri
from pytest_provbench.opm.remarks import Remarks
from pytest_provbench.opm.traces.names import BASE, encoded, undeclared_namespace
from pytest_provbench.support.errors import InputError

_TEXT = re.compile(rf"\\.|{STRING}|<[^<>\n]*+>|\#.*")
"""Escapes, strings, IRIs and comments."""
_PREFIX = re.compile(r"(?<![\w.:%-])(?i:(prefix)\s++)?((?:[^\W\d][\w.-]*+)?:)")
_TERM = r'(?:<[^<>\n]*+>|_:\S++|"(?:[^"\\\n]|\\.)*+"\S*+)[ \t]*+'
_QUAD = re.compile(rf"^[ \t]*+(?:{_TERM}){{4}}\.", re.MULTILINE)
_BLANK_LABEL = re.compile(r"_:[\w.-]*[\w-]")
_DEFAULT_GRAPHS = {
    "<urn:x-rdflib:default>",
    "<urn:x-arq:DefaultGraph>",
    "<urn:x-arq:DefaultGraphNode>",
}


def parse_turtle_family(text: str, source: str, remarks: Remarks) -> tuple[str, list[Quad]]:
    """The syntax and the quads of Turtle, TriG, N-Triples or N-Quads."""
    if text.count("[") + text.count("(") > DEEPEST:
        refuse_deep_brackets(_TEXT.sub("", text), source)
    try:
        quads = parse_rdf(text, ".trig", source, remarks)
    except InputError as error:
        if _QUAD.search(text):
            return "N-Quads", parse_rdf(text, ".nq", source, remarks)
        if not (declarations := _missing_declarations(text, remarks)):
            raise _as_turtle(error) from None
        try:
            quads = parse_rdf(declarations + text, ".trig", source, remarks)
        except InputError as error:
            raise _as_turtle(error) from None
    return "TriG" if any(quad[3] for quad in quads) else "Turtle", quads


def refuse_deep_brackets(code: str, source: str) -> None:
    steps = (1 if bracket[0] in "[(" else -1 for bracket in re.finditer(r"[\[\]()]", code))
    if any(depth > DEEPEST for depth in accumulate(steps)):
        raise InputError(f"{source}: {too_deep()}.")


def _as_turtle(error: InputError) -> InputError:
    return InputError(str(error).replace("not valid TriG", "not valid Turtle", 1))


def _missing_declarations(text: str, remarks: Remarks) -> str:
    """On one line, so that errors keep their line numbers."""
    declared, missing = {"_:"}, []
    for declaration, prefix in _PREFIX.findall(_TEXT.sub(" ", text)):
        if prefix not in declared:
            declared.add(prefix)
            if not declaration:
                missing.append(prefix)
    return "".join(f"@prefix {p} <{undeclared_namespace(p[:-1], remarks)}> . " for p in missing)


def parse_rdf(text: str, suffix: str, source: str, remarks: Remarks) -> list[Quad]:
    """Blank nodes are numbered as they come, so that a file always gives the same graph."""
    parsed = parse_quads(text, suffix, source, BASE, lenient=True)
    given = [(intern(s), intern(p), intern(o), g and intern(g)) for s, p, o, g in parsed]
    unnamed = _unnamed_graphs(given, text)
    pairs = zip(given, merged([given]), strict=True)
    quads = ((s, p, o, None if old[3] in unnamed else g) for old, (s, p, o, g) in pairs)
    return _with_valid_iris(quads, remarks)


def _unnamed_graphs(quads: list[Quad], text: str) -> set[Term]:
    """The graphs that are no bundles: they only wrap statements, or mean the default graph."""
    graphs = {graph for *_, graph in quads}
    blanks = {graph for graph in graphs if graph and is_blank(graph)}
    # Some libraries label the default graph when they write it.
    if blanks and (len(blanks) > 1 or None in graphs):
        blanks -= set(_BLANK_LABEL.findall(text))
    if blanks:
        blanks -= {subject for subject, predicate, *_ in quads if predicate == RDF_TYPE}
    return blanks | _DEFAULT_GRAPHS


def _with_valid_iris(quads: Iterable[Quad], remarks: Remarks) -> list[Quad]:
    @cache
    def valid(term: Term) -> Term:
        if is_iri(term) and (better := f"<{encoded(term[1:-1])}>") != term:
            remarks.add("characters that an IRI cannot hold were percent-encoded", term)
            return better
        return term

    return [(valid(s), valid(p), valid(o), g and valid(g)) for s, p, o, g in quads]
