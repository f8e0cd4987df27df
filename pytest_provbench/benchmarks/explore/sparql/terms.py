"""Terms as SPARQL text, and quads as TriG, both written to be read in a bug report."""

import re
from collections.abc import Iterable
from textwrap import indent

from pytest_provbench.answers.terms import RDF, XSD, Quad, is_triple_term, map_leaves

NAMESPACE = "http://example.org/provbench/explore/"
PREFIXES = {"": NAMESPACE, "xsd": XSD, "rdf": RDF}
_LOCAL_NAME = re.compile(r"(?:[\w:]|%\w\w)(?:(?:[\w:.-]|%\w\w)*(?:[\w:-]|%\w\w))?|")
_BARE_FORMS = {
    "integer": r"[+-]?\d+",
    "decimal": r"[+-]?\d*\.\d+",
    "double": r"[+-]?(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+",
    "boolean": "true|false",
}
_BARE = re.compile("|".join(rf'"({form})"\^\^<{XSD}{name}>' for name, form in _BARE_FORMS.items()))
_WIDTH = 60


def term_text(term: str | None) -> str:
    if term is None:
        return "UNDEF"
    if is_triple_term(term):
        return map_leaves(term, term_text)
    bare = _BARE.fullmatch(term)
    return bare[bare.lastindex or 0] if bare else typed_text(term)


def typed_text(term: str) -> str:
    """With a prefix where there is one, but a number keeps its quotes."""
    if term.endswith(">"):
        start = term.rindex("<")
        for prefix, namespace in PREFIXES.items():
            local = term[start + 1 : -1].removeprefix(namespace)
            if term.startswith(namespace, start + 1) and _LOCAL_NAME.fullmatch(local):
                return f"{term[:start]}{prefix}:{local}"
    return term


def with_prefixes(body: str) -> str:
    used = ["", *(name for name in ("rdf", "xsd") if f"{name}:" in body)]
    return "".join(f"PREFIX {name}: <{PREFIXES[name]}>\n" for name in used) + body


def quads_text(quads: Iterable[Quad], keyword: str = "") -> str:
    """The body of a TriG file, or with the keyword `GRAPH `, that of an update."""
    graphs: dict[str | None, list[str]] = {}
    for *triple, graph in quads:
        graphs.setdefault(graph, []).append(" ".join(map(term_text, triple)) + " .")
    return "\n".join(
        f"{keyword}{term_text(graph)} {braces(lines)}" if graph else "\n".join(lines)
        for graph, lines in graphs.items()
    )


def trig(quads: Iterable[Quad]) -> str:
    return with_prefixes(quads_text(quads)) + "\n"


def braces(lines: Iterable[str]) -> str:
    body = "\n".join(lines)
    if "\n" in body or len(body) > _WIDTH:
        return f"{{\n{indent(body, '  ')}\n}}"
    return f"{{ {body.removesuffix(' .')} }}" if body else "{}"
