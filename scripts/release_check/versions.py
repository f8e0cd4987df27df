"""One version of the project, and what it makes when it is run."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

_STORE_OF_EACH_LANGUAGE = ("oxigraph", "opmprov", "saxon", "tripleprov")
_DATASETS = {
    **{f"utpb-{v}": f"utpb --vocabulary {v}" for v in ("opmv", "opmo", "opmx", "prov")},
    **{f"pc3-{v}": f"pc3 --vocabulary {v}" for v in ("prov", "opmx")},
    **{crawl: f"tripleprov --crawl {crawl}" for crawl in ("btc", "wdc")},
    "spb": "spb --entailments all",
}
# One process for all, since starting one takes longer than generating.
_COMMANDS = """
import sys
from pytest_provbench.cli import main
sys.exit(any(main(line.split()) for line in sys.argv[1:]))
"""


class Failed(Exception):
    pass


class Version:
    def __init__(self, folder, code):
        """Commands run in `folder`, on the package in the folder `code`."""
        self.folder, self.code = folder, code
        folder.mkdir()

    def python(self, *arguments, where=None, also=(), statuses=(0,)):
        # First on the path, its package and its entry points hide those that are installed.
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(map(str, [self.code, *also])),
            "PROVBENCH_CACHE": str(self.folder / "cache"),
            "PYTEST_ADDOPTS": "-p no:locust -p no:xdist -p no:cacheprovider",
        }
        ran = subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=where or self.folder,
            env=environment,
            capture_output=True,
            text=True,
        )
        if ran.returncode not in statuses:
            output = (ran.stdout + ran.stderr)[-3000:]
            raise Failed(f"{self.folder.name}: exit status {ran.returncode}\n{output}")
        return ran.stdout

    def pytest(self, *arguments, **keywords):
        return self.python("-m", "pytest", "-q", *arguments, **keywords)

    def provbench(self, *commands):
        return self.python("-c", _COMMANDS, *commands)

    def interface(self):
        file = self.python("-c", "import pytest_provbench as p; print(p.__file__)").strip()
        if not Path(file).is_relative_to(self.code):
            raise Failed(f"{self.folder.name}: Python took {file}, which is not in {self.code}")
        return json.loads(self.python(Path(__file__).with_name("interface.py")).splitlines()[-1])

    def test_ids(self, built_in, examples):
        suites = [*built_in, examples / "lab-queries", examples / "python-suite"]
        options = [*_each("suite", suites), *_each("store", _STORE_OF_EACH_LANGUAGE)]
        lines = self.pytest("--co", *options).splitlines()
        return dict.fromkeys(line for line in lines if line.startswith("provbench/"))

    def fingerprints(self, examples):
        """Of each query of the suites that are timed, but only a sample of TripleProv's."""
        suites = ["utpb", "pc3", "spb", "tripleprov", examples / "lab-queries"]
        selection = "not (ordinal or test_btc or test_wdc) or (test_wdc and (q01 or test_load))"
        self.pytest(
            *_each("suite", suites),
            *_each("store", ["oxigraph", "opmprov"]),
            *("-m", "warm or load", "-k", selection, "--benchmark-disable"),
            *("--provbench-scale=2k", "--provbench-json=suites.json"),
        )
        results = json.loads((self.folder / "suites.json").read_bytes())["results"]
        return {result["id"]: result["fingerprint"] for result in results if result["fingerprint"]}

    def generated(self):
        self.provbench(
            *(
                f"generate {arguments} --scale 3k --seed 1 --workers 1 --out data/{name}"
                for name, arguments in _DATASETS.items()
            )
        )
        return digests(self.folder / "data")


def digests(folder):
    """Of the data. A settings file may gain keys, so long as the released one opens."""
    files = (file for file in folder.rglob("*") if file.is_file() and file.name != "settings.toml")
    return {str(f.relative_to(folder)): hashlib.sha256(f.read_bytes()).hexdigest() for f in files}


def _each(option, values):
    return [f"--provbench-{option}={value}" for value in values]
