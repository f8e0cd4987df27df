"""Writes a plan's instances. A template is written once, with gaps; an instance fills them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from pathlib import Path

from pytest_provbench.opm.generation.layouts import LAYOUTS
from pytest_provbench.opm.generation.plan import GenerationPlan
from pytest_provbench.opm.generation.policies import InstancePosition, Policy
from pytest_provbench.opm.generation.template import Template
from pytest_provbench.opm.generation.vocabularies import Vocabulary
from pytest_provbench.questions.dataset import Pieces, Written
from pytest_provbench.support.errors import InputError, unknown_name
from pytest_provbench.support.files import atomic_writer
from pytest_provbench.support.progress import progress
from pytest_provbench.support.workers import results_of

PART_STATEMENTS = 1_000_000
_MOST_FILES = 5_000_000


class CompiledTemplate:
    """A template in one vocabulary, as pieces of bytes with gaps between them."""

    def __init__(self, template: Template, vocabulary: Vocabulary, seed: int) -> None:
        # Plain letters and digits survive every writer's escaping.
        mark, plain = "Gap", vocabulary.write(template.graph)
        while mark in plain:
            mark += "x"
        gaps: dict[tuple[Policy, str], int] = {}

        def gap(policy: Policy, text: str) -> str:
            return f"{mark}{gaps.setdefault((policy, text), len(gaps) + 1)}E"

        text = vocabulary.write(template.filled(f"{mark}0E", gap))
        self._pieces = re.split(rf"{mark}(\d+)E".encode(), text.encode())
        # The two extra places make the getter return a tuple, however few gaps there are.
        self._spread = itemgetter(*map(int, self._pieces[1::2]), 0, 0)
        self._replacers = [policy.replacer(text, seed) for policy, text in gaps]
        self._escape = vocabulary.escape
        self.statements = vocabulary.statements(template.graph)

    def fill(self, ordinal: int, position: InstancePosition) -> bytes:
        texts = [self._escape(replacer(position)).encode() for replacer in self._replacers]
        self._pieces[1::2] = self._spread([b"%d" % ordinal, *texts])[:-2]
        return b"".join(self._pieces)


@dataclass(frozen=True)
class _Part:
    """One file: the instances with these ordinals, or their entries in the dictionary."""

    file: Path
    first: int
    last: int
    dictionary: bool = False


class Generator:
    def __init__(self, plan: GenerationPlan, vocabulary: Vocabulary) -> None:
        self.plan, self.vocabulary = plan, vocabulary
        self._compiled = [
            CompiledTemplate(template, vocabulary, plan.seed) for template in plan.templates
        ]

    def write(
        self, folder: Path, layout: str = "parts", workers: int = 1, shard: tuple[int, int] = (1, 1)
    ) -> Written:
        """The dataset's files, or every n-th of them for the shard (k, n).

        No byte depends on the workers or the shards.
        """
        parts = self._parts(folder, layout)
        _refuse_leftovers(folder, parts)
        parts = parts[shard[0] - 1 :: shard[1]]
        statements = 0
        writing = results_of(self.write_part, parts, workers)
        with writing as sizes, progress("writing files", len(parts)) as state:
            for size in sizes:
                statements += size
                state.done += 1
        loaded = [part.file for part in parts if self.vocabulary.quads or not part.dictionary]
        return self._written(loaded, statements)

    def write_additions(self, folder: Path) -> list[Written]:
        """One more run of each template, a file each, to be loaded on top of the dataset."""
        additions, vocabulary = [], self.vocabulary
        for ordinal in range(self.plan.last + 1, self.plan.last + 1 + len(self._compiled)):
            with atomic_writer(path := self._own_file(folder, ordinal)) as file:
                file.write(self.instance(ordinal))
                if vocabulary.quads:
                    file.write(self._entry(ordinal))
            additions.append(self._written([path], self._size(ordinal) + vocabulary.entry_size))
        return additions

    def instance(self, ordinal: int) -> bytes:
        index, position = self.plan.place(ordinal)
        return self._compiled[index].fill(ordinal, position)

    def write_part(self, part: _Part) -> int:
        """Returns the number of statements."""
        with atomic_writer(part.file) as file:
            file.writelines(self._pieces(part))
        ordinals, entry_size = self.plan.ordinals(part.first, part.last), self.vocabulary.entry_size
        return sum(entry_size if part.dictionary else self._size(ordinal) for ordinal in ordinals)

    def files(self) -> dict[str, Pieces]:
        """What `write` puts into each file by default, by its name without the suffix."""
        parts = self._parts(Path(), LAYOUTS[0])
        return {part.file.stem: partial(self._pieces, part) for part in parts}

    def _pieces(self, part: _Part) -> Iterator[bytes]:
        ordinals = self.plan.ordinals(part.first, part.last)
        return map(self._entry if part.dictionary else self.instance, ordinals)

    def _entry(self, ordinal: int) -> bytes:
        return self.vocabulary.entry(self.plan.graph_id(ordinal), ordinal).encode()

    def _size(self, ordinal: int) -> int:
        return self._compiled[(ordinal - 1) % len(self._compiled)].statements

    def _written(self, files: Sequence[Path], statements: int) -> Written:
        return Written(files, statements, statements if self.vocabulary.quads else None)

    def _own_file(self, folder: Path, ordinal: int) -> Path:
        return folder / f"{self.plan.template(ordinal).name}_{ordinal}{self.vocabulary.suffix}"

    def _parts(self, folder: Path, layout: str) -> list[_Part]:
        quads, last = self.vocabulary.quads, self.plan.last
        if layout not in LAYOUTS:
            raise unknown_name("layout", layout, LAYOUTS)
        if layout == "one-file" and not quads:
            raise InputError(
                f"{self.vocabulary.name} keeps one graph in a document. Use per-instance."
            )
        if layout == "per-instance" or not quads:
            ordinals = filter(self.plan.has, _first_ordinals(last, 1))
            parts = [_Part(self._own_file(folder, n), n, n) for n in ordinals]
        elif layout == "one-file":
            parts = [_Part(folder / "data.nq", 1, last)]
        else:
            one_round = sum(compiled.statements for compiled in self._compiled) or 1
            step = -(-PART_STATEMENTS // one_round) * len(self._compiled)
            parts = [
                _Part(folder / f"data-{number:05}.nq", first, min(first + step - 1, last))
                for number, first in enumerate(_first_ordinals(last, step), 1)
            ]
        return [*parts, _Part(folder / f"dictionary.{'nq' if quads else 'txt'}", 1, last, True)]


def _first_ordinals(last: int, step: int) -> range:
    if last // step > _MOST_FILES:
        raise InputError(f"that would be more than {_MOST_FILES:,} files. Choose a smaller size.")
    return range(1, last + 1, step)


def _refuse_leftovers(folder: Path, parts: Sequence[_Part]) -> None:
    """Whoever loads the folder would take them for part of this dataset."""
    own = {part.file.name for part in parts}
    for file in sorted(folder.glob(f"*{parts[0].file.suffix}")):
        if file.name not in own and re.fullmatch(r"data(-\d{5,})?|.+_\d+", file.stem):
            raise InputError(f"{file} is from another dataset. Remove it, or use an empty folder.")
