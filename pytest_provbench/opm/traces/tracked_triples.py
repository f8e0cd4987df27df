"""An index of triples that knows which of them no reader has asked for."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias, TypeVar

from pytest_provbench.answers.terms import RDF_TYPE, Quad, Term, Triple, is_literal, text_of
from pytest_provbench.opm.model import Annotation
from pytest_provbench.opm.opmx.names import OPMX
from pytest_provbench.opm.triples import Triples, as_literal

_TYPE = OPMX + "type"
_T = TypeVar("_T")
_Few: TypeAlias = tuple[_T, ...] | set[_T]
"""Distinct items. While they are few, a tuple holds them in a quarter of a set's memory."""
_MOST_IN_A_TUPLE = 8


def _added(items: _Few[_T], item: _T) -> _Few[_T]:
    if isinstance(items, set):
        items.add(item)
    elif item not in items:
        return (*items, item) if len(items) < _MOST_IN_A_TUPLE else {*items, item}
    return items


class TrackedTriples(Triples):
    """An index of triples that notes each one that is read, so that the rest can be reported."""

    def __init__(self, quads: Sequence[Quad]) -> None:
        super().__init__(quads)
        self.several_graphs = len({quad[3] for quad in quads}) > 1
        self._graphs: dict[Triple, _Few[Term]] = {}
        self._unread: dict[Term, _Few[tuple[Term, Term]]] = {}
        for subject, predicate, value, graph in quads:
            self._unread[subject] = _added(self._unread.get(subject, ()), (predicate, value))
            if graph and self.several_graphs:
                triple = subject, predicate, value
                self._graphs[triple] = _added(self._graphs.get(triple, ()), graph)
        self._touched: set[Term] = set()
        self._links: set[Term] = set()

    def graphs_of(self, triple: Triple) -> list[Term]:
        """The named graphs that hold a triple, or none if the file has only one graph."""
        return sorted(self._graphs.get(triple, ()))

    def all(self, subject: Term, *predicates: Term) -> list[Term]:
        return [self.take(subject, p, v) for p in predicates for v in self._values(subject, p)]

    def one(self, subject: Term | None, *predicates: Term) -> Term | None:
        for predicate in predicates:
            if subject in self._index[predicate] and subject:
                return self.take(subject, predicate, self._values(subject, predicate)[0])
        return None

    def links(self, *predicates: Term) -> list[tuple[Term, Term]]:
        self._links.update(predicates)
        found = self._with(predicates)
        return sorted((s, self.take(s, p, value)) for s, p, value in found if not is_literal(value))

    def pairs(self, *predicates: Term) -> list[tuple[Term, Term]]:
        return sorted((s, self.take(s, p, value)) for s, p, value in self._with(predicates))

    def typed(self, *classes: Term) -> list[Term]:
        subjects = super().typed(*classes)
        for subject in subjects:
            for kind in classes:
                self.take(subject, RDF_TYPE, kind)
        return subjects

    def take(self, subject: Term, predicate: Term, value: Term) -> Term:
        """Counts the triple as read, and returns its value."""
        unread = self._unread.get(subject, ())
        if isinstance(unread, set):
            unread.discard((predicate, value))
        elif (predicate, value) in unread:
            place = unread.index((predicate, value))
            self._unread[subject] = unread[:place] + unread[place + 1 :]
        self._touched.add(subject)
        return value

    def annotations(self, subject: Term, *, types: bool = False) -> tuple[Annotation, ...]:
        """Takes the literals that are still unread, and if asked the types."""
        found = []
        for key, value in sorted(self._unread.get(subject, ())):
            is_wanted = types if key == RDF_TYPE else is_literal(value) and key not in self._links
            if is_wanted:
                name = _TYPE if key == RDF_TYPE else text_of(key)
                found.append(Annotation(name, as_literal(self.take(subject, key, value))))
        return tuple(found)

    def is_link(self, predicate: Term) -> bool:
        """Whether a reader took it for one that leads to a resource."""
        return predicate in self._links

    def unread(self) -> Iterator[Triple]:
        """The triples that nobody read, except the types of resources that were read otherwise."""
        for subject, statements in self._unread.items():
            for predicate, value in sorted(statements):
                if predicate != RDF_TYPE or subject not in self._touched:
                    yield subject, predicate, value
