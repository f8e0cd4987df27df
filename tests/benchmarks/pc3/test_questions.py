"""The queries against the oracle, and the data against sloppy queries."""

from dataclasses import replace

import pyoxigraph
import pytest

from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.pyoxigraph_results import from_solutions
from pytest_provbench.answers.values import EXACT
from pytest_provbench.benchmarks.pc3.dataset import Pc3Dataset
from pytest_provbench.benchmarks.pc3.questions import QUESTIONS
from pytest_provbench.opmprov import OPMProv
from pytest_provbench.stores.builtin.opmprov import STORE


@pytest.fixture(scope="module")
def is_right(tmp_path_factory):
    """Asks a question, with edits to its text, on other data than the reference answers'."""
    rdf, xml = (Pc3Dataset(vocabulary, 20_000, seed=7) for vocabulary in ("prov", "opmx"))
    quads, tables = pyoxigraph.Store(), STORE()
    for file in rdf.write(tmp_path_factory.mktemp("prov")).files:
        quads.load(path=file, format=pyoxigraph.RdfFormat.N_QUADS)

    def answer(language, query):
        if language == "sparql":
            found = quads.query(query.text)
            return from_solutions(found.variables, found)
        tables.prepare(query)
        return tables.decode(tables.query(query))

    def check(language, name, *edits):
        question = (rdf if language == "sparql" else xml).question(name)
        text = question.text()
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        asked = zip(question.cases, replace(question, query=text).queries(language), strict=True)
        return all(compare(c.oracle(), answer(language, q), EXACT).right for c, q in asked)

    with OPMProv() as database:
        tables.database, tables.timeout = database, 60
        tables.load(xml.write(tmp_path_factory.mktemp("opmx")).files)
        yield check


@pytest.mark.parametrize("language", ["sparql", "sql"])
def test_every_query_is_right(is_right, language):
    assert [name for name in QUESTIONS if not is_right(language, name)] == []


FAILURE, POSITION = "?failure prov:value false .", "pc3:position ?position ;"
SLOPPY = [
    ("sparql", "c01", "?loadDatabase prov:value $database .", ""),
    ("sparql", "c01", '?row prov:value ?imageKey ; pc3:table "P2ImageMeta"', "?row prov:value ?imageKey"),  # noqa: E501
    ("sparql", "c01", "?row prov:wasDerivedFrom ?source .", ""),
    ("sparql", "c01", 'rdfs:label "CSV file" ; prov:value ?file', 'prov:value ?file FILTER (STRENDS(?file, ".csv"))', "From ", "From+ "),  # noqa: E501
    ("sparql", "c02", "; a prov:Activity", ""),
    ("sparql", "c02", "pc3:table $table ;", ""),
    ("sparql", "c02", "a prov:Activity", "^prov:wasGeneratedBy/prov:value true"),
    ("sparql", "c03", "|prov:used", "|prov:used|prov:wasInformedBy"),
    ("sparql", "c03", '; pc3:table "P2ImageMeta"', ""),
    ("sparql", "c03", POSITION, "a prov:Activity ;"),
    ("sparql", "o01", "AS ?tables", "AS ?n", "SELECT ?tables", "SELECT (2 AS ?tables)"),
    ("sparql", "o01", "; prov:value true", ""),
    ("sparql", "o01", '?halt rdfs:label "IsMatchTableColumnRanges" .', ""),
    ("sparql", "o02", ' && COALESCE(?pass, "") = COALESCE(?laterPass, "")', ""),
    ("sparql", "o02", "?usedAt <= ?to", "?usedAt = ?to"),
    ("sparql", "o02", "?madeAt >= ?from", "?madeAt = ?from"),
    ("sparql", "o03", "?seconds + 86400", "?seconds"),
    ("sparql", "o03", "endedAtTime ?from", "startedAtTime ?from"),
    ("sparql", "o03", "prov:value false ;", ""),
    ("sparql", "o04", "From+", "From"),
    ("sparql", "o04", "From+", "From*"),
    ("sparql", "o04", "prov:wasDerivedFrom+", "(prov:wasGeneratedBy/prov:used)+"),
    ("sparql", "o05", "?failure prov:value false ; prov:wasGeneratedBy ?halt .", 'FILTER NOT EXISTS { ?last a prov:Activity ; ?label "CompactDatabase" }', "SELECT", "SELECT DISTINCT"),  # noqa: E501
    ("sparql", "o06", "?failure prov:value false ; prov:wasGeneratedBy ?step .", "?step a prov:Activity FILTER NOT EXISTS { ?next prov:wasInformedBy ?step }"),  # noqa: E501
    ("sparql", "o06", "OPTIONAL", ""),
    ("sparql", "o07", "prov:used ", "prov:used/prov:wasDerivedFrom* ", "SELECT", "SELECT DISTINCT"),
    ("sparql", "o08", "By+", "By*"),
    ("sparql", "o08", "prov:wasInformedBy+", "(prov:used/prov:wasGeneratedBy)+"),
    ("sparql", "o08", POSITION, ""),
    ("sparql", "o09", FAILURE, ""),
    ("sparql", "o09", "?call pc3:position ?position", "?call rdfs:label ?operation"),
    ("sparql", "o10", "?artifact prov:was", "?call prov:used ?artifact . ?artifact prov:was", "SELECT", "SELECT DISTINCT"),  # noqa: E501
    ("sparql", "o10", '"user"', "?any"),
    ("sparql", "o11", "?input prov:wasGeneratedBy", "?input prov:wasDerivedFrom*/prov:wasGeneratedBy"),  # noqa: E501
    ("sparql", "o12", FAILURE, ""),
    ("sparql", "o12", "; prov:value true", ""),
    ("sparql", "o12", '"IsMatchTableColumnRanges"', '"IsMatchTableRowCount"'),
    ("sparql", "o13", "DISTINCT", ""),
    ("sparql", "o13", "prov:used/prov:wasGeneratedBy", "prov:wasInformedBy"),
    ("sparql", "o13", "prov:wasDerivedFrom", "prov:wasGeneratedBy/prov:used"),
    ("sql", "c01", " WHERE Value = :database", ""),
    ("sql", "o02", "CAST(place.Value AS INTEGER)", "place.Value"),
    ("sql", "o03", "86400000", "0"),
    ("sql", "o04", "MultiStepWas", "Was"),
    ("sql", "o12", "AND EXISTS (SELECT 1 FROM halt)", ""),
    ("sql", "o13", "UNION", "UNION ALL"),
]  # fmt: skip


@pytest.mark.parametrize("slip", SLOPPY, ids=lambda slip: "-".join(slip[:2]))
def test_the_data_catches_a_sloppy_query(is_right, slip):
    assert not is_right(*slip)
