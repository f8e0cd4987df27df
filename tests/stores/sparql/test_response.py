"""Our way through the usual head of a reply must end where http.client's does."""

import http.client
import io
from itertools import product
from types import SimpleNamespace

from pytest_provbench.stores.builtin.sparql.response import Response

STATUS = ["HTTP/1.1 200 OK", "HTTP/1.1 200 ", "HTTP/1.0 200 OK", "HTTP/1.1 204 None", "hello"]
FIELDS = [
    "Content-Length: 3",
    "content-length:13",
    "Content-Length: 99",
    "Content-Length: -1",
    "Content-Length: 3 ",
    "Transfer-Encoding: Chunked",
    "Transfer-Encoding: gzip, chunked",
    "Connection: x, Close",
    "Connection: keep-alive",
    "Content-Type:  text/csv; charset=utf-8 ",
    "X-Empty:",
    "X-Folded: a\r\n b",
    "X-Latin: caf\xe9",
    "no field",
]


def read(kind, data):
    response = kind(SimpleNamespace(makefile=lambda _: io.BufferedReader(io.BytesIO(data))))
    try:
        response.begin()
        head = response.status, response.reason, response.getheaders(), response.will_close
        return head, response.length, response.read(), response.isclosed()
    except http.client.HTTPException as error:
        return type(error)


def test_every_head_reads_as_with_http_client():
    for lines in product(STATUS, FIELDS, FIELDS):
        whole = "\r\n".join([*lines, "", "3\r\nabc\r\n0\r\n\r\n"]).encode("latin-1")
        for data in whole, whole[:30], whole[:-8]:
            assert read(Response, data) == read(http.client.HTTPResponse, data), data


def test_the_usual_head_needs_no_email_parser(monkeypatch):
    monkeypatch.delattr(http.client, "parse_headers")
    assert read(Response, b"HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nabc")[2] == b"abc"
