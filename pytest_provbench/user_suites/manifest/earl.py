"""The results of W3C manifests in EARL, as the W3C's implementation reports take them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from pytest_provbench.answers.rdf import merged, read_quads
from pytest_provbench.answers.terms import (
    RDF_TYPE,
    XSD,
    Namespace,
    Quad,
    Term,
    iri,
    is_iri,
    literal,
)
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.text import first_line

_DOAP = Namespace("http://usefulinc.com/ns/doap#")
_PREFIXES = """\
@prefix dct: <http://purl.org/dc/terms/> .
@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix earl: <http://www.w3.org/ns/earl#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
"""
_ASSERTOR = "<urn:provbench:pytest-provbench>"
_OUTCOMES = {
    "skipped": "untested",
    "passed": "passed",
    "known-failure": "failed",
    "failed": "failed",
}


class Project(NamedTuple):
    """A user's description of the store, in DOAP."""

    subject: Term
    statements: Sequence[Quad]


def read_project(file: Path) -> Project:
    """It must have what `earl-report` needs, which otherwise passes over the whole report."""
    quads = list(merged([read_quads(file, "urn:provbench:doap")]))
    projects = {s for s, p, o, _ in quads if (p, o) == (RDF_TYPE, _DOAP["Project"])}
    if len(projects) != 1 or not is_iri(subject := min(projects)):
        raise InputError(f"{file}: describe exactly one doap:Project, and give it an IRI.")
    for name in ("name", "developer"):
        if not any((s, p) == (subject, _DOAP[name]) for s, p, _, _ in quads):
            raise InputError(f"{file}: the project has no doap:{name}. Add one.")
    return Project(subject, quads)


def format_earl(record: RunRecord, project: Project | None = None) -> str:
    """Turtle. A known failure is a failure all the same. `project` describes the only store."""
    results = _one_for_each_test([result for result in record.results if "w3c" in result.facts])
    labels = sorted({result.store for result in results})
    versions = {store.label: store.version for store in record.stores}
    blocks = [
        _PREFIXES,
        f'{_ASSERTOR} a earl:Assertor, earl:Software ; foaf:name "pytest-provbench" ;\n'
        f"  dct:hasVersion {literal(record.plugin_version)} .\n",
    ]
    subjects = {}
    for label in labels:
        subject, statements = project or _project_of(label)
        subjects[label] = subject
        blocks.append("".join(f"{s} {p} {o} .\n" for s, p, o, _ in statements))
        blocks.append(f"{subject} a earl:TestSubject, earl:Software .")
        if not any(predicate == _DOAP["release"] for _, predicate, _, _ in statements):
            version = versions.get(label, "unknown")
            blocks.append(
                f"{subject} doap:release [ a doap:Version ; doap:revision {literal(version)} ;\n"
                f"  doap:name {literal(f'{label} {version}')} ] .\n"
            )
    date = literal(record.started, XSD + "dateTime")
    for result in results:
        why = result.reason or first_line(result.failure)
        info = f" ; earl:info {literal(why)}" if why else ""
        blocks.append(
            f"[] a earl:Assertion ; earl:assertedBy {_ASSERTOR} ; earl:mode earl:automatic ;\n"
            f"  earl:subject {subjects[result.store]} ;\n"
            f"  earl:test {iri(result.facts['w3c']['test'])} ;\n"
            f"  earl:result [ a earl:TestResult ; earl:outcome earl:{_OUTCOMES[result.outcome]} ;\n"
            f"    dct:date {date}{info} ] .\n"
        )
    return "\n".join(blocks)


def _one_for_each_test(results: Sequence[Result]) -> list[Result]:
    """Two manifests may include the same test. A failure in either stands."""
    order = list(_OUTCOMES)
    ranked = sorted(results, key=lambda result: (order.index(result.outcome), result.id))
    last = {(result.store, result.facts["w3c"]["test"]): result for result in ranked}
    return sorted(last.values(), key=lambda result: result.id)


def _project_of(label: str) -> Project:
    """With IRIs, as reports are merged. `earl-report` would fetch a developer without a name."""
    name = f"urn:provbench:store:{quote(label, safe='')}"
    subject, developer = iri(name), iri(f"{name}#developers")
    triples = [
        (subject, RDF_TYPE, _DOAP["Project"]),
        (subject, _DOAP["name"], literal(label)),
        (subject, _DOAP["developer"], developer),
        (developer, RDF_TYPE, "foaf:Organization"),
        (developer, "foaf:name", literal(f"The developers of {label}")),
    ]
    return Project(subject, [(*triple, None) for triple in triples])
