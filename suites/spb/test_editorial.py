"""The three editorial operations. Each reads its own write, and then undoes it."""

import pytest

from pytest_provbench.benchmarks.spb.dataset import datasets
from pytest_provbench.benchmarks.spb.editorial import Editor

pytestmark = pytest.mark.spb
provbench_datasets = datasets

GENERATED, EDITED, DELETED = 0, 1, None


@pytest.fixture
def editor(provbench):
    return Editor(provbench.dataset)


def expect(provbench, editor, number, revision):
    """The store has this revision of the work: in its graph, and for a query that reasons."""
    provbench.check(editor.read_graph(number, revision, earlier=(GENERATED, EDITED)))
    provbench.check(editor.read_work(number, revision))


def test_insert(provbench, editor):
    number = provbench.dataset.works + 1
    provbench.update(editor.insert(number, EDITED))
    expect(provbench, editor, number, EDITED)

    provbench.update(editor.delete(number))
    provbench.restored()


def test_update(provbench, editor):
    number = provbench.dataset.works // 2
    provbench.update(editor.update(number, EDITED))
    expect(provbench, editor, number, EDITED)

    provbench.update(editor.update(number, GENERATED))
    expect(provbench, editor, number, GENERATED)
    provbench.restored()


def test_delete(provbench, editor):
    number = provbench.dataset.works // 3
    provbench.update(editor.delete(number))
    expect(provbench, editor, number, DELETED)

    provbench.update(editor.insert(number, GENERATED))
    expect(provbench, editor, number, GENERATED)
    provbench.restored()
