"""The formats of traces, and how each becomes an OPM graph, from their readers."""

from collections.abc import Iterable, Iterator

from pytest_provbench.answers.terms import Term
from pytest_provbench.opm.model import OWN
from pytest_provbench.opm.prov.reader import ALL_FORMS, NODE_CLASSES
from reference_pages._docstrings import module_details
from reference_pages._markdown import paragraphs

_INTRODUCTION = f"""\
# Trace formats

`provbench inspect`, `--provbench-template` and OPMProv read [a trace](../how-to/traces.md) as an
OPM graph. The content tells the format, and the file's name plays no part. `pb:` stands for
`{OWN}`.
"""


def _names(terms: Iterable[Term]) -> str:
    return ", ".join(f"`{term[:-1].rpartition('#')[2]}`" for term in terms)


def _prov_terms() -> Iterator[str]:
    yield "| OPM | PROV-O | Also read |\n|---|---|---|"
    for kind, (written, *others) in NODE_CLASSES.items():
        yield f"| {kind} | {_names([written])} | {_names(others)} |"
    for relation, (form, *further) in ALL_FORMS.items():
        read = _names(other.direct for other in further)
        yield f"| {relation} | {_names([form.direct, form.qualified])} | {read} |"


def page() -> str:
    return paragraphs(
        _INTRODUCTION,
        module_details("opm.reading"),
        *("## Repairs", module_details("opm.traces")),
        *("## RO-Crate", module_details("opm.rocrate")),
        *("## OpenLineage", module_details("opm.openlineage")),
        *("## PROV", "\n".join(_prov_terms()), module_details("opm.prov")),
        *("## OPM XML", module_details("opm.opmx")),
    )
