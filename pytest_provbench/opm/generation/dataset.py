"""A generation plan in one vocabulary, as a dataset that a store can load."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pytest_provbench.answers.terms import text_of
from pytest_provbench.opm.generation.generator import Generator
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.vocabularies import DICTIONARY, Vocabulary
from pytest_provbench.questions.dataset import Dataset, Stream, Written
from pytest_provbench.questions.question import Question


class PlannedDataset(Dataset):
    """Instances of templates. A benchmark's subclass adds its questions and their answers."""

    def __init__(
        self, name: str, plan: GenerationPlan, form: Vocabulary, scale: int | None = None
    ) -> None:
        self.name, self.plan, self.form, self.scale = name, plan, form, scale
        self.vocabulary, self.languages = form.name, form.languages

    def identity(self) -> Mapping[str, object]:
        templates = repr([(t.graph, t.literals) for t in self.plan.templates])
        return {
            "templates": hashlib.sha256(templates.encode()).hexdigest(),
            "instances": list(self.plan.counts),
            "seed": self.plan.seed,
            "vocabulary": self.vocabulary,
            "generator": Path(__file__).parent,  # A subclass may live in another package.
        }

    def write(self, folder: Path) -> Written:
        return Generator(self.plan, self.form).write(folder)

    def stream(self) -> Stream | None:
        if not self.form.quads:
            return None
        return Stream(Generator(self.plan, self.form).files(), self._graphs)

    def _graphs(self) -> Iterator[str]:
        yield text_of(DICTIONARY)
        yield from map(self.plan.graph_id, self.plan.ordinals())

    def write_additions(self, folder: Path) -> Sequence[Written]:
        return Generator(self.plan, self.form).write_additions(folder)

    def load_checks(self, language: str) -> Sequence[Question]:
        return self._checks(language, added=0)

    def checks_after_additions(self, language: str) -> Sequence[Question]:
        """The same checks, once `write_additions` has given each template one more instance."""
        return self._checks(language, added=1)

    def _checks(self, language: str, added: int) -> Sequence[Question]:
        counts = zip(self.plan.templates, self.plan.counts, strict=True)
        return self.form.load_checks([(t.graph, count + added) for t, count in counts], language)
