"""The reference evaluator as a store, so that any suite can test it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.rdf import read_nquads
from pytest_provbench.sparql.reference import one_answer
from pytest_provbench.sparql.solutions import Undecided
from pytest_provbench.stores.contract import Rejected, Store, Unsupported
from pytest_provbench.support.errors import ProvbenchError


class ReferenceStore(Store):
    """The reference evaluator, embedded and in memory.

    It is a store so that any suite can test the evaluator itself. It does not reason.
    """

    capabilities = frozenset({"parse", "sparql-1.2", "update", "union-default-graph"})
    disposable = True

    def version(self) -> str:
        return version("pytest-provbench")

    def how_to_get(self, capability: str) -> str:
        return "The reference evaluator runs in memory, on one thread, and does not reason."

    def open(self) -> None:
        self.clear()

    def clear(self) -> None:
        from pytest_provbench.sparql.engine import QuadIndex

        self.data = QuadIndex(())

    def load(self, files: Sequence[Path]) -> None:
        from pytest_provbench.sparql.engine import QuadIndex

        if len(self.data):
            self.data.add(quad for file in files for quad in read_nquads(file))
        else:
            self.data = QuadIndex.read(files)

    def query(self, query: Query) -> Answer:
        from pytest_provbench.sparql.parser import parse_query

        with _as_store_errors():
            return one_answer(parse_query(query.text), self.data, query.union)

    def update(self, text: str) -> None:
        from pytest_provbench.sparql.engine import apply_update
        from pytest_provbench.sparql.parser import parse_update

        with _as_store_errors():
            apply_update(parse_update(text), self.data)

    def parse(self, text: str) -> None:
        from pytest_provbench.sparql.parser import check_syntax

        with _as_store_errors():
            check_syntax(text)

    def size(self) -> None:
        return None


@contextmanager
def _as_store_errors() -> Iterator[None]:
    try:
        yield
    except Undecided as error:
        raise Unsupported(f"the reference evaluator cannot answer: {error}") from None
    except ProvbenchError as error:  # Bad syntax, or an update that the specification lets fail.
        raise Rejected(str(error)) from None


STORE = ReferenceStore
