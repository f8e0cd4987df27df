"""What every store that speaks the SPARQL 1.1 Protocol shares."""

from functools import lru_cache
from http import HTTPStatus
from typing import NamedTuple

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.results import parse_answer
from pytest_provbench.answers.terms import literal, text_of
from pytest_provbench.sparql.graph_use import GraphUse, graph_use_of
from pytest_provbench.stores.builtin.sparql import replies
from pytest_provbench.stores.builtin.sparql.bodies import LARGEST_ANSWER, LARGEST_LIST, LARGEST_NOTE
from pytest_provbench.stores.builtin.sparql.client import Call, Client, Fields
from pytest_provbench.stores.builtin.sparql.replies import ConnectionLost, HttpReply
from pytest_provbench.stores.builtin.sparql.request import show_request
from pytest_provbench.stores.connection import DecodesLater
from pytest_provbench.stores.contract import Store, StoreError, StoreTimeout

RESULT_FORMATS = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "tsv": "text/tab-separated-values",
}
ANY_RESULTS = "{json}, {xml};q=0.9, {tsv};q=0.8".format_map(RESULT_FORMATS)
STAND_IN = "urn:provbench:default-graph"
"""Holds the data of the default graph, where the real one is not ours or is a union."""
NO_GRAPH = "urn:provbench:no-graph"
SECONDS_FOR_HOUSEKEEPING = 600.0

_ANY_GRAPH = "application/n-triples, text/turtle;q=0.9, application/rdf+xml;q=0.8, text/plain;q=0.1"
_MOST_PREPARED = 200
# Rounds and agents get the same bytes again and again.
_parse_once = lru_cache(maxsize=256)(parse_answer)
_LARGEST_REMEMBERED_BODY = 1 << 16


class _Prepared(NamedTuple):
    send: Call
    graph_use: GraphUse


class ProtocolStore(Store, DecodesLater):
    """A subclass sets the URLs, and says in `fields` how a query gets the dataset it means."""

    isolated = False
    query_url = update_url = ""
    accept = ANY_RESULTS

    def __init__(self, client: Client | None = None) -> None:
        self.client = client or Client()
        self._prepared: dict[tuple[str, bool, int | None], _Prepared] = {}

    @property
    def housekeeping_timeout(self) -> float:
        """The time limit in seconds for our own requests, such as loading and counting."""
        return max(SECONDS_FOR_HOUSEKEEPING, self.timeout)  # That grows with the scale.

    def fields(self, query: Query, graph_use: GraphUse) -> Fields:
        return [("query", query.text)]

    def explain(self, error: ConnectionLost | StoreTimeout) -> None:
        """A chance to raise an error that knows more."""

    def is_row_cap(self, rows: int) -> bool:
        """Whether the server silently stops at this number of rows."""
        return False

    def forget_requests(self) -> None:
        """Drop the prepared requests, because the URLs or the graphs have changed."""
        self._prepared = {}

    def prepare(self, query: Query) -> None:
        if (query.text, query.union, query.most_bytes) not in self._prepared:
            self._prepare(query)

    def query(self, query: Query) -> tuple[HttpReply, GraphUse]:
        key = (query.text, query.union, query.most_bytes)
        send, graph_use = self._prepared.get(key) or self._prepare(query)
        return self.send(send), graph_use

    def decode(self, result: tuple[HttpReply, GraphUse]) -> Answer:
        try:
            return self._decode(*result)
        except StoreError as error:
            show_request(error, result[0].request)
            raise

    def content_of(self, result: tuple[HttpReply, GraphUse]) -> tuple[bytes, str]:
        reply = result[0]
        headers = [field for field in reply.headers.raw_items() if field[0].lower() != "date"]
        return reply.body, str(headers)

    def accept_for(self, form: str | None) -> str:
        """The formats to ask for. TSV has no standard way to write true or false."""
        if form in ("CONSTRUCT", "DESCRIBE"):
            return _ANY_GRAPH
        return (
            ANY_RESULTS if form == "ASK" and self.accept == RESULT_FORMATS["tsv"] else self.accept
        )

    def _decode(self, reply: HttpReply, graph_use: GraphUse) -> Answer:
        answer = _parse(reply)
        if answer.form == "graph" and graph_use.form in ("SELECT", "ASK"):
            raise StoreError(
                f"the reply to this {graph_use.form} holds no query results, but "
                f"{reply.headers.get_content_type()}: {reply.excerpt()}"
            )
        if state := reply.headers.get("X-SQL-State"):
            raise StoreError(
                f"the server gave up early and sent a partial answer under HTTP 200 ({state}: "
                f"{reply.headers.get('X-SQL-Message', 'no reason')}). Raise its own time limit."
            )
        rows = len(answer.rows)
        if graph_use.form == "ASK" and answer.variables == ("__ASK_RETVAL",):  # Virtuoso's way.
            return Answer.boolean(bool(rows) and text_of(answer.rows[0][0] or "") in ("1", "true"))
        is_table = graph_use.form == "ASK" and answer.variables == ("_askResult",)  # Jena's TSV.
        if is_table and (cells := list(answer.rows)) in ([(literal(True),)], [(literal(False),)]):
            return Answer.boolean(cells == [(literal(True),)])
        wanted_more = answer.form != "boolean" and (
            graph_use.limit is None or graph_use.limit > rows
        )
        if wanted_more and ("X-SPARQL-MaxRows" in reply.headers or self.is_row_cap(rows)):
            raise StoreError(
                f"the server cut the answer at its cap of {rows:,} rows, under HTTP 200. "
                "Raise the cap (ResultSetMaxRows in Virtuoso), or use a smaller scale."
            )
        return answer

    def request_for(self, query: Query) -> str | None:
        graph_use = graph_use_of(query.text)
        fields, accept = self.fields(query, graph_use), self.accept_for(graph_use.form)
        return self.client.describe(self.query_url, fields, accept).as_curl()

    def serialize(self, query: Query, media_type: str) -> bytes | None:
        fields = self.fields(query, graph_use_of(query.text))
        try:
            reply = self.send(
                self.client.operation(self.query_url, fields, media_type, self.timeout)
            )
        except replies.HttpError as error:
            if error.status != HTTPStatus.NOT_ACCEPTABLE:
                raise
            return None
        return reply.body if reply.headers.get_content_type() == media_type else None

    def update(self, text: str) -> None:
        self.send_update([("update", text)], self.timeout)

    def rewords(self, update: str) -> bool:
        """Whether `update` would change this text, because a graph stands in for the default."""
        return False

    def update_as_written(self, text: str) -> None:
        """For a test of the update's syntax. It may miss the graph that stands in."""
        self.update(text)

    def graph_store_url(self) -> str:
        """Its service for the Graph Store Protocol, if one is known."""
        return ""

    def claim_everything(self) -> None:
        """Before a request that may write anywhere. Raises Unsupported if that is not safe."""

    def send(self, call: Call) -> HttpReply:
        try:
            return call()
        except (ConnectionLost, StoreTimeout) as error:
            self.explain(error)
            raise

    def send_update(self, fields: Fields, limit: float = 0.0) -> None:
        limit = limit or self.housekeeping_timeout
        self.send(
            self.client.operation(self.update_url, fields, f"{ANY_RESULTS}, */*;q=0.1", limit)
        )

    def ask(
        self, text: str, dataset: Fields = (), limit: float = 0.0, most: int = LARGEST_LIST
    ) -> Answer:
        """A question of our own, about the server's whole data."""
        fields, graph_use = [("query", text), *dataset], graph_use_of(text)
        most = LARGEST_NOTE if graph_use.form == "ASK" else most
        accept = self.accept_for(graph_use.form)
        call = self.client.operation(
            self.query_url, fields, accept, limit or self.housekeeping_timeout, most
        )
        return self.decode((self.send(call), graph_use))

    def number(self, text: str) -> int:
        rows = self.ask(text, most=LARGEST_NOTE).rows
        return int(text_of(rows[0][0] or "0")) if rows else 0

    def graph_sizes(self, limit: float = 0.0) -> dict[str, int]:
        """The quads in each named graph. Virtuoso 7.2.5 can loop forever on `DISTINCT ?g`."""
        text = "SELECT ?g (COUNT(*) AS ?n) WHERE { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g"
        answer = self.ask(text, limit=limit)
        name, size = ((answer.variables or "gn").index(variable) for variable in "gn")
        cells = ((row[name], row[size]) for row in answer.rows)
        return {text_of(graph): int(text_of(n)) for graph, n in cells if graph and n}

    def _prepare(self, query: Query) -> _Prepared:
        # Taken first, so that a request made while the graphs change is not kept.
        kept = self._prepared
        graph_use = graph_use_of(query.text)
        accept = self.accept_for(graph_use.form)
        most = LARGEST_ANSWER if query.most_bytes is None else min(query.most_bytes, LARGEST_ANSWER)
        call = self.client.operation(
            self.query_url, self.fields(query, graph_use), accept, self.timeout, most
        )
        if len(kept) >= _MOST_PREPARED:
            kept.clear()
        prepared = kept[query.text, query.union, query.most_bytes] = _Prepared(call, graph_use)
        return prepared


def _parse(reply: HttpReply) -> Answer:
    if reply.is_page:
        raise replies.page_instead(reply)
    body = reply.body
    parse = _parse_once if len(body) <= _LARGEST_REMEMBERED_BODY else parse_answer
    try:
        return parse(body, reply.headers.get("Content-Type", ""))
    except ValueError as error:
        cause = str(error)  # The error itself holds a parser that only this thread may free.
    ending = reply._replace(body=body[-200:]).excerpt()
    raise StoreError(f"the reply is truncated or malformed ({cause}). It ends: {ending}")
