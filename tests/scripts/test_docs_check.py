import importlib
from contextlib import ExitStack
from pathlib import Path

import pytest

PRINTED = """\
======== provbench ========
store     q01      load
oxigraph  1.25 ms  12.1 MB
======== 21 passed, 3 skipped in 64.20s (0:01:04) ========
"""


@pytest.fixture
def part(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts")
    return lambda name: importlib.import_module(f"docs_check.{name}")


@pytest.mark.parametrize(
    ("shown", "holds"),
    [
        (PRINTED, True),
        ("...\noxigraph 980 µs 9 kB\n=== 21 passed, 3 skipped in 2.1s ===", True),
        ("=== provbench ===\n...\n=== 21 passed, ...", True),
        ("... oxi... 21 passed...", True),
        ("... 22 passed, ...", False),
        ("... 1 passed, ...", False),
        ("... 21 passed, 3 skip ...", False),
        ("... q02 ...", False),
        ("... oxigraph ... store ...", False),
        ("store q01 load ...", False),
        ("... store q01 load", False),
        ("...", False),
        ("", False),
    ],
)
def test_shown_output_is_held_but_for_gaps_and_measurements(part, shown, holds):
    assert (part("output").first_difference(shown, PRINTED) is None) == holds


def test_an_output_belongs_to_the_last_command_and_a_stale_one_is_a_fault(part, tmp_path):
    page = "```sh\necho one\necho --provbench-scale=1M\n```\n\n```output\n--provbench-scale=1M\n```"
    first, last = part("pages").steps_in(page)
    assert first.output is None
    with ExitStack() as cleanup:
        reader = part("reader").Reader(tmp_path, cleanup)
        reader.follow(last, part("notes").Note(full_size=True))
        with pytest.raises(part("reader").Fault, match="but it printed\n--provbench-scale=3k"):
            reader.follow(last, part("notes").Note())


def test_rates_without_a_unit_may_differ_only_where_a_note_says_so(part):
    first_difference = part("output").first_difference
    assert first_difference("12/12 22.2 1.5 ms", "12/12 1,019 15 ms")
    assert not first_difference("12/12 22.2 1.5 ms", "12/12 1,019 15 ms", rates_vary=True)
    assert first_difference("12/12 22.2", "11/12 22.2", rates_vary=True)
