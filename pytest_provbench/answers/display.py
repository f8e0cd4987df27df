"""A wrong answer in words."""

from collections.abc import Mapping, Sequence

from pytest_provbench.answers.compare import Verdict
from pytest_provbench.answers.terms import OWL, RDF, RDFS, XSD, Row, Term, map_leaves
from pytest_provbench.support.text import shortened

_COMMON = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}
_ROWS_SHOWN = 5
_LONGEST_TERM = 200


def shorten(term: Term | None, prefixes: Mapping[str, str]) -> str:
    if term is None:
        return "(unbound)"
    namespaces = sorted({**_COMMON, **prefixes}.items(), key=lambda pair: -len(pair[1]))

    def prefixed(leaf: Term) -> str:
        if not leaf.endswith(">"):
            return leaf
        start = leaf.rfind("<")
        for name, namespace in namespaces:
            if leaf.startswith(namespace, start + 1):
                return f"{leaf[:start]}{name}:{leaf[start + 1 + len(namespace) : -1]}"
        return leaf

    return shortened(map_leaves(term, prefixed), _LONGEST_TERM)


def headline(verdict: Verdict) -> str:
    faults = [
        "" if verdict.sound else f"unsound ({len(verdict.unexpected):,} unexpected)",
        "" if verdict.complete else f"incomplete ({len(verdict.missing):,} missing)",
        verdict.problem,
    ]
    return ", ".join(filter(None, faults)) or "right"


def describe(verdict: Verdict, prefixes: Mapping[str, str]) -> str:
    """The counts, and the first missing and unexpected rows."""
    lines = [f"rows: expected {verdict.expected_count:,}, got {verdict.actual_count:,}"]
    for title, rows in (("missing", verdict.missing), ("unexpected", verdict.unexpected)):
        if rows:
            first = f", the first {_ROWS_SHOWN}" if len(rows) > _ROWS_SHOWN else ""
            lines.append(f"{title} ({len(rows):,}{first}):")
            lines += _table(verdict.variables, rows[:_ROWS_SHOWN], prefixes)
    return "\n".join(lines)


def _table(variables: Sequence[str], rows: Sequence[Row], prefixes: Mapping[str, str]) -> list[str]:
    cells = [[shorten(term, prefixes) for term in row] for row in rows]
    if all(len(row) == len(variables) for row in rows):
        cells.insert(0, [f"?{name}" for name in variables])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["    " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
