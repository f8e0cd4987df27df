import pytest

from pytest_provbench import InputError, Workload


def test_a_whole_number_may_lie_on_either_bound():
    workload = Workload(settings={"suite.low": "2", "suite.high": "5.0"})
    names = ("suite.low", "suite.high", "suite.unset")
    assert [workload.whole_number(name, 3, 2, 5) for name in names] == [2, 5, 3]


@pytest.mark.parametrize("text", ["1", "6", "2.5", "", "many", "nan", "inf"])
def test_any_other_text_is_refused_with_the_range(text):
    with pytest.raises(InputError, match=f"suite.key={text}: give a whole number from 2 to 5"):
        Workload(settings={"suite.key": text}).whole_number("suite.key", 3, 2, 5)


def test_a_number_may_have_a_limit():
    workload = Workload(settings={"suite.key": "2.5"})
    assert workload.number("suite.key", 1, most=2.5) == 2.5
    with pytest.raises(InputError, match="give at most 2"):
        workload.number("suite.key", 1, most=2)
