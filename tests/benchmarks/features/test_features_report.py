from pytest_provbench import Result, RunRecord, Table
from pytest_provbench.benchmarks.features.section import sections, summary


def result(store, name, seconds, tag="Joins", scale=1000, equivalents=None):
    return Result(
        f"{store}-{scale}-{name}", store, name, "features", "passed" if seconds else "failed",
        question=name, tags=[tag], samples=[seconds] if seconds else [], scale=scale,
        statements=scale, facts={"equivalents": equivalents},
    )  # fmt: skip


def record_of(*results):
    return RunRecord("2026-01-01T00:00:00Z", "0", {}, results=list(results))


def tables(*results):
    (section,) = sections(record_of(*results))
    return [block for block in section.blocks if isinstance(block, Table)]


def test_a_store_does_not_gain_by_failing_the_slow_query():
    (table,) = tables(
        result("right", "quick", 0.001),
        result("right", "slow", 10),
        result("wrong", "quick", 0.01),
        result("wrong", "slow", None),
    )
    ((feature, queries, right, wrong),) = table.rows
    assert (feature, queries) == ("Joins", "2")
    assert (right.text, right.tone) == ("1.00 ms", "plain")
    assert (wrong.text, wrong.tone) == ("10.0 ms, 1 failed", "heat2")


def test_a_store_without_any_right_answer_leaves_the_others_their_times():
    (table,) = tables(result("right", "one", 0.001), result("wrong", "one", None))
    assert [(c.text, c.tone) for c in table.rows[0][2:]] == [
        ("1.00 ms", "plain"),
        ("1 failed", "bad"),
    ]


def test_growth_names_the_steepest_query():
    times = {"linear": (0.001, 0.01), "quadratic": (0.001, 0.1)}
    _, growth = tables(
        *(result("s", name, pair[0]) for name, pair in times.items()),
        *(result("s", name, pair[1], scale=10_000) for name, pair in times.items()),
    )
    assert growth.rows[0][1].text == "1.5; 2.0 for quadratic"


def test_only_equivalent_queries_on_one_store_that_differ_tenfold_are_named():
    _, table = tables(
        result("s", "ab", 0.001, equivalents="far"),
        result("s", "ba", 0.02, equivalents="far"),
        result("s", "cd", 0.001, equivalents="near"),
        result("s", "dc", 0.009, equivalents="near"),
        result("s", "alone", 5),
        result("t", "cd", 1, equivalents="near"),
    )
    ((store, slowest, quickest, ratio),) = table.rows
    assert (store, slowest.text, quickest.text, ratio) == ("s", "ba, 20.0 ms", "ab, 1.00 ms", "20×")


def test_a_run_without_the_suite_has_no_section():
    assert sections(record_of()) == summary(record_of()) == []
