"""The one executor of all strategies: stars from molecules, joined by hashing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from pytest_provbench.answers.terms import Row, Term
from pytest_provbench.benchmarks.tripleprov.store import plans
from pytest_provbench.benchmarks.tripleprov.store.expressions import sort_key, truth
from pytest_provbench.benchmarks.tripleprov.store.lineage import (
    Lineage,
    Unless,
    restrict,
    triples_of,
)
from pytest_provbench.benchmarks.tripleprov.store.matches import NO_PATTERN, Solution
from pytest_provbench.benchmarks.tripleprov.store.molecules import Dictionary
from pytest_provbench.benchmarks.tripleprov.store.plans import Expression, Node, SelectQuery
from pytest_provbench.benchmarks.tripleprov.store.reader import Access, Domains, Reader

Traced: TypeAlias = tuple[Row, list[Lineage]]


class Executor:
    """Runs one query once. `rows` holds the answer."""

    def __init__(self, dictionary: Dictionary, access: Access, query: SelectQuery) -> None:
        self._terms, self._afterwards = dictionary.terms, access.afterwards
        self._reader, self._query = Reader(dictionary, access, query.variables), query
        self.work = self._reader.work
        self._solutions = self._solve(query.where, {})

    @cached_property
    def rows(self) -> list[Traced]:
        return self._finish(self._query, self._solutions)

    def values(self) -> frozenset[int]:
        """The terms in the first column, as numbers. Only a cut needs them decoded."""
        query = self._query
        if query.limit is None and not query.offset:
            name = query.variables[0]
            return frozenset([row[name] for row, _ in self._solutions if name in row])
        return frozenset(self._reader.numbers[row[0]] for row, _ in self.rows if row[0])

    def counters(self) -> dict[str, int]:
        """Those of section 6.3.3 of the paper."""
        work = self.work
        lineages = [lineage for _, lineages in self.rows for lineage in lineages]
        contexts = {c for lineage in lineages for triple in triples_of(lineage) for c in triple[3]}
        context_tests = work.context_tests_in_kept + work.context_tests_in_others
        return {
            "r": len(self.rows),
            "m": work.molecules,
            "mf": work.molecules_kept,
            "prov": len(contexts),
            "im": work.intermediate,
            "imf": work.intermediate_kept,
            "i": work.joined,
            "ec": work.constraint_tests + context_tests,
            "er": work.projection_tests,
        }

    def _solve(self, node: Node, domains: Domains) -> list[Solution]:
        """May leave out the solutions that bind a variable outside its domain."""
        match node:
            case plans.Basic(stars):
                return self._solve_stars(list(stars), domains)
            case plans.UnionNode(branches):
                return [row for branch in branches for row in self._solve(branch, domains)]
            case plans.FilterNode(inner, conditions):
                return [row for row in self._solve(inner, domains) if self._holds(conditions, row)]
            case plans.Join(left, right):
                rows = self._solve(left, domains)
                return rows and self._join(rows, self._solve(right, {**domains, **_domains(rows)}))
            case plans.LeftJoin():
                return self._solve_optional(node, domains)

    def _solve_stars(self, stars: list[plans.Star], domains: Domains) -> list[Solution]:
        found = NO_PATTERN
        while stars and found.rows:
            # The more variables a star shares with the rows, the fewer rows survive the join.
            shared = [len(star.variables.intersection(found.places)) for star in stars]
            joinable = [star for star, n in zip(stars, shared, strict=True) if n == max(shared)]
            bound = {name for star in joinable for name in star.variables if name in found.places}
            known = {**domains, **{name: found.values(name) for name in bound}}
            star = joinable[0]
            if len(joinable) > 1:
                star = min(joinable, key=lambda star: self._reader.estimate(star, known))
            stars.remove(star)
            if found is not NO_PATTERN:
                self.work.joined += len(found.rows)
            found = self._reader.extend(found, star, known, intermediate=bool(stars))
        return found.solutions(self._reader.access.needs_lineage)

    def _solve_optional(self, node: plans.LeftJoin, domains: Domains) -> list[Solution]:
        rows = self._solve(node.left, domains)
        # Outer domains must not narrow the right side: a match that they hide still counts.
        options = rows and self._solve(node.right, _domains(rows))
        solutions: list[Solution] = []
        for (bindings, lineage), partners in self._pair(rows, options):
            matches = []
            for other, other_lineage in partners:
                extended = (bindings | other, lineage + other_lineage)
                if self._holds(node.conditions, extended):
                    solutions.append(extended)
                    matches.append(other_lineage)
            if not matches:
                solutions.append((bindings, lineage))
            elif self._afterwards is not None:  # Every match may yet turn out to be disallowed.
                solutions.append((bindings, (*lineage, Unless(matches))))
        return solutions

    def _join(self, left: list[Solution], right: list[Solution]) -> list[Solution]:
        return [
            (bindings | other, lineage + other_lineage)
            for (bindings, lineage), partners in self._pair(left, right)
            for other, other_lineage in partners
        ]

    def _pair(
        self, left: list[Solution], right: list[Solution]
    ) -> Iterator[tuple[Solution, list[Solution]]]:
        """Each left solution, with the right ones that are compatible with it."""
        self.work.joined += len(left)
        (left_always, left_ever), (right_always, right_ever) = _bound(left), _bound(right)
        keys = sorted(left_always & right_always)
        loose = (left_ever & right_ever).difference(keys)
        table: defaultdict[tuple[int, ...], list[Solution]] = defaultdict(list)
        for solution in right:
            table[tuple([solution[0][key] for key in keys])].append(solution)
        for solution in left:
            bindings = solution[0]
            partners = table.get(tuple([bindings[key] for key in keys]), [])
            for name in loose:
                if (value := bindings.get(name)) is not None:
                    partners = [p for p in partners if p[0].get(name, value) == value]
            yield solution, partners

    def _holds(self, conditions: Sequence[Expression], solution: Solution) -> bool:
        row = self._decode(solution) if conditions else {}
        return all(truth(condition(row)) for condition in conditions)

    def _decode(self, solution: Solution) -> Mapping[str, Term]:
        return {name: self._terms[number] for name, number in solution[0].items()}

    def _finish(self, query: SelectQuery, solutions: list[Solution]) -> list[Traced]:
        """Post-filtering comes first, or LIMIT would count rows that are then removed."""
        if self._afterwards is not None:
            judged = [(row, restrict(lineage, self._afterwards)) for row, lineage in solutions]
            solutions = [(row, lineage) for row, lineage in judged if lineage is not None]
        if query.order:
            rows = [(self._decode(solution), solution) for solution in solutions]
            for key, descending in reversed(query.order):
                rows.sort(key=lambda row: sort_key(key(row[0])), reverse=descending)
            solutions = [solution for _, solution in rows]
        terms, names = self._terms, query.variables
        traced: list[Traced] = [
            (tuple([terms[row[name]] if name in row else None for name in names]), [lineage])
            for row, lineage in solutions
        ]
        if query.distinct:
            merged: defaultdict[Row, list[Lineage]] = defaultdict(list)
            for projected, lineages in traced:
                merged[projected] += lineages
            traced = list(merged.items())
        return traced[query.offset :][: query.limit]


def _bound(solutions: list[Solution]) -> tuple[frozenset[str], frozenset[str]]:
    """The variables that all the solutions bind, and those that any binds."""
    shapes = {frozenset(bindings) for bindings, _ in solutions} or {frozenset[str]()}
    return frozenset.intersection(*shapes), frozenset.union(*shapes)


def _domains(solutions: list[Solution]) -> Domains:
    return {name: {row[name] for row, _ in solutions} for name in _bound(solutions)[0]}
