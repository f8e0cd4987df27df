"""The store itself: loads quads, and answers provenance-enabled queries."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from time import perf_counter

from pytest_provbench import InputError, iri
from pytest_provbench.answers.rdf import read_quads
from pytest_provbench.answers.terms import Quad, Row, Term, is_blank, is_iri
from pytest_provbench.benchmarks.tripleprov.polynomials import DEFAULT_CONTEXT, Polynomial
from pytest_provbench.benchmarks.tripleprov.store.costs import Costs
from pytest_provbench.benchmarks.tripleprov.store.executor import Executor
from pytest_provbench.benchmarks.tripleprov.store.lineage import polynomial
from pytest_provbench.benchmarks.tripleprov.store.molecules import Dictionary, Encoded, Molecules
from pytest_provbench.benchmarks.tripleprov.store.parsing import parse
from pytest_provbench.benchmarks.tripleprov.store.reader import Access
from pytest_provbench.benchmarks.tripleprov.store.strategies import (
    AUTO,
    BASELINE,
    PARTIAL,
    REWRITING,
    AllowedContexts,
    strategy_named,
)
from pytest_provbench.support.errors import unknown_name
from pytest_provbench.support.progress import progress

_LEVELS = ("source", "triple")
_SCOPES_KEPT = 8


@contextmanager
def _no_collection() -> Iterator[None]:
    """Molecules and rows hold no cycles, and looking for some would double the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@dataclass(frozen=True)
class Result:
    """Iterating gives each row as a dictionary of its bound variables, with its polynomial."""

    variables: tuple[str, ...]
    """The names of the columns, without `?`."""
    rows: Sequence[Row]
    """Terms in N-Triples syntax, and None where a variable is unbound."""
    polynomials: Sequence[Polynomial]
    """What each row rests on."""
    strategy: str
    """The one that ran. It is never `auto`."""
    counters: Mapping[str, int]
    """The paper's counters. `r` counts rows, `m` the molecules read, and `mf` those of them with an
    allowed context. `im` and `imf` count the same for all but the last subject of each list of
    patterns. `i` counts the rows that entered a join, and `prov` the contexts in the polynomials.
    `ec` counts tests of a context, or of a triple against a pattern with no projected predicate or
    object, and `er` tests against any other pattern. Work in the indexes is not counted."""
    setup_seconds: float
    """What the provenance query and any materialization took, when they were first needed."""

    def __iter__(self) -> Iterator[tuple[dict[str, Term], Polynomial]]:
        for row, lineage in zip(self.rows, self.polynomials, strict=True):
            yield {v: term for v, term in zip(self.variables, row, strict=True) if term}, lineage

    def __len__(self) -> int:
        return len(self.rows)


class TripleProv:
    """A provenance-aware triple store, in memory and for one thread.

    It keeps the allowed contexts and the materializations of the last eight provenance queries,
    until data is added.

    Args:
        *files: RDF files to load at once.

    >>> store = TripleProv()
    >>> store.add([("<urn:mill>", "<urn:in>", "<urn:Bern>", "<urn:survey>")])
    >>> for row, polynomial in store.query("SELECT ?town { <urn:mill> <urn:in> ?town }"):
    ...     print(row["town"], polynomial)
    <urn:Bern> <urn:survey>
    """

    def __init__(self, *files: str | os.PathLike[str]) -> None:
        self._dictionary, self._molecules, self._costs = Dictionary(), Molecules({}), Costs()
        self._scopes: dict[str | frozenset[str], AllowedContexts] = {}
        self._files = 0
        self.load(*files)

    def __len__(self) -> int:
        """The number of distinct quads."""
        return sum(self._molecules.context_sizes.values())

    def load(self, *files: str | os.PathLike[str]) -> None:
        """Add N-Quads, TriG or other RDF files of up to 512 MB each.

        If one cannot be read, none is added. Triples without a context get
        `<urn:provbench:default-graph>`, which is allowed only if you name it.
        """
        paths = list(map(Path, files))
        with progress(f"loading {', '.join(path.name for path in paths)}"):
            self.add(chain.from_iterable(map(self._read, paths)))

    def _read(self, path: Path) -> Iterator[Quad]:
        """Blank nodes of two files differ, whatever their labels."""
        self._files += 1
        prefix = f"_:f{self._files}_"

        def own(term: Term) -> Term:
            return prefix + term[2:] if term[0] == "_" else term

        for subject, predicate, object_, context in read_quads(path):
            yield own(subject), predicate, own(object_), context and own(context)

    def add(self, quads: Iterable[Quad]) -> None:
        """Add quads of N-Triples terms. Every call builds the indexes anew."""
        encode = self._dictionary.encode
        encoded: Iterator[Encoded] = (
            (encode(s), encode(p), encode(o), encode(c or DEFAULT_CONTEXT)) for s, p, o, c in quads
        )
        with _no_collection():
            self._molecules = Molecules.of(chain(self._molecules, encoded))
        self._scopes.clear()

    @_no_collection()
    def query(
        self,
        workload: str,
        provenance: str | None = None,
        *,
        contexts: Iterable[str] | None = None,
        strategy: str | None = None,
        level: str = "source",
        repetitions: int = 100,
    ) -> Result:
        """Answer `workload` from only the allowed contexts, or from all if none are asked for.

        A query is a SELECT with triple patterns, UNION, OPTIONAL, FILTER, DISTINCT, ORDER BY, LIMIT
        and OFFSET. Anything else is refused by name. It has at most 100,000 characters, 200
        OPTIONALs and inner groups, and 64 levels of brackets.

        Expressions have the logical, comparing and arithmetic operators, IN, NOT IN, BOUND, IF,
        COALESCE, sameTerm, isIRI, isBlank, isLiteral, isNumeric, STR, LANG, DATATYPE, langMatches,
        ABS, STRLEN, LCASE, UCASE, CONTAINS, STRSTARTS, STRENDS and REGEX, which takes Python's
        syntax. A date or time without a zone counts as UTC.

        Args:
            workload: The SPARQL query.
            provenance: A query over all the data that selects one variable, the allowed contexts.
            contexts: The IRIs of the allowed contexts, in place of `provenance`.
            strategy: One of `STRATEGIES`. The default is `partial-materialization`.
            level: With `source`, a polynomial names contexts. With `triple`, it names whole quads,
                as in `[subject predicate object context]`.
            repetitions: How often you expect to ask this, for the strategy `auto`.
        """
        if level not in _LEVELS:
            raise unknown_name("level", level, _LEVELS)
        if repetitions < 1:
            raise InputError(f"repetitions={repetitions}: give a whole number, 1 or more.")
        query, wanted = parse(workload), _wanted(provenance, contexts)
        name = _strategy(strategy, restricted=wanted is not None)
        scope = None if wanted is None else self._scope(wanted)
        undecided = False
        if scope and name == AUTO:
            # The first execution needs no set-up, and its counters are the model's input.
            undecided = (workload, repetitions) not in scope.choices
            name = scope.choices.get((workload, repetitions), REWRITING)
        access = scope.access(name) if scope else Access(self._molecules)

        start = perf_counter()
        execution = Executor(self._dictionary, access, query)
        terms, by_quad = self._dictionary.terms, level == "triple"
        polynomials = [polynomial(lineages, terms, by_quad) for _, lineages in execution.rows]
        counters = execution.counters()
        self._costs.observe(counters["ec"] + counters["er"], perf_counter() - start)

        if scope and undecided:
            scope.choices[workload, repetitions] = scope.cheapest(execution.work, repetitions - 1)
        return Result(
            tuple(variable[1:] for variable in query.variables),
            [row for row, _ in execution.rows],
            polynomials,
            name,
            counters,
            scope.provenance_seconds + scope.materialization_seconds.get(name, 0) if scope else 0,
        )

    def _scope(self, wanted: str | frozenset[str]) -> AllowedContexts:
        scope = self._scopes.pop(wanted, None) or self._new_scope(wanted)
        self._scopes[wanted] = scope
        if len(self._scopes) > _SCOPES_KEPT:
            del self._scopes[next(iter(self._scopes))]
        return scope

    def _new_scope(self, wanted: str | frozenset[str]) -> AllowedContexts:
        seconds = 0.0
        if isinstance(wanted, str):
            try:
                query = parse(wanted)
            except InputError as error:
                raise InputError(f"the provenance query: {error}") from None
            if len(query.variables) != 1:
                raise InputError(
                    f"the provenance query selects {len(query.variables)} variables. "
                    "Select one: the allowed contexts."
                )
            start = perf_counter()
            access = Access(self._molecules, needs_lineage=False)
            allowed = Executor(self._dictionary, access, query).values()
            seconds = perf_counter() - start
        else:
            contexts = [name if is_iri(name) or is_blank(name) else iri(name) for name in wanted]
            numbers = self._dictionary.numbers
            allowed = frozenset(numbers[context] for context in contexts if context in numbers)
        scope = AllowedContexts(self._molecules, allowed, self._costs)
        scope.provenance_seconds = seconds
        return scope


def _wanted(provenance: str | None, contexts: Iterable[str] | None) -> str | frozenset[str] | None:
    if contexts is None:
        return provenance
    if provenance is not None:
        raise InputError("give a provenance query or contexts, not both.")
    return frozenset([contexts] if isinstance(contexts, str) else map(str, contexts))


def _strategy(asked: str | None, restricted: bool) -> str:
    name = PARTIAL if asked is None else strategy_named(asked)
    if restricted and name == BASELINE:
        raise InputError("the baseline reads every context. Choose another strategy to limit them.")
    return name if restricted else BASELINE
