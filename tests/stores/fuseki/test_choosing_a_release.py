from pathlib import Path

import pytest

from pytest_provbench.stores import java
from pytest_provbench.stores.contract import StoreError
from pytest_provbench.stores.registry import find_store
from pytest_provbench.stores.spec import StoreSpec, make_store
from pytest_provbench.stores.store_under_test import StoreUnderTest
from pytest_provbench.support.errors import InputError


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PROVBENCH_CACHE", str(tmp_path))


def store_of(text):
    spec = StoreSpec.parse(text)
    return make_store(find_store(spec.name), spec)


@pytest.mark.parametrize("name", ["fuseki", "oxigraph-server", "rdflib"])
def test_another_release_has_its_own_label_and_names_its_command(name):
    assert StoreSpec.parse(f"{name},version=5.1.0").label == f"{name}-5.1.0"
    command = f"provbench install {name},version=5.1.0"
    assert store_of(f"{name},version=5.1.0").missing().endswith(command)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("fuseki,storage=memroy", "Did you mean 'memory'"),
        ("fuseki,version=4.10.0", "too old"),
        ("oxigraph-server,binary=x,version=0.5.1", "Remove one"),
    ],
)
def test_bad_keys(spec, message):
    with pytest.raises(InputError, match=message):
        store_of(spec)


def test_java_is_the_first_that_is_new_enough(tmp_path, monkeypatch):
    for folder, version in [("path", "17.0.2"), ("home", "21")]:
        (program := tmp_path / folder / "bin" / "java").parent.mkdir(parents=True)
        program.write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\" 2024-01-01' >&2\n")
        program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "path" / "bin"))
    monkeypatch.setenv("JAVA_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(java, "_INSTALLED", ())
    assert store_of("fuseki").version() == "5.6.0 on Java 17.0.2"
    (newer := store_of("fuseki,version=6.2.0")).release.folder.mkdir(parents=True)
    assert (newer.version(), newer.missing()) == ("6.2.0 on Java 21", None)
    monkeypatch.delenv("JAVA_HOME")
    assert "needs Java 21 or newer" in newer.missing()


def test_rdflib_is_imported_from_the_chosen_release():
    adapter = store_of("rdflib,version=7.0.0")
    (package := adapter.release.folder / "rdflib").mkdir(parents=True)
    (package / "__init__.py").write_text("raise ImportError('the chosen release')")
    store = StoreUnderTest(adapter, 60)
    with pytest.raises(Exception, match="the chosen release"):
        store.count()
    store.close()


def test_a_class_archive_is_used_only_once_it_is_whole(tmp_path):
    def write(options, folder):
        Path(options[0].removeprefix("-XX:ArchiveClassesAtExit=")).write_text("classes")

    def fail(options, folder):
        write(options, folder)
        raise StoreError("the JVM crashed")

    archive = java.ClassArchive(java.Java(Path("java"), "17.0.2"), tmp_path / "engine")
    for start_and_stop in (fail, lambda options, folder: None):
        archive.make(start_and_stop)
        assert (archive.options(), list(tmp_path.iterdir())) == ([], [])
    archive.make(write)
    assert archive.options() == [f"-XX:SharedArchiveFile={next(tmp_path.iterdir())}"]
    assert java.ClassArchive(java.Java(Path("java"), "21"), tmp_path / "engine").options() == []


def test_an_adapter_that_is_not_compiled_names_the_command(monkeypatch):
    monkeypatch.setattr(java, "find_java", lambda *needs: java.Java(Path("java"), "17"))
    (store := store_of("rdf4j")).release.folder.mkdir(parents=True)
    assert store.missing() == "its adapter is not compiled. Run provbench install rdf4j"
