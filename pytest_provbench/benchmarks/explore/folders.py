"""Writes a finding as a folder that is a suite, and a store's findings together as another."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import groupby
from pathlib import Path

from pytest_provbench import Expected, literal
from pytest_provbench.answers.answer import first_valid
from pytest_provbench.answers.stored import Stored, write_stored
from pytest_provbench.answers.terms import Quad, Row, blanks_in, text_of
from pytest_provbench.benchmarks.explore.example import FailedRequest, Steps
from pytest_provbench.benchmarks.explore.findings import Finding, findings_in
from pytest_provbench.benchmarks.explore.sparql.terms import trig
from pytest_provbench.questions.question import QUERY_SUFFIXES
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.sparql.valid_answers import ValidAnswers
from pytest_provbench.support.files import write_text

_WRITTEN_BY_SOME_CASES = (
    "data/*.ttl", "after/*.ttl", "*.ru", "query.*", "manifest.ttl", "test_findings.py",
)  # fmt: skip
_PREFIXES = """\
PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
PREFIX qt: <http://www.w3.org/2001/sw/DataAccess/tests/test-query#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX ut: <http://www.w3.org/2009/sparql/tests/test-update#>
"""
_ENTRY = """
<> a mf:Manifest ; mf:entries (<#{kind}>) .

<#{kind}> a mf:{Kind}EvaluationTest ;
  mf:name {title} ;
  mf:action [
{action}  ] ;
  mf:result {result} .
"""
_MODULE = '''\
"""Regression tests from the suite explore."""

from pathlib import Path

import pytest

from pytest_provbench.benchmarks.explore.replay import findings_in, replay

FINDINGS = findings_in(Path(__file__).parent)
provbench_languages = {finding.language for finding in FINDINGS} or {"sparql"}


@pytest.mark.parametrize("finding", FINDINGS, ids=str)
def test_finding(provbench, finding):
    replay(provbench, finding)
'''
_NOT_COLLECTED = """\
# A bare pytest passes over these findings. Name a folder with --provbench-suite.
collect_ignore_glob = ["*"]
"""


def save(finding: Finding, steps: Steps, fault: FailedRequest) -> Finding:
    """Write its files, over those of an earlier case with the same cause."""
    folder, query = finding.folder, f"query{QUERY_SUFFIXES[steps.language]}"
    for pattern in _WRITTEN_BY_SOME_CASES:
        for file in folder.glob(pattern):
            file.unlink()
    updates = [text and f"update{number}.ru" for number, text in enumerate(steps.updates, 1)]
    texts = {query: fault.query.text, **steps.files}
    texts |= {
        name: text for name, text in zip(updates, steps.updates, strict=True) if name and text
    }
    related = {f"related{number}.rq": text for number, text in enumerate(steps.related, 1)}
    texts |= related
    if steps.quads is not None:
        texts["data.trig"] = trig(steps.quads)
    for name, text in texts.items():
        write_text(folder / name, text)
    finding = replace(
        finding,
        query=query,
        data=[*steps.files] or (None if steps.quads is None else ["data.trig"]),
        updates=updates,
        language=steps.language,
        parameters=dict(fault.query.parameters),
        union=fault.query.union,
        expected=_as_json(fault.expected) if steps.own_oracle and fault.expected else None,
        related=[*related],
        strict=fault.detail == "wrong-datatype",
    )
    finding.write()
    has_manifest = _fits_a_manifest(steps, fault)
    if has_manifest:
        _write_manifest(finding, steps, fault)
    if not has_manifest or finding.strict:
        write_text(folder / "test_findings.py", _MODULE)
    return finding


def save_index(folder: Path) -> None:
    """Make the folder of a store's findings a suite: for us, and for runners of W3C manifests."""
    write_text(folder / "conftest.py", _NOT_COLLECTED)
    write_text(folder / "test_findings.py", _MODULE)
    names = [f for f in findings_in(folder) if (f.folder / "manifest.ttl").exists()]
    included = "".join(f"  <{name}/manifest.ttl>\n" for name in names)
    write_text(
        folder / "manifest.ttl", f"{_PREFIXES}\n<> a mf:Manifest ; mf:include (\n{included}) .\n"
    )


def _as_json(expected: Expected) -> dict[str, object]:
    answer = {name: getattr(expected.answer, name) for name in ("variables", "rows", "form")}
    return asdict(expected) | {"answer": answer}


def _fits_a_manifest(steps: Steps, fault: FailedRequest) -> bool:
    """An entry has one request, a file for each graph, and the only right result."""
    if steps.quads is None or fault.query.union or len(steps.updates) > 1 or None in steps.updates:
        return False
    for quads in (steps.quads, steps.after):
        homes = {(node, g) for s, _, o, g in quads for node in blanks_in(s) + blanks_in(o)}
        if len(homes) > len(dict(homes)):
            return False
    if steps.updates:
        return True
    if not (expected := fault.expected) or not fault.is_exact:
        return False
    valid = ValidAnswers(QueryClauses(fault.query.text), _stored(expected))
    return _choices(valid.expected) == _choices(expected)


def _stored(expected: Expected) -> Stored:
    return Stored(first_valid(expected))


def _choices(expected: Expected) -> list[set[Row]]:
    """The rows that may stand in each place."""
    ranks = expected.ranks or [0] * len(expected.answer.rows)
    runs = groupby(zip(ranks, expected.answer.rows, strict=True), lambda pair: pair[0])
    ties = {rank: {row for _, row in run} for rank, run in runs}
    return [ties[ranks[place]] for place in expected.window]


def _write_manifest(finding: Finding, steps: Steps, fault: FailedRequest) -> None:
    folder, kind = finding.folder, "update" if steps.updates else "query"
    if steps.updates:
        action = f"    ut:request <{finding.updates[0]}> ;\n"
        result = f"[\n{_graphs(folder, 'after', steps.after, 'ut')}  ]"
    else:
        assert fault.expected
        action = f"    qt:query <{finding.query}> ;\n"
        result = f"<{write_stored(folder, 'query', _stored(fault.expected)).name}>"
    action += _graphs(folder, "data", steps.quads or (), "ut" if steps.updates else "qt")
    entry = _ENTRY.format(
        kind=kind, Kind=kind.title(), title=literal(finding.summary), action=action, result=result
    )
    write_text(folder / "manifest.ttl", _PREFIXES + entry)


def _graphs(folder: Path, name: str, quads: Sequence[Quad], prefix: str) -> str:
    lines = []
    for number, graph in enumerate(dict.fromkeys(quad[3] for quad in quads), 1):
        file = f"{name}/{f'graph{number}' if graph else 'default'}.ttl"
        write_text(folder / file, trig((s, p, o, None) for s, p, o, g in quads if g == graph))
        label = literal(text_of(graph or ""))
        named = f"{prefix}:graphData [ {prefix}:graph <{file}> ; rdfs:label {label} ]"
        lines.append(f"    {named if graph else f'{prefix}:data <{file}>'} ;\n")
    return "".join(lines)
