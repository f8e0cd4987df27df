import importlib
from pathlib import Path

import pytest

from pytest_provbench.stores.builtin.virtuoso import STORE as VIRTUOSO


@pytest.fixture
def writer(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts")
    module = importlib.import_module("write_reference_pages")
    monkeypatch.setattr(module, "PAGES", tmp_path)
    return module


def test_a_page_is_stale_once_its_source_changes(writer, monkeypatch):
    assert list(writer.update("options", check=True))
    assert not list(writer.update("options", check=False))
    assert not list(writer.update("options", check=True))
    monkeypatch.setitem(importlib.import_module("reference_pages.options").MARKERS, "cold", "new")
    assert list(writer.update("options", check=True)) == [
        "options.md is out of date. Run `make docs`."
    ]


def test_a_store_key_without_a_description_is_a_fault(writer, monkeypatch):
    monkeypatch.setattr(VIRTUOSO, "__doc__", VIRTUOSO.__doc__.replace("- `memory`", "`memory`"))
    [fault] = writer.update("stores", check=False)
    assert "virtuoso,memory=" in fault
    assert "virtuoso,binary=" not in fault


def test_a_public_member_without_a_description_is_a_fault(writer, monkeypatch):
    api = importlib.import_module("reference_pages.api")
    monkeypatch.setattr(api, "_HIDDEN", api._HIDDEN - {"Bench.subject"})
    assert list(writer.update("api", check=False)) == [
        "api.md: the code has no description of Bench.subject."
    ]
