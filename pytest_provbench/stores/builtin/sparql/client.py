"""The timed path: requests encoded beforehand, over connections that stay open. Never a retry."""

import http.client
import io
import select
import socket
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import Any, cast
from urllib.parse import quote, urlencode, urlsplit

from urllib3.connection import HTTPConnection
from urllib3.exceptions import HTTPError

from pytest_provbench.stores.builtin.sparql import replies
from pytest_provbench.stores.builtin.sparql.bodies import LARGEST_NOTE, read_reply
from pytest_provbench.stores.builtin.sparql.replies import HttpReply
from pytest_provbench.stores.builtin.sparql.request import MANY_FIELDS, HttpRequest, show_request
from pytest_provbench.stores.builtin.sparql.request import Fields as Fields
from pytest_provbench.stores.builtin.sparql.response import Response
from pytest_provbench.stores.builtin.sparql.route import Route
from pytest_provbench.stores.contract import StoreError, StoreTimeout
from pytest_provbench.support.secrets import HIDDEN

Call = Callable[[], HttpReply]
"""Sends one request. It raises StoreError unless the status is a success."""

# Without the charset, some servers read a body as Latin-1.
FORM = "application/x-www-form-urlencoded; charset=UTF-8"
_UPDATE = "application/sparql-update; charset=UTF-8"
_SECONDS_TO_CONNECT = 20.0
_SPARE_SECONDS = 0.01
_Origin = tuple[str, str, int | None]


class Client:
    """Safe for several threads: each request takes an idle connection, or opens one."""

    def __init__(
        self,
        headers: Mapping[str, str] = {},
        route: Route | None = None,
        parameters: Fields = (),
        shown_parameters: Fields = (),
    ) -> None:
        """Each query and update gets the `parameters`, and an error has `shown_parameters`."""
        self.headers, self._route = dict(headers), route or Route()
        self._parameters, self._shown_parameters = parameters, shown_parameters
        self._idle: dict[_Origin, list[HTTPConnection]] = {}
        self._abandoned: list[HTTPConnection] = []

    def operation(
        self, url: str, fields: Fields, accept: str, limit: float, most: int = LARGEST_NOTE
    ) -> Call:
        """A query or an update of the SPARQL Protocol. Its text is the first field.

        The reply may take `limit` seconds, and have `most` bytes.
        """
        if len(fields) == 1 and fields[0][0] == "update":  # A large one would be slow to encode.
            headers, text = {"Content-Type": _UPDATE, "Accept": accept}, fields[0][1]
            request = self._describe("POST", url, headers, text)
            request = request._replace(parameters=self._shown_parameters)
            return self._encode(request, self._with_parameters(url), headers, text, limit, most)
        headers = {"Content-Type": FORM, "Accept": accept}
        request = self.describe(url, fields, accept)
        form = [*fields, *self._parameters]
        if len(form) > MANY_FIELDS:
            # A server that drops the last fields then has no text, and cannot use too few graphs.
            form.append(form.pop(0))
        return self._encode(request, url, headers, urlencode(form), limit, most)

    def describe(self, url: str, fields: Fields, accept: str) -> HttpRequest:
        """What `operation` sends as a form, in the way that an error shows it."""
        headers = {"Content-Type": FORM, "Accept": accept}
        return self._describe("POST", url, headers, [*fields, *self._shown_parameters])

    def request(
        self,
        method: str,
        url: str,
        headers: Mapping[str, str],
        body: str,
        limit: float,
        most: int = LARGEST_NOTE,
    ) -> Call:
        request = self._describe(method, url, headers, body)
        return self._encode(request, url, headers, body, limit, most)

    def exchange(
        self, method: str, url: str, headers: Mapping[str, str], body: bytes, limit: float
    ) -> HttpReply:
        """Send a request as it is given. Any status is a reply."""
        request = self._describe(method, url, headers, body.decode(errors="replace"))
        request = request._replace(parameters=self._shown_parameters)
        origin, message = self._message(method, self._with_parameters(url), headers, body)
        try:
            return self._reply(request, origin, message, limit, LARGEST_NOTE)
        finally:
            self.close()  # A server may take a body that it did not read for the next request.

    def _with_parameters(self, url: str) -> str:
        if not self._parameters:
            return url
        return url + ("&" if "?" in url else "?") + urlencode(self._parameters)

    def _describe(
        self, method: str, url: str, headers: Mapping[str, str], content: str | Fields
    ) -> HttpRequest:
        """The user's own headers are shown without their values, as any may be a secret."""
        shown = dict.fromkeys(self.headers, HIDDEN) | dict(headers)
        return HttpRequest(method, url, list(shown.items()), content, self._route.curl_options)

    def _encode(
        self,
        request: HttpRequest,
        url: str,
        headers: Mapping[str, str],
        body: str,
        limit: float,
        most: int,
    ) -> Call:
        origin, message = self._message(request.method, url, headers, body.encode())
        return partial(self._send, request, origin, message, limit, most)

    def _message(
        self, method: str, url: str, headers: Mapping[str, str], content: bytes
    ) -> tuple[_Origin, bytes]:
        parts = urlsplit(url)
        host = parts.netloc.rpartition("@")[2]
        target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        fields = {
            "Host": host,
            "User-Agent": "pytest-provbench",
            "Accept-Encoding": "identity",
            **self.headers,
            **headers,
            "Content-Length": len(content),
        }
        target = quote(target, safe="%/?&=:@+,;$!*~()")
        if self._route.proxy and parts.scheme == "http":
            target = f"http://{host}{target}"
            fields |= self._route.proxy_headers
        lines = [f"{method} {target} HTTP/1.1"]
        lines += {name.lower(): f"{name}: {value}" for name, value in fields.items()}.values()
        message = "\r\n".join([*lines, "", ""]).encode() + content
        return (parts.scheme, parts.hostname or "", parts.port), message

    def close(self) -> None:
        """Drop the connections. A later request opens a new one."""
        idle, self._idle = self._idle, {}
        for connections in (*idle.values(), self._abandoned):
            while connections:
                connections.pop().close()

    def wait_for_abandoned(self, limit: float) -> bool:
        """Whether the server has replied to, or hung up on, each request that we gave up on."""
        deadline = monotonic() + limit
        for connection in self._abandoned.copy():
            poll = select.poll()
            poll.register(cast(socket.socket, connection.sock), select.POLLIN)
            if poll.poll(1000 * max(deadline - monotonic(), 0)):
                self._abandoned.remove(connection)
                connection.close()
        return not self._abandoned

    def _send(
        self, request: HttpRequest, origin: _Origin, message: bytes, limit: float, most: int
    ) -> HttpReply:
        reply = self._reply(request, origin, message, limit, most)
        if reply.status >= 300:
            raise show_request(replies.error_of(reply), request)
        return reply

    def _reply(
        self, request: HttpRequest, origin: _Origin, message: bytes, limit: float, most: int
    ) -> HttpReply:
        deadline = monotonic() + limit
        idle = self._idle.setdefault(origin, [])
        connection = _take(idle) or self._connect(request, origin, limit)
        assert connection.sock
        try:
            reply, keep = _exchange(
                request, _DeadlineSocket(connection.sock, deadline), message, most
            )
        except TimeoutError:
            self._abandon(connection)
            raise show_request(StoreTimeout.after(limit), request) from None
        except KeyboardInterrupt:
            self._abandon(connection)
            raise
        except BaseException as error:
            connection.close()
            if isinstance(error, StoreError):
                show_request(error, request)
            raise
        if keep:
            idle.append(connection)
        else:
            connection.close()
        return reply

    def _abandon(self, connection: HTTPConnection) -> None:
        """Close only our half: some servers then stop work, and the rest show when they do."""
        with suppress(OSError):  # Beneath any TLS.
            socket.socket.shutdown(cast(socket.socket, connection.sock), socket.SHUT_WR)
        self._abandoned.append(connection)

    def _connect(self, request: HttpRequest, origin: _Origin, limit: float) -> HTTPConnection:
        connection = self._route.connection(*origin, min(limit, _SECONDS_TO_CONNECT))
        try:
            connection.connect()
        except (OSError, HTTPError, http.client.HTTPException) as error:
            connection.close()
            failure = replies.cannot_connect(
                request.url, error.__cause__ or error, self._route.proxy
            )
            raise show_request(failure, request) from None
        return connection


class _DeadlineSocket(io.RawIOBase):
    """A socket with a deadline. Its own time-out starts again with each byte of a trickle."""

    def __init__(self, connected: socket.socket, deadline: float) -> None:
        self._socket, self._deadline = connected, deadline

    def makefile(self, mode: str) -> io.BufferedReader:
        """All that HTTPResponse asks of a socket."""
        return io.BufferedReader(self)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._limit()
        return self._socket.recv_into(buffer)

    def sendall(self, message: bytes) -> None:
        self._limit()
        self._socket.sendall(message)

    def _limit(self) -> None:
        if (left := self._deadline - monotonic()) <= 0:
            raise TimeoutError
        # Setting it is a system call, during which other agents take the interpreter's lock.
        if not left <= (self._socket.gettimeout() or 0) <= left + 2 * _SPARE_SECONDS:
            self._socket.settimeout(left + _SPARE_SECONDS)


def _take(idle: list[HTTPConnection]) -> HTTPConnection | None:
    """An idle connection that the server has not closed in the meantime."""
    try:
        while not (connection := idle.pop()).is_connected:
            connection.close()
    except IndexError:
        return None
    return connection


def _exchange(
    request: HttpRequest, channel: _DeadlineSocket, message: bytes, most: int
) -> tuple[HttpReply, bool]:
    """The reply, and whether the connection can be used again."""
    kind = http.client.HTTPResponse if request.method == "HEAD" else Response
    with kind(cast(socket.socket, channel), method=request.method) as response:
        begun = False
        try:
            # A server may answer and hang up before it has read all that we send.
            with suppress(BrokenPipeError, ConnectionResetError):
                channel.sendall(message)
            response.begin()
            begun = True
            reply = read_reply(request, response, most)
        except TimeoutError:
            raise
        except (OSError, http.client.HTTPException) as error:
            url = request.url
            raise (replies.truncated(url) if begun else replies.hung_up(url, error)) from None
        return reply, response.isclosed() and not response.will_close
