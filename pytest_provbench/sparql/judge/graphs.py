"""Judges the graph of a CONSTRUCT.

Where a store has a choice, a search looks for solutions that make exactly its triples, and that
OFFSET and LIMIT could have kept.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias, cast

from pytest_provbench.answers.answer import Answer, Expected, first_valid
from pytest_provbench.answers.compare import Verdict, compare, row_key
from pytest_provbench.answers.terms import Row, Term, Triple
from pytest_provbench.answers.values import Tolerance, value_key
from pytest_provbench.sparql.judge.cells import (
    Cells,
    examples,
    generated_fault,
    is_proven,
    is_unique,
)
from pytest_provbench.sparql.judge.embeddings import Embedding, GraphIndex
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.judge.search import Steps, complete_states
from pytest_provbench.sparql.judge.window import EqualSolutions, LeftOut, window_fault
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.sparql.templates import triples_of
from pytest_provbench.sparql.tree import TriplePattern, variables_in

_Template: TypeAlias = Sequence[TriplePattern]
_Use: TypeAlias = tuple[EqualSolutions, Embedding]


def expected_graph(pool: Pool, template: _Template) -> Expected:
    rows = first_valid(pool.expected()).rows
    return Expected.graph(triples_of(template, pool.variables, rows))


def has_one_graph(pool: Pool) -> bool:
    if pool.optional or pool.open_columns:
        return False
    return all(pool.is_whole(rank) or not pool.room(rank) for rank in range(len(pool.runs)))


def judge_graph(
    pool: Pool, template: _Template, answer: Answer, tolerance: Tolerance
) -> tuple[Verdict, bool]:
    """The verdict, and whether a right one rests on an open value that is not exact."""
    verdict = compare(expected_graph(pool, template), answer, tolerance)
    if has_one_graph(pool) or answer.form != "graph" or (verdict.right and not pool.open_columns):
        return verdict, False
    search = _GraphSearch(pool, template, answer, tolerance)
    missing, unexpected = search.plain_differences()
    count = len(search.triples)
    verdict = Verdict(answer.variables, count + len(missing) - len(unexpected), count)
    if missing or unexpected:
        return replace(verdict, missing=missing, unexpected=unexpected), False
    if (uses := search.run()) is None:
        problem = search.problem or "no choice of solutions makes exactly these triples"
        return replace(verdict, problem=problem), False
    values = (pair for _, embedding in uses for pair in embedding.values)
    return verdict, not all(is_proven(*pair, tolerance) for pair in values)


class _GraphSearch:
    def __init__(
        self, pool: Pool, template: _Template, answer: Answer, tolerance: Tolerance
    ) -> None:
        self.pool, self.template, self.tolerance = pool, template, tolerance
        self.steps = Steps(len(pool.rows) + len(answer.rows))
        triples = cast(Sequence[Triple], answer.rows)
        self.triples = list(
            {tuple(value_key(t, tolerance) for t in r): r for r in triples}.values()
        )
        self.room = [pool.room(rank) for rank in range(len(pool.runs))]
        self.kinds = self._kinds()
        index = GraphIndex(self.triples, tolerance, self.steps)
        self.embeddings = {
            kind: index.embeddings(template, pool.variables, kind.row)
            for kind in self.kinds
            if self.room[kind.rank]
        }
        self.sources: list[list[_Use]] = [[] for _ in self.triples]
        """For each triple, the solutions that could give it."""
        for kind in sorted(self.embeddings, key=lambda kind: (not kind.is_required, kind.optional)):
            for embedding in self.embeddings[kind]:
                for number in embedding.triples:
                    self.sources[number].append((kind, embedding))
        self.uses: list[_Use] = []
        self.counts: Counter[EqualSolutions | int] = Counter()
        """The uses of each kind, and of each rank."""
        self.explained = [0] * len(self.triples)
        self.unexplained = len(self.triples)
        self.owners: defaultdict[Term, list[Term | None]] = defaultdict(list)
        """What each of the store's blank nodes and UUIDs stands for. None is a new one."""
        self.names: defaultdict[Term, list[Term]] = defaultdict(list)
        self.problem = ""
        self.was_complete = False
        """Whether some solutions gave all the triples, even if not within OFFSET and LIMIT."""

    def plain_differences(self) -> tuple[list[Row], list[Row]]:
        """The triples that are missing and unexpected whatever the store chose."""
        usable: Counter[int] = Counter()
        unusable: defaultdict[int, list[EqualSolutions]] = defaultdict(list)
        for kind, embeddings in self.embeddings.items():
            if embeddings:
                usable[kind.rank] += len(kind.places)
            elif not kind.optional:
                unusable[kind.rank].append(kind)
        lacking = [kind for kinds in unusable.values() for kind in kinds if kind.is_required]
        short = self.pool.sizes[0] - sum(min(n, self.room[rank]) for rank, n in usable.items())
        if not lacking and short > 0:
            unfilled = (rank for rank in unusable if usable[rank] < self.room[rank])
            lacking = [kind for rank in unfilled for kind in unusable[rank]][:short]
        rows = [examples(kind.row) for kind in lacking]
        wanted: list[Row] = list(
            dict.fromkeys(triples_of(self.template, self.pool.variables, rows))
        )
        unexpected: list[Row] = [
            t for t, m in zip(self.triples, self.sources, strict=True) if not m
        ]
        held = {row_key(triple, self.tolerance) for triple in self.triples}
        return [t for t in wanted if row_key(t, self.tolerance) not in held] or wanted, unexpected

    def run(self) -> list[_Use] | None:
        # Triples that only one solution makes go first, and those of one subject stay together.
        order = sorted(
            range(len(self.triples)), key=lambda n: (len(self.sources[n]) > 1, self.triples[n][0])
        )
        starts = [0]

        def choices() -> Iterator[None]:
            if self.unexplained > (self.pool.sizes[-1] - len(self.uses)) * len(self.template):
                return
            start = next(n for n in range(starts[-1], len(order)) if not self.explained[order[n]])
            starts.append(start)
            for use in self.sources[order[start]]:
                if self._can_use(*use):
                    self._use(*use)
                    yield
                    self._undo()
            starts.pop()

        for _ in complete_states(lambda: choices() if self.unexplained else None):
            size = len(self.uses)
            if self._fills_window():
                return self.uses
            if self.problem:
                return None
            while len(self.uses) > size:
                self._undo()
        is_loose = self.pool.mixed or (self.pool.optional and self.pool.keys)
        if is_loose and self.pool.is_cut and self.was_complete:
            raise Undecided("it is open which solutions ORDER BY puts within OFFSET and LIMIT")
        return None

    def _fills_window(self) -> bool:
        """Adds the solutions that make no further triple, and checks the whole."""
        self.was_complete = True
        for kind in sorted(self.embeddings, key=lambda k: (not k.is_required, k.optional, k.rank)):
            for embedding in self.embeddings[kind]:
                while self._can_use(kind, embedding):
                    self._use(kind, embedding)
        kept = [(kind.rank, kind.keys) for kind, _ in self.uses]
        rest = (LeftOut(k, len(k.places) - self.counts[k], k.optional) for k in self.kinds)
        if window_fault(self.pool, kept, [left for left in rest if left.copies], self.steps):
            return False
        values = (pair for _, embedding in self.uses for pair in embedding.values)
        self.problem = generated_fault(values, self.tolerance)
        return not self.problem

    def _can_use(self, kind: EqualSolutions, embedding: Embedding) -> bool:
        self.steps.take()
        return (
            self.counts[kind] < len(kind.places)
            and self.counts[kind.rank] < self.room[kind.rank]
            and len(self.uses) < self.pool.sizes[-1]
            and not any(self.owners[name] for name in _new_in(embedding))
            and all(
                self.owners[name][:1] in ([], [node]) and self.names[node][:1] in ([], [name])
                for node, name in embedding.blanks
            )
        )

    def _use(self, kind: EqualSolutions, embedding: Embedding) -> None:
        self.uses.append((kind, embedding))
        self.counts.update([kind, kind.rank])
        for number in embedding.triples:
            self.unexplained -= not self.explained[number]
            self.explained[number] += 1
        for name in _new_in(embedding):
            self.owners[name].append(None)
        for node, name in embedding.blanks:
            self.owners[name].append(node)
            self.names[node].append(name)

    def _undo(self) -> None:
        kind, embedding = self.uses.pop()
        self.counts.subtract([kind, kind.rank])
        for number in embedding.triples:
            self.explained[number] -= 1
            self.unexplained += not self.explained[number]
        for name in _new_in(embedding):
            self.owners[name].pop()
        for node, name in embedding.blanks:
            self.owners[name].pop()
            self.names[node].pop()

    def _kinds(self) -> list[EqualSolutions]:
        pool, needed = self.pool, variables_in(tuple(self.template))
        shown = [f"?{name}" in needed for name in pool.variables]
        kinds: dict[tuple[Cells, Cells, int, bool], EqualSolutions] = {}
        for place, (cells, rank) in enumerate(zip(pool.rows, pool.ranks, strict=True)):
            row = tuple(cell if used else None for cell, used in zip(cells, shown, strict=True))
            optional = place in pool.optional
            key = (row, pool.keys[place] if rank in pool.mixed else (), rank, optional)
            if key not in kinds:
                kinds[key] = EqualSolutions(*key, is_required=pool.is_whole(rank) and not optional)
            kinds[key].places.append(place)
        return list(kinds.values())


def _new_in(embedding: Embedding) -> list[Term]:
    """The store's terms that no other solution may share."""
    return [*embedding.new, *(term for value, term in embedding.values if is_unique(value))]
