from pathlib import Path

import pytest

from pytest_provbench.benchmarks.spb.config import Config, Phases
from pytest_provbench.benchmarks.spb.mixed.options import SpbOptions, agent_counts, read_options
from pytest_provbench.running.workload import Workload
from pytest_provbench.support.errors import InputError


def options_of(settings="", config=None):
    pairs = (pair.split("=") for pair in settings.split())
    return read_options(
        Workload(settings={f"spb.{k}": v for k, v in pairs}), config or Config(), 10**6
    )


def test_the_default_writes_no_logs_and_requires_the_reports_rate():
    assert options_of() == SpbOptions()
    assert (SpbOptions().logs, SpbOptions().required_rate(10**6)) == ("", 7)
    assert options_of("min-editorial-rate=0").required_rate(10**6) == 0


def test_a_setting_beats_the_configuration_and_its_phases():
    phases = Phases(warm_up=False)
    config = Config(
        Path("t"), phases=phases, aggregation_agents=16, editorial_agents=0, run_seconds=9
    )
    assert options_of("", config) == SpbOptions(16, 0, warm_up=0, seconds=9, logs=".")
    assert options_of("aggregation-agents=3 warm-up=2", config) == SpbOptions(
        3, 0, warm_up=2, seconds=9, logs="."
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("seconds=soon", "give a number"),
        ("seconds=-1", "give a number"),
        ("aggregation-agents=1,,2", "whole number"),
        ("editorial-agents=1,-2", "whole number"),
        ("aggregation-agents=1,000", "a comma starts another number"),
        ("aggregation-agents=1,2000", "at most 1,024"),
        ("aggregation-agents=2.5", "whole number"),
        ("aggregation-agents=1e9", "at most 1,024"),
        ("aggregation-agents=0 editorial-agents=0", "no agents"),
        ("max-failures=101", "at most 100"),
        ("parameter-sets=0", "from 1 to 10000"),
        ("editorial-rate=5", "cannot sustain the 7.0"),
        ("torn-reads=cont", "Did you mean 'count'"),
        ("workers=5", "more than there are agents"),
        ("remote-workers=2", "go together"),
        ("remote-workers=2 master=5557", "HOST:PORT"),
        (f"logs={__file__}", "not a folder"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        options_of(settings)


def test_lists_of_agents_give_every_pair_once():
    settings = {"spb.aggregation-agents": "8, 1,8", "spb.editorial-agents": "2,0"}
    assert agent_counts(Workload(settings=settings), Config()) == [(8, 2), (8, 0), (1, 2), (1, 0)]
