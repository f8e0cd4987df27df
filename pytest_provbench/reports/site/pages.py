"""The site's pages: the scoreboard, each store, and the tests behind each cell."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pytest_provbench.reports import disclosure, history
from pytest_provbench.reports.charts import ChartRenderer
from pytest_provbench.reports.figures import format_figure, spell_number
from pytest_provbench.reports.html import templates
from pytest_provbench.reports.site.badge import Badge, tone_of
from pytest_provbench.reports.site.folder import file_name, write_files
from pytest_provbench.reports.site.scores import Board, Entry, Row, StoreRuns, board_of
from pytest_provbench.results.blocks import Chart, Section
from pytest_provbench.results.history.series import in_order
from pytest_provbench.results.measures import measures
from pytest_provbench.results.record import RunRecord, StoreInfo
from pytest_provbench.suite_registry import installed_benchmarks
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.grouping import group
from pytest_provbench.support.progress import progress
from pytest_provbench.support.units import plural

_LANGUAGES = {"sparql": "SPARQL", "sql": "SQL", "xquery": "XQuery"}


def write_site(folder: Path, records: Sequence[RunRecord]) -> None:
    stores = list(_runs_by_store(in_order(records)))
    if not stores:
        raise InputError("the records have no results, so there is nothing to show. Run again.")
    languages = group(stores, lambda store: store.info.language)
    boards = [board_of(language, its) for language, its in languages.items()]
    boards.sort(key=lambda board: (-len(board.stores), board.language != "sparql", board.language))
    with progress("writing the scoreboard"):
        write_files(folder, dict(_files(boards)))


def _runs_by_store(records: Sequence[RunRecord]) -> Iterator[StoreRuns]:
    for label in dict.fromkeys(result.store for record in records for result in record.results):
        runs = [run for record in records if (run := record.of_store(label)).results]
        infos = [info for run in runs for info in run.stores]
        # A store that never opened has not described itself.
        yield StoreRuns(infos[-1] if infos else StoreInfo(label, label, "", "sparql"), runs)


def _files(boards: Sequence[Board]) -> Iterator[tuple[str, str]]:
    environment = templates()
    runs = [store.record for board in boards for store in board.stores]
    environment.globals |= {
        "draw": ChartRenderer().draw,
        "titles": {name: benchmark.title for name, benchmark in installed_benchmarks().items()},
        "updated": max(run.started for run in runs)[:10],
        "plugin_versions": sorted({run.plugin_version for run in runs}),
        "cell_path": _cell_path,
        "figures_of": _figures_of,
        "notes_on": _notes_on,
        "plural": plural,
    }
    environment.filters |= {
        "file_name": file_name,
        "tone": tone_of,
        "spell": format_figure,
        "number": spell_number,
        "count": "{:,}".format,
        "commit": history.short_commit,
        "language": lambda name: _LANGUAGES.get(name, name),
    }

    def page(path: str, template: str, **values: object) -> tuple[str, str]:
        root = "../" * path.count("/")
        return path, environment.get_template(f"site/{template}").render(root=root, **values)

    yield page("index.html", "index.html", boards=boards)
    for board in boards:
        for store in board.stores:
            name = file_name(store.label)
            badge = Badge.of(board.overall.scores[store.label], store.record.complete)
            yield f"badges/{name}.json", badge.as_json()
            yield page(f"badges/{name}.svg", "badge.svg", badge=badge)
            about = {"board": board, "store": store}
            sections = [_history(store), disclosure.section(store.record)]
            yield page(f"stores/{name}.html", "store.html", badge=badge, sections=sections, **about)
            for row in (*board.suites, *(row for rows in board.features.values() for row in rows)):
                if row.scores[store.label].entries:
                    yield page(_cell_path(store, row), "tests.html", row=row, **about)


def _cell_path(store: StoreRuns, row: Row) -> str:
    names = [store.label, row.suite, *([row.feature] if row.feature else [])]
    return f"stores/{'/'.join(map(file_name, names))}.html"


def _notes_on(board: Board) -> list[str]:
    notes = (line for store in board.stores for line in store.record.all_disclosures())
    return list(dict.fromkeys(notes))


def _figures_of(entry: Entry) -> list[str]:
    if entry.verdict != "right":
        return []
    return [
        f"{result.phase}, {measure.name}: {format_figure(measure.median, measure.unit)}"
        for result in entry.results
        for measure in measures(result)
    ]


def _history(store: StoreRuns) -> Section:
    """Its right answers at each commit come before the history of its times."""
    section = history.section(store.runs, every_query=False)
    commits = group(store.runs, lambda run: run.commit or run.started)
    if len(commits) < 2:
        return Section("History", ["So far, the records of this store are of one commit."])
    names = history.run_names([runs[0] for runs in commits.values()])
    scores = [
        board_of("", [StoreRuns(store.info, runs)]).overall.scores[store.label]
        for runs in commits.values()
    ]
    series = {
        "right": [(name, score.right) for name, score in zip(names, scores, strict=True)],
        "not right": [(name, score.faults) for name, score in zip(names, scores, strict=True)],
    }
    chart = Chart("Answers", "lines", "", "tests", series, "count")
    first = next((n for n, b in enumerate(section.blocks) if isinstance(b, Chart)), None)
    blocks = list(section.blocks)
    blocks.insert(len(blocks) if first is None else first, chart)
    return replace(section, blocks=blocks)
