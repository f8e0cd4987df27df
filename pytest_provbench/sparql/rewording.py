"""Writes a dataset into the text of a request. All else in the text stays as it was."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby, pairwise
from typing import NamedTuple

from pytest_provbench.sparql.graph_use import graph_use_of
from pytest_provbench.sparql.query_clauses import Piece, grouped, pieces_of
from pytest_provbench.support.text import Edit, edited

_PIECES_IN_DECLARATION = {"BASE": 2, "PREFIX": 3, "VERSION": 2}
_AFTER_DATASET = ("WHERE", "{", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES")


class _Operation(NamedTuple):
    prologue: list[Piece]
    pieces: list[Piece]


def query_with_dataset(query: str, default: Sequence[str], named: Sequence[str]) -> str:
    """With FROM and FROM NAMED, for a query that has neither.

    >>> query_with_dataset("ASK { ?s ?p ?o }", ["urn:a"], ["urn:b"])
    'ASK  FROM <urn:a> FROM NAMED <urn:b> { ?s ?p ?o }'
    """
    pieces = list(grouped(pieces_of(query)))
    places = (
        piece.start
        for before, piece in pairwise(pieces)
        if piece.word in _AFTER_DATASET and (before.word, piece.word) != ("CONSTRUCT", "{")
    )
    place = next(places, pieces[-1].end if pieces else 0)
    return edited(query, [(place, place, _dataset("FROM", default, named))])


def update_with_dataset(update: str, default: Sequence[str], named: Sequence[str]) -> str:
    """With USING and USING NAMED in each operation that has a pattern, and neither of them."""
    update, edits = with_delete_templates(update), []
    for _, pieces in _operations(update):
        words = [piece.word for piece in pieces]
        if "WHERE" in words and "USING" not in words:
            dataset = _dataset("USING", default, named)
            if words[0] == "WITH":  # USING takes its place in the pattern.
                dataset = f" USING {pieces[1].tokens[0]}{_dataset('USING', (), named)}"
            place = pieces[words.index("WHERE")].start
            edits.append((place, place, dataset))
    return edited(update, edits)


def with_delete_templates(update: str) -> str:
    """With the long form of DELETE WHERE, as the short one cannot be given a dataset.

    >>> with_delete_templates("DELETE WHERE { ?s ?p ?o }")
    'DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }'
    """
    edits = [
        (pieces[1].start, pieces[1].start, f"{update[pieces[2].start : pieces[2].end]} ")
        for _, pieces in _operations(update)
        if [piece.word for piece in pieces] == ["DELETE", "WHERE", "{"]
    ]
    return edited(update, edits)


def templates_on(stand_in: str, update: str) -> str:
    """Rewrites an update so that its templates change `stand_in` in place of the default graph.

    >>> templates_on("urn:d", "INSERT DATA { <a> <b> 1 . }")
    'INSERT DATA { GRAPH <urn:d> { <a> <b> 1 . } }'
    """
    update = with_delete_templates(update)
    edits: list[Edit] = []
    for _, pieces in _operations(update):
        if pieces and pieces[0].word != "WITH":
            for before, piece in pairwise(pieces):
                if piece.word == "{" and before.word in ("INSERT", "DELETE", "DATA"):
                    edits += _in_graph(stand_in, update, piece)
    return edited(update, edits)


def graph_operations_on(stand_in: str, update: str, named: Sequence[str], *, keep_all: bool) -> str:
    """DEFAULT becomes `stand_in`, and NAMED becomes `named`. ALL becomes both, unless it is kept.

    >>> graph_operations_on("urn:d", "CLEAR NAMED", ["urn:g"], keep_all=True)
    'CLEAR SILENT GRAPH <urn:g>'
    """
    meanings = {"DEFAULT": [stand_in], "NAMED": named, "ALL": [stand_in, *named]}
    if keep_all:
        del meanings["ALL"]
    edits = []
    create = f"CREATE SILENT GRAPH <{stand_in}>"  # The default graph always exists.
    for _, pieces in _operations(update):
        words = [piece.word for piece in pieces] or [""]
        if words[0] in ("CLEAR", "DROP") and words[-1] in meanings:
            each = " ; ".join(f"{words[0]} SILENT GRAPH <{g}>" for g in meanings[words[-1]])
            edits.append((pieces[0].start, pieces[-1].end, each or create))
        elif words[0] in ("ADD", "COPY", "MOVE") and "DEFAULT" in words:
            edits.append((pieces[0].start, pieces[0].start, f"{create} ; "))
            edits += ((p.start, p.end, f"<{stand_in}>") for p in pieces if p.word == "DEFAULT")
    return edited(update, edits)


def split_after_unnamed_graphs(update: str) -> list[str]:
    """Several requests, of which only the last operation can make a graph that it does not name."""
    requests, declared, prologue, start = [], "", "", 0
    for declarations, pieces in _operations(update)[:-1]:
        declared += "".join(f"{piece.tokens[0]} " for piece in declarations)
        if pieces and pieces[-1].word not in ("ALL", "NAMED"):
            end = pieces[-1].end
            if graph_use_of(declared + update[pieces[0].start : end]).writes.any_named:
                requests.append(prologue + update[start:end])
                prologue, start = declared, end + pieces_of(update[end:])[0].end
    return [*requests, prologue + update[start:]]


def with_first_operation(update: str, operation: str) -> str:
    """With a further `operation`, after the update's first declarations."""
    prologue = _operations(update)[0].prologue
    place = prologue[-1].end if prologue else 0
    return edited(update, [(place, place, f" {operation} ; ")])


def _operations(update: str) -> list[_Operation]:
    parts: list[list[Piece]] = [[]]
    for piece in grouped(pieces_of(update)):
        if piece.word == ";":
            parts.append([])
        else:
            parts[-1].append(piece)
    operations = []
    for pieces in parts:
        start = 0
        while start < len(pieces) and pieces[start].word in _PIECES_IN_DECLARATION:
            start += _PIECES_IN_DECLARATION[pieces[start].word]
        operations.append(_Operation(pieces[:start], pieces[start:]))
    return operations


def _in_graph(graph: str, update: str, template: Piece) -> Iterator[Edit]:
    """Puts each run of triples that is outside any GRAPH into `graph`."""
    offset = template.start + 1
    pieces = list(grouped(pieces_of(update[offset : template.end - 1])))
    named = {n + step for n, p in enumerate(pieces) if p.word == "GRAPH" for step in range(3)}
    for is_named, places in groupby(range(len(pieces)), named.__contains__):
        run = list(dropwhile(lambda piece: piece.word == ".", (pieces[n] for n in places)))
        if run and not is_named:
            yield (offset + run[0].start, offset + run[0].start, f"GRAPH <{graph}> {{ ")
            yield (offset + run[-1].end, offset + run[-1].end, " }")


def _dataset(keyword: str, default: Sequence[str], named: Sequence[str]) -> str:
    clauses = [*(f"<{graph}>" for graph in default), *(f"NAMED <{graph}>" for graph in named)]
    return "".join(f" {keyword} {clause}" for clause in clauses) + " "
