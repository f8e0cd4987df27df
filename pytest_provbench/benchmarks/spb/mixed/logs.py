"""The names of the three logs of section 3.6.6, and the official driver's summary.

The logs cover the timed period. The brief one has a line for each request, with the time, the
agent, the name, the latency and the rows. The detailed one adds the request's text, and its answer
or error. The third has the official driver's summary, once a second.

Runs are appended, and each ends with a line that says whether it passed or its figures are void. At
25 MB a log moves to `.log.1`, then `.log.2`. Writing them takes some of the driver's time.
"""

from pathlib import Path

from pytest_provbench import Totals
from pytest_provbench.benchmarks.spb.definitions import OPERATIONS
from pytest_provbench.benchmarks.spb.mixed.options import SpbOptions


def log_files(folder: Path) -> tuple[Path, Path, Path]:
    return (
        folder / "semantic_publishing_benchmark_queries_brief.log",
        folder / "semantic_publishing_benchmark_queries_detailed.log",
        folder / "semantic_publishing_benchmark_results.log",
    )


def summary(options: SpbOptions, totals: Totals) -> str:
    """Laid out like the official driver's summary."""

    def details(name: str) -> str:
        if not options.verbose:
            return ""
        times = totals.latencies.get(name) or [0.0]
        mean = sum(times) / len(times)
        spread = f"avg : {mean * 1e3:.0f} ms, min : {min(times) * 1e3:.0f} ms"
        return f" ({spread}, max : {max(times) * 1e3:.0f} ms, {totals.failures[name]} failed)"

    queries, done = totals.names("aggregation"), totals.in_time
    edits = [f"{done[name]} {name}s{details(name)}" for name in OPERATIONS]
    lines = [
        f"Seconds run : {totals.seconds:g}",
        "\tEditorial:",
        f"\t\t{options.editors} agents",
        f"\t\t{sum(done[name] for name in OPERATIONS)} operations ({', '.join(edits)})",
        f"\t\t{totals.rate(OPERATIONS):.4f} average operations per second",
        "\tAggregation:",
        f"\t\t{options.readers} agents",
        *(f"\t\t{done[name]} {_official(name)} queries{details(name)}" for name in queries),
        f"\t\t{sum(done[name] for name in queries)} total retrieval queries",
        f"\t\t{totals.rate(queries):.4f} average queries per second",
    ]
    return "\n".join(lines)


def _official(name: str) -> str:
    return f"Q{int(name[1:])}" if name[1:].isdigit() else name
