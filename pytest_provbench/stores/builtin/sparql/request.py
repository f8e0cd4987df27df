"""A request as an error shows it: a curl command, without secrets."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple, TypeVar
from urllib.parse import quote, urlsplit

from pytest_provbench.stores.contract import StoreError
from pytest_provbench.stores.requests import HEADING
from pytest_provbench.support.secrets import HIDDEN, redact

Fields = Sequence[tuple[str, str]]
Error = TypeVar("Error", bound=StoreError)

MANY_FIELDS = 1000
"""Some servers read no more fields of a form than this."""

_OUR_PARAMETERS = ("graph", "default", "query", "update")
_LONGEST_BODY, _LONGEST_FORM = 4_000, 50_000


class HttpRequest(NamedTuple):
    method: str
    url: str
    headers: Fields
    content: str | Fields
    """A body, or the fields of a form."""
    options: Fields = ()
    """What curl needs to reach the server as we do, such as `--cacert`."""
    parameters: Fields = ()
    """Further parameters of the URL, which need no hiding."""

    def as_curl(self) -> str:
        method = "" if self.method == "POST" and self.content else f"-X {self.method} "
        method = "--head " if self.method == "HEAD" else method
        options = [*self.options, *(("-H", f"{name}: {value}") for name, value in self.headers)]
        left_out = ""
        if not isinstance(self.content, str):
            room = _LONGEST_FORM
            for count, (name, value) in enumerate(self.content):
                if room < 0:
                    left_out = f"{len(self.content) - count:,} more fields"
                    break
                options.append(("--data-urlencode", f"{name}={value}"))
                room -= len(name) + len(value)
        elif self.content:
            body = redact(self.content)  # First, so that the cut leaves no half of a secret.
            options.append(("--data-raw", body[:_LONGEST_BODY]))
            if len(body) > _LONGEST_BODY:
                left_out = f"{len(body) - _LONGEST_BODY:,} more characters of the body"
        lines = [f"curl {method}{shlex.quote(self._shown_url())}"]
        lines += (f"{option} {shlex.quote(redact(value))}" for option, value in options)
        return " \\\n  ".join(lines) + (f"\n# Not shown: {left_out}." if left_out else "")

    def _shown_url(self) -> str:
        """The values in a user's URL may be secret. Those that we put there are not."""
        parts, fields = urlsplit(self.url), []
        for field in filter(None, parts.query.split("&")):
            name, _, value = field.partition("=")
            if name in _OUR_PARAMETERS or name.endswith("-graph-uri"):
                fields.append(field)
            else:
                fields.append(f"{name}={HIDDEN}" if value.strip("=") else HIDDEN)
        fields += (f"{quote(name)}={quote(value, safe='*')}" for name, value in self.parameters)
        address = parts.netloc.rpartition("@")[2]
        return parts._replace(netloc=address, query="&".join(fields)).geturl()


def show_request(error: Error, request: HttpRequest | None) -> Error:
    """Put the request at the end of the error's message, unless that shows one already."""
    message = str(error)
    if request and HEADING not in message:
        if not isinstance(request.content, str) and len(request.content) > MANY_FIELDS:
            message += (
                f" The request has {len(request.content):,} form fields, and a server may drop "
                "those past its limit. Raise that (maxParameterCount in Tomcat), or use an empty "
                "store whose default graph is the union."
            )
        error.args = (message + HEADING + request.as_curl(),)
    return error


def with_advice(error: StoreError, advice: str) -> str:
    """The error's message, with a further sentence before its request."""
    cause, heading, request = str(error).partition(HEADING)
    return f"{cause} {advice}{heading}{request}"
