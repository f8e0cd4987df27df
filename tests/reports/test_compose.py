import pytest

from pytest_provbench.reports.compose import compose
from pytest_provbench.results.record import Comparison, Finding


def block(records, title):
    blocks = [b for section in compose(records).sections for b in section.blocks]
    return next(b for b in blocks if not isinstance(b, str) and b.title.startswith(title))


def test_only_a_whole_run_without_failures_is_called_right(record, result, wrong):
    known = {**wrong, "outcome": "known-failure"}
    vanished = Comparison("old", 1, findings=[Finding("x", "vanished", "gone")])
    verdicts = {
        ("Every answer is right", "good"): record(result()),
        ("1 test failed, 1 with a wrong answer", "bad"): record(result(**wrong)),
        ("The run is incomplete", "bad"): record(result(), complete=False),
        ("No answer was found right", "bad"): record(result(outcome="skipped")),
        ("The run failed", "bad"): record(result(), problems=["stale entry"]),
        ("1 regression against the baseline", "bad"): record(result(), comparison=vanished),
        ("Every answer is right, apart from 1 known failure", "known"): record(
            result(), result(question="q02", **known)
        ),
    }
    for expected, run in verdicts.items():
        verdict = compose([run]).verdict
        assert (verdict.text, verdict.tone) == expected


def test_growth_is_fitted_over_the_queries_right_at_every_scale(record, result, wrong):
    run = record(
        *(result("flat", scale=n) for n in (1000, 3000, 10_000)),
        *(result("square", scale=n, seconds=n * n / 1e9) for n in (1000, 3000, 10_000)),
        result("flat", "q02", seconds=9.0),
        result("flat", "q02", scale=10_000, **wrong),
    )
    chart = block([run], "Warm response time: utpb, opmv")
    assert list(chart.series) == [
        "flat, k = 0.00 (0.00 to 0.00)",
        "square, k = 2.00 (2.00 to 2.00)",
    ]
    assert block([run], "Exponent").rows == [["q01", "0.00 (0.00 to 0.00)", "2.00 (2.00 to 2.00)"]]


def test_inference_overhead_is_the_ratio_to_the_materialized_run(record, result):
    cases = {"jeans-success": 0.006, "jeans-error": 0.002}
    run = record(result(question="q23", case_medians=cases), result(question="q23-materialized"))
    assert block([run], "Inference").rows == [["q23", "a", "6.00 ms", "1.00 ms", "6.0×"]]


def test_the_matrix_shows_the_worse_phase_and_opens_to_its_diff(record, result, wrong):
    run = record(result("a"), result("b"), result("b", phase="cold", **wrong))
    matrix = block([run], "utpb, opmv-1k: 1 of 2 right")
    ((name, right, missed),) = matrix.rows
    assert (name, right.text, missed.text) == ("q01", "sound, complete", "incomplete")
    assert ":row7" in missed.detail
    assert not matrix.folded


def test_vocabularies_are_compared_on_the_queries_that_all_can_express(record, result):
    run = record(
        result(),
        result(question="q02", outcome="skipped", expressible=False, reason="no roles"),
        result(vocabulary="prov", seconds=0.002),
        result(vocabulary="prov", question="q02", seconds=5.0),
    )
    rows = block([run], "utpb at 1k").rows
    assert [(row[0], row[-1]) for row in rows] == [("OPM", "1.00 ms"), ("PROV", "2.00 ms")]
    totals, (question, opmv, prov, _) = block([run], "Expressiveness").rows
    assert totals[1:3] == ["1 of 2", "2 of 2"]
    assert (question, opmv.detail, prov.text) == ("q02", "no roles", "yes")


def test_history_leaves_out_wrong_answers_and_other_data(record, result, wrong):
    runs = [
        record(result(seconds=0.004), day=4, commit="d"),
        record(result(seconds=0.001), day=1, commit="a" * 40),
        record(result(**wrong), day=2, commit="b"),
        record(result(fingerprint="other"), day=3, commit="c"),
    ]
    chart = block(runs, "utpb, opmv-1k: q01")
    assert chart.categories == ["aaaaaaaa", "b", "c", "d"]
    assert chart.series == {"a, warm": [("aaaaaaaa", 0.001), ("d", 0.004)]}
    assert compose(runs).verdict.tone == "good"


@pytest.mark.parametrize(("commit", "tone"), [("same", "bad"), ("later", "good")])
def test_runs_of_one_commit_add_up(record, result, wrong, commit, tone):
    first = record(result(question="q02", **wrong), commit="same")
    assert compose([first, record(result(), day=2, commit=commit)]).verdict.tone == tone


def test_an_answer_that_only_agrees_is_not_counted_as_right(record, result):
    agreeing = result(question="q02", answer_digest="d", sound=None, complete=None)
    table = block([record(result(), agreeing)], "utpb, opmv-1k: ")
    assert table.title == "utpb, opmv-1k: 1 of 1 right, 1 not verified"
    assert table.rows[1][1].text == "agrees with the baseline"
