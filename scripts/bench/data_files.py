"""Reading your data

A user's RDF files are converted to N-Quads before they are loaded. The script converts a generated,
gzipped dump, and reports the CPU time and the peak memory of the process. "Over parsing alone"
divides that time by the time that pyoxigraph takes to parse the unpacked result.

Data is converted as a stream. Memory still grows by up to 16 bytes for each statement, and by the
blank node labels of one file.
"""

import gzip
import sys
import tempfile
import time
from collections import deque
from pathlib import Path

import pyoxigraph
from harness import peak_bytes, print_table

from pytest_provbench.answers.data_files import convert
from pytest_provbench.answers.terms import literal

STATEMENTS = 3_000_000


def write_dump(file: Path, statements: int) -> None:
    with gzip.open(file, "wt", compresslevel=1, encoding="utf-8") as dump:
        for n in range(statements // 5):
            product, graph = f"<http://example.org/products/{n}>", f"<urn:graph:{n // 1000}>"
            values = (
                f"<http://example.org/makers/{n % 997}>",
                f"_:offer{n}" if n % 10 == 0 else "<http://example.org/vocabulary#Product>",
                literal(f"the product with the number {n}"),
                literal(f"product {n}", language="en"),
                literal(n),
            )
            for place, value in enumerate(values):
                dump.write(
                    f"{product} <http://example.org/vocabulary#p{place}> {value} {graph} .\n"
                )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        dump, target = Path(folder, "dump.nq.gz"), Path(folder, "data.nq")
        write_dump(dump, int(sys.argv[1]) if sys.argv[1:] else STATEMENTS)
        start = time.process_time()
        counts = convert([dump], target)
        converted = time.process_time()
        deque(pyoxigraph.parse(path=target, format=pyoxigraph.RdfFormat.N_QUADS), 0)
        seconds, parsing = converted - start, time.process_time() - converted
        size = target.stat().st_size >> 20
    times = (f"{seconds:.0f} s", f"{seconds / parsing:.1f}×")
    row = (f"{counts.statements:,}", f"{size} MB", *times, f"{peak_bytes() >> 20} MB")
    print_table(("Statements", "Unpacked", "Converting", "Over parsing alone", "Memory"), [row])


if __name__ == "__main__":
    main()
