"""The settings that change the data: each has its effect, and the oracles follow."""

import math
from collections import Counter
from pathlib import Path
from statistics import fmean

import pytest

from pytest_provbench import InputError, Workload
from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.spb.config import Config
from pytest_provbench.benchmarks.spb.dataset import SpbDataset, datasets
from pytest_provbench.benchmarks.spb.definitions import Definitions
from pytest_provbench.cli import main

ALL = "correlated-entities=0.8 popular-places=0.6 reference-share=1"


def dataset_with(settings="", scale=1000):
    pairs = {f"spb.{key}": value for key, value in (pair.split("=") for pair in settings.split())}
    (dataset,) = datasets(Workload((scale,), settings=pairs, scale_given=True))
    return dataset


def works_of(dataset):
    return list(dataset.catalogue.works(range(1, 4001)))


def test_a_setting_gives_another_name_and_zero_gives_the_released_data():
    plain, zero = (dataset_with(text, 20_000) for text in ("", "popular-places=0"))
    assert (zero.name, zero.identity()) == ("20k", plain.identity()) and zero.reference_folder
    changed = dataset_with(ALL, 20_000)
    assert changed.name == "20k-correlated0.8-places0.6-reference1"
    assert changed.identity() != plain.identity() and not changed.reference_folder
    assert "spb.popular-places=0.6" in changed.disclosures[0]


def test_correlated_entities_are_tagged_together():
    def repeated_pairs(works):
        pairs = Counter((work.abouts[0], tag) for work in works for tag in work.abouts[1:])
        return 1 - len(pairs) / pairs.total()

    dataset = dataset_with("correlated-entities=0.8")
    plain, works = works_of(dataset_with()), works_of(dataset)
    assert repeated_pairs(works) > 5 * repeated_pairs(plain)
    group_of = dataset.catalogue.generator.skew.group_of
    related = [t in group_of[w.abouts[0]] for w in works for t in w.abouts[1:] + w.mentions[1:]]
    assert fmean(related) == pytest.approx(0.8, abs=0.02)
    for before, after in zip(plain, works, strict=True):  # Table 4 still holds.
        assert len(set(after.abouts)) == len(before.abouts)
        assert len(set(after.mentions)) == len(before.mentions)
        assert (after.abouts[0], after.mentions[0]) == (before.abouts[0], before.mentions[0])


def test_popular_places_take_their_share_and_lie_together():
    dataset = dataset_with("popular-places=0.6")
    top = Counter(work.mentions[0] for work in works_of(dataset)).most_common(12)
    assert sum(count for _, count in top) / 4000 == pytest.approx(0.6 + 0.4 * 0.05, abs=0.03)
    where = {
        place.iri: (float(text_of(place.latitude)), float(text_of(place.longitude)))
        for place in dataset.catalogue.knowledge.places
    }
    popular = [where[dataset.catalogue.topics[topic]] for topic, _ in top]

    def to_neighbours(places):
        return fmean(sorted(math.dist(one, other) for other in places)[3] for one in places)

    assert to_neighbours(popular) < to_neighbours(list(where.values())[:12]) / 2


def test_reference_data_grows_with_the_scale_and_is_used():
    usual = dataset_with().catalogue
    assert dataset_with("reference-share=0.1").catalogue.topics == usual.topics
    for scale in (100_000, 300_000):
        catalogue = (dataset := dataset_with("reference-share=0.1", scale)).catalogue
        assert len(catalogue.knowledge.reference) == pytest.approx(scale / 10, rel=0.03)
        assert len(catalogue.knowledge.places) == round(240 * scale / 32_000)
        assert len({tag for w in works_of(dataset) for tag in w.abouts}) > 2 * len(usual.topics)


def test_a_group_never_runs_out_of_entities():
    ten = (0,) * 9 + (1,)
    definitions = Definitions(abouts=ten, mentions=ten, correlated_entities=1)
    for work in SpbDataset(1, 0, Config(definitions=definitions)).catalogue.works(range(1, 50)):
        assert len(set(work.abouts)) == len(set(work.mentions)) == 10


def test_an_engine_agrees_with_every_oracle(spb_engine):
    assert not spb_engine(dataset_with(ALL, 7000).for_store(set())).wrong_queries()


def test_the_command_writes_the_data_that_tests_load(tmp_path):
    main(["generate", "spb", "--scale=4k", f"--out={tmp_path}", *(f"--{s}" for s in ALL.split())])
    (folder := tmp_path / "loaded").mkdir()
    for file in dataset_with(ALL, 4000).write(folder).files:
        assert file.read_bytes() == (tmp_path / file.name).read_bytes()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("correlated-entities=yes", "spb.correlated-entities=yes: give a share from 0 to 1"),
        ("popular-places=30", "from 0 to 1"),
        ("reference-share=nan", "from 0 to 1"),
        ("reference-share=0.5", "the limit is 1,000,000. Give at most 0.01"),
        ("query-mix=table-7", "Did you mean 'table7'"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        dataset_with(settings, 10**8)


def test_a_users_reference_data_cannot_grow():
    with pytest.raises(InputError, match="remove referenceDatasetsPath"):
        Config(reference_datasets=Path("own")).with_settings({"spb.reference-share": "0.1"})
