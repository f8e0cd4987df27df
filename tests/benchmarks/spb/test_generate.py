import json
import os
import subprocess
import sys
from pathlib import Path

import pyoxigraph
import pytest
import rdflib

from pytest_provbench.answers.rdf import read_nquads, read_quads
from pytest_provbench.answers.terms import literal
from pytest_provbench.benchmarks.spb.formats import FORMATS
from pytest_provbench.cli import main
from pytest_provbench.stores.builtin.rdflib import to_term

SMALL = ("--scale=2k", "--statements-per-file=500")


def generate(folder, *options):
    assert not main(["generate", "spb", f"--out={folder}", *options])
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.suffix != ".manifest"}


def from_json(node):
    if node["type"] == "literal":
        return literal(node["value"], node.get("datatype"), node.get("lang"))
    return node["value"] if node["type"] == "bnode" else f"<{node['value']}>"


def parse(file):
    if file.suffix == ".rj":
        return [
            (s if s.startswith("_:") else f"<{s}>", f"<{p}>", from_json(o), None)
            for s, properties in json.loads(file.read_bytes()).items()
            for p, objects in properties.items()
            for o in objects
        ]
    if file.suffix == ".trix":
        dataset = rdflib.Dataset()
        dataset.parse(file, format="trix", preserve_bnode_ids=True)
        return [(*map(to_term, q[:3]), f"<{q[3]}>") for q in dataset.quads()]
    if file.suffix == ".n3":
        quads = pyoxigraph.parse(path=file, format=pyoxigraph.RdfFormat.N3)
        return [(str(q.subject), str(q.predicate), str(q.object), None) for q in quads]
    return list(read_quads(file))


@pytest.fixture(scope="module")
def nquads(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nquads")
    return folder, generate(folder, *SMALL)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("syntax", FORMATS, ids=lambda syntax: syntax.name)
def test_every_format_holds_the_same_statements(syntax, nquads, tmp_path, monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    generate(tmp_path, *SMALL, f"--format={syntax.name.lower()}")
    width = 4 if syntax.name in ("N-Quads", "TriG", "TriX") else 3
    for file in nquads[0].glob("*.nq"):
        found = parse(tmp_path / (file.stem + syntax.suffix))
        assert sorted(q[:width] for q in found) == sorted(q[:width] for q in read_nquads(file))


def test_files_keep_their_limit_and_never_split_a_work(nquads):
    files = sorted(nquads[0].glob("generated*"))
    assert files[0].name == "generatedCreativeWorks-0001.nq"
    contents = [list(read_nquads(file)) for file in files]
    assert all(300 < len(quads) <= 500 for quads in contents[:-1])
    assert 2000 <= sum(map(len, contents)) < 2400
    graphs = [graph for quads in contents for graph in dict.fromkeys(q[3] for q in quads)]
    assert graphs == [f"<http://www.bbc.co.uk/context/{n + 1}#id>" for n in range(len(graphs))]


def test_no_triple_is_in_two_graphs(tmp_path):
    generate(tmp_path, *SMALL, "--entailments=all")
    triples = [quad[:3] for file in tmp_path.glob("*.nq") for quad in read_nquads(file)]
    assert len(triples) == len(set(triples))


def test_shards_add_up_to_the_whole(nquads, tmp_path):
    shards = [generate(tmp_path / str(k), *SMALL, f"--shard={k}/3") for k in (1, 2, 3)]
    assert all(shards) and sum(map(len, shards)) == len(nquads[1])
    assert shards[0] | shards[1] | shards[2] == nquads[1]


def test_workers_hash_seed_and_time_zone_change_no_byte(tmp_path):
    options = [*SMALL, "--entailments=all"]
    command = [Path(sys.executable).with_name("provbench"), "generate", "spb", "--workers=2"]
    environment = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Pacific/Chatham", "LC_ALL": "C"}
    subprocess.run([*command, *options, f"--out={tmp_path / 'a'}"], env=environment, check=True)
    written = {file.name: file.read_bytes() for file in (tmp_path / "a").iterdir()}
    generate(tmp_path / "b", *options)
    assert written == {file.name: file.read_bytes() for file in (tmp_path / "b").iterdir()}


def test_a_configuration_gives_defaults_that_options_beat(tmp_path, capsys):
    file = tmp_path / "test.properties"
    file.write_text(
        "datasetSize=2000\ngeneratedTriplesPerFile=500\ngenerateCreativeWorksFormat=TriG"
    )
    configured = generate(tmp_path / "a", f"--config={file}")
    assert configured == generate(tmp_path / "b", *SMALL, "--format=trig")
    generate(tmp_path / "a", f"--config={file}", "--scale=1k")
    assert "from an earlier run" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--format=json-ld", "unknown format"),
        ("--shard=5/4", "write 2/4"),
        ("--statements-per-file=0", "not a positive whole number"),
    ],
)
def test_bad_options_are_explained(option, message, tmp_path, capsys):
    assert main(["generate", "spb", f"--out={tmp_path}", option])
    assert message in capsys.readouterr().err
    assert not any(tmp_path.iterdir())
