"""What each suite generates, from its generator's docstrings and definitions."""

import inspect
from collections.abc import Iterator
from dataclasses import MISSING, fields

from pytest_provbench.benchmarks.pc3.workflow import CHECKS, SCENARIOS, Procedure, Scenario
from pytest_provbench.benchmarks.utpb.workflows import shipped_templates
from pytest_provbench.opm.generation.policies import KEEP, POLICIES, Policy
from pytest_provbench.opm.model import OWN, Kind
from reference_pages._docstrings import module_details
from reference_pages._markdown import bullets, paragraphs

_INTRODUCTION = """\
# The suites' data

A run generates its own data, and [`provbench generate`](commands.md) writes the same to a folder.
The bytes depend on the scale, the seed and the settings, and not on workers or shards.
"""


def _templates() -> Iterator[str]:
    yield "| Template | Processes | Artifacts | Agents | Accounts |\n|---|--:|--:|--:|--:|"
    for name, template in shipped_templates().items():
        graph = template.graph
        counts = [len(graph.nodes_of(kind)) for kind in (Kind.PROCESS, Kind.ARTIFACT, Kind.AGENT)]
        yield f"| `{name}` | {' | '.join(map(str, counts))} | {len(graph.accounts)} |"


def _policy(policy: type[Policy]) -> str:
    defaults = (f for f in fields(policy) if f.default is not MISSING)
    notes = (f"The default `{field.name}` is {field.default}." for field in defaults)
    return " ".join([inspect.getdoc(policy) or "", *notes])


def _utpb() -> Iterator[str]:
    yield from ("## UTPB", "### Templates", "\n".join(_templates()))
    yield module_details("benchmarks.utpb.workflows")
    yield from ("### Instances", module_details("opm.generation.template"))
    yield "### Vocabularies"
    yield f"`pb:` is `{OWN}`, our namespace for what a query needs and a vocabulary lacks."
    yield from map(module_details, ("opm.opmv", "opm.opmo", "opm.prov.writer", "opm.opmx.writer"))
    yield "[Trace formats](trace_formats.md#prov) has the mapping between OPM and PROV."
    yield from ("### Cells in XQuery and SQL", module_details("opm.generation.vocabularies.opmx"))
    yield from ("### Policies for literals", module_details("benchmarks.utpb.settings_file"))
    policies = [(name, _policy(policy)) for name, policy in POLICIES.items()]
    yield bullets([*policies, (KEEP, "The literal stays as it is.")])
    yield "Random policies are seeded by the literal's text, so equal ones stay equal within a run."
    yield from ("### UTPB's near misses", module_details("benchmarks.utpb.near_misses"))


def _scenario(scenario: Scenario) -> str:
    step = scenario.fails or scenario.reached
    if not step:
        return f"It loads {', '.join(scenario.tables)}, and succeeds."
    where = f"`{step.procedure}`" + (f" for {step.table}" if step.table else "")
    ending = f"It halts at {where}." if scenario.fails else f"It is still running, after {where}."
    order = f" It lists {', '.join(scenario.tables)}." if scenario.tables != Scenario.tables else ""
    return ending + (f" The {scenario.missing} is missing." if scenario.missing else "") + order


def _pc3() -> Iterator[str]:
    calls = ", ".join(f"`{name}`{'?' if name in CHECKS else ''}" for name in Procedure)
    yield "## PC3"
    yield (
        f"The workflow's procedures are {calls}. Those marked ? are checks, which halt the run if "
        "they return false. The fifth to the eleventh are called for each table in the manifest. "
        "Runs go through these scenarios in turn:"
    )
    yield bullets((scenario.name, _scenario(scenario)) for scenario in SCENARIOS)
    yield module_details("benchmarks.pc3.recording")


_FROM_DOCSTRINGS = {
    "## SPB": ("spb.works", "spb.invented"),
    "### Skewed data": ("spb.skew",),
    "### SPB's near misses": ("spb.near_misses",),
    "## BSBM": ("bsbm.catalogue",),
    "## Features": ("features.generator", "features.parameters"),
    "## Crawls": ("tripleprov.generator",),
    "### The crawl `selective`": ("tripleprov.selective",),
}


def page() -> str:
    parts = [_INTRODUCTION, *_utpb(), *_pc3()]
    for heading, modules in _FROM_DOCSTRINGS.items():
        parts += [heading, *(module_details(f"benchmarks.{name}") for name in modules)]
    return paragraphs(*parts)
