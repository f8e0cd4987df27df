"""The distributions of section 3.3. The seed is fixed, so these tests cannot flake."""

from collections import Counter
from datetime import UTC, datetime
from statistics import fmean

import pytest
from scipy.stats import chisquare

from pytest_provbench.answers.terms import text_of
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.config import Config
from pytest_provbench.benchmarks.spb.dataset import SpbDataset
from pytest_provbench.benchmarks.spb.definitions import Definitions
from pytest_provbench.benchmarks.spb.entailment import Materialized
from pytest_provbench.benchmarks.spb.statements import mean_statements, statements


def generator_for(seed=0, scale=1000, **definitions):
    config = Config(definitions=Definitions(**definitions))
    return SpbDataset(scale, seed, config).catalogue.generator


@pytest.fixture(scope="module")
def generator():
    return generator_for()


@pytest.fixture(scope="module")
def works(generator):
    return [generator.work(number) for number in range(1, 20_001)]


def follows(values, shares):
    counts = Counter(values)
    assert set(counts) <= set(shares)
    expected = [counts.total() * share / sum(shares.values()) for share in shares.values()]
    return chisquare([counts[value] for value in shares], expected).pvalue > 0.001


def evenly(values):
    return dict.fromkeys(values, 1)


def when(generator, seconds):
    return datetime.fromisoformat(text_of(generator.time(seconds)))


def test_tags_follow_table_4(works):
    abouts = dict(enumerate([10.06, 23.13, 30.88, 22.78, 10.35, 2.80], 1))
    mentions = dict(enumerate([94.77, 3.82, 0.93, 0.31, 0.12, 0.05], 1))
    assert follows((len(set(work.abouts)) for work in works), abouts)
    assert follows((len(set(work.mentions)) for work in works), mentions)
    assert not follows((len(work.abouts) for work in works), abouts | {1: 12, 3: 29})


def test_types_decide_audience_coverage_and_formats(works):
    shapes = (work.shape for work in works)
    found = ((s.kind.iri, s.kind.audience, text_of(s.kind.live), *s.formats) for s in shapes)
    assert follows(
        found,
        {
            (v.BLOG_POST, v.INTERNATIONAL, "false", v.TEXTUAL): 22.5,
            (v.BLOG_POST, v.INTERNATIONAL, "false", v.TEXTUAL, v.INTERACTIVE): 22.5,
            (v.NEWS_ITEM, v.NATIONAL, "false", v.TEXTUAL, v.INTERACTIVE): 35,
            (v.PROGRAMME, v.INTERNATIONAL, "true", v.VIDEO): 10,
            (v.PROGRAMME, v.INTERNATIONAL, "true", v.AUDIO): 10,
        },
    )


def test_a_twentieth_of_entities_lead_three_works_in_ten(generator, works):
    assert len(generator.popular) == round(0.05 * (len(generator.popular) + len(generator.regular)))
    shares = dict.fromkeys(generator.popular, 0.3 / len(generator.popular))
    shares |= dict.fromkeys(generator.regular, 0.7 / len(generator.regular))
    assert follows((work.abouts[0] for work in works), shares)


def test_places_documents_and_words_are_drawn_evenly(generator, works):
    places = range(len(generator.popular) + len(generator.regular), len(generator.topics))
    assert follows((work.mentions[0] for work in works), evenly(places))
    assert follows((len(work.shape.documents) for work in works), evenly([1, 2, 3]))
    assert follows((work.shape.documents[-1] for work in works), evenly([v.MOBILE, v.HIGH_WEB]))
    assert follows((len(work.description.split()) for work in works), evenly(range(8, 26)))
    assert follows((work.short_title.split()[0] for work in works), evenly(generator.words))


def test_dates_cover_every_month_and_hour_of_the_year(generator, works):
    moments = [when(generator, work.modified) for work in works]
    days = dict(enumerate([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], 1))
    assert {moment.year for moment in moments} == {2013}
    assert follows((moment.month for moment in moments), days)
    assert follows((moment.hour for moment in moments), evenly(range(24)))
    assert all(0 <= work.modified - work.created < 365 * 86400 for work in works)


def test_times_are_those_of_the_calendar():
    generator = generator_for(year=2012)
    for seconds in (-365 * 86400, -1, 0, 59 * 86400 + 46_923, 2 * generator.year_seconds - 1):
        since_new_year = when(generator, seconds) - datetime(2012, 1, 1, tzinfo=UTC)
        assert since_new_year.total_seconds() == seconds
    assert generator.month_around(59 * 86400) == (31 * 86400, 60 * 86400)


def test_the_expected_size_is_the_real_one(generator, works):
    sizes = [len(statements(generator, work, Materialized.NONE)) for work in works]
    assert fmean(sizes) == pytest.approx(mean_statements(generator), abs=0.1)


def test_a_work_depends_on_its_seed_number_and_revision_alone(generator):
    assert generator.work(7) == generator_for(scale=10**9).work(7)
    others = (generator.work(8), generator.work(7, 1), generator_for(seed=1).work(7))
    assert all(other.title != generator.work(7).title for other in others)
    assert when(generator, generator.work(7, 1).modified).year == 2014


def test_allocations_are_obeyed_and_a_zero_disables():
    generator = generator_for(abouts=(0,) * 9 + (1,), kinds=(0, 1, 0), use_popular=(1, 0))
    for work in map(generator.work, range(1, 200)):
        assert (len(set(work.abouts)), work.shape.kind.iri) == (10, v.NEWS_ITEM)
        assert work.abouts[0] in generator.popular
