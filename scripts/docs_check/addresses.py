"""Servers of our own on loopback, which take the place of the addresses in the docs."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from tempfile import TemporaryDirectory

from with_postgresql import postgresql

from pytest_provbench.stores.server import LOOPBACK, Server, find_program, free_ports

# An absolute path counts as one: a page must not write outside its folder.
_ADDRESS = re.compile(r"\S*(?:://|localhost|HOST|host=|\w:\d{2,5}\b|(?<=[ =])/\w)\S*")


@contextmanager
def _oxigraph(*options: str) -> Iterator[str]:
    with TemporaryDirectory() as data:
        program = find_program("oxigraph") or "oxigraph"
        serve = [program, "serve", *options, "--location", data, "--bind"]
        server = Server("oxigraph", lambda port: [*serve, f"{LOOPBACK}:{port}"], "Listening for")
        server.start()
        try:
            yield f"http://{LOOPBACK}:{server.ports[0]}"
        finally:
            server.stop()


# By the variable that holds the address.
SERVERS: dict[str, Callable[[], AbstractContextManager[str]]] = {
    "ENDPOINT": _oxigraph,
    "UNION_ENDPOINT": lambda: _oxigraph("--union-default-graph"),
    "DSN": postgresql,
    "FREE_ADDRESS": lambda: nullcontext(f"{LOOPBACK}:{free_ports(1)[0]}"),
}


def written_addresses(text: str) -> list[str]:
    return _ADDRESS.findall(text)
