"""The gate's false alarms and detections.

A real release is gated against itself, with new servers in each run and the default thresholds.
The tests are warm UTPB queries, at 2k unless the row says otherwise. One query is slowed, another
in each run. Only a finding that names it counts as caught, and any other regression is a false
alarm. The factor in each row is the smallest that was tried. At 50k, the slowest query of all is
the one slowed. The last column gates a release against its predecessor, as two builds.

For time, the adapter holds the real server's reply back, and the machine is quiet. For
instructions, it sends a comment that gives the server 3% more work. There, every other run has no
slowed query, and the machine is busy throughout. Valgrind counted the instructions. Those of
Fuseki cannot be counted, as it runs on a JVM.

`PARTS=fuseki make bench ONLY=gate` measures one row again, and `TRIALS` sets the number of runs.
"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path

from gate_runs import Ran, busy_core, padded, run

from pytest_provbench.results.record import REGRESSIONS, Finding

PAGE = Path(__file__).parents[2] / "docs" / "measurements" / "gate.md"
TRIALS = int(os.environ.get("TRIALS", "20"))
RELEASES = {"oxigraph-server": ("0.5.12", "0.5.13"), "fuseki": ("5.5.0", "5.6.0")}
QUESTIONS = ("q01", "q03", "q08", "q14", "q19")
NEW = ["--provbench-store=new"]
BOTH = ["--provbench-store=old", *NEW, "--provbench-baseline-store=old"]
COUNTED = "--provbench-meter=instructions"
COLUMNS = (
    "Meter and baseline",
    "Tests",
    "False alarms",
    "Slowdown caught",
    "A run takes",
    "Two releases",
)


def small(questions: Sequence[str]) -> list[str]:
    suite = ["--provbench-suite=utpb", "--provbench-vocabulary=opmo", "--provbench-scale=2k"]
    return [*suite, f"-k=warm and ({' or '.join(questions)})"]


@dataclass
class Tally:
    runs: list[Ran] = field(default_factory=list)
    false_alarms: int = 0
    slowed: int = 0
    caught: list[float] = field(default_factory=list)
    """The ratio that each detection reported."""

    def add(self, ran: Ran, slowed: str | None) -> None:
        """Only a finding that names the slowed query is a detection. Any other is a false alarm."""
        red = [finding for finding in findings(ran) if finding.change in REGRESSIONS]
        right = [f for f in red if f"-{slowed}-" in f.id and f.unit != "bytes"]
        self.runs.append(ran)
        self.false_alarms += len(red) > len(right)
        self.slowed += slowed is not None
        self.caught += [finding.ratio or 0 for finding in right]
        show(ran, f"slowed {slowed}")

    def cells(self, factor: float, *, by_cpu: bool = False) -> list[str]:
        seconds = statistics.median(r.cpu_seconds if by_cpu else r.seconds for r in self.runs)
        seen = f", seen as {statistics.median(self.caught):.3f}×" if self.caught else ""
        comparison = self.runs[-1].record.comparison
        return [
            str(comparison and comparison.compared),
            f"{self.false_alarms} of {len(self.runs)}",
            f"{factor:g}×: {len(self.caught)} of {self.slowed}{seen}",
            f"{seconds:.0f} s{' of CPU' if by_cpu else ''}",
        ]


def findings(ran: Ran) -> list[Finding]:
    assert ran.record.comparison
    return ran.record.comparison.findings


def show(ran: Ran, what: str) -> None:
    print(f"{what}: {ran.seconds:.0f} s", file=sys.stderr)
    for finding in findings(ran):
        print(f"    {finding.change}: {finding.id}: {finding.detail}", file=sys.stderr)


def two_releases(store: str, arguments: Sequence[str], folder: Path) -> str:
    specs = [f"{store},version={version}" for version in RELEASES[store]]
    for spec in specs:
        install = [Path(sys.executable).with_name("provbench"), "install", spec]
        subprocess.run(install, check=True, stdout=sys.stderr)
    stores = [f"--provbench-store={specs[0]},label=a", f"--provbench-store={specs[1]},label=b"]
    ran = run([*arguments, *stores, "--provbench-baseline-store=a"], folder / "releases.json")
    show(ran, "two releases")
    changes = Counter(finding.change.replace("-", " ") for finding in findings(ran))
    found = ", ".join(f"{change} in {number}" for change, number in changes.items())
    return f"{' → '.join(RELEASES[store])}: {found or 'no change'}"


def two_builds(store: str, questions: Sequence[str], factor: float, folder: Path) -> list[str]:
    tally = Tally()
    for trial in range(TRIALS):
        slowed = questions[trial % len(questions)]
        arguments = [*small(questions), *BOTH]
        tally.add(run(arguments, folder / "new.json", store, amounts={slowed: factor}), slowed)
    return [*tally.cells(factor), two_releases(store, small(questions), folder)]


def against_a_record(folder: Path, factor: float = 1.5) -> list[str]:
    tally, old, arguments = Tally(), folder / "old.json", [*small(QUESTIONS), *NEW]
    for trial in range(TRIALS):
        if trial % len(QUESTIONS) == 0:
            run(arguments, old)
        slowed, gated = QUESTIONS[trial % len(QUESTIONS)], f"--provbench-baseline={old}"
        tally.add(run([*arguments, gated], folder / "new.json", amounts={slowed: factor}), slowed)
    return [*tally.cells(factor), "-"]


def instructions(folder: Path, factor: float = 1.03) -> list[str]:
    """Every other run is left as it is, and becomes the next baseline."""
    questions, tally, old, new = QUESTIONS[:4], Tally(), folder / "old.json", folder / "new.json"
    arguments = [*small(questions), *NEW, COUNTED]
    counted = partial(run, record=new, slow_down=padded)
    with busy_core():
        plain = _counts(run(arguments, old))
        letters = dict.fromkeys(questions, 1000.0)
        for _ in range(2):  # Each run brings the comments nearer to the length that is needed.
            more = _counts(counted(arguments, amounts=letters))
            print(letters, {q: round(more[q] / plain[q], 4) for q in questions}, file=sys.stderr)
            letters = {q: n * (factor - 1) / (more[q] / plain[q] - 1) for q, n in letters.items()}
        gated = [*arguments, f"--provbench-baseline={old}"]
        for trial in range(TRIALS):
            slowed = questions[trial % len(questions)]
            tally.add(ran := counted(gated, amounts={slowed: letters[slowed]}), slowed)
            print(f"    {_counts(ran)[slowed] / plain[slowed]:.4f}× the first run", file=sys.stderr)
            tally.add(counted(gated), None)
            new.replace(old)
        releases = two_releases("oxigraph-server", [*small(questions), COUNTED], folder)
    return [*tally.cells(factor, by_cpu=True), releases]


def _counts(ran: Ran) -> dict[str, float]:
    return {r.question or "": statistics.median(r.instructions) for r in ran.record.results}


def full_size(folder: Path, factor: float = 40) -> list[str]:
    """One green run, and one in which the slowest query of all is slowed."""
    arguments = ["--provbench-suite=utpb", "--provbench-vocabulary=opmo", "-m=warm", *BOTH]
    tally = Tally()
    tally.add(green := run(arguments, folder / "new.json"), None)
    slowest = max(green.record.results, key=lambda result: sum(result.case_medians.values()))
    slowed = slowest.key.partition("[*-")[2].removesuffix("-warm]")
    tally.add(red := run(arguments, folder / "new.json", amounts={slowed: factor}), slowed)
    return [*tally.cells(factor)[:-1], f"{green.seconds:.0f} s green, {red.seconds:.0f} s red", "-"]


PARTS: dict[str, tuple[str, Callable[[Path], list[str]]]] = {
    "instructions": ("instructions, a record of Oxigraph", instructions),
    "oxigraph": (
        "time, two builds of Oxigraph",
        partial(two_builds, "oxigraph-server", QUESTIONS, 1.3),
    ),
    "full-size": ("time, two builds of Oxigraph at 50k", full_size),
    "fuseki": ("time, two builds of Fuseki", partial(two_builds, "fuseki", QUESTIONS[:3], 1.5)),
    "record": ("time, a record of Oxigraph", against_a_record),
}


def main() -> None:
    asked = re.findall(r"[\w-]+", os.environ.get("PARTS", "")) or list(PARTS)
    if unknown := set(asked) - PARTS.keys():
        sys.exit(f"no such part: {', '.join(unknown)}. Known: {', '.join(PARTS)}.")
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"  # Other plugins only make runs start slowly.
    for module in ("scipy.stats", "pytest_provbench.plugin.activation"):
        import_module(module)  # Once, for all the runs that are forked from here.
    rows, lines = [], PAGE.read_text().splitlines()
    for name, (title, measure) in PARTS.items():
        if name in asked:
            with tempfile.TemporaryDirectory() as folder:
                rows.append(f"| {' | '.join([title, *measure(Path(folder))])} |")
        else:
            rows += [line for line in lines if line.startswith(f"| {title} |")]
    print(f"| {' | '.join(COLUMNS)} |", "|---" * len(COLUMNS) + "|", *rows, sep="\n")


if __name__ == "__main__":
    main()
