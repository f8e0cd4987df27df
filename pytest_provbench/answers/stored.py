"""An answer that somebody stored in a file, in any of the W3C formats."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pytest_provbench.answers import limits
from pytest_provbench.answers.answer import Answer, Form
from pytest_provbench.answers.csv_results import parse_csv
from pytest_provbench.answers.rdf import RDF_FORMATS, merged, parse_quads
from pytest_provbench.answers.results import as_json, parse_answer
from pytest_provbench.answers.terms import RDF_TYPE, Namespace, Quad, Term, nquad, text_of
from pytest_provbench.answers.tsv_results import parse_tsv
from pytest_provbench.answers.xml_results import NAMESPACE, parse_xml_results
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import MEGABYTE, format_suffix, read_text, write_text

RESULT_SUFFIXES = (".srj", ".srx", ".tsv", ".csv")
ANSWER_SUFFIXES = (*RESULT_SUFFIXES, ".json", *RDF_FORMATS)
LARGEST_ANSWER = 64 * MEGABYTE
_LABEL = "provbench"
_FORMAT = 1
_RS = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/result-set#")


@dataclass(frozen=True)
class Stored:
    answer: Answer
    text_only: bool = False
    """It comes from CSV, or from TSV with bare texts."""
    tabular: bool = False
    """It comes from CSV or TSV, where a stray empty line can become a row."""
    ordered: bool = True
    """False for an RDF result set without indexes."""
    full: bool = False
    """It holds the rows before OFFSET and LIMIT."""
    recorded: tuple[str, ...] = ()
    """The stores that it was recorded from."""


def read_stored(
    path: Path, form: Form, base: str | None = None, variables: Collection[str] = ()
) -> Stored:
    """`form` and `variables` are the query's.

    They tell a graph from a result set that is written as one, and a table's header from a title.
    """
    text, suffix = read_text(path, LARGEST_ANSWER), format_suffix(path)
    try:
        if suffix == ".srx" or (suffix == ".xml" and NAMESPACE in text):
            return Stored(parse_xml_results(text.lstrip().encode(), base))
        if suffix in (".srj", ".json"):
            limits.check_json(text)
            return _from_json(json.loads(text, object_pairs_hook=_without_repeats))
        if suffix in (".csv", ".tsv"):
            return _from_table(text, suffix, form, variables)
        quads = list(parse_quads(text, _rdf_suffix(suffix), str(path), base))
        if form != "graph":
            return _from_result_set(quads)
        label = re.match(rf"# {_LABEL} (\{{.{{0,2000}}\}})\n", text)
        limits.check_json(label[1] if label else "")
        return _labelled(Answer.graph(q[:3] for q in quads), json.loads(label[1]) if label else {})
    except ValueError as error:
        raise InputError(f"{path}: cannot be read as an answer: {error}.") from None


def write_stored(folder: Path, name: str, stored: Stored) -> Path:
    """`NAME.srj`, or `NAME.nt` for a graph. Both stay valid in their W3C format."""
    label = {"format": _FORMAT, "recorded": list(stored.recorded), "full": stored.full}
    answer = stored.answer
    if answer.form == "graph":
        triples = sorted((s or "", p or "", o or "", None) for s, p, o in answer.rows)
        text = f"# {_LABEL} {json.dumps(label)}\n" + "".join(map(nquad, merged([triples])))
    else:
        document = _with_plain_labels(as_json(answer))
        text = json.dumps({_LABEL: label, **document}, indent=1, ensure_ascii=False) + "\n"
    write_text(file := folder / f"{name}.{'nt' if answer.form == 'graph' else 'srj'}", text)
    return file


def _rdf_suffix(suffix: str) -> str:
    if suffix not in RDF_FORMATS:
        raise ValueError(f"name it with one of {', '.join(ANSWER_SUFFIXES)}")
    return suffix


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise ValueError(f"an object with the keys {', '.join(members)} has one twice")
    return members


def _from_json(document: Any) -> Stored:
    label = document.pop(_LABEL, {}) if isinstance(document, dict) else {}
    text = json.dumps(_with_plain_labels(document))
    try:
        return _labelled(parse_answer(text, "application/sparql-results+json"), label)
    except ValueError as error:  # Its positions are those of our text, and not of the user's.
        raise ValueError(re.sub(r" (at|\()\s*line \d[^:]*", "", str(error))) from None


def _with_plain_labels(document: Any) -> Any:
    """Stores write blank node labels, such as `nodeID://b1`, that no RDF syntax allows."""
    labels: dict[str, str] = {}
    waiting = [document]
    while waiting:
        node = waiting.pop()
        if isinstance(node, dict) and node.get("type") == "bnode" and "value" in node:
            node["value"] = labels.setdefault(str(node["value"]), f"b{len(labels)}")
        elif isinstance(node, dict | list):
            waiting += reversed(node.values() if isinstance(node, dict) else node)
    return document


def _labelled(answer: Answer, label: Any) -> Stored:
    match label:
        case {"format": version} if version != _FORMAT:
            raise ValueError(f"its label has the format {version}. Upgrade pytest-provbench")
        case dict() if label.keys() <= {"format", "recorded", "full"}:
            full, recorded = label.get("full", False), label.get("recorded", [])
            if isinstance(full, bool) and isinstance(recorded, list):
                return Stored(answer, full=full, recorded=tuple(map(str, recorded)))
    raise ValueError(f'write its label as "{_LABEL}": {{"full": true}}')


def _from_table(text: str, suffix: str, form: Form, variables: Collection[str]) -> Stored:
    if form == "boolean":
        lines = [cell for line in text.lower().split("\n") if (cell := line.strip('",;\t '))]
        truths = [line for line in lines if line in ("true", "false")]
        if len(truths) == 1 and truths[0] == lines[-1]:  # A header may stand above it.
            return Stored(Answer.boolean(truths[0] == "true"))
    if suffix == ".csv":
        return Stored(parse_csv(text, variables), text_only=True, tabular=True)
    answer, text_only = parse_tsv(text, variables)
    return Stored(answer, text_only=text_only, tabular=True)


def _from_result_set(quads: Iterable[Quad]) -> Stored:
    """Read rows that are written as RDF, in the vocabulary of the SPARQL 1.0 tests."""
    objects: defaultdict[tuple[Term, Term], list[Term]] = defaultdict(list)
    for subject, predicate, value, _ in dict.fromkeys(quads):
        objects[subject, predicate].append(value)

    def one(subject: Term, name: str) -> Term:
        if len(found := objects[subject, _RS[name]]) != 1:
            raise ValueError(f"expected one rs:{name}, and found {len(found)}")
        return found[0]

    sets = [s for (s, p), types in objects.items() if p == RDF_TYPE and _RS["ResultSet"] in types]
    if len(sets) != 1:
        raise ValueError("only CONSTRUCT and DESCRIBE give a graph. Store rows as .srj or .tsv")
    if objects[sets[0], _RS["boolean"]]:
        return Stored(Answer.boolean(text_of(one(sets[0], "boolean")) in ("true", "1")))
    solutions = objects[sets[0], _RS["solution"]]
    if ordered := any(objects[solution, _RS["index"]] for solution in solutions):
        solutions.sort(key=lambda solution: int(text_of(one(solution, "index"))))
    rows = [
        {text_of(one(b, "variable")): one(b, "value") for b in objects[solution, _RS["binding"]]}
        for solution in solutions
    ]
    declared = map(text_of, objects[sets[0], _RS["resultVariable"]])
    variables = tuple(dict.fromkeys([*declared, *(name for row in rows for name in row)]))
    answer = Answer(variables, [tuple(map(row.get, variables)) for row in rows])
    return Stored(answer, ordered=ordered)
