"""The requests of a test of the Protocol or the Graph Store Protocol, and the replies to them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from http import HTTPStatus
from typing import Literal
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from pytest_provbench.answers.terms import Namespace, Term, text_of
from pytest_provbench.sparql.query_clauses import QueryClauses
from pytest_provbench.support.errors import InputError
from pytest_provbench.user_suites.manifest.statements import MF, Statements, local_name

_HT = Namespace("http://www.w3.org/2011/http#")
_CNT = Namespace("http://www.w3.org/2011/content#")
_STATUSES = {status.phrase.replace(" ", ""): status.value for status in HTTPStatus}
_PATH = re.compile(r"/(?:sparql/?|(gsp)((?:/[^?#]*)?))(?:\?(.*))?")
_TOKEN = re.compile(r"[A-Za-z][A-Za-z0-9-]*")
_CLIENTS_OWN = ("host", "content-length", "transfer-encoding", "connection")


@dataclass(frozen=True)
class ExpectedReply:
    statuses: Sequence[str]
    """Such as `201` or `2xx`."""
    format: str = ""
    """`boolean`, `tabular` or `RDF`."""
    boolean: bool | None = None
    media_type: str = ""
    graph: str | None = None
    """A document of that media type."""
    location: str = ""
    """The text that the header Location replaces in later requests."""


@dataclass(frozen=True)
class Exchange:
    method: str
    to_graph_store: bool
    path: str
    """What follows the service's own path."""
    parameters: str
    headers: Sequence[tuple[str, str]]
    body: str
    encoding: str
    expected: ExpectedReply

    @property
    def service(self) -> Literal["query", "update", "graph-store"]:
        if self.to_graph_store:
            return "graph-store"
        return "query" if all(name == "query" for name, _ in self.texts()) else "update"

    @property
    def only_reads(self) -> bool:
        """Whether it surely changes nothing. A request that is wrong on purpose might."""
        succeeds = any(status.startswith("2") for status in self.expected.statuses)
        return self.service == "query" and self.method in ("GET", "POST") and succeeds

    def fields(self) -> list[tuple[str, str]]:
        return parse_qsl(self.parameters) + (parse_qsl(self.body) if self._is_form else [])

    def texts(self) -> Iterator[tuple[str, str]]:
        """Its requests, each as `query` or `update`, and the text."""
        yield from (field for field in self.fields() if field[0] in ("query", "update"))
        if self.body and not self._is_form and not self.to_graph_store:
            yield "query" if QueryClauses(self.body).form else "update", self.body

    def replacing(self, old: str, new: str) -> "Exchange":
        def in_fields(text: str) -> str:
            encoded = quote(new, safe="")
            return text.replace(old, encoded).replace(quote(old, safe=""), encoded)

        body = in_fields(self.body) if self._is_form else self.body.replace(old, new)
        return replace(self, parameters=in_fields(self.parameters), body=body)

    @property
    def _is_form(self) -> bool:
        """Some tests leave out the media type, or give a wrong one."""
        return bool(re.match(r"[a-z-]+=", self.body))


def dataset_urls(exchanges: Sequence[Exchange]) -> list[str]:
    """The graphs that their parameters name, and that a server might try to fetch."""
    fields = (field for exchange in exchanges for field in exchange.fields())
    return [v for name, v in fields if name.endswith("-graph-uri") and not v.startswith("urn:")]


def unfetchable_names(exchanges: Sequence[Exchange]) -> dict[str, str]:
    """For the host of each of those graphs: the start of its URLs, and a URN to stand for that."""
    starts = (re.match(r"https?://([^/]+)/", url) for url in dataset_urls(exchanges))
    return {start[0]: f"urn:provbench:{start[1]}/" for start in starts if start}


def read_exchanges(statements: Statements, action: Term) -> list[Exchange]:
    requests = statements.members(statements.one(action, _HT["requests"]))
    return [_exchange(statements, request) for request in requests]


def _exchange(statements: Statements, request: Term) -> Exchange:
    method, target = (
        text_of(statements.one(request, _HT[p])) for p in ("methodName", "absolutePath")
    )
    parts = _PATH.fullmatch(target)
    if not parts or ".." in unquote(urlsplit(target).path):
        raise InputError(
            f"the path {target} is outside the service. Start it with /sparql/ or /gsp."
        )
    if not _TOKEN.fullmatch(method):
        raise InputError(f"{method!r} is no HTTP method. Correct it.")
    body, encoding = _body(statements, request)
    expected = _expected(statements, statements.one(request, _HT["resp"]))
    path, parameters, headers = parts[2] or "", parts[3] or "", _headers(statements, request)
    return Exchange(
        method, bool(parts[1]), path, parameters, headers, body or "", encoding, expected
    )


def _expected(statements: Statements, reply: Term) -> ExpectedReply:
    def text(name: str) -> str:
        return statements.text(reply, MF[name])

    statuses = [_status(local_name(s)) for s in statements.objects[reply, MF["expectedStatus"]]]
    if not statuses:
        raise InputError("a reply has no mf:expectedStatus. Give it one.")
    boolean = text("expectedBoolean") in ("true", "1") if text("expectedBoolean") else None
    media_type = dict(_headers(statements, reply)).get("content-type", "").partition(";")[0]
    graph = _body(statements, reply)[0]
    return ExpectedReply(
        statuses, text("expectedFormat"), boolean, media_type, graph, text("expectedLocation")
    )


def _status(name: str) -> str:
    if family := re.fullmatch(r"StatusCode(\dxx)", name):
        return family[1]
    if name not in _STATUSES:
        raise InputError(f"{name} is no HTTP status. Write hts:OK or hts:StatusCode2xx, say.")
    return str(_STATUSES[name])


def _headers(statements: Statements, message: Term) -> list[tuple[str, str]]:
    headers = []
    for head in statements.objects[message, _HT["headers"]]:
        for header in statements.members(head):
            name, value = (statements.text(header, _HT[p]) for p in ("fieldName", "fieldValue"))
            if not _TOKEN.fullmatch(name) or not value.isprintable():
                raise InputError(f"the header {name!r} cannot be sent. Write it on one line.")
            if name.lower() not in _CLIENTS_OWN:
                headers.append((name.lower(), value))
    return headers


def _body(statements: Statements, message: Term) -> tuple[str | None, str]:
    """Its text, and the encoding in which that is sent."""
    for body in statements.objects[message, _HT["body"]]:
        text = statements.text(body, _CNT["chars"])
        encoding = statements.text(body, _CNT["characterEncoding"]) or "UTF-8"
        try:
            text.encode(encoding)
        except (LookupError, ValueError):
            raise InputError(f"a body cannot be written in {encoding}. Use UTF-8.") from None
        return text, encoding
    return None, "UTF-8"
