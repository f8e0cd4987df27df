import itertools
import os
import random
from dataclasses import replace

import pytest

from pytest_provbench.cli import main
from pytest_provbench.reports.changes import sections
from pytest_provbench.results.blocks import Table
from pytest_provbench.results.comparison import Baseline, compare
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.results.record_file import write_record
from pytest_provbench.results.thresholds import Thresholds


def record(factor=1.0, store="s", seed=0, scatter=0.03, pace=1.0, **run):
    """Twenty queries. Each is off by `scatter` in all its rounds, as between real runs."""
    source, results = random.Random(seed), []
    for n in range(20):
        time = 0.01 * (n + 1) * factor * source.lognormvariate(0, scatter)
        result = Result(f"t[{store}-q{n}]", store, f"t[*-q{n}]", "utpb", "passed", phase="warm")
        result.samples = [time * source.lognormvariate(0, 0.02) for _ in range(10)]
        results.append(replace(result, fingerprint=f"f{n}", calibration=pace, size=1000))
    return RunRecord("2026-01-01", "1", {"suites": ["utpb"]}, True, results=results, **run)


def changed(**values):
    new = record(seed=1)
    vars(new.results[3]).update(values)
    return new


@pytest.fixture
def judge(tmp_path, capsys):
    def judge(old, new, *options):
        write_record(tmp_path / "old.json", old)
        write_record(tmp_path / "new.json", new)
        status = main(["compare", str(tmp_path / "old.json"), str(tmp_path / "new.json"), *options])
        return status, "".join(capsys.readouterr())

    return judge


@pytest.mark.parametrize(
    ("values", "status", "line"),
    [
        ({}, 0, "20 compared, 20 of them by time\n"),
        ({"samples": [0.06] * 10}, 1, "slower: t[s-q3]"),
        ({"samples": [0.02] * 10}, 0, "faster: t[s-q3]"),
        ({"samples": [0.6]}, 0, "unconfirmed: t[s-q3]"),
        ({"size": 1300}, 1, "larger on disk: t[s-q3]"),
        ({"outcome": "failed", "samples": []}, 1, "newly wrong: t[s-q3]"),
        ({"outcome": "skipped", "samples": [], "fingerprint": None}, 1, "newly skipped: t[s-q3]"),
        ({"outcome": "known-failure", "samples": []}, 0, "newly known: t[s-q3]"),
        ({"id": "t[s-renamed]", "key": "t[*-renamed]"}, 1, "vanished: t[s-q3]"),
        ({"fingerprint": "other", "samples": [9.0] * 10}, 0, "not compared: t[s-q3]"),
        ({"outcome": "failed", "regression": "slower", "samples": [0.1] * 10}, 1, "slower: t[s"),
    ],
)
def test_each_kind_of_change(judge, values, status, line):
    found, text = judge(record(), changed(**values))
    assert (found, line in text) == (status, True), text


def test_a_fix_is_reported_and_an_old_failure_is_no_regression(judge):
    wrong = changed(outcome="failed", samples=[])
    assert "fixed: t[s-q3]" in judge(wrong, record())[1]
    assert judge(wrong, wrong)[0] == 0


def test_a_slowdown_of_every_query_is_caught_unless_the_machine_explains_it(judge):
    status, text = judge(record(), record(2, seed=1))
    assert (status, "20 slower" in text) == (1, True)
    assert judge(record(), record(2, seed=1, pace=2))[0] == 0


def test_scatter_between_runs_raises_few_alarms(judge):
    runs = [record(seed=seed, scatter=0.08) for seed in range(21)]
    statuses = [judge(old, new)[0] for old, new in itertools.pairwise(runs)]
    assert sum(statuses) <= 2


def test_a_single_store_may_change_its_label(judge):
    assert judge(record(store="v1"), record(2, store="v2"))[0] == 1


def test_tests_that_were_left_out_have_not_vanished(judge):
    new = record(selection=["-k q1"])
    new.results = [result for result in new.results if "q1" in result.id]
    assert judge(record(), new)[0] == 0
    del new.results[-1]
    assert judge(record(), new)[0] == judge(record(selection=["-k q1"]), new)[0] == 1


@pytest.mark.parametrize(
    ("selection", "markers", "vanished"),
    [
        (["-m warm"], None, True),
        (["-m not (cold or load) and utpb"], None, True),
        (["-m cold"], None, False),
        (["-m inference"], None, False),
        (["-m not inference"], None, False),
        (["-m inference or warm"], None, True),
        (["-m inference"], ["inference"], True),
        (["-m not inference"], ["warm"], True),
        (["-k Q3 and not q4"], ["warm"], True),
        (["-k q4"], ["warm"], False),
        (["--deselect t[s-q3"], None, False),
        (["--deselect t[s-q4"], None, True),
        (["."], None, True),
        (["other.py"], None, False),
        (["--lf"], None, False),
    ],
)
def test_a_test_that_the_new_options_select_has_vanished(judge, selection, markers, vanished):
    old, new = record(), record(selection=selection)
    old.results[3].markers = markers
    del new.results[3]
    assert ("vanished: t[s-q3]" in judge(old, new)[1]) == vanished


@pytest.mark.parametrize(("seconds", "status"), [(0.15, 0), (0.5, 0), (3.9, 1)])
def test_a_single_time_fails_only_beyond_all_chance(judge, seconds, status):
    old, new = changed(phase="load", samples=[0.1]), changed(phase="load", samples=[seconds])
    assert judge(old, new)[0] == status


def test_without_a_basis_there_is_no_verdict(judge):
    other, stopped, untimed = record(), record(), record(timed=False)
    for result in other.results:
        result.fingerprint = "other"
    untimed.results = [result.without_timings() for result in untimed.results]
    stopped.complete, stopped.results = False, stopped.results[:5]
    for new, words in ((other, "nothing was"), (stopped, "15 tests short"), (untimed, "no time")):
        status, text = judge(record(), new)
        assert (status, words in text) == (2, True), text


@pytest.mark.parametrize(
    ("thresholds", "status"),
    [(["3"], 0), (["150%"], 0), (["50%"], 1), (["OFF"], 0), (["*=3x", "*-q1]=1.5", "9"], 1)]
    + [([text], 2) for text in ("1", "nan", "*q1*=", "-2", "1,5")],
)
def test_thresholds(judge, thresholds, status):
    options = [f"--threshold={text}" for text in thresholds]
    assert judge(record(), record(2), *options)[0] == status


def test_the_report_has_a_row_for_each_finding():
    new = changed(samples=[0.08] * 10)
    assert sections(new) == []
    new.comparison = compare(Baseline(record(), "old.json", ["s"]), new, Thresholds())
    ((verdict, table),) = (section.blocks for section in sections(new))
    assert verdict.startswith("1 regression against old.json") and isinstance(table, Table)
    ((change, test, _, after, ratio),) = table.rows
    assert (change.text, change.tone, test, after) == ("slower", "bad", "t[s-q3]", "80.0 ms")
    assert ratio.startswith(("1.9", "2.0"))


def test_a_selection_does_not_excuse_a_run_that_stopped_early(judge):
    new = record(selection=["-k q1"])
    new.complete, new.results = False, new.results[:5]
    status, text = judge(record(), new)
    assert (status, "incomplete" in text) == (2, True), text


def test_a_reader_that_hangs_up_does_not_turn_a_regression_into_a_pass(judge, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w", buffering=1) as pipe, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", pipe)
        assert judge(record(), changed(outcome="failed", samples=[]))[0] == 141


@pytest.mark.parametrize(("before", "status"), [(50.0, 1), (0.0, 0)])
def test_a_rate_that_falls_to_zero_is_slower(judge, before, status):
    def workload(edits):
        rates = {"query_rate": 90.0, "editorial_rate": edits}
        return changed(phase="check", samples=[], facts={"seconds": 4.0}, measurements=rates)

    assert judge(workload(before), workload(0.0))[0] == status
