"""What a store can declare, from the contract."""

from pytest_provbench.stores.contract import CAPABILITIES, LIMITS
from reference_pages._markdown import bullets, paragraphs

_INTRODUCTION = """\
# Capabilities and limits

[An adapter](../how-to/adapters.md) declares these names in its `capabilities`, and
`provbench stores` shows those of each store. A test that needs a missing capability skips.
"""
_LIMITS = """\
A request beyond a limit is not sent, and its test skips. An engine with `no-named-graphs` is given
triples only. Its queries over the union still run, but a load of data with named graphs is not
timed.
"""
_UNION = """\
An adapter without `union-default-graph` still runs the queries that need it. Outside the clock, the
store is loaded again with a copy of every triple in its default graph. Queries are timed on that
copy, and load times and sizes are measured without it.

An update changes the copy in the same request, and its time includes that. This needs `GRAPH ?g`,
data with an empty default graph, and an update that names the graphs it writes and reads no default
graph. After any other update, queries over the union skip.
"""


def _listed(names: list[str]) -> str:
    return bullets((name, f"The store {CAPABILITIES[name]}") for name in names)


def page() -> str:
    abilities = _listed([name for name in CAPABILITIES if name not in LIMITS])
    limits = ("## Limits", _LIMITS, _listed(list(LIMITS)))
    return paragraphs(_INTRODUCTION, abilities, *limits, "## The supplied union", _UNION)
