"""The same provenance side by side, in other vocabularies, technologies and models."""

from collections.abc import Iterator

from pytest_provbench.results.blocks import Block, Cell, Chart, Section, Table, Unit
from pytest_provbench.results.grouping import mean_time_of_cold_case, median, name_of
from pytest_provbench.results.record import Result, RunRecord
from pytest_provbench.support.grouping import group
from pytest_provbench.support.units import format_bytes, format_seconds

_TECHNOLOGIES = {"sparql": "RDF, SPARQL", "xquery": "XML, XQuery", "sql": "relational, SQL"}
_MODELS = {"opmv": "OPM", "opmo": "OPM", "opmx": "OPM", "prov": "PROV"}
_COLUMNS = (
    "model", "vocabulary", "technology", "store", "statements", "load", "size", "cold", "warm",
)  # fmt: skip
_CHARTS: tuple[tuple[str, Unit, tuple[str, ...]], ...] = (
    ("Loading time", "seconds", ("load",)),
    ("Repository size", "bytes", ("size",)),
    ("Response time", "seconds", ("cold", "warm")),
)


def section(record: RunRecord) -> Section:
    languages = {store.label: store.language for store in record.stores}
    blocks: list[Block] = []
    with_vocabulary = [result for result in record.results if result.vocabulary]
    for suite, of_suite in group(with_vocabulary, lambda result: result.suite).items():
        for size, results in group(of_suite, _without_vocabulary).items():
            blocks += _side_by_side(f"{suite} at {size}", results, languages)
        blocks += _expressiveness(suite, of_suite)
    return Section("Vocabularies, technologies and models", blocks)


def _without_vocabulary(result: Result) -> str:
    return (result.dataset or "").removeprefix(f"{result.vocabulary}-")


def _side_by_side(title: str, results: list[Result], languages: dict[str, str]) -> Iterator[Block]:
    rows_of = group(results, lambda result: (result.store, result.dataset))
    if len(rows_of) < 2:
        return
    shared = {}
    for phase in ("cold", "warm"):
        names = [
            {name_of(r) for r in t if r.phase == phase and r.samples} for t in rows_of.values()
        ]
        shared[phase] = set.intersection(*filter(None, names)) if any(names) else set()
    rows = []
    series: dict[str, list[tuple[str, float]]] = {metric: [] for metric in _COLUMNS[-4:]}
    for (store, dataset), tests in rows_of.items():
        load = next((test for test in tests if test.phase == "load" and test.samples), None)
        figures = {"load": load and median(load), "size": load and load.size}
        for phase, common in shared.items():
            timed = [r for r in tests if r.phase == phase and r.samples and name_of(r) in common]
            figures[phase] = mean_time_of_cold_case(timed) if timed else None
        vocabulary, language = tests[0].vocabulary or "", languages.get(store, "")
        row = [_MODELS.get(vocabulary, "-"), vocabulary, _TECHNOLOGIES.get(language, language)]
        row += [store, f"{max(test.statements or 0 for test in tests):,}"]
        for metric, figure in figures.items():
            spell = format_bytes if metric == "size" else format_seconds
            row.append(spell(figure) if figure else "-")
            series[metric] += [(f"{store}, {dataset}", figure)] if figure else []
        rows.append(row)
    yield Table(title, _COLUMNS, rows)
    yield (
        "Cold and warm: geometric mean over one case of each query that every row can express "
        "and got right."
    )
    for name, unit, metrics in _CHARTS:
        if shown := {metric: series[metric] for metric in metrics if series[metric]}:
            yield Chart(f"{name}: {title}", "bars", "", name.lower(), shown, unit)


def _expressiveness(suite: str, results: list[Result]) -> Iterator[Table]:
    asked = [result for result in results if result.question]
    vocabularies = group(asked, lambda result: result.vocabulary or "")
    if not vocabularies:
        return
    totals: list[str | Cell] = ["expressible"]
    for tests in vocabularies.values():
        can = {test.question for test in tests if test.expressible}
        totals.append(f"{len(can)} of {len({test.question for test in tests})}")
    rows = [[*totals, ""]]
    for question, tests in sorted(group(asked, lambda result: result.question or "").items()):
        if not all(test.expressible for test in tests):
            cells = [_can([t for t in tests if t.vocabulary == name]) for name in vocabularies]
            rows.append([question, *cells, tests[0].english or ""])
    yield Table(f"Expressiveness: {suite}", ("query", *vocabularies, "question"), rows)


def _can(tests: list[Result]) -> Cell:
    if any(test.expressible for test in tests):
        return Cell("yes", "good")
    return Cell("no", "absent", tests[0].reason) if tests else Cell("-", "absent")
