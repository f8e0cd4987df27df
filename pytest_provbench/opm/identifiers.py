"""Fits a graph's identifiers to where it goes: a database, RDF or XML. Each step can be undone."""

import re
from collections import Counter
from dataclasses import replace

from pytest_provbench.answers.iris import is_absolute
from pytest_provbench.answers.terms import literal, text_of
from pytest_provbench.opm.model import OWN, Annotation, Graph
from pytest_provbench.opm.traces.names import BASE, encoded, last_part

# Parsers differ on which other letters an XML id may hold.
_XML_ID = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")
_STANDS_FOR = OWN + "identifier:"
"""With an XML id, the key of a graph's annotation that holds the identifier it replaced."""


def relative(identifier: str) -> str:
    """An identifier without the base that reading put before it."""
    rest = identifier.removeprefix(BASE)
    return rest if rest and not is_absolute(rest) else identifier


def absolute(identifier: str) -> str:
    return encoded(identifier if is_absolute(identifier) else BASE + identifier)


def with_xml_ids(graph: Graph) -> Graph:
    """Each identifier that is no XML id gets one, and is kept in an annotation of the graph."""
    parts = [*graph.nodes, *graph.accounts]
    taken, repeats = set(filter(_XML_ID.fullmatch, parts)), Counter[str]()
    notes = []

    def new_id(identifier: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9_.-]+", "-", last_part(identifier))[:60]
        id = stem = stem if _XML_ID.fullmatch(stem) else f"_{stem}"
        while id in taken:
            repeats[stem] += 1
            id = f"{stem}.{repeats[stem] + 1}"
        taken.add(id)
        notes.append(Annotation(_STANDS_FOR + id, literal(identifier)))
        return id

    whole = graph.id if _XML_ID.fullmatch(graph.id) and graph.id not in taken else new_id(graph.id)
    taken.add(whole)
    ids = {part: new_id(part) for part in parts if not _XML_ID.fullmatch(part)}
    renamed = graph.mapped(lambda old: ids.get(old, old))
    return replace(renamed, id=whole, annotations=(*graph.annotations, *notes))


def with_original_ids(graph: Graph) -> Graph:
    """Undoes `with_xml_ids`, unless the document was changed so that two parts would get one."""
    notes = [note for note in graph.annotations if note.key.startswith(_STANDS_FOR)]
    ids = {key.removeprefix(_STANDS_FOR): text_of(value) for key, value in notes}
    parts = {*graph.nodes, *graph.accounts}
    if not ids or len({ids.get(part, part) for part in parts}) < len(parts):
        return graph
    rest = tuple(note for note in graph.annotations if not note.key.startswith(_STANDS_FOR))
    return replace(graph, annotations=rest).mapped(lambda id: ids.get(id, id))
