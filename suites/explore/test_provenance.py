"""Random legal provenance graphs through UTPB's queries, in every vocabulary and language.

The graphs have diamonds, chains, several accounts, missing values, cycles of triggers and awkward
literals. UTPB's oracle judges the answers, and --provbench-vocabulary chooses the vocabularies.
"""

from functools import partial

import pytest

pytest.importorskip(
    "pytest_provbench.benchmarks.utpb.questions",
    reason="these tests ask the questions of the suite utpb, which is not installed",
)

from pytest_provbench.benchmarks.explore.provenance import (
    CATEGORIES,
    LANGUAGES,
    provenance_examples,
    questions_for,
)
from pytest_provbench.benchmarks.explore.shares import PROVENANCE_SHARE

from .searching import explore

pytestmark = [pytest.mark.explore, pytest.mark.search]
provbench_languages = LANGUAGES


@pytest.mark.parametrize("category", CATEGORIES)
def test_category(provbench, request, category):
    language, workload = provbench.language, provbench.workload
    if not (questions := questions_for(category, language, workload.vocabularies)):
        pytest.skip(f"no chosen vocabulary has these questions in {language}")
    examples = partial(provenance_examples, questions, language)
    share = (PROVENANCE_SHARE if language == "sparql" else 1) / len(CATEGORIES)
    explore(provbench, request, category, examples, share)
