"""The timed path: requests encoded beforehand, over connections that stay open. Never a retry."""

import http.client
import socket
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from time import monotonic, sleep
from urllib.parse import quote, urlencode, urlsplit

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError

from pytest_provbench.stores.builtin.sparql import replies
from pytest_provbench.stores.builtin.sparql.replies import LARGEST_BODY, Reply
from pytest_provbench.stores.contract import StoreTimeout

Fields = Sequence[tuple[str, str]]
Call = Callable[[], Reply]
"""Sends one request. It raises StoreError unless the status is a success."""

_SECONDS_TO_CONNECT = 20.0
_WATCH_SECONDS = 0.1
_BLOCK = 1 << 18
_Origin = tuple[str, str, int | None]


class Client:
    """Safe for several threads: each request takes an idle connection, or opens one."""

    def __init__(self, headers: Mapping[str, str] = {}, ca_file: str | None = None) -> None:
        self.headers, self._ca_file = dict(headers), ca_file
        self._idle: dict[_Origin, list[HTTPConnection]] = {}
        self._deadlines: dict[socket.socket, float] = {}
        self._closed: threading.Event | None = None
        self._lock = threading.Lock()

    def operation(self, url: str, fields: Fields, accept: str, limit: float) -> Call:
        """A query or an update of the SPARQL Protocol. Its text is the first field."""
        if len(fields) == 1 and fields[0][0] == "update":  # A large one would be slow to encode.
            kind, body = "application/sparql-update", fields[0][1]
        else:
            kind, body = "application/x-www-form-urlencoded", urlencode(fields)
        return self.request("POST", url, {"Content-Type": kind, "Accept": accept}, body, limit)

    def request(
        self, method: str, url: str, headers: Mapping[str, str], body: str, limit: float
    ) -> Call:
        parts, content = urlsplit(url), body.encode()
        target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        fields = {
            "Host": parts.netloc.rpartition("@")[2],
            "User-Agent": "pytest-provbench",
            "Accept-Encoding": "identity",
            **self.headers,
            **headers,
            "Content-Length": len(content),
        }
        lines = [f"{method} {quote(target, safe='%/?&=:@+,;$!*~()')} HTTP/1.1"]
        lines += {name.lower(): f"{name}: {value}" for name, value in fields.items()}.values()
        message = "\r\n".join([*lines, "", ""]).encode() + content
        origin = (parts.scheme, parts.hostname or "", parts.port)
        return partial(self._send, url, origin, message, limit)

    def close(self) -> None:
        """Drop the connections. A later request opens a new one."""
        with self._lock:
            idle, self._idle = self._idle, {}
            if self._closed:
                self._closed.set()
            self._closed = None
        for connections in idle.values():
            while connections:
                connections.pop().close()

    def _send(self, url: str, origin: _Origin, message: bytes, limit: float) -> Reply:
        deadline = monotonic() + limit
        idle = self._idle.setdefault(origin, [])
        connection = _take(idle) or self._connect(url, origin, limit)
        channel, keep = connection.sock, False
        assert channel
        self._deadlines[channel] = deadline
        try:
            reply, keep = _exchange(url, channel, message)
        except replies.ConnectionLost:
            if monotonic() < deadline:
                raise
            raise StoreTimeout.after(limit) from None
        finally:
            del self._deadlines[channel]
            if keep:
                idle.append(connection)
            else:
                connection.close()
        if monotonic() >= deadline:  # A body that only the connection's end delimits looks whole.
            raise StoreTimeout.after(limit)
        if reply.status >= 300:
            raise replies.error_of(reply)
        return reply

    def _connect(self, url: str, origin: _Origin, limit: float) -> HTTPConnection:
        scheme, host, port = origin
        wait = min(limit, _SECONDS_TO_CONNECT)
        connection = (
            HTTPSConnection(host, port, timeout=wait, ca_certs=self._ca_file)
            if scheme == "https"
            else HTTPConnection(host, port, timeout=wait)
        )
        try:
            connection.connect()
        except (OSError, HTTPError) as error:
            connection.close()
            raise replies.cannot_connect(url, error.__cause__ or error) from None
        assert connection.sock
        connection.sock.settimeout(None)
        with self._lock:
            if not self._closed:
                self._closed = threading.Event()
                threading.Thread(target=self._watch, args=(self._closed,), daemon=True).start()
        return connection

    def _watch(self, closed: threading.Event) -> None:
        """A socket's own time-out starts again with each byte, so a trickle would outlast it."""
        while not closed.is_set() or (self._deadlines and not self._closed):
            sleep(_WATCH_SECONDS)
            for channel, deadline in self._deadlines.copy().items():
                if deadline <= monotonic():
                    with suppress(OSError):
                        socket.socket.shutdown(channel, socket.SHUT_RDWR)  # Beneath any TLS.


def _take(idle: list[HTTPConnection]) -> HTTPConnection | None:
    """An idle connection that the server has not closed in the meantime."""
    try:
        while not (connection := idle.pop()).is_connected:
            connection.close()
    except IndexError:
        return None
    return connection


def _exchange(url: str, channel: socket.socket, message: bytes) -> tuple[Reply, bool]:
    """The reply, and whether the connection can be used again."""
    response = http.client.HTTPResponse(channel)
    try:
        try:
            # A server may answer and hang up before it has read all that we send.
            with suppress(BrokenPipeError, ConnectionResetError):
                channel.sendall(message)
            response.begin()
        except (OSError, http.client.HTTPException) as error:
            raise replies.hung_up(url, error) from None
        try:
            body = _read_body(url, response)
        except (OSError, http.client.HTTPException):
            raise replies.truncated(url) from None
    finally:
        response.close()
    return Reply(url, response.status, response.headers, body), not response.will_close


def _read_body(url: str, response: http.client.HTTPResponse) -> bytes:
    if response.length is not None:
        if response.length > LARGEST_BODY:
            raise replies.too_large(url)
        return response.read()
    blocks: list[bytes] = []
    while block := response.read(_BLOCK):
        blocks.append(block)
        if len(blocks) * _BLOCK > LARGEST_BODY:
            raise replies.too_large(url)
    return b"".join(blocks)
