import json

import pytest

from pytest_provbench.answers.other_syntaxes import parse_rdf_json, parse_trix
from pytest_provbench.answers.rdf import parse_quads
from pytest_provbench.answers.xml_results import parse_xml_results

BASE = "http://suite.invalid/data/file"


@pytest.mark.parametrize("name", ["a", "../a", "ns#", "?", "#a:b", "a/b:c", "a//b", "a;"])
def test_each_format_resolves_a_relative_iri_as_turtle_does(name):
    [quad] = parse_quads(f"<urn:s> <urn:p> <{name}> .", ".ttl", "file", BASE)
    rdf_json = json.dumps({"urn:s": {"urn:p": [{"type": "uri", "value": name}]}})
    assert list(parse_rdf_json(rdf_json, BASE)) == [quad]
    triple = f"<triple><uri>urn:s</uri><uri>urn:p</uri><uri>{name}</uri></triple>"
    assert list(parse_trix([f"<TriX><graph>{triple}</graph></TriX>"], BASE)) == [quad]
    results = f"""<sparql><head><variable name="o"/></head><results><result>
        <binding name="o"><uri>{name}</uri></binding></result></results></sparql>"""
    assert parse_xml_results(results.encode(), BASE).rows == [(quad[2],)]
