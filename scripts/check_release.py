"""Installs each release beside the working tree, and fails if anything released has broken.

Arguments name other commits to compare with. Additions are allowed. Run it with the Python of the
project's environment, whose dependencies both versions use.
"""

import io
import subprocess
import sys
import tarfile
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from release_check.differences import broken_interface, lost_or_changed
from release_check.versions import Failed, Version, digests

RELEASES = ("14986ad", "5387ec5")
ROOT = Path(__file__).resolve().parents[1]
_MOST_SHOWN = 20
_QUICK = ("--provbench-scale=2k", "--provbench-rounds=2")
_READ_DATABASE = """
import sys
from pytest_provbench.opmprov import OPMProv
with OPMProv(sys.argv[1]) as store:
    for file in sys.argv[2:]:
        store.load(file)
    print(*sorted(store.query("SELECT * FROM MultiStepUsed")), sep="\\n", end="")
"""


class Checks:
    """Each method yields what is broken."""

    def __init__(self, scratch):
        self.scratch, self.source = scratch, scratch / "source"
        self.examples = self.source / "examples"
        self.released = Version(scratch / "released", _install(self.source, scratch / "site"))
        # Installed too, so that its entry points are those of pyproject.toml as it is now.
        self.current = Version(scratch / "current", _install(ROOT, scratch / "current-site"))

    def _both(self, method, *arguments):
        with ThreadPoolExecutor() as pool:
            return list(pool.map(lambda v: method(v, *arguments), (self.released, self.current)))

    def names_options_commands_and_entry_points(self):
        yield from broken_interface(*self._both(Version.interface))

    def test_ids(self):
        suites = sorted(folder.name for folder in self.source.glob("suites/[a-z]*/"))
        ids = self._both(Version.test_ids, suites, self.examples)
        yield from lost_or_changed("test id", *ids)

    def fingerprints_and_records(self):
        yield from lost_or_changed("fingerprint", *self._both(Version.fingerprints, self.examples))
        self.current.provbench("report ../released/suites.json --markdown old.md --csv old.csv")
        if "could not make its sections" in (self.current.folder / "old.md").read_text("utf-8"):
            yield "a suite cannot make its sections from the release's record"

    def generated_bytes_and_settings(self):
        yield from lost_or_changed("generated file", *self._both(Version.generated))
        data = "../released/data/utpb-opmv"
        self.current.provbench(f"generate utpb --settings {data}/settings.toml --out again")
        first, again = (digests(self.current.folder / name) for name in (data, "again"))
        yield from lost_or_changed("file made from released settings", first, again)

    def opmprov_database(self):
        self.released.provbench("generate utpb --vocabulary opmx --scale 1k --out graphs")
        graphs = sorted((self.released.folder / "graphs").glob("*.xml"))
        database = self.scratch / "runs.sqlite"
        rows = self.released.python("-c", _READ_DATABASE, database, *graphs)
        if not rows or self.current.python("-c", _READ_DATABASE, database) != rows:
            yield "the release's database does not give the same rows"

    def known_failure_lists(self):
        files = sorted((self.source / "fixtures" / "known_failures").rglob("*.txt"))
        if not files:
            yield "the release has no list to open"
        options = [f"--provbench-known-failures={file}" for file in files]
        self.current.pytest("--co", "--provbench-suite=adapter", *options)

    def released_examples(self):
        suites = ("--provbench-suite=adapter", "--provbench-suite=../lab-queries")
        folder = self.examples / "fixture-adapter"
        self.current.pytest(*_QUICK, *suites, "-k", "test_count or not adapter", where=folder)
        acme = _install(self.examples / "entry-point-adapter", self.scratch / "acme")
        suite = [f"--provbench-suite={self.examples / 'python-suite'}", "--provbench-store=acme"]
        self.released.pytest(*_QUICK, *suite, "--provbench-json=acme.json", also=[acme])
        gate = ("--provbench-baseline=../released/acme.json", "--provbench-threshold=off")
        self.current.pytest(*_QUICK, *suite, *gate, also=[acme])
        yield from ()


def _install(source, target):
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--no-deps", "--no-compile", "--target", target, source], check=True)
    return target


def compare_with(release):
    print(f"== {release}", flush=True)
    try:
        archive = subprocess.check_output(
            ["git", "-C", ROOT, "archive", release], stderr=subprocess.DEVNULL
        )
    except (OSError, subprocess.CalledProcessError):
        print(f"skipped: this copy lacks the history that holds the release, {release}.")
        return int(release not in RELEASES)  # A commit that was asked for must be there.
    status = 0
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(scratch / "source", filter="data")
        checks = Checks(scratch)
        for check in (name for name in vars(Checks) if not name.startswith("_")):
            start = time.monotonic()
            try:
                problems = list(getattr(checks, check)())
            except Failed as error:
                problems = [str(error)]
            verdict = f"{len(problems):,} broken" if problems else "kept"
            print(f"{check.replace('_', ' ')}: {verdict} ({time.monotonic() - start:.0f} s)")
            print("".join(f"    {line}\n" for line in problems[:_MOST_SHOWN]), end="", flush=True)
            status |= bool(problems)
    return status


if __name__ == "__main__":
    sys.exit(max(map(compare_with, sys.argv[1:] or RELEASES)))
