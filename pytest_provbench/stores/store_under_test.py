"""A store as the tests meet it: a missing union is supplied, and each error shows its request."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pytest_provbench.answers.query import Query
from pytest_provbench.answers.terms import text_of
from pytest_provbench.stores.contract import (
    COUNT_QUADS,
    LIMITS,
    Store,
    StoreError,
    StoreTimeout,
    Unsupported,
)
from pytest_provbench.stores.limits import counting_queries, limits_exceeded_by
from pytest_provbench.stores.requests import (
    format_load,
    format_query,
    format_text,
    show_request,
    without_request,
)
from pytest_provbench.stores.spec import StoreSpec
from pytest_provbench.stores.supervisor import SupervisedStore
from pytest_provbench.stores.supplied_union import WriteLog
from pytest_provbench.support.progress import progress

_ANY_QUAD = Query("SELECT * WHERE { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } } LIMIT 1")
_ANY_TRIPLE = Query("SELECT * WHERE { ?s ?p ?o } LIMIT 1")


class StoreUnderTest(SupervisedStore):
    """An `OpenStore`. `query` and `update` may be called from several threads."""

    def __init__(self, store: Store, timeout: float, spec: StoreSpec | None = None) -> None:
        super().__init__(store, timeout, spec)
        self.log = WriteLog()
        """Kept only for a store that lacks a union, or has limits."""
        self.last_query: Query | None = None
        self.beyond_limits: Unsupported | None = None
        """Why the latest request that we held back was not sent."""

    @cached_property
    def limits(self) -> frozenset[str]:
        return self.capabilities.intersection(LIMITS)

    @cached_property
    def union_is_supplied(self) -> bool:
        has_own = self.can("union-default-graph") and not self.can("no-named-graphs")
        return self.language == "sparql" and not has_own and not self.can("preloaded")

    def can_run(self, text: str) -> bool:
        return not (self.limits and self.limits & limits_exceeded_by(text))

    def prepare_for(self, queries: Sequence[Query]) -> None:
        """Refuse what is beyond the store's limits, and give it the default graph that is meant."""
        for query in queries:
            self._require_within_limits(query.text)
        if self.union_is_supplied:
            self._set_copy(self.log.wants_copy(queries))

    def update(self, text: str) -> float:
        self._require_within_limits(text)
        if self.log.has_copy and not self.log.can_follow(text, self.limits):
            self._set_copy(False)
        return self._update(text)

    def load(self, files: Sequence[Path]) -> float:
        self._set_copy(False)  # The time of a load is that of the data as it was given.
        return self._load(files)

    def parse(self, text: str) -> None:
        with _showing(lambda _: format_text(text)):
            super().parse(text)

    def count(self) -> int:
        """An adapter's own count, or else one that is within its limits."""
        if type(self.adapter).count is not Store.count:
            with _showing(lambda _: self.counted_with):
                return super().count()
        if self.can("no-graph-variables") and not self.can("no-named-graphs"):
            answers = [self.query(query)[0] for query in counting_queries(self.log.named_graphs())]
            return sum(int(text_of(row[0] or "0")) for answer in answers for row in answer.rows)
        self._require_within_limits(COUNT_QUADS.text)
        with _showing(lambda _: COUNT_QUADS.text):
            return super().count()

    def holds_any_quad(self) -> bool:
        """Once our own data is cleared, any that is left is the user's."""
        return bool(self.query(_ANY_QUAD if self.can_run(_ANY_QUAD.text) else _ANY_TRIPLE)[0].rows)

    def request_for(self, query: Query) -> str | None:
        """The adapter's own form of the request, if it has one."""
        if type(self.adapter).request_for is Store.request_for:
            return None
        sent = replace(query, union=query.union and not self.union_is_supplied)
        with suppress(StoreError):  # The failure that it would explain matters more.
            return self.call("request_for()", lambda store: store.request_for(sent))
        return None

    def shown(self, query: Query) -> str:
        return self.request_for(query) or format_query(query)

    @property
    def counted_with(self) -> str:
        """The request behind `count`."""
        if type(self.adapter).count is not Store.count:
            return "# the adapter's count()"
        if self.can("no-graph-variables"):
            return f"# For each graph:\n{next(counting_queries(['<GRAPH>'])).text}"
        return self.shown(COUNT_QUADS)

    def clear(self) -> None:
        self.log = WriteLog()
        super().clear()

    def close(self) -> None:
        self.log = WriteLog()
        super().close()

    def _ask(self, queries: Sequence[Query], *, decode: bool) -> tuple[list[Any], list[float]]:
        self.prepare_for(queries)
        if self.union_is_supplied:
            queries = [replace(query, union=False) if query.union else query for query in queries]
        self.last_query = queries[-1] if queries else None
        with _showing(lambda error: format_query(queries[error.position or 0])):
            return super()._ask(queries, decode=decode)

    def _require_within_limits(self, text: str) -> None:
        if not self.can_run(text):
            name = next(name for name in LIMITS if name in self.limits & limits_exceeded_by(text))
            self.beyond_limits = Unsupported(f"{self.label} declares {name!r}: it {LIMITS[name]}.")
            raise self.beyond_limits

    def _update(self, text: str) -> float:
        sent = self.log.with_copy(text, self.limits)
        with _showing(lambda _: format_text(sent)):
            seconds = super().update(sent)
        self._keep(text)
        return seconds

    def _load(self, files: Sequence[Path]) -> float:
        with (
            self.log.rewritten(files, keep_graphs=not self.can("no-named-graphs")) as given,
            _showing(lambda _: self.log.remark + format_load(files)),
        ):
            seconds = super().load(given) if given or not files else 0.0
        self._keep(list(files))
        return seconds

    def _keep(self, step: Sequence[Path] | str) -> None:
        if self.union_is_supplied or self.limits:
            self.log.steps.append(step)

    def _set_copy(self, wanted: bool) -> None:
        if wanted == self.log.has_copy:
            return
        with self._lock, progress(f"loading {self.label} again, for another default graph"):
            steps, holding, changed = self.log.steps, self.holding, self.changed
            try:
                self._write_again(steps, wanted)
            except Unsupported as error:
                self.beyond_limits = error
                self._write_again(steps, has_copy=False)
                self.holding, self.changed = holding, changed
                raise
            self.holding, self.changed = holding, changed

    def _write_again(self, steps: Sequence[Sequence[Path] | str], has_copy: bool) -> None:
        self.reset()
        self.log = WriteLog(has_copy=has_copy)
        for step in steps:
            if isinstance(step, str):
                self._update(step)
            else:
                self._load(step)


@contextmanager
def _showing(request: Callable[[StoreError], str]) -> Iterator[None]:
    """Also keeps the store's own words, before callers add theirs."""
    try:
        yield
    except Unsupported:
        raise
    except StoreError as error:
        if not isinstance(error, StoreTimeout):  # Each slow request has a cause of its own.
            error.cause = without_request(error)
        show_request(error, request(error))
        raise
