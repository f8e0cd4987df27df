"""Releases of stores, which `provbench install` fetches into the cache. A run only reads them.

A store sets `self.release` to a `MavenRelease`, an `NpmRelease` or a `PypiRelease`, and returns
`self.release.missing()` from its own `missing`. Each is fetched by its ecosystem's own client, so
the user's mirrors, proxies and credentials apply. A store that has more to do once its release is
there, such as compiling an adapter, has a method `finish_install`.
"""

import fcntl
import hashlib
import pickle
import re
import shutil
import sys
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import ClassVar

from pytest_provbench.stores.contract import Store, StoreError
from pytest_provbench.stores.server import Command, find_program, run_tool
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import cannot_write
from pytest_provbench.support.folders import cache_folder
from pytest_provbench.support.progress import progress

# A version becomes part of a folder's name, a command and an XML file. It is never a range.
_VERSION = re.compile(r"[0-9][0-9A-Za-z.+_-]{0,59}")
_SECONDS_TO_FETCH = 1800.0
_COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"


def stores_folder() -> Path:
    return cache_folder().absolute() / "stores"


class Release(ABC):
    """One version of a store.

    Args:
        store: The store's name in a spec.
        packages: What to fetch. `{version}` in one stands for the version.
        default: The pinned version.
        version: The value of the key `version`, if it was given.
    """

    client: ClassVar[str]
    how_to_get_client: ClassVar[str]

    def __init__(
        self, store: str, packages: Sequence[str], default: str, version: str | None = None
    ) -> None:
        self.store, self.version = store, default if version is None else version
        if not _VERSION.fullmatch(self.version):
            raise InputError(
                f"{store},version={version}: not the number of one release. Write it as {default}."
            )
        self.packages = [package.replace("{version}", self.version) for package in packages]
        self.spec = store if version is None else f"{store},version={self.version}"
        digest = hashlib.sha256(repr(self.identity()).encode()).hexdigest()[:8]
        self.folder = stores_folder() / f"{store}-{self.version}-{digest}"
        """It exists only once the release is whole."""

    def identity(self) -> object:
        """All that decides what is fetched. When it changes, the release is fetched anew."""
        return sorted(self.packages)

    @abstractmethod
    def command(self, folder: Path) -> Command:
        """The command that fetches the packages into an empty `folder`, when it is run there."""

    def has_client(self) -> bool:
        return bool(find_program(self.client))

    def missing(self) -> str | None:
        if self.folder.is_dir():
            return None
        return f"release {self.version} is not installed. Run provbench install {self.spec}"

    def install(self) -> bool:
        """Fetch the release, unless it is there. Returns whether it was fetched."""
        if self.folder.is_dir():
            return False
        if not self.has_client():
            raise InputError(
                f"{self.store} is fetched with {self.client}, which is not a program here. "
                f"{self.how_to_get_client}"
            )
        try:
            self.folder.parent.mkdir(parents=True, exist_ok=True)
            # One lock for each client: two runs of Maven can damage its local repository.
            with (
                progress(f"installing {self.store} {self.version} with {self.client}"),
                (self.folder.parent / f".{self.client}.lock").open("ab") as lock,
            ):
                fcntl.flock(lock, fcntl.LOCK_EX)
                if self.folder.is_dir():
                    return False
                self._fetch()
        except OSError as error:
            raise cannot_write(self.folder.parent, error) from None
        return True

    def _fetch(self) -> None:
        prefix = f".{self.client}-part-"
        for left_by_a_kill in self.folder.parent.glob(f"{prefix}*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=prefix, dir=self.folder.parent) as scratch:
            (draft := Path(scratch, "release")).mkdir()
            try:
                run_tool(self.command(draft), cwd=draft, limit=_SECONDS_TO_FETCH)
            except StoreError as error:
                raise InputError(
                    f"{self.store} {self.version} could not be fetched. Check that this release "
                    f"exists, and that {self.client} can reach its registry.\n{error}"
                ) from None
            draft.rename(self.folder)


class MavenRelease(Release):
    """Packages are `group:artifact:version`. They come with all that they need at run time."""

    client = "mvn"
    how_to_get_client = "Install Maven, as with apt install maven."

    @property
    def class_path(self) -> str:
        """For `java -cp`, which expands the star itself."""
        return str(self.folder / "lib" / "*")

    def command(self, folder: Path) -> Command:
        needs = "".join(f"<dependency>{_coordinates(p)}</dependency>" for p in self.packages)
        (folder / "pom.xml").write_text(
            f"<project><modelVersion>4.0.0</modelVersion>{_coordinates('provbench:store:1')}"
            f"<packaging>pom</packaging><dependencies>{needs}</dependencies></project>\n"
        )
        options = ["--batch-mode", "--quiet", "--strict-checksums", "--update-snapshots"]
        goal = [_COPY_JARS, "-DincludeScope=runtime", "-DoutputDirectory=lib"]
        return [find_program("mvn") or "mvn", *options, "-Dmdep.prependGroupId=true", *goal]


def _coordinates(package: str) -> str:
    group, artifact, version = package.split(":")
    return (
        f"<groupId>{group}</groupId><artifactId>{artifact}</artifactId><version>{version}</version>"
    )


class NpmRelease(Release):
    """Packages are `name@version`. Their install scripts are not run."""

    client = "npm"
    how_to_get_client = "Install Node.js with npm, as with apt install nodejs npm."

    @property
    def modules(self) -> Path:
        """For `NODE_PATH`."""
        return self.folder / "node_modules"

    def command(self, folder: Path) -> Command:
        (folder / "package.json").write_text('{"private": true}\n')
        options = ["--ignore-scripts", "--no-audit", "--no-fund", "--save-exact"]
        return [find_program("npm") or "npm", "install", *options, *self.packages]


class PypiRelease(Release):
    """Packages are `name==version`. `folder` is for `sys.path`, and has the programs in `bin`."""

    client = "pip"
    how_to_get_client = "Run python -m ensurepip."

    def identity(self) -> object:
        return super().identity(), sys.implementation.cache_tag

    def has_client(self) -> bool:
        return bool(find_spec("pip"))

    def command(self, folder: Path) -> Command:
        options = ["--quiet", "--no-input", "--disable-pip-version-check", "--only-binary=:all:"]
        return [sys.executable, "-m", "pip", "install", *options, "--target=.", *self.packages]


def release_of(store: Store) -> Release | None:
    release = getattr(store, "release", None)
    return release if isinstance(release, Release) else None


def finish_install(store: Store, release: Release) -> None:
    if finish := getattr(store, "finish_install", None):
        try:
            with progress(f"preparing {release.store} {release.version}"):
                finish()
        except OSError as error:
            raise cannot_write(release.folder, error) from None


def with_first_on_path(folder: Path, module: str, name: str, state: bytes) -> object:
    """Rebuilds a pickled adapter in its child process, once `folder` comes first for imports."""
    sys.path.insert(0, str(folder))
    adapter = object.__new__(getattr(import_module(module), name))
    vars(adapter).update(pickle.loads(state))
    return adapter
