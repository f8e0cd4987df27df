import json
import shutil
from pathlib import Path

import pytest


@pytest.fixture
def write(pytester):
    def write_files(files):
        for name, text in files.items():
            (file := pytester.path / name).parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)

    return write_files


@pytest.fixture
def run(pytester, run_pytest):
    """Runs a suite on the stores of memory_stores.py. `results` has them by what ids bracket."""
    shutil.copy(Path(__file__).parents[1] / "data/memory_stores.py", pytester.path / "conftest.py")

    def run_suite(suite, *options, stores="memory"):
        (record := pytester.path / "record.json").unlink(missing_ok=True)
        ran = run_pytest(
            *(f"--provbench-store={store}" for store in stores.split()),
            f"--provbench-suite={suite}",
            f"--provbench-json={record}",
            "--provbench-rounds=1",
            *("-m", "not cold", *options),
        )
        results = json.loads(record.read_bytes())["results"] if record.exists() else []
        ran.ids = {result["id"]: result for result in results}
        ran.results = {id_.partition("[")[2][:-1]: result for id_, result in ran.ids.items()}
        return ran

    return run_suite
