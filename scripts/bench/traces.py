"""Reading traces

This writes a chain of processes in each format, runs `provbench inspect` on it, and checks the
counts. It subtracts what a trace of one process takes. An OpenLineage event has about 3 kB. The
other files hold little but nodes and edges, which is the costly case. All are ASCII, and Python
takes up to four bytes for each character of a text that is not. Other work may have shared the
machine.

Events cost least, because they are parsed one at a time and most of their facets are dropped. A
file of XML or JSON in any other format is first parsed whole.

Arguments choose other sizes, in MB, and formats: `traces.py 100 OpenLineage`.
"""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import UUID

from harness import PROVBENCH, peak_bytes, print_table, run_measured

from pytest_provbench.support.files import MEGABYTE

LAB, PROV = "http://example.org/lab/", "http://www.w3.org/ns/prov#"
TABLES, COLUMNS = 200, 12


def at(second: int) -> str:
    return (datetime(2025, 1, 1, tzinfo=UTC) + timedelta(seconds=second)).isoformat()


def events(n: int) -> str:
    """A start and an end, of about 3 kB each, with schemas and the lineage of each column."""
    columns = [f"column_{column}" for column in range(COLUMNS)]
    schema = {"schema": {"fields": [{"name": name, "type": "varchar"} for name in columns]}}
    source, target = ({"namespace": LAB, "name": f"table_{t % TABLES}"} for t in (n, n + 1))
    fields = {name: {"inputFields": [source | {"field": name}]} for name in columns}
    event = {
        "run": {"runId": str(UUID(int=n)), "facets": {"processing_engine": {"name": "spark"}}},
        "job": {"namespace": "lab", "name": f"job_{n % TABLES}"},
        "inputs": [source | {"facets": schema}],
        "outputs": [target | {"facets": schema | {"columnLineage": {"fields": fields}}}],
    }
    return "".join(
        json.dumps({"eventType": state, "eventTime": at(2 * n + late)} | event) + "\n"
        for late, state in enumerate(("START", "COMPLETE"))
    )


def crate(n: int) -> str:
    action = {
        "@id": f"#step{n}", "@type": "CreateAction", "instrument": {"@id": "#tool"},
        "object": {"@id": f"data{n}"}, "result": {"@id": f"data{n + 1}"}, "endTime": at(n),
    }  # fmt: skip
    return f"{json.dumps(action)},\n{json.dumps({'@id': f'data{n + 1}', '@type': 'File'})},\n"


def opm_xml(n: int) -> str:
    return (
        f'<process id="step{n}"/><artifact id="data{n + 1}"/>\n'
        f'<used><effect ref="step{n}"/><role value="in"/><cause ref="data{n}"/></used>\n'
        f'<wasGeneratedBy><effect ref="data{n + 1}"/><cause ref="step{n}"/></wasGeneratedBy>\n'
    )


def n_triples(n: int) -> str:
    step = f"<{LAB}step{n}>"
    return (
        f"{step} <{PROV}used> <{LAB}data{n}> .\n"
        f"<{LAB}data{n + 1}> <{PROV}wasGeneratedBy> {step} .\n"
    )


def prov_n(n: int) -> str:
    return (
        f"activity(lab:step{n}) entity(lab:data{n + 1})\nused(lab:step{n}, lab:data{n}, {at(n)})\n"
        f"wasGeneratedBy(lab:data{n + 1}, lab:step{n}, {at(n)})\n"
    )


def prov_json(n: int) -> str:
    sections = {
        name: {f"_:{name}{n}": {"prov:activity": f"lab:step{n}", "prov:entity": f"lab:data{data}"}}
        for name, data in (("used", n), ("wasGeneratedBy", n + 1))
    }
    return json.dumps(sections)[1:-1] + ",\n"


def prov_xml(n: int) -> str:
    step = f'<activity ref="lab:step{n}"/>'
    return (
        f'<activity id="lab:step{n}"/><entity id="lab:data{n + 1}"/>\n'
        f'<used>{step}<entity ref="lab:data{n}"/></used>\n'
        f'<wasGeneratedBy><entity ref="lab:data{n + 1}"/>{step}</wasGeneratedBy>\n'
    )


# What comes before the steps, one step, and what comes after them.
FORMATS: dict[str, tuple[str, Callable[[int], str], str]] = {
    "OpenLineage": ("", events, ""),
    "RO-Crate": (
        '{"@context": "https://w3id.org/ro/crate/1.1/context", "@graph": [',
        crate,
        "{}]}",
    ),
    "OPM XML": ("<opmGraph>", opm_xml, "</opmGraph>"),
    "N-Triples": ("", n_triples, ""),
    "PROV-N": (f"document prefix lab <{LAB}>\n", prov_n, "endDocument"),
    "PROV-JSON": ("{", prov_json, f'"prefix": {{"lab": "{LAB}"}}}}'),
    "PROV-XML": (f'<document xmlns="{PROV}" xmlns:lab="{LAB}">', prov_xml, "</document>"),
}


def measure(format: str, megabytes: float) -> tuple[int, float, float]:
    """The steps in the file, the seconds of CPU time, and the peak memory in MB."""
    head, step, tail = FORMATS[format]
    with TemporaryDirectory() as folder:
        with (path := Path(folder, "trace")).open("w") as file:
            steps, size = 0, file.write(head)
            while not steps or size < megabytes * MEGABYTE:
                size += file.write(step(steps))
                steps += 1
            file.write(tail)
        output, usage = run_measured(PROVBENCH, "inspect", "--json", path)
    found = json.loads(output)
    assert found["processes"] == found["used"] == found["wasGeneratedBy"] == steps, found
    return steps, usage.ru_utime + usage.ru_stime, peak_bytes(usage) / MEGABYTE


def rows(format: str, sizes: Sequence[int]) -> Iterator[list[str]]:
    _, start, base = measure(format, 0)
    for size in sizes or ((10, 40, 490) if format == "OpenLineage" else (2, 10)):
        steps, seconds, memory = measure(format, size)
        seconds, memory = seconds - start, memory - base
        time = [f"{seconds:.1f} s", f"{seconds / size:.2f} s"]
        space = [f"{memory:,.0f} MB", f"{memory / size:.1f} MB"]
        yield [format, f"{size} MB", f"{steps:,}", *time, *space]


def main(arguments: list[str]) -> None:
    sizes = [int(argument) for argument in arguments if argument.isdigit()]
    formats = [name for name in FORMATS if name in arguments] or FORMATS
    header = ("Format", "File", "Processes", "CPU time", "For each MB", "Memory", "For each MB")
    print_table(header, (row for format in formats for row in rows(format, sizes)))


if __name__ == "__main__":
    main(sys.argv[1:])
