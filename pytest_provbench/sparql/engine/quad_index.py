"""The data that queries are evaluated over."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from typing import Self

import numpy as np

from pytest_provbench.answers.terms import Quad, Term, Triple
from pytest_provbench.sparql.engine.arrays import Ints, expand_ranges, ids_array
from pytest_provbench.sparql.engine.magnitudes import Magnitudes
from pytest_provbench.sparql.engine.nquads import read_blocks
from pytest_provbench.sparql.engine.relation import GRAPH, OBJECT, PREDICATE, SUBJECT, SortedQuads
from pytest_provbench.sparql.engine.term_ids import TermIds

DEFAULT_GRAPH = 0
_KEPT_VIEWS = 6
_FEW_QUADS = 200


class QuadIndex:
    """A set of quads in memory. A named graph exists as long as it has a statement."""

    def __init__(self, quads: Iterable[Quad] = ()) -> None:
        self.ids = TermIds()
        self.magnitudes = Magnitudes()
        self._statements = SortedQuads(tuple(ids_array([]) for _ in range(4)))
        self._added: list[Ints] = []
        self._views: dict[object, SortedQuads] = {}
        self._blank_numbers = count()
        self.add(quads)

    @classmethod
    def read(cls, nquads_files: Iterable[Path]) -> Self:
        """Reads N-Quads or N-Triples. A blank node's label means the same node in every file."""
        index = cls()
        for path in nquads_files:
            for block in read_blocks(Path(path)):
                index._added.append(index.encode(block))
        return index

    def copy(self) -> Self:
        """An index whose statements can be changed without changing these. It shares the ids."""
        other = type(self)()
        other.ids, other.magnitudes, other.statements = self.ids, self.magnitudes, self.statements
        return other

    def encode(self, quads: Iterable[Sequence[Term | None]]) -> Ints:
        """Four ids for each quad. New terms get new ids."""
        ids = map(self.ids.__getitem__, chain.from_iterable(quads))
        return np.fromiter(ids, dtype=np.int32).reshape(-1, 4)

    def add(self, quads: Iterable[Quad]) -> None:
        self.add_ids(self.encode(quads))

    def add_ids(self, quads: Ints) -> None:
        if len(quads):
            self._added.append(quads)

    def remove_ids(self, quads: Ints) -> None:
        statements = self.statements
        keep = np.ones(statements.size, dtype=bool)
        if len(quads) <= _FEW_QUADS:
            for start, end in map(self._place_of, quads):
                keep[start:end] = False
        else:
            found = statements.find({SUBJECT: quads[:, SUBJECT], OBJECT: quads[:, OBJECT]})
            asked, rows = expand_ranges(found.starts, found.counts)
            rows = rows if found.order is None else found.order[rows]
            same = statements.columns[PREDICATE][rows] == quads[asked, PREDICATE]
            same &= statements.columns[GRAPH][rows] == quads[asked, GRAPH]
            keep[rows[same]] = False
        self.statements = statements.where(keep)

    @property
    def statements(self) -> SortedQuads:
        """Those of all graphs. Setting it to an earlier value undoes the changes since."""
        self.sort_added()
        return self._statements

    @statements.setter
    def statements(self, statements: SortedQuads) -> None:
        self._added = []
        if statements is not self._statements:
            self._statements = statements
            self._views = {}

    def sort_added(self) -> None:
        """Sorts the added quads into the statements, which otherwise waits until they are read."""
        if self._added:
            self.statements = self._with(np.concatenate(self._added))

    def _with(self, quads: Ints) -> SortedQuads:
        old = self._statements.columns
        if not self._statements.size:
            return SortedQuads.of(tuple(quads.T))
        if len(quads) > _FEW_QUADS:
            return SortedQuads.of(tuple(map(np.concatenate, zip(old, quads.T, strict=True))))
        # A small update need not sort everything again.
        quads = np.column_stack(SortedQuads.of(tuple(quads.T)).columns)
        starts, ends = np.array([self._place_of(quad) for quad in quads]).reshape(-1, 2).T
        is_new = starts == ends
        return SortedQuads(
            tuple(np.insert(old[at], starts[is_new], quads[is_new, at]) for at in range(4))
        )

    def _place_of(self, quad: Ints) -> tuple[int, int]:
        """The range of the statements that equal it, which is empty if it is new."""
        start, end = 0, self._statements.size
        for position in (PREDICATE, SUBJECT, OBJECT, GRAPH):
            part = self._statements.columns[position][start:end]
            end = start + int(part.searchsorted(quad[position], "right"))
            start += int(part.searchsorted(quad[position]))
        return start, end

    def __len__(self) -> int:
        return self.statements.size

    def quads(self) -> Iterator[Quad]:
        return self._decode(self.statements.columns)

    def triples_about(self, subject: Term) -> list[Triple]:
        """The triples of any graph that have this subject."""
        statements = self.statements
        found = statements.find({SUBJECT: ids_array([self.ids.get(subject, -1)])})
        rows = expand_ranges(found.starts, found.counts)[1]
        rows = rows if found.order is None else found.order[rows]
        quads = self._decode([column[rows] for column in statements.columns])
        return list(dict.fromkeys(quad[:3] for quad in quads))

    def _decode(self, columns: Sequence[Ints]) -> Iterator[Quad]:
        terms = [map(self.ids.terms.__getitem__, column.tolist()) for column in columns]
        return zip(*terms, strict=True)

    def new_blank_node(self) -> Term:
        while (term := f"_:inserted{next(self._blank_numbers)}") in self.ids:
            pass
        return term

    def merged(self, graphs: frozenset[int] | None) -> SortedQuads:
        """The triples of some graphs as one graph. None stands for all, with the default graph."""
        return self._view(("merged", graphs), lambda: self._within(graphs).merged())

    def named(self, graphs: frozenset[int] | None) -> SortedQuads:
        """The quads of some named graphs. None stands for all."""
        if graphs is not None:
            return self._view(("named", graphs), lambda: self._within(graphs))
        statements = self.statements
        return self._view(
            "named", lambda: statements.where(statements.columns[GRAPH] != DEFAULT_GRAPH)
        )

    def triple_terms(self) -> SortedQuads:
        """The parts of each triple term, with the triple term itself in place of a graph."""
        parts = self.ids.triple_terms
        return self._view(
            ("triple terms", len(parts)),
            lambda: SortedQuads.of(tuple(np.array(parts, dtype=np.int32).reshape(-1, 4).T)),
        )

    def _within(self, graphs: frozenset[int] | None) -> SortedQuads:
        statements = self.statements
        if graphs is None:
            return statements
        return statements.where(np.isin(statements.columns[GRAPH], list(graphs)))

    def _view(self, key: object, build: Callable[[], SortedQuads]) -> SortedQuads:
        """Keeps the views that were used last, and so their indexes."""
        self.sort_added()  # This drops the views if they are outdated.
        view = self._views.pop(key, None) or build()
        self._views[key] = view
        if len(self._views) > _KEPT_VIEWS:
            del self._views[next(iter(self._views))]
        return view
