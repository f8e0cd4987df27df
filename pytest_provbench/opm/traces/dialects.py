"""Older and misspelt namespaces, as the terms that our readers know."""

from functools import lru_cache

from pytest_provbench.answers.terms import RDF_TYPE, Quad, Term, is_iri, is_literal, text_of
from pytest_provbench.opm.model import ONE_STEP, Kind
from pytest_provbench.opm.opmo import OPMO, class_name
from pytest_provbench.opm.opmv import OPMV
from pytest_provbench.opm.prov.names import PROV

_NODES = {kind.value: OPMV[kind] for kind in Kind}
# Each namespace, the one that replaced it, and the terms that changed their names too.
_DIALECTS = {
    "https://www.w3.org/ns/prov#": (PROV, {}),
    "http://openprovenance.org/ontology#": (
        OPMO,
        {**_NODES, "uri": OPMO["key"], **{f"_{name}": OPMV[name] for name in ONE_STEP}},
    ),
    "http://www.ipaw.info/2007/opm#": (  # Taverna 2 wrote this.
        OPMO,
        {
            **_NODES,
            "Generated": OPMO["WasGeneratedBy"],
            "usedByProcess": OPMO["effectUsed"],
            "usedArtifact": OPMO["causeUsed"],
            "generatedArtifact": OPMO["effectWasGeneratedBy"],
            "generatedByProcess": OPMO["causeWasGeneratedBy"],
            **dict.fromkeys(("usedRole", "generatedRole"), OPMO["role"]),
            "eventAccount": OPMO["account"],
        },
    ),
}
_INVERSES = {
    PROV["generated"]: PROV["wasGeneratedBy"],
    **{
        OPMO[f"effect{name}Inverse"]: OPMO[f"effect{name}"]
        for name in ("", *map(class_name, ONE_STEP))
    },
}


def standard(quad: Quad) -> Quad:
    subject, predicate, value, graph = quad
    predicate = _current(predicate)
    if predicate == RDF_TYPE:
        return subject, predicate, _current(value), graph
    if predicate in _INVERSES and not is_literal(value):
        return value, _INVERSES[predicate], subject, graph
    return subject, predicate, value, graph


@lru_cache(maxsize=1024)
def _current(term: Term) -> Term:
    start, mark, name = text_of(term).partition("#")
    if not is_iri(term) or start + mark not in _DIALECTS:
        return term
    namespace, renamed = _DIALECTS[start + mark]
    return renamed.get(name, namespace[name])
