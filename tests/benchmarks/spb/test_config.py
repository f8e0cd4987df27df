import gzip
import re
from dataclasses import replace

import pytest

from pytest_provbench.benchmarks.spb.config import Config, Phases, read_config
from pytest_provbench.benchmarks.spb.dataset import datasets
from pytest_provbench.benchmarks.spb.definitions import Definitions
from pytest_provbench.benchmarks.spb.knowledge import rdf_files
from pytest_provbench.running.workload import Workload
from pytest_provbench.support.errors import InputError


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, definitions=None, encoding="utf-8"):
        if definitions is not None:
            (tmp_path / "definitions.properties").write_text(definitions)
            text += "\ndefinitionsPath=./definitions.properties"
        (file := tmp_path / "test.properties").write_bytes(text.encode(encoding))
        return read_config(file)

    return write_and_read


def mix(count):
    return "aggregationOperationsAllocation=" + ",".join([f"{1 / count:.6f}"] * count)


def test_the_official_files_are_read_and_no_key_is_dropped_in_silence(outside):
    config = read_config(outside / "spb/test.properties")
    assert (config.size, config.statements_per_file, config.workers) == (10**7, 50_000, 4)
    assert (config.aggregation_agents, config.editorial_agents) == (8, 2)
    assert (config.warm_up_seconds, config.run_seconds, config.timeout_seconds) == (2, 30, 300)
    assert config.phases == Phases(warm_up=False, run_benchmark=False)
    assert config.definitions == Definitions(year=2011)
    notices = " ".join(config.notices)
    assert "aggregationOperationsAllocation is not applied" in notices
    for key in ("queriesPath", "scriptsPath", "validationPath", "queryPools", "minLat"):
        assert key in notices


def test_java_syntax(read):
    config = read(
        "! a comment \\\n  # another\r\n DATASETSIZE : 1\\\n   000\r\nverbose Y\n"
        "editorialAgents=1\neditorialAgents = 3  \nwarmUp=\ncleanup=1\n"
        "creativeWorksPath=caf\\u00e9\\ \\\\x\nendpointURL=http\\://127.0.0.1\\:1/a,b=c",
        encoding="utf-16",
    )
    assert (config.size, config.verbose, config.editorial_agents) == (1000, True, 3)
    assert config.phases == Phases()
    assert str(config.creative_works) == "café \\x"
    assert config.options()["store"] == ["sparql,query=http://127.0.0.1:1/a%2Cb=c"]
    assert not config.notices


def test_latin_1_and_quoted_values(read):
    assert str(read('creativeWorksPath="café"', encoding="latin-1").creative_works) == "café"


def test_compressed_reference_files_are_read_once(tmp_path):
    for name in ("a.ttl", "a.ttl.gz", "b.ttl.gz"):
        (tmp_path / name).write_bytes(gzip.compress(b""))
    assert [file.name for file in rdf_files(tmp_path)] == ["a.ttl", "b.ttl.gz"]


def test_reference_files_that_are_not_read_are_named(read, tmp_path):
    (tmp_path / "data").mkdir()
    for name in ("teams.ttl", "places.zip", ".hidden"):
        (tmp_path / "data" / name).touch()
    assert read("referenceDatasetsPath=data").notices == (
        "data: a copy, or not named as RDF, so not read: places.zip",
    )


@pytest.mark.parametrize(
    ("line", "notice"),
    [
        ("editorialAgent=2", "editorialAgent (did you mean editorialAgents?)"),
        ("clearDatabase=false", "a run removes what it has loaded"),
        ("loadOntologies=false", "so all three run"),
        ("generateCreativeWorks=false", "still generated from the seed"),
    ],
)
def test_a_key_without_effect_is_named(read, line, notice):
    assert notice in " ".join(read(f"datasetSize=1000\n{line}").notices)


@pytest.mark.parametrize(
    ("settings", "count", "applied"),
    [
        ("", 16, True),
        ("", 26, True),
        ("", 28, True),
        ("", 12, False),
        ("", 25, False),
        ("dataGeneratorWorkers=1", 16, False),
        ("dataGeneratorWorkers=1", 26, True),
    ],
)
def test_a_mix_of_version_2_is_never_applied_to_our_queries(read, settings, count, applied):
    config = read(settings, mix(count))
    assert (config.definitions != Definitions(), not config.notices) == (applied, applied)
    assert len(config.definitions.query_mix) == (count if applied else 26)


@pytest.mark.parametrize(
    ("settings", "definitions", "message"),
    [
        ("\nverbose=maybe", None, "test.properties, line 2: verbose=maybe: write true or false"),
        ("datasetSize=1,000", None, "could mean 1 or 1000"),
        ("datasetSize=20.000", None, "could mean 20 or 20000"),
        ("datasetSize=1,5", None, "give a whole number"),
        ("queryTimeoutSeconds=3.600", None, "could mean 3.6 or 3600"),
        ("aggregationAgents=-1", None, "from 0 to 1024"),
        ("warmupPeriodSeconds=nan", None, "give seconds"),
        ("generateCreativeWorksFormat=csv", None, "Choose from N-Quads"),
        ("ontologiesPath=absent", None, "not a folder"),
        ("definitionsPath=absent", None, "no such file"),
        ("endpointURL=localhost:8080", None, "starts with http://"),
        ("aboutsAllocations=1", None, "none of the keys of a test.properties"),
        ("", "datasetSize=1", "none of the keys of a definitions.properties"),
        ("", "entityPopularity=0.5,0.4", "add up to 0.9"),
        ("", "entityPopularity=0.5,0.4,0.1", "has 3 shares. Give 2"),
        ("", "entityPopularity=0,05;0,95", "numbers from 0 to 1"),
    ],
)
def test_bad_values_are_explained(read, settings, definitions, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(settings, definitions)


def test_the_file_stands_for_options():
    config = Config(endpoint="http://q", update_endpoint="http://u", timeout_seconds=9.0, seed=0)
    assert config.options() == {
        "suite": ["spb"],
        "store": ["sparql,query=http://q,update=http://u"],
        "timeout": ["9.0"],
        "seed": ["0"],
    }
    options = replace(
        config, phases=Phases(False, False, False, False, check_conformance=True)
    ).options()
    assert options["suite"] == ["spb", "owl2rl"]
    assert "preloaded=yes" in options["store"][0]


def test_a_chosen_scale_beats_the_files(read):
    file = read("datasetSize=3000").file
    assert [d.scale for d in datasets(Workload(spb_config=file))] == [3000]
    assert [d.scale for d in datasets(Workload(spb_config=file, scale_given=True))] == [50_000]


def test_a_run_generates_files_and_discloses_changes(read, run_pytest, pytester):
    config = read(
        "datasetSize=1000\ncreativeWorksPath=out\ngenerateCreativeWorksFormat=TriX\nscriptsPath=x",
        "creativeWorkTypesAllocation=0.5,0.5,0",
    )
    ran = run_pytest(f"--provbench-spb-config={config.file}", "-k", "generate or (q04 and warm)")
    assert (ran.status, ran.outcomes["passed"]) == (0, 2)
    assert (pytester.path / "out/generatedCreativeWorks-0001.trix").is_file()
    assert "creativeWorkTypesAllocation=0.5, 0.5, 0.0" in ran.text
    assert "without effect: scriptsPath" in ran.text
