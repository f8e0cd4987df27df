"""The statements of one manifest file, to be looked up by subject and predicate."""

import re
from collections import defaultdict
from pathlib import Path

from pytest_provbench.answers.rdf import read_quads
from pytest_provbench.answers.terms import RDF, Namespace, Term, text_of
from pytest_provbench.support.errors import InputError

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SD = Namespace("http://www.w3.org/ns/sparql-service-description#")


def local_name(term: Term) -> str:
    return re.split("[#/]", text_of(term))[-1]


class Statements:
    def __init__(self, file: Path) -> None:
        self.file = file
        self.objects: defaultdict[tuple[Term, Term], list[Term]] = defaultdict(list)
        for subject, predicate, value, _ in dict.fromkeys(read_quads(file, file.as_uri())):
            self.objects[subject, predicate].append(value)

    def text(self, subject: Term, predicate: Term) -> str:
        return " ".join(map(text_of, self.objects[subject, predicate]))

    def one(self, subject: Term, predicate: Term) -> Term:
        if len(found := self.objects[subject, predicate]) != 1:
            raise InputError(f"it has {len(found)} values of {predicate}. Give it one.")
        return found[0]

    def names(self, subject: Term, predicate: Term) -> frozenset[str]:
        """The local names of its values, which may be in lists."""
        heads = self.objects[subject, predicate]
        return frozenset(local_name(member) for head in heads for member in self.members(head))

    def members(self, head: Term) -> list[Term]:
        members: dict[Term, Term] = {}
        cell = head
        while cell != f"<{RDF}nil>":
            first, rest = (self.objects[cell, f"<{RDF}{part}>"] for part in ("first", "rest"))
            if cell == head and not first:  # One member, without a list around it.
                return [head]
            if cell in members or len(first) != 1 or len(rest) != 1:
                raise InputError(f"{self.file}: a list of tests is broken. Write it as ( … ).")
            members[cell], cell = first[0], rest[0]
        return list(dict.fromkeys(members.values()))
