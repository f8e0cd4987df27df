"""A crawl as a dataset, with its questions for provenance-aware stores and for plain ones."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from pytest_provbench import (
    Case,
    Dataset,
    Expected,
    InputError,
    Question,
    Workload,
    Written,
    literal,
)
from pytest_provbench.answers.rdf import write_nquads
from pytest_provbench.benchmarks.tripleprov.comparison import POLYNOMIAL, ProvenanceComparison
from pytest_provbench.benchmarks.tripleprov.generator import Crawl, generate_crawl
from pytest_provbench.benchmarks.tripleprov.rewriting import Rewriting
from pytest_provbench.benchmarks.tripleprov.selective import SELECTIVE, generate_selective
from pytest_provbench.benchmarks.tripleprov.settings import (
    CRAWLS,
    PROVENANCE,
    QUERIES,
    asks_for_own_data,
)
from pytest_provbench.benchmarks.tripleprov.shapes import (
    SCENARIOS,
    query_folder,
    query_names,
    shape_of,
)
from pytest_provbench.questions.dataset import DEFAULT_SCALE, DEFAULT_SEED
from pytest_provbench.support.files import read_text, shipped
from pytest_provbench.support.units import format_count

SMALLEST_SCALE = 3_000
"""A smaller scale is raised to this, which the planted matches need."""
LARGEST_SCALE = 10_000_000
_DEFAULT_SCALES = {SELECTIVE: 5_000}
"""Its answers have the same size at every scale, so a small one keeps the default run short."""
_DATA_NOT_USED = (
    f"tripleprov ran on its crawls. For --provbench-data, set {QUERIES} and {PROVENANCE}"
)


class CrawlDataset(Dataset):
    languages = frozenset({"sparql", "sparql-provenance"})

    def __init__(self, crawl: str, scale: int, seed: int) -> None:
        if scale > LARGEST_SCALE:
            raise InputError(
                f"the scale {format_count(scale)} is too large for tripleprov, whose oracle holds "
                f"the data in memory. Give at most {format_count(LARGEST_SCALE)}."
            )
        self.crawl, self.seed, self.scale = crawl, seed, scale
        self._quads = max(scale, SMALLEST_SCALE)
        self.name = f"{crawl}-{format_count(scale)}"
        self._expected = lru_cache(maxsize=4)(self._solve)  # Every strategy asks for the same.
        self.question_names = query_names(crawl)
        if (scale, seed) == (_DEFAULT_SCALES.get(crawl, DEFAULT_SCALE), DEFAULT_SEED):
            self.reference_folder = shipped("reference_answers", "tripleprov", crawl)

    def identity(self) -> Mapping[str, object]:
        queries = query_folder(self.crawl)
        return {"crawl": self.crawl, "quads": self._quads, "seed": self.seed, "queries": queries}

    def model(self) -> Crawl:
        if self.crawl == SELECTIVE:
            return generate_selective(self._quads, self.seed)
        return generate_crawl(self.crawl, self._quads, self.seed)

    def write(self, folder: Path) -> Written:
        write_nquads(file := folder / f"{self.crawl}.nq", self.model().quads())
        with file.open("rb") as lines:
            count = sum(1 for _ in lines)
        return Written([file], count, count)

    def cases(self, question: str) -> list[Case]:
        return [self._case(question, scenario) for scenario in (None, *SCENARIOS)]

    def rewriting(self, query: str, scenario: str) -> Rewriting:
        return Rewriting(shape_of(self.crawl, scenario), shape_of(self.crawl, query))

    def plain_question(self, query: str, scenario: str, text: str) -> Question:
        """For a text in plain SPARQL, which gives the rows without polynomials."""
        case = self._case(query, scenario, polynomials=False)
        return self._question(query, case, text)

    def native_question(
        self, query: str, scenario: str, *, restricted: bool = True, **settings: str
    ) -> Question:
        """For a store that speaks sparql-provenance. The settings are `strategy` and `level`."""
        level = settings.get("level", "source")
        if restricted:
            settings["provenance"] = read_text(shape_of(self.crawl, scenario).file)
        case = self._case(query, scenario if restricted else None, level)
        parameters = {name: literal(text) for name, text in settings.items()}
        return self._question(query, replace(case, parameters=parameters))

    def _question(self, query: str, case: Case, text: str | None = None) -> Question:
        shape = shape_of(self.crawl, query)
        return Question(query, shape.english, text or shape.file, [case], prefixes=shape.prefixes)

    def _case(
        self, query: str, scenario: str | None, level: str = "source", polynomials: bool = True
    ) -> Case:
        name = (scenario or "unrestricted") + ("" if level == "source" else f" by {level}")
        comparison = ProvenanceComparison(
            self.model, shape_of(self.crawl, query), scenario, polynomials
        )
        return Case(name, partial(self._expected, query, scenario, level), compare=comparison)

    def _solve(self, query: str, scenario: str | None, level: str) -> Expected:
        shape, web = shape_of(self.crawl, query), self.model().web
        allowed = self.model().allowed[scenario] if scenario else None
        rows = [
            (*proof.row, literal(str(web.polynomial(proof, allowed, level))))
            for proof in web.proofs(shape, allowed)
        ]
        return Expected.rows([*(name[1:] for name in shape.variables), POLYNOMIAL], rows)


def crawl_datasets(crawl: str, workload: Workload) -> list[CrawlDataset]:
    """None if the user has data and queries of their own."""
    if asks_for_own_data(workload):
        return []
    scales = workload.scales_or(_DEFAULT_SCALES.get(crawl, DEFAULT_SCALE))
    found = [CrawlDataset(crawl, scale, workload.seed) for scale in scales]
    if workload.data:
        for dataset in found:
            dataset.disclosures = (_DATA_NOT_USED,)
    return found


def datasets(workload: Workload) -> list[CrawlDataset]:
    return [dataset for crawl in CRAWLS for dataset in crawl_datasets(crawl, workload)]
