"""What the RDF vocabularies share: namespaces, and an index for reading triples."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from sys import intern

from pytest_provbench.answers.terms import (
    RDF_TYPE,
    RDFS,
    XSD,
    Term,
    Triple,
    iri,
    is_blank,
    is_literal,
    literal,
    text_of,
)

BLANK = "urn:provbench:blank:"


def stated(subject: Term, *statements: tuple[Term, Term | None]) -> Iterator[Triple]:
    """The triples about one subject, without those that have no object."""
    return ((subject, predicate, value) for predicate, value in statements if value)


class Triples:
    """Triples by subject and predicate. Answers are sorted, so the file's order plays no part.

    The graph names of quads are ignored.
    """

    def __init__(self, statements: Iterable[Sequence[Term | None]]) -> None:
        # Most subjects have one value for a predicate, and a set would take 200 bytes for it.
        self._index: defaultdict[Term, dict[Term, Term | set[Term]]] = defaultdict(dict)
        for subject, predicate, value, *_ in statements:
            assert subject and predicate and value
            held = self._index[predicate].setdefault(subject, value)
            if isinstance(held, set):
                held.add(value)
            elif held != value:
                self._index[predicate][subject] = {held, value}

    def _values(self, subject: Term, predicate: Term) -> Sequence[Term]:
        held = self._index[predicate].get(subject)
        return () if held is None else sorted(held) if isinstance(held, set) else (held,)

    def all(self, subject: Term, *predicates: Term) -> list[Term]:
        return [value for p in predicates for value in self._values(subject, p)]

    def one(self, subject: Term | None, *predicates: Term) -> Term | None:
        return next(iter(self.all(subject, *predicates)), None) if subject else None

    def text(self, subject: Term | None, *predicates: Term) -> str | None:
        term = self.one(subject, *predicates)
        return term and text_of(term)

    def pairs(self, *predicates: Term) -> list[tuple[Term, Term]]:
        return sorted((subject, value) for subject, _, value in self._with(predicates))

    def _with(self, predicates: Iterable[Term]) -> Iterator[Triple]:
        for predicate in predicates:
            for subject, held in self._index[predicate].items():
                for value in held if isinstance(held, set) else (held,):
                    yield subject, predicate, value

    def links(self, *predicates: Term) -> list[tuple[Term, Term]]:
        """The pairs whose object is a resource."""
        return [pair for pair in self.pairs(*predicates) if not is_literal(pair[1])]

    def typed(self, *classes: Term) -> list[Term]:
        return sorted(
            subject
            for subject, held in self._index[RDF_TYPE].items()
            if (not held.isdisjoint(classes) if isinstance(held, set) else held in classes)
        )


def identifier(term: Term) -> str:
    """A resource's IRI. A blank node gets one from its label."""
    return intern(BLANK + term[2:] if is_blank(term) else text_of(term))  # Edges share them.


def as_literal(term: Term) -> Term:
    return term if is_literal(term) else literal(identifier(term), XSD + "anyURI")


def role_text(triples: Triples, role: Term, *predicates: Term) -> str | None:
    """A role is a text in OPM. One that is a resource goes by its label, or its IRI's last part."""
    if is_literal(role):
        return text_of(role)
    if (text := triples.text(role, *predicates, iri(RDFS + "label"))) or is_blank(role):
        return text
    name = text_of(role).rstrip("#/")
    return name.partition("#")[2] or re.split("[/:]", name)[-1]
