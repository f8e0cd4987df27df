"""A plan in one vocabulary, with the cases and the answers of each question."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from pytest_provbench import Case, Expected, InputError, Question, Workload, iri, literal
from pytest_provbench.answers.terms import Term
from pytest_provbench.benchmarks.utpb.pipeline import most_pairs, pipeline, shape_of
from pytest_provbench.benchmarks.utpb.questions import (
    FURTHER_QUESTIONS,
    PIPELINE_QUESTIONS,
    QUESTIONS,
    OracleInput,
    UtpbQuestion,
)
from pytest_provbench.benchmarks.utpb.settings_file import read_settings
from pytest_provbench.benchmarks.utpb.workflows import shipped_templates, templates_from
from pytest_provbench.opm.generation.dataset import PlannedDataset
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.template import NAMESPACE, Template, numbered
from pytest_provbench.opm.generation.vocabularies import (
    Vocabulary,
    find_vocabulary,
    vocabulary_names,
)
from pytest_provbench.opm.inference import MOST_INFERRED
from pytest_provbench.opm.model import Graph
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.questions.question import QUERY_SUFFIXES
from pytest_provbench.support.errors import within
from pytest_provbench.support.files import shipped
from pytest_provbench.support.units import format_count, parse_count

_SMALLEST_WINDOW, _LARGEST_WINDOW = 10, 1000
"""Fewer runs would hold no two of one shipped template. More have over half a million pairs."""
_UNEQUAL_RUNS = (
    "at one scale, a terser UTPB vocabulary holds more runs; "
    "--provbench-set utpb.instances=N gives all the same"
)


class UtpbDataset(PlannedDataset):
    def __init__(
        self, name: str, plan: GenerationPlan, form: Vocabulary, scale: int | None = None
    ) -> None:
        super().__init__(name, plan, form, scale)
        self.entries = QUESTIONS | FURTHER_QUESTIONS.get(form.name, {})
        self.asked_templates = plan.templates
        """A question about one graph has a case for each."""
        self._shapes = [shape for t in plan.templates if not t.file and (shape := shape_of(t.name))]
        is_pipeline = len(self._shapes) == len(plan.templates)
        if is_pipeline:
            self.entries |= PIPELINE_QUESTIONS
        # Q2's answer is the data itself, so committing it would only copy the generator's output.
        self.question_names = [
            name
            for name, e in self.entries.items()
            if e.oracle and form.name not in e.inexpressible
        ]
        self._standard = list(plan.templates) == list(shipped_templates().values())
        self._standard &= plan == plan.covering_window()
        origin = "generated pipelines" if is_pipeline else "the user's own templates"
        self.disclosures = [
            "UTPB ran on templates written to match the paper's Table I, not on the originals"
            if self._standard
            else f"UTPB ran on {origin}, on which some answers may be empty",
            *plan.remarks,
        ]

    def has_too_many_rows(self, name: str) -> bool:
        """Whether it asks for more pairs of a pipeline's lineage than the oracle works out."""
        pairs = (most_pairs(*shape) for shape in self._shapes)
        return self.entries[name].all_pairs and max(pairs, default=0) > MOST_INFERRED

    def question(self, name: str, language: str = "sparql") -> Question:
        entry = self.entries[name]
        file = (entry.same_text_as or name) + QUERY_SUFFIXES[language]
        query = shipped("suites", "utpb", self.form.name, file)
        tags, prefixes = (entry.category,), {"utpb": NAMESPACE}
        return Question(name, entry.english, query, self.cases(name), False, tags, prefixes)

    def cases(self, question: str) -> Sequence[Case]:
        entry = self.entries[question]
        answers = self._answers(entry)
        # The shipped templates answer every question, so there an empty whole must fail.
        may_be_empty = not self._standard or any(answer.window for _, answer, _ in answers)
        return [
            self.form.adapt(_case(name, answer, parameters, may_be_empty), entry.ends_with_value)
            for name, answer, parameters in answers
        ]

    def _answers(self, entry: UtpbQuestion) -> list[tuple[str, Expected, dict[str, Term]]]:
        plan = self.plan
        oracle: Callable[..., Expected] = entry.oracle or self.form.contents
        if entry.scope is OracleInput.DATASET:
            return [("all", oracle(map(plan.graph_id, plan.ordinals())), {})]
        if entry.scope is OracleInput.WINDOW:
            return [("window", oracle(self._window), {"window": literal(plan.window)})]
        answers = []
        for template, ordinal, graph in self._samples:
            parameters = {"graph": iri(graph.id)}
            if entry.scope is OracleInput.ARTIFACT:
                parameters["artifact"] = iri(artifact := numbered(entry.artifact, ordinal))
                answers.append((template.name, oracle(graph, artifact), parameters))
            elif template.materialized or entry.scope is OracleInput.GRAPH:
                answers.append((template.name, oracle(graph), parameters))
        return answers

    @cached_property
    def _window(self) -> list[Graph]:
        return list(map(self.plan.instance, self.plan.ordinals(last=self.plan.window)))

    @cached_property
    def _samples(self) -> list[tuple[Template, int, Graph]]:
        plan, asked = self.plan, {template.name for template in self.asked_templates}
        return [
            (template, ordinal := plan.sample(index), plan.instance(ordinal))
            for index, template in enumerate(plan.templates)
            if plan.counts[index] and template.name in asked
        ]


def _case(name: str, answer: Expected, parameters: Mapping[str, Term], may_be_empty: bool) -> Case:
    return Case(name, lambda: answer, parameters, may_be_empty and not answer.window)


def vocabularies_of(workload: Workload) -> list[Vocabulary]:
    return [find_vocabulary(name) for name in workload.vocabularies or vocabulary_names()]


def _count(workload: Workload, key: str) -> int | None:
    text = workload.settings.get(f"utpb.{key}")
    with within(f"utpb.{key}"):
        return parse_count(text) if text else None


def _templates(workload: Workload) -> tuple[list[Template], str]:
    """With their part of the dataset's name."""
    depth, width = _count(workload, "depth"), _count(workload, "width")
    if not (depth or width):
        return templates_from(workload.templates), "-own" if workload.templates else ""
    if workload.templates or workload.settings.get("utpb.settings"):
        raise InputError(
            "utpb.depth and utpb.width make a template, and so do --provbench-template and "
            "utpb.settings. Give one kind."
        )
    template = pipeline(depth or 1, width or 1)
    return [template], f"-{template.name}"


def datasets(workload: Workload) -> list[UtpbDataset]:
    forms, file = vocabularies_of(workload), workload.settings.get("utpb.settings")
    instances, window = _count(workload, "instances"), _count(workload, "window")
    if sum(map(bool, (file, instances, workload.scale_given))) > 1 or (file and workload.templates):
        raise InputError(
            "utpb.settings, utpb.instances and --provbench-scale each set the size of the data, "
            "and utpb.settings names the templates too. Give one of them."
        )
    if window and not _SMALLEST_WINDOW <= window <= _LARGEST_WINDOW:
        raise InputError(
            f"utpb.window={window}: give from {_SMALLEST_WINDOW} to {_LARGEST_WINDOW:,} runs."
        )
    templates, kind = _templates(workload)
    suffix = f"-window{format_count(window)}" if window else ""

    def named(size: str, plan: GenerationPlan, form: Vocabulary, scale: int | None) -> UtpbDataset:
        plan = replace(plan, chosen_window=window)
        plan = plan if file else plan.covering_window()
        return UtpbDataset(f"{form.name}{kind}{suffix}-{size}", plan, form, scale)

    if file:
        saved = read_settings(Path(file).expanduser())
        chosen = forms if workload.vocabularies else [saved.vocabulary]
        return [named("saved", saved.plan, form, None) for form in chosen]
    if instances:
        plan = GenerationPlan(templates, [instances] * len(templates), workload.seed)
        return [named(f"{format_count(instances)}runs", plan, form, None) for form in forms]
    found = []
    for scale in workload.scales:
        for form in forms:
            plan = GenerationPlan.at_scale(templates, form, scale, workload.seed)
            found.append(dataset := named(format_count(scale), plan, form, scale))
            if len(forms) > 1:
                dataset.disclosures = [*dataset.disclosures, _UNEQUAL_RUNS]
            if (scale, workload.seed, kind + suffix) == (DEFAULT_SCALE, DEFAULT_SEED, ""):
                dataset.reference_folder = shipped("reference_answers", "utpb", form.name)
    return found
