"""A server's replies, kept as they came, so that they are parsed after the timed period."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from pytest_provbench.mixed.workload import AgentGroup, Request
from pytest_provbench.support.files import MEGABYTE

MOST_BYTES = 256 * MEGABYTE
"""In one process. Once this much is kept, agents parse each further reply themselves."""
_BYTES_AROUND_A_REPLY = 3_000
_BYTES_OF_EACH_REQUEST = 200


@dataclass(slots=True)
class KeptReply:
    group: AgentGroup
    request: Request
    result: Any
    """What the adapter's `query` returned."""
    times: list[tuple[float, float]] = field(default_factory=list)
    """The start and end of each request that got this reply."""


class KeptReplies:
    """The same bytes in reply to the same request are kept once, as they have the same verdict."""

    def __init__(self) -> None:
        self._replies: dict[object, KeptReply] = {}
        self._requests: dict[int, tuple[Request, Request]] = {}
        """By its id, each request, which so keeps that id, and the same with its oracle called."""
        self._bytes, self._lock = 0, threading.Lock()

    def keep(
        self,
        group: AgentGroup,
        request: Request,
        result: Any,
        content: tuple[bytes, str],
        times: tuple[float, float],
    ) -> bool:
        """`content` is all of `result` that its answer depends on. False if there is no room."""
        key = (id(group), id(request), content)
        reply = self._replies.get(key)
        size = _BYTES_OF_EACH_REQUEST
        if reply is None:
            size += _BYTES_AROUND_A_REPLY + len(content[0]) + 2 * len(content[1])
            size += 0 if id(request) in self._requests else 2 * len(request.text)
        with self._lock:
            if self._bytes + size > MOST_BYTES:
                return False
            self._bytes += size
        if reply is None:
            reply = self._replies.setdefault(key, KeptReply(group, self._fixed(request), result))
        reply.times.append(times)
        return True

    def take(self) -> Iterator[KeptReply]:
        """In the order of their arrival."""
        replies = list(reversed(self._replies.values()))
        self._replies, self._requests = {}, {}
        while replies:
            yield replies.pop()

    def _fixed(self, request: Request) -> Request:
        """The oracle is called now, because it may read variables that its agent will change."""
        if id(request) not in self._requests:
            fixed = request
            if request.case:
                expected = request.case.oracle()
                fixed = replace(request, case=replace(request.case, oracle=lambda: expected))
            self._requests.setdefault(id(request), (request, fixed))
        return self._requests[id(request)][1]
