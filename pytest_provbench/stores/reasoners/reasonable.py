"""reasonable: part of OWL 2 RL in Rust. Its Python API does not report contradictions."""

from collections.abc import Collection

import rdflib
import reasonable

from pytest_provbench.answers.terms import Triple
from pytest_provbench.stores.reasoners import Closure
from pytest_provbench.stores.reasoners.nodes import to_nodes, to_terms


def close(triples: Collection[Triple]) -> Closure:
    reasoner = reasonable.PyReasoner()
    reasoner.from_graph(list(to_nodes(triples)))
    # It makes its result from rdflib's literals, which would turn "01" into "1".
    normalize, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
    try:
        return Closure(to_terms(reasoner.reason()), [])
    finally:
        rdflib.NORMALIZE_LITERALS = normalize
