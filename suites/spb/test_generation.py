"""The official phase generateCreativeWorks. It is collected when a configuration asks for it."""

import pytest

from pytest_provbench.benchmarks.spb.dataset import datasets
from pytest_provbench.benchmarks.spb.generate import write_configured

pytestmark = pytest.mark.spb


def provbench_datasets(workload):
    largest = datasets(workload)[-1]
    config = largest.config
    return [largest] if config.creative_works and config.phases.generate_creative_works else []


def test_generate_creative_works(provbench):
    """Fills creativeWorksPath with what this store must load, in the configured format."""
    written = write_configured(provbench.dataset)
    assert written.statements >= provbench.dataset.scale
