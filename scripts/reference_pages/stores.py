"""The shipped stores, each from the docstring of its class, which is Markdown."""

import inspect
import re
from collections.abc import Iterator

from pytest_provbench import Store
from pytest_provbench.stores.registry import adapter_class, store_names
from pytest_provbench.stores.spec import COMMON_KEYS
from reference_pages._markdown import bullets, paragraphs

_INTRODUCTION = """\
# Stores

Name a store with `--provbench-store=NAME`, followed by any keys, as in
`--provbench-store=virtuoso,memory=2G,label=big`. A URL is short for `sparql,query=URL`. Any other
name is that of [your own adapter](../how-to/adapters.md). `provbench stores` shows which of these
are ready on your machine, and how to [install](../how-to/releases.md) the others.

A SPARQL server that the plugin starts listens on a free loopback port, and keeps its data in a
temporary folder. It is stopped and removed at the end, also after Ctrl-C or a kill of pytest. While
it runs, any user of the machine can send it updates. A time-out or a crash fails one test, and a
crash shows the end of the server's log. The server is then restarted with the same data, so that a
query which is still running cannot slow the next.
"""
_COMMON = {
    "label": "its name in test ids and reports. Two stores of one run need different labels.",
    "tolerance": "how its answers are compared. `exact` compares values, and under `strict` a "
    "number's datatype counts too. `digits:N` and `booleans-as-integers` are looser. Join several "
    "with `+`. Reports disclose it. Default: `exact`, unless the store declares another.",
    "known": "the shipped known failures of an engine, such as `known=virtuoso` for an endpoint. "
    "Join several with `+`.",
    "queries": "a folder with [a vendor's own texts](../how-to/configure.md#use-your-own-query-"
    "texts) for some queries. Reports disclose them.",
    "language": "`sql` or `xquery`, for a store that a fixture makes and that speaks no SPARQL.",
}


def _shipped_stores() -> dict[str, type[Store]]:
    stores = {name: adapter_class(name) for name in store_names()}
    return {
        name: store
        for name, store in stores.items()
        if store is not Store and store.__module__.startswith("pytest_provbench.")
    }


def page() -> str:
    parts = [_INTRODUCTION, "## Keys of every store", bullets(_COMMON.items())]
    for name, store in _shipped_stores().items():
        parts += [f"## {name}", inspect.cleandoc(store.__doc__ or "")]
    return paragraphs(*parts)


def undescribed() -> Iterator[str]:
    yield from (key for key in COMMON_KEYS if key not in _COMMON)
    for name, store in _shipped_stores().items():
        if not store.__doc__:
            yield name
        items = re.findall(r"^ *- (`.*?`): \S", store.__doc__ or "", re.MULTILINE)
        described = set(re.findall(r"`([a-z][\w-]*)[=`]", " ".join(items)))
        for key, parameter in inspect.signature(store).parameters.items():
            if parameter.kind != parameter.VAR_KEYWORD and key.replace("_", "-") not in described:
                yield f"{name},{key.replace('_', '-')}="
