import pyoxigraph
import pytest

from pytest_provbench.answers.pyoxigraph_results import from_solutions, from_triples
from pytest_provbench.answers.values import EXACT
from pytest_provbench.sparql.query_text import fill_in


class Engine:
    """A dataset in Oxigraph's memory, to judge questions without a whole pytest run."""

    def __init__(self, dataset, folder):
        self.dataset, self.store = dataset, pyoxigraph.Store()
        for file in dataset.write(folder).files:
            self.store.load(path=file, format=pyoxigraph.RdfFormat.N_QUADS)

    def ask(self, text):
        found = self.store.query(text, use_default_graph_as_union=True)
        if isinstance(found, pyoxigraph.QuerySolutions):
            return from_solutions(found.variables, list(found))
        return from_triples(list(found))

    def is_right(self, question, text=None):
        text = text or question.text()
        return all(
            case.compare(case.oracle(), self.ask(fill_in(text, case.parameters)), EXACT).right
            for case in question.cases
        )

    def wrong_queries(self):
        names = self.dataset.question_names
        return {name for name in names if not self.is_right(self.dataset.question(name))}


@pytest.fixture(scope="session")
def spb_engine(tmp_path_factory):
    return lambda dataset: Engine(dataset, tmp_path_factory.mktemp("spb"))
