"""Reads molecules for the executor. The strategies differ only in how they set this up."""

from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias

from pytest_provbench.benchmarks.tripleprov.store.lineage import Matched
from pytest_provbench.benchmarks.tripleprov.store.matches import NO_PATTERN, Matches
from pytest_provbench.benchmarks.tripleprov.store.molecules import Dictionary, Molecule, Molecules
from pytest_provbench.benchmarks.tripleprov.store.plans import Star
from pytest_provbench.sparql.tree import is_variable

Domains: TypeAlias = Mapping[str, Set[int]]
"""For some variables, the only values that can join with the rows found so far."""

_ABSENT = -1
_READS_A_LOOK_UP = 2
"""Looking an object up in the index costs about as much as reading this many molecules."""


@dataclass(frozen=True)
class Access:
    molecules: Molecules
    allowed: Set[int] | None = None
    """Contexts to check inside each molecule."""
    relevant: Set[int] | None = None
    """Molecules outside this set are not looked at."""
    afterwards: Set[int] | None = None
    """Contexts to check in the lineage of the finished rows."""
    needs_lineage: bool = True
    """A provenance query reads every context and has no polynomials, so it needs none."""


@dataclass
class ReadCounts:
    """What one execution did. `Executor.counters` gives these the paper's names."""

    molecules: int = 0
    molecules_kept: int = 0
    intermediate: int = 0
    intermediate_kept: int = 0
    joined: int = 0
    constraint_tests: int = 0
    projection_tests: int = 0
    context_tests_in_kept: int = 0
    context_tests_in_others: int = 0


class Reader:
    def __init__(self, dictionary: Dictionary, access: Access, projected: Collection[str]) -> None:
        self.numbers, self.access, self.projected = dictionary.numbers, access, projected
        self.work = ReadCounts()

    def estimate(self, star: Star, domains: Domains) -> int:
        """At most this many molecules can match."""
        lists = self._index_entries(star, domains)
        sizes = [sum(map(len, alternatives)) for alternatives in lists]
        return min(sizes, default=len(self.access.molecules.by_subject))

    def candidates(self, star: Star, domains: Domains) -> Collection[int]:
        """The molecules that every index allows."""
        lists = self._index_entries(star, domains)
        if self.access.relevant is not None:
            lists.append([self.access.relevant])
        if not lists:
            return self.access.molecules.by_subject.keys()
        lists.sort(key=lambda alternatives: sum(map(len, alternatives)))
        first, *others = lists
        # One large set is not copied: `frozenset` gives a frozenset back as it is.
        found = frozenset(first[0] if len(first) == 1 else chain.from_iterable(first))
        for alternatives in others:
            if len(alternatives) == 1:
                found = found.intersection(alternatives[0])
            else:
                found = frozenset(chain.from_iterable(map(found.intersection, alternatives)))
        return found

    def _index_entries(self, star: Star, domains: Domains) -> list[list[Collection[int]]]:
        """A matching molecule is in at least one collection of each list."""
        molecules = self.access.molecules
        lists: list[list[Collection[int]]] = []
        if (subjects := self._values(star.subject, domains)) is not None:
            lists.append([subjects])
        for predicate, object_ in star.pairs:
            predicates, objects = self._values(predicate, domains), self._values(object_, domains)
            if subjects and objects and len(objects) > max(1, len(subjects) // _READS_A_LOOK_UP):
                objects = None  # Reading the molecules is cheaper than looking all these up.
            if objects is not None:
                names = molecules.by_pair if predicates is None else predicates
                tables = [molecules.by_pair.get(name, {}) for name in names]
                lists.append([table[o] for table in tables for o in table.keys() & objects])
            elif predicates is not None:
                lists.append([molecules.by_predicate.get(name, ()) for name in predicates])
        return lists

    def _values(self, part: str, domains: Domains) -> Set[int] | None:
        return domains.get(part) if is_variable(part) else {self.numbers.get(part, _ABSENT)}

    def extend(self, found: Matches, star: Star, domains: Domains, intermediate: bool) -> Matches:
        """Join the star's matches to those found so far, one pattern at a time."""
        if not self.access.needs_lineage and (indexed := self._from_index(star, domains)):
            return found.join(indexed)
        molecules = self._read(self.candidates(star, domains), intermediate)
        # Where the subject is known, each pattern joins at once, and spares the next some work.
        joins_at_once = star.subject in found.places
        matches = found if joins_at_once else NO_PATTERN
        for number, (p, o) in enumerate(star.pairs):
            if number and is_variable(star.subject):
                molecules = {s: molecules[s] for s in matches.values(star.subject)}
            triples = self._scan(molecules, p, o, domains)
            matches = matches.join(Matches.of((star.subject, p, o), triples))
            if not matches.rows:
                return matches
        return matches if joins_at_once else found.join(matches)

    def _from_index(self, star: Star, domains: Domains) -> Matches | None:
        """A lone pattern with a known predicate and object matches without reading a molecule."""
        p, o = star.pairs[0]
        predicates, objects = self._values(p, domains), self._values(o, domains)
        if len(star.pairs) > 1 or predicates is None or objects is None:
            return None
        subjects, unknown = self._values(star.subject, domains), list[int]()
        triples: list[Matched] = []
        for predicate in predicates:
            table = self.access.molecules.by_pair.get(predicate, {})
            for object_ in table.keys() & objects:
                listed = frozenset(table[object_])
                kept = listed if subjects is None else listed & subjects
                triples += [(subject, predicate, object_, unknown) for subject in kept]
        return Matches.of((star.subject, p, o), triples)

    def _read(self, subjects: Collection[int], intermediate: bool) -> dict[int, Molecule]:
        """These subjects' molecules, without what the disallowed contexts assert."""
        work, allowed, stored = self.work, self.access.allowed, self.access.molecules.by_subject
        kept = seen = {s: molecule for s in subjects if (molecule := stored.get(s))}
        if allowed is not None:
            kept = {}
            for subject, molecule in seen.items():
                for group in molecule:
                    if group[0] in allowed:
                        kept[subject] = tuple([g for g in molecule if g[0] in allowed])
                        break
            in_kept = sum(map(len, map(seen.__getitem__, kept)))
            work.context_tests_in_kept += in_kept
            work.context_tests_in_others += sum(map(len, seen.values())) - in_kept
        work.molecules += len(seen)
        work.molecules_kept += len(kept)
        if intermediate:
            work.intermediate += len(seen)
            work.intermediate_kept += len(kept)
        return kept

    def _scan(
        self, molecules: Mapping[int, Molecule], p: str, o: str, domains: Domains
    ) -> list[Matched]:
        """The triples that match one pattern, each once, with all its contexts."""
        predicates, objects = self._values(p, domains), self._values(o, domains)
        found: list[Matched] = []
        tests = 0
        for subject, molecule in molecules.items():
            contexts_of: dict[tuple[int, int], list[int]] = {}
            for context, pairs in molecule:
                tests += len(pairs)
                for pair in pairs:
                    if (predicates is None or pair[0] in predicates) and (
                        objects is None or pair[1] in objects
                    ):
                        if pair in contexts_of:
                            contexts_of[pair].append(context)
                        else:
                            contexts = contexts_of[pair] = [context]
                            found.append((subject, pair[0], pair[1], contexts))
        if p in self.projected or o in self.projected:
            self.work.projection_tests += tests
        else:
            self.work.constraint_tests += tests
        return found
