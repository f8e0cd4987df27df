"""A preloaded server, proved from the manifests of its shards or from a stream."""

import hashlib
import json
import shutil

import pytest

from pytest_provbench import InputError, Workload
from pytest_provbench.benchmarks.bsbm import dataset as bsbm
from pytest_provbench.benchmarks.spb import dataset as spb
from pytest_provbench.benchmarks.utpb import dataset as utpb
from pytest_provbench.cli import main
from pytest_provbench.questions.manifest import facts_of, read_manifest, settings_of
from pytest_provbench.running.cache import DatasetCache
from pytest_provbench.running.failures import WrongAnswer
from pytest_provbench.running.loading import DatasetLoader
from pytest_provbench.running.shards import Shards
from pytest_provbench.running.streamed import stream_of

SCALE = 8000
SUITES = {"utpb": utpb.datasets, "spb": spb.datasets, "bsbm": bsbm.datasets}


def dataset_of(suite, scale=SCALE, seed=0):
    workload = Workload((scale,), seed, ("opmv",), scale_given=True)
    return SUITES[suite](workload)[0]


@pytest.fixture(autouse=True)
def small_files(monkeypatch):
    monkeypatch.setattr("pytest_provbench.opm.generation.generator.PART_STATEMENTS", 1000)
    monkeypatch.setattr("pytest_provbench.benchmarks.spb.dataset._STATEMENTS_PER_LOADED_FILE", 3000)
    monkeypatch.setattr("pytest_provbench.benchmarks.bsbm.dataset.PRODUCTS_PER_FILE", 8)


@pytest.fixture
def generate(tmp_path):
    def run(suite, *options, shards=2, out="data"):
        options = [f"--scale={SCALE}", *["--vocabulary=opmv"] * (suite == "utpb"), *options]
        for k in range(1, shards + 1):
            place = [f"--shard={k}/{shards}", f"--out={tmp_path / out / str(k)}"]
            assert not main(["generate", suite, *options, *place])
        return tmp_path / out

    return run


@pytest.fixture
def cache(tmp_path):
    yield (cache := DatasetCache(tmp_path / "cache"))
    cache.release()


@pytest.fixture
def prove(oxigraph, connect, cache):
    def run(dataset, folders, **keys):
        for file in (file for folder in folders for file in folder.rglob("*.n[qt]")):
            kind = {"Content-Type": "application/n-quads"}
            assert oxigraph.request("POST", "/store", file.read_bytes(), kind)[0] < 300
        keys = {key: str(value) for key, value in keys.items()}
        return DatasetLoader(connect(oxigraph.url, preloaded="yes", **keys), cache).load(dataset)

    return run


@pytest.mark.parametrize("suite", SUITES)
def test_it_is_proved_with_the_same_digest_and_no_data_is_written(
    oxigraph, generate, prove, cache, suite
):
    oxigraph.update("INSERT DATA { GRAPH <u:other> { <u:a> <u:p> <u:o> } }")
    data, dataset = generate(suite), dataset_of(suite)
    from_manifests = prove(dataset, [data], manifests=data)
    assert not cache.folder.exists()
    from_stream = prove(dataset, [])
    assert [file.name for file in cache.folder.glob("*/*")] == ["whole.manifest"]
    files = cache.fetch(dataset)
    for loaded in (from_manifests, from_stream):
        assert loaded.proved and loaded.data.digest == files.digest
        assert loaded.data.written.statements == files.written.statements
        assert loaded.data.written.in_named_graphs == files.written.in_named_graphs


@pytest.mark.parametrize(
    ("suite", "shards", "options", "names_files"),
    [
        ("utpb", 5, [], True),
        ("utpb", 2, ["--layout=per-instance"], False),
        ("spb", 3, ["--statements-per-file=3000"], True),
        ("spb", 1, ["--statements-per-file=700", "--workers=2"], False),
        ("spb", 1, ["--statements-per-file=5000"], False),
        ("spb", 1, ["--format=trig"], False),
    ],
)
def test_the_layout_does_not_change_the_digests(generate, suite, shards, options, names_files):
    dataset = dataset_of(suite)
    stream = dataset.stream()
    files = Shards.read(generate(suite, *options, shards=shards)).files_of(dataset, stream)
    made = facts_of(stream.files).values()
    assert [(f.sha256, f.statements) for f in files] == [(f.sha256, f.statements) for f in made]
    assert all(bool(file.written_as) == names_files for file in files)


@pytest.mark.parametrize("suite", ["utpb", "bsbm"])
def test_a_store_that_lacks_a_shard_is_refused(generate, prove, suite):
    data = generate(suite)
    with pytest.raises(WrongAnswer, match=r"but was given [\d,]+; a sample of \S+\.n[qt] was read"):
        prove(dataset_of(suite), [data / "1"], manifests=data)


def test_a_shard_of_another_seed_is_found_although_the_count_is_right(generate, prove):
    data, other = generate("utpb"), generate("utpb", "--seed=1", out="other")
    with pytest.raises(WrongAnswer, match=r"failed: a sample of data-00002\.nq was read back"):
        prove(dataset_of("utpb"), [data / "1", other / "2"], manifests=data)


def test_a_statement_too_few_is_found_by_the_count(generate, prove):
    data = generate("bsbm", shards=1)
    lines = (file := data / "1" / "bsbm-0001.nt").read_text().splitlines(keepends=True)
    sample = read_manifest(data / "1" / "shard-1-of-1.manifest").files["bsbm-0001"].sample
    lines.remove(next(line for line in lines if line.strip() not in sample))
    file.write_text("".join(lines))
    with pytest.raises(WrongAnswer, match=r"in the default graph, but was given [\d,]+$"):
        prove(dataset_of("bsbm"), [data], manifests=data)


def test_the_reference_evaluator_reads_the_stream(generate, prove, cache, tmp_path):
    data, dataset = generate("bsbm"), dataset_of("bsbm")
    streamed = prove(dataset, [data], manifests=data).data.reference(tmp_path / "answers")
    from_files = cache.fetch(dataset).reference(tmp_path / "other answers")
    rows = [r.answers("SELECT * { ?s ?p ?o }").expected.answer.rows for r in (streamed, from_files)]
    assert sorted(rows[0]) == sorted(rows[1]) and len(rows[0]) > SCALE / 2


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (("bsbm", SCALE, 1), "seed 0, not 1"),
        (("bsbm", 2 * SCALE), "scale 8k, not 16k"),
        (("utpb",), "another benchmark"),
    ],
)
def test_manifests_of_other_data_are_refused(generate, other, message):
    shards, dataset = Shards.read(generate("bsbm", shards=1)), dataset_of(*other)
    with pytest.raises(InputError, match=f"of other data than this test's: .*{message}"):
        shards.files_of(dataset, dataset.stream())


def test_shards_with_different_layouts_are_refused(generate):
    data, other = generate("spb", "--statements-per-file=3000"), generate("spb", out="other")
    shutil.copy(other / "2" / "shard-2-of-2.manifest", data / "2")
    with pytest.raises(InputError, match="do not cover each file once"):
        Shards.read(data).files_of(dataset := dataset_of("spb"), dataset.stream())


def test_only_one_whole_set_is_taken(generate):
    data = generate("bsbm")
    second = data / "2" / "shard-2-of-2.manifest"
    text = second.read_text()
    other_seed = generate("bsbm", "--seed=1", out="seed") / "2" / second.name
    whole = generate("bsbm", shards=1, out="whole") / "1" / "shard-1-of-1.manifest"
    for content, message in {
        (data / "1" / "shard-1-of-2.manifest").read_text(): "both of shard 1/2",
        other_seed.read_text(): "seed 1, not 0",
        whole.read_text(): "Keep one set",
        text.replace('"statements": ', '"statements": 1'): "damaged",
        text[:-50]: "damaged",
        "[1]": "damaged",
        "[" * 100_000: "damaged",
        '{"version": 2}': "format version 2",
    }.items():
        second.write_text(content)
        with pytest.raises(InputError, match=message):
            Shards.read(data)
    second.write_text(json.dumps(json.loads(text), indent=4), "utf-16", newline="\r\n")
    assert len(Shards.read(data).manifests) == 2
    second.unlink()
    with pytest.raises(InputError, match="lacks the manifest of shard 2/2"):
        Shards.read(data)
    with pytest.raises(InputError, match=r"holds no \.manifest file"):
        Shards.read(data / "2")


def test_a_sample_comes_from_all_over_the_file():
    lines = [b"<u:s> <u:p> <u:%05d> .\n" % number for number in range(20_000)]
    facts = facts_of({"file": lambda: (b"".join(lines[n : n + 7]) for n in range(0, 20_000, 7))})
    numbers = sorted(int(line[-8:-3]) for line in facts["file"].sample)
    assert (numbers[0], numbers[-1]) == (0, 19_999) and 60 <= len(numbers) <= 122
    assert {number // 1000 for number in numbers} == set(range(20))


def test_a_sample_has_the_few_statements_that_depend_on_the_seed():
    lines = [b'<u:s%d> <u:p> "always" .\n' % number for number in range(5000)]
    lines[1234] = b'<u:s> <u:p> "seeded" .\n'
    assert '<u:s> <u:p> "seeded" .' in facts_of({"file": lambda: lines})["file"].sample


def test_a_subclass_that_writes_other_bytes_has_no_stream():
    class Changed(type(dataset_of("bsbm"))):
        def write(self, folder):
            raise NotImplementedError

    assert stream_of(dataset_of("bsbm")) and not stream_of(Changed(SCALE, 0))


@pytest.mark.parametrize(
    ("suite", "digest"),
    [("utpb", "b7b91f28263e"), ("spb", "03b659cfbc79"), ("bsbm", "13b365765e12")],
)
def test_the_settings_of_earlier_manifests_still_match(suite, digest):
    text = json.dumps(settings_of(dataset_of(suite)), sort_keys=True)
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == digest
