"""Quick stores in pytest's own process: a right one, and some that each have one limit or fault."""

import re
from dataclasses import replace

import pyoxigraph
import pytest

from pytest_provbench import Answer, Rejected, Store
from pytest_provbench.answers.results import from_solutions, from_triples


class Memory(Store):
    isolated = False
    capabilities = frozenset({"update"})

    def open(self):
        self.engine = pyoxigraph.Store()

    def load(self, files):
        for file in files:
            self.engine.load(path=file)

    def query(self, query):
        try:
            found = self.engine.query(query.text)
        except SyntaxError as error:
            raise Rejected(error) from None
        if isinstance(found, pyoxigraph.QuerySolutions):
            return from_solutions(found.variables, found)
        is_ask = isinstance(found, pyoxigraph.QueryBoolean)
        return Answer.boolean(bool(found)) if is_ask else from_triples(found)

    def update(self, text):
        try:
            self.engine.update(text)
        except SyntaxError as error:
            raise Rejected(error) from None


class Backwards(Memory):
    def query(self, query):
        answer = super().query(query)
        return replace(answer, rows=answer.rows[::-1])


class Breaks(Memory):
    """It fails where it should refuse, and ignores updates."""

    def query(self, query):
        try:
            return super().query(query)
        except Rejected:
            raise RuntimeError("out of memory") from None

    def update(self, text):
        pass


class Shared(Memory):
    def open(self):
        super().open()
        self.engine.update("INSERT DATA { GRAPH <urn:theirs> { <urn:a> <urn:b> 1 } }")

    def update(self, text):
        raise AssertionError("somebody's data is at stake")


class Careless(Memory):
    capabilities = frozenset({"restart", "updates"})

    def load(self, files):
        super().load(files[:1])

    def query(self, query):
        answer = super().query(query)
        return replace(answer, rows=[row for row in dict.fromkeys(answer.rows) if any(row)][:10000])


class OnlyRdf11(Memory):
    """It drops the lines that it cannot read, in silence."""

    def load(self, files):
        lines = [line for file in files for line in file.read_text().splitlines(keepends=True)]
        kept = "".join(line for line in lines if "<<" not in line)
        self.engine.load(kept, pyoxigraph.RdfFormat.N_QUADS)


class Preloaded(Memory):
    """It holds what `held.ttl` has."""

    capabilities = frozenset({"preloaded"})
    file = "held.ttl"

    def open(self):
        super().open()
        self.engine.load(path=self.file)

    def load(self, files):
        pass


class Other(Preloaded):
    file = "other.ttl"


class NoUnion(Memory):
    def query(self, query):
        assert not query.union
        return super().query(query)


class TriplesOnly(NoUnion):
    capabilities = frozenset({"update", "no-named-graphs"})

    def load(self, files):
        for file in files:
            self.engine.load(path=file, format=pyoxigraph.RdfFormat.N_TRIPLES)


class Undeclared(NoUnion):
    """It reads a graph at a time, and fails on GRAPH ?g."""

    def load(self, files):
        for name, triples in self.split_graphs(files):
            graph = name and pyoxigraph.NamedNode(name)
            self.engine.load(triples, pyoxigraph.RdfFormat.N_TRIPLES, to_graph=graph)

    def query(self, query):
        if re.search(r"GRAPH \?", query.text):
            raise RuntimeError("no variables after GRAPH")
        return super().query(query)


class Declared(Undeclared):
    capabilities = frozenset({"update", "no-graph-variables"})


class Loses(Declared):
    def load(self, files):
        super().load(files)
        self.engine.remove(next(iter(self.engine)))


class RefusesEmpty(NoUnion):
    def load(self, files):
        if not all(file.stat().st_size for file in files):
            raise ValueError("an empty transaction")
        super().load(files)


class Faulty(NoUnion):
    """It fails on FILTER, and miscounts. It keeps its data when it restarts."""

    capabilities = frozenset({"restart"})

    def restart(self):
        pass

    def query(self, query):
        if "FILTER" in query.text and "#pc3-" in query.text and "SELECT ?v " not in query.text:
            raise RuntimeError(f"cannot plan the filter at offset {query.text.index('FILTER')}")
        answer = super().query(query)
        return replace(answer, rows=[]) if "?milliseconds" in query.text else answer

    def request_for(self, query):
        return f"engine --run {len(query.text)}-characters"


class Closed(NoUnion):
    def open(self):
        raise OSError("the licence has expired")


def _fixture(kind):
    return pytest.fixture(scope="session")(lambda: kind())


provbench_store_old = _fixture(OnlyRdf11)
for _name, _kind in list(globals().items()):
    if isinstance(_kind, type) and issubclass(_kind, Memory):
        globals()[f"provbench_store_{_name.lower()}"] = _fixture(_kind)
