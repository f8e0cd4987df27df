"""OPM's terms in PROV-O. Those that PROV lacks are in our namespace."""

from typing import NamedTuple

from pytest_provbench.answers.terms import RDFS, Namespace, Term, iri
from pytest_provbench.opm.model import OWN, Kind, Relation

PROV, OURS = Namespace("http://www.w3.org/ns/prov#"), Namespace(OWN)
LABEL = iri(RDFS + "label")
CLASSES = {Kind.ARTIFACT: PROV["Entity"], Kind.PROCESS: PROV["Activity"], Kind.AGENT: PROV["Agent"]}


class Form(NamedTuple):
    """The two ways to state a relation: one triple, or a resource that can say more."""

    direct: Term
    qualified: Term
    influence: Term
    """The class of that resource."""
    cause: Term


def form(direct: str, influence: str, cause: str) -> Form:
    return Form(PROV[direct], PROV[f"qualified{influence}"], PROV[influence], PROV[cause])


FORMS = {
    Relation.USED: form("used", "Usage", "entity"),
    Relation.GENERATED_BY: form("wasGeneratedBy", "Generation", "activity"),
    Relation.CONTROLLED_BY: form("wasAssociatedWith", "Association", "agent"),
    Relation.TRIGGERED_BY: form("wasInformedBy", "Communication", "activity"),
    Relation.DERIVED_FROM: form("wasDerivedFrom", "Derivation", "entity"),
}
TIMED = (Relation.USED, Relation.GENERATED_BY)
"""The relations that PROV takes for events."""
