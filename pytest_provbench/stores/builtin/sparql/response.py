"""Reads the usual head of a reply without the e-mail parser, a third of a quick request."""

import http.client
import re

_USUAL_HEAD = re.compile(rb"HTTP/1\.1 200 ([ -~]*)\r\n((?:[\w-]+:[ -~]*\r\n){1,50})\r\n")
_FIELD = re.compile(r"([\w-]+): *(.*)\r\n")
_LENGTH = re.compile(r"[0-9]{1,18}")


class Response(http.client.HTTPResponse):
    """Of a request other than HEAD. Any unusual head is left to http.client."""

    def begin(self) -> None:
        if self.headers is not None or not self._begin_as_usual():
            super().begin()

    def _begin_as_usual(self) -> bool:
        if not (head := _USUAL_HEAD.match(self.fp.peek())):
            return False
        fields = _FIELD.findall(head[2].decode())
        values = {name.lower(): value.lower() for name, value in reversed(fields)}
        coding, length = values.get("transfer-encoding"), values.get("content-length", "")
        if coding == "chunked":
            self.chunked, self.chunk_left, self.length = True, None, None
        elif coding is None and _LENGTH.fullmatch(length):
            self.chunked, self.length = False, int(length)
        else:
            return False
        self.fp.read(head.end())
        self.version, self.reason = 11, head[1].decode().strip()
        self.status = self.code = 200
        self.will_close = "close" in values.get("connection", "")
        self.headers = self.msg = http.client.HTTPMessage()
        for name, value in fields:
            self.headers.set_raw(name, value)
        return True
