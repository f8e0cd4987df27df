"""Choosing predicates and constants from a user's data."""

from pytest_provbench import iri, literal
from pytest_provbench.benchmarks.features.dataset import GeneratedData
from pytest_provbench.benchmarks.features.generator import term
from pytest_provbench.benchmarks.features.parameters import choose_parameters
from pytest_provbench.benchmarks.features.questions import all_queries
from pytest_provbench.benchmarks.features.updates import UPDATE_PARAMETERS


def test_rich_data_fills_every_parameter_whatever_its_order():
    quads = list(GeneratedData(1, 0, in_graphs=True).quads())
    chosen = choose_parameters(quads)
    needed = set().union(*(query.parameters for query in all_queries()))
    assert needed - UPDATE_PARAMETERS.keys() <= chosen.keys()
    assert {chosen["link"], chosen["owner"]} == {term("link"), term("owner")}
    for name in ("integer", "decimal", "double", "date", "text", "tagged", "mixed", "small"):
        assert chosen[name] == term(name)
    assert choose_parameters(reversed(quads)) == chosen


def test_a_pair_of_predicates_whose_join_explodes_is_not_chosen():
    nodes = [iri(f"urn:n{number}") for number in range(40)]
    dense = [(s, iri("urn:dense"), o, None) for s in nodes for o in nodes]
    sparse = [
        (node, iri(f"urn:step{step}"), nodes[number - step], None)
        for step in (1, 2)
        for number, node in enumerate(nodes)
    ]
    denser = [(s, iri("urn:denser"), o, None) for s, _, o, _ in dense]
    chosen = choose_parameters(dense + denser + sparse)
    assert {chosen["link"], chosen["owner"]} != {iri("urn:dense"), iri("urn:denser")}


def test_what_nothing_fits_is_left_out():
    assert choose_parameters([]) == {}
    subject, size = iri("urn:a"), iri("urn:size")
    mixed = [(subject, size, value, None) for value in (literal(1), literal("large"))]
    assert choose_parameters(mixed) == {"mixed": size}
