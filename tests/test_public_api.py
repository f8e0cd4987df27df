"""The examples in the docstrings of the public API work."""

import doctest

import pytest

import pytest_provbench
from pytest_provbench import opmprov, tripleprov

PUBLIC = {
    name: getattr(module, name)
    for module in (opmprov, tripleprov, pytest_provbench)
    for name in module.__all__
    if callable(getattr(module, name))
}


def examples_of(name):
    found = doctest.DocTestFinder().find(PUBLIC[name], name, globs=dict(PUBLIC))
    return [test for test in found if test.examples]


@pytest.mark.parametrize("name", [name for name in PUBLIC if examples_of(name)])
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output = []
    for example in examples_of(name):
        doctest.DocTestRunner(verbose=False).run(example, out=output.append)
    assert not output, "".join(output)


def test_the_example_of_the_fixture_passes_as_a_test(pytester, run_pytest):
    source = "".join(e.source for test in examples_of("Bench") for e in test.examples)
    pytester.makepyfile(test_example=f"from pytest_provbench import *\n{source}")
    ran = run_pytest("test_example.py", "-o", "provbench_store=oxigraph", "--provbench-rounds=1")
    assert ran.status == 0, ran.text
    assert set(ran.outcomes) == {"passed"}
    assert ran.outcomes["passed"] >= 2  # Cold and warm.
