"""The benchmark's dataset, with the cases of its queries."""

import math
from collections.abc import Mapping, Set
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from random import Random

from pytest_provbench import Case, Dataset, InputError, Question, Workload, Written
from pytest_provbench.benchmarks.spb.catalogue import Catalogue
from pytest_provbench.benchmarks.spb.config import Config, read_config
from pytest_provbench.benchmarks.spb.definitions import Definitions
from pytest_provbench.benchmarks.spb.entailment import Materialized
from pytest_provbench.benchmarks.spb.files import Layout, stream_files, write_files
from pytest_provbench.benchmarks.spb.invented import GROWING_STATEMENTS
from pytest_provbench.benchmarks.spb.knowledge import Knowledge, rdf_files
from pytest_provbench.benchmarks.spb.questions import QUERIES
from pytest_provbench.benchmarks.spb.settings import DEFAULT_SCALE
from pytest_provbench.benchmarks.spb.statements import mean_statements
from pytest_provbench.benchmarks.spb.vocabulary import PREFIXES
from pytest_provbench.benchmarks.spb.works import WorkGenerator
from pytest_provbench.questions.dataset import DEFAULT_SEED, Stream
from pytest_provbench.support.files import shipped
from pytest_provbench.support.units import format_count

FEWEST_WORKS = 40
"""With fewer, some queries would have nothing to find."""
_STATEMENTS_PER_LOADED_FILE = 1_000_000
_ATTEMPTS_AT_NEW_PARAMETERS = 20
_MOST_REFERENCE_STATEMENTS = 1_000_000  # The oracle keeps them, and their entailments, in memory.
_MATERIALIZED = {
    Materialized.ALL: "SPB: the store does no reasoning, so entailments were loaded with the data",
    Materialized.OWL: "SPB: the store has only RDFS, so OWL entailments were loaded with the data",
}


def _growth(scale: int, definitions: Definitions) -> float:
    """How many times its usual size the reference data has."""
    return max(1, scale * definitions.reference_share / GROWING_STATEMENTS)


@lru_cache(maxsize=2)
def _catalogue(
    scale: int, seed: int, definitions: Definitions, ontologies: Path | None, data: Path | None
) -> Catalogue:
    """Shared by the variants of a dataset, so that several stores need one index."""
    knowledge = Knowledge(seed, ontologies, data, _growth(scale, definitions))
    generator = WorkGenerator(seed, definitions, knowledge)
    on_average = scale / mean_statements(generator)
    # The margin makes sure of the audit's rule: at least the size that was asked for.
    count = max(FEWEST_WORKS, math.ceil(on_average + math.sqrt(on_average)))
    return Catalogue(generator, knowledge, count)


class SpbDataset(Dataset):
    """`scale` counts the stated quads of creative works, as `datasetSize` does.

    `agents` are the readers and editors of a further run of the mixed workload. They change only
    the name, which gives that run a test id of its own.
    """

    scale: int
    question_names = tuple(QUERIES)

    def __init__(
        self,
        scale: int,
        seed: int,
        config: Config,
        materialized: Materialized = Materialized.NONE,
        agents: tuple[int, int] | None = None,
    ) -> None:
        self.scale, self.seed, self.config, self.materialized = scale, seed, config, materialized
        self.agents = agents
        self.data_name = "-".join([format_count(scale), *config.definitions.name_parts])
        self.name = self.data_name + (f"-agents{agents[0]}+{agents[1]}" if agents else "")
        wanted = round(scale * config.definitions.reference_share)
        if wanted > _MOST_REFERENCE_STATEMENTS:
            raise InputError(
                f"reference-share asks for {wanted:,} quads of reference data at this scale, and "
                f"the limit is {_MOST_REFERENCE_STATEMENTS:,}. "
                f"Give at most {_MOST_REFERENCE_STATEMENTS / scale:g}."
            )
        changes = config.definitions.changes()
        own = {
            "ontologiesPath": config.ontologies,
            "referenceDatasetsPath": config.reference_datasets,
        }
        changes += [f"{key}={folder.name}" for key, folder in own.items() if folder]
        self.disclosures = [
            *([_MATERIALIZED[materialized]] if materialized in _MATERIALIZED else []),
            *([f"SPB: changed from the defaults: {'; '.join(changes)}"] if changes else []),
        ]
        if (scale, seed) == (DEFAULT_SCALE, DEFAULT_SEED) and not changes:
            self.reference_folder = shipped("reference_answers", "spb")
        self._catalogue: Catalogue | None = None

    @property
    def catalogue(self) -> Catalogue:
        config = self.config
        self._catalogue = self._catalogue or _catalogue(
            self.scale, self.seed, config.definitions, config.ontologies, config.reference_datasets
        )
        return self._catalogue

    @property
    def works(self) -> int:
        """The generated works have the numbers from 1 to this."""
        return len(self.catalogue.numbers)

    def identity(self) -> Mapping[str, object]:
        config = self.config
        return {
            "scale": self.scale,
            "seed": self.seed,
            "entailments": self.materialized.value,
            "definitions": replace(config.definitions, aggregation=(), editorial=(), named_mix=""),
            "ontologies": config.ontologies and rdf_files(config.ontologies),
            "reference": config.reference_datasets and rdf_files(config.reference_datasets),
        }

    def for_store(self, capabilities: Set[str]) -> "SpbDataset":
        materialized = Materialized.for_store(capabilities)
        return SpbDataset(self.scale, self.seed, self.config, materialized, self.agents)

    @property
    def layout(self) -> Layout:
        """That of the files which a run loads, and takes its fingerprints from."""
        return Layout(_STATEMENTS_PER_LOADED_FILE, self.materialized)

    def write(self, folder: Path) -> Written:
        return write_files(self.catalogue, folder, self.layout, self.config.workers)

    def stream(self) -> Stream:
        return stream_files(self.catalogue, self.layout)

    def steps(self, query: str, draw: int) -> list[Case]:
        """One seeded use of a query: one case, or one for each step of a drill-down."""
        random = Random(f"spb {self.seed} {QUERIES[query].parameters_of or query} {draw}")
        steps = list(QUERIES[query].steps(self.catalogue, random))
        if len(steps) == 1:
            return [replace(steps[0], name=f"set{draw}")]
        return [replace(step, name=f"set{draw}-step{n}") for n, step in enumerate(steps, 1)]

    def cases(self, question: str) -> list[Case]:
        """The steps of the first few draws that differ."""
        different: dict[str, list[Case]] = {}
        for draw in range(1, _ATTEMPTS_AT_NEW_PARAMETERS + 1):
            steps = self.steps(question, draw)
            different.setdefault(repr(steps[0].parameters), steps)
            if len(different) == QUERIES[question].sets:
                break
        return [step for steps in different.values() for step in steps]

    def question(self, name: str, cases: list[Case] | None = None) -> Question:
        query = QUERIES[name]
        cases = self.cases(name) if cases is None else cases
        return Question(name, query.english, query.file, cases, True, query.choke_points, PREFIXES)


def datasets(workload: Workload) -> list[SpbDataset]:
    config = read_config(workload.spb_config).with_settings(workload.settings)
    scales = workload.scales_or(config.size or DEFAULT_SCALE)
    return [SpbDataset(scale, workload.seed, config) for scale in scales]
