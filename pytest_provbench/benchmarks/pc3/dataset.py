"""Runs of every scenario in turn, in one vocabulary, with the cases of each question."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property

from pytest_provbench import Case, Question, Workload
from pytest_provbench.benchmarks.pc3.execution import WorkflowRun, execute
from pytest_provbench.benchmarks.pc3.questions import QUESTIONS
from pytest_provbench.benchmarks.pc3.recording import template_of
from pytest_provbench.benchmarks.pc3.settings import LANGUAGES
from pytest_provbench.benchmarks.pc3.workflow import SCENARIOS
from pytest_provbench.opm.generation.dataset import PlannedDataset
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.template import NAMESPACE
from pytest_provbench.opm.generation.vocabularies import find_vocabulary
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.questions.question import QUERY_SUFFIXES
from pytest_provbench.support.files import shipped
from pytest_provbench.support.units import format_count


@cache
def _plan(scale: int, seed: int) -> GenerationPlan:
    """Sized in PROV for every vocabulary, so that SPARQL and SQL are asked about the same runs."""
    templates = [template_of(execute(index + 1, seed)) for index in range(len(SCENARIOS))]
    plan = GenerationPlan.at_scale(templates, find_vocabulary("prov"), scale, seed)
    return replace(plan, counts=[max(count, 1) for count in plan.counts])


class Pc3Dataset(PlannedDataset):
    question_names = tuple(QUESTIONS)
    disclosures = ("PC3 ran on generated runs, and on our reading of the challenge's questions",)

    def __init__(self, vocabulary: str, scale: int, seed: int) -> None:
        name = f"{vocabulary}-{format_count(scale)}"
        super().__init__(name, _plan(scale, seed), find_vocabulary(vocabulary), scale)
        self.languages = frozenset({LANGUAGES[vocabulary]})
        if (scale, seed) == (DEFAULT_SCALE, DEFAULT_SEED):
            self.reference_folder = shipped("reference_answers", "pc3", vocabulary)

    def question(self, name: str) -> Question:
        entry, file = QUESTIONS[name], name + QUERY_SUFFIXES[LANGUAGES[self.form.name]]
        query = shipped("suites", "pc3", self.form.name, file)
        tags, prefixes = (entry.category,), {"utpb": NAMESPACE}
        return Question(name, entry.english, query, self.cases(name), False, tags, prefixes)

    def cases(self, question: str) -> Sequence[Case]:
        cases = QUESTIONS[question].cases(self._samples, self.plan.ordinals)
        return [self.form.adapt(case) for case in cases]

    @cached_property
    def _samples(self) -> list[WorkflowRun]:
        return [execute(self.plan.sample(index), self.plan.seed) for index in range(len(SCENARIOS))]


def datasets(workload: Workload) -> list[Pc3Dataset]:
    """A vocabulary that only other suites have gives no dataset, and is no error."""
    wanted = [find_vocabulary(name).name for name in workload.vocabularies] or LANGUAGES
    names = [name for name in LANGUAGES if name in wanted]
    return [Pc3Dataset(name, scale, workload.seed) for scale in workload.scales for name in names]
