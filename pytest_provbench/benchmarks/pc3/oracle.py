"""The right answers, from what the simulated run did. No graph and no store plays a part."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from itertools import combinations

from pytest_provbench import Expected, iri, literal
from pytest_provbench.answers.terms import Term
from pytest_provbench.benchmarks.pc3.execution import Item, ProcedureCall, WorkflowRun, scenario_of
from pytest_provbench.benchmarks.pc3.recording import SUBMISSION, graph_name, planned_name
from pytest_provbench.benchmarks.pc3.workflow import (
    CSV_FILE,
    DETECTIONS,
    IMAGES,
    REFERS_TO,
    Procedure,
    WorkflowStep,
)
from pytest_provbench.opm.generation.template import NAMESPACE, numbered


def graph_of(ordinal: int) -> Term:
    return iri(numbered(NAMESPACE + graph_name(scenario_of(ordinal)), ordinal))


def _node(run: WorkflowRun, name: str) -> Term:
    return iri(numbered(NAMESPACE + name, run.ordinal))


def _steps(run: WorkflowRun, named: Iterable[tuple[str, WorkflowStep]]) -> Expected:
    rows = [
        (_node(run, name), literal(step.procedure.value), step.table and literal(step.table))
        for name, step in named
    ]
    return Expected.rows("step operation target", rows)


def _calls(run: WorkflowRun, calls: Iterable[ProcedureCall]) -> Expected:
    return _steps(run, ((call.step.name, call.step) for call in calls))


def _items(run: WorkflowRun, items: Iterable[Item]) -> Expected:
    rows = [(_node(run, item.name), literal(item.kind), literal(item.value)) for item in items]
    return Expected.rows("artifact kind value", rows)


def _csv_files(items: Iterable[Item]) -> Expected:
    return Expected.rows("file", [(literal(i.value),) for i in items if i.kind == CSV_FILE])


def _finished_tables(run: WorkflowRun) -> list[str | None]:
    checks = (call for call in run.calls if call.step.procedure is Procedure.MATCH_RANGES)
    return [call.step.table for call in checks if call.result]


def _halted_by(run: WorkflowRun, procedure: Procedure) -> bool:
    return run.halt is not None and run.halt.step.procedure is procedure


def contributing_files(run: WorkflowRun, detection: str) -> Expected:
    """They count as far as their rows were loaded."""
    sources: list[Item] = []
    row = run.row(DETECTIONS, detection)
    while row:
        sources += row.sources
        row = run.row(REFERS_TO.get(row.table or ""), row.refers_to)
    return _csv_files(sources)


def range_check_performed(run: WorkflowRun, table: str) -> Expected:
    """The answer is `yes` or `no`. A failed check was performed, and a planned one was not."""
    performed = run.call(WorkflowStep(Procedure.MATCH_RANGES, table))
    return Expected.rows("performed", [(literal("yes" if performed else "no"),)])


def necessary_calls(run: WorkflowRun, image: str) -> Expected:
    """Only dependencies through data count, and not checks that let the run go on."""
    needed, calls = {run.row(IMAGES, image)}, []
    for call in reversed(run.calls):
        if needed.intersection(call.outputs):
            calls.append(call)
            needed.update(call.inputs)
    return _calls(run, calls)


def tables_before_range_failure(run: WorkflowRun) -> Expected:
    """A table is finished once it has passed its own range check."""
    halted = _halted_by(run, Procedure.MATCH_RANGES)
    return Expected.rows("tables", [(literal(len(_finished_tables(run))),)] if halted else [])


def swappable_calls(run: WorkflowRun) -> Expected:
    """Both are in one pass of the loop, or outside it, and every call must keep its inputs."""
    rows = []
    for (here, first), (there, second) in combinations(enumerate(run.calls), 2):
        order = list(run.calls)
        order[here], order[there] = second, first
        if first.step.table == second.step.table and _can_run(order):
            rows.append((_node(run, first.step.name), _node(run, second.step.name)))
    return Expected.rows("earlier later", rows)


def _can_run(calls: Sequence[ProcedureCall]) -> bool:
    unmade = {item.name for call in calls for item in call.outputs}
    for call in calls:
        if any(item.name in unmade for item in call.inputs):
            return False
        unmade -= {item.name for item in call.outputs}
    return True


def time_until_file_missed(run: WorkflowRun) -> Expected:
    """It is in milliseconds, from the end of the one check to the end of the other."""
    passed = run.call(WorkflowStep(Procedure.MATCH_TABLES))
    rows = []
    if passed and _halted_by(run, Procedure.FIND_FILE):
        rows.append((literal((run.calls[-1].end - passed.end) // timedelta(milliseconds=1)),))
    return Expected.rows("milliseconds", rows)


def origins_of_row(run: WorkflowRun, table: str, key: str) -> Expected:
    row = run.row(table, key)
    found = list(row.sources if row else ())
    for item in found:
        found += item.sources
    return _items(run, dict.fromkeys(found))


def halted_runs(ordinals: Iterable[int]) -> Expected:
    """A run halts when a check returns false."""
    return Expected.rows("graph", [(graph_of(n),) for n in ordinals if scenario_of(n).fails])


def halting_call(run: WorkflowRun) -> Expected:
    return _calls(run, [run.halt] if run.halt else [])


def data_at_halt(run: WorkflowRun) -> Expected:
    """These are the inputs of the failed check, with their kinds."""
    return _items(run, run.halt.inputs if run.halt else [])


def completed_calls(run: WorkflowRun) -> Expected:
    return _calls(run, run.calls[:-1] if run.halt else [])


def prevented_steps(run: WorkflowRun) -> Expected:
    """These are the steps of the plan that have no call."""
    steps = run.scenario.steps[len(run.calls) :] if run.halt else []
    return _steps(run, ((planned_name(step), step) for step in steps))


def user_inputs(run: WorkflowRun) -> Expected:
    """An input counts even if no call came to use it."""
    return _items(run, run.user_inputs)


def calls_on_user_inputs(run: WorkflowRun) -> Expected:
    """Only a direct use counts."""
    return _calls(run, (call for call in run.calls if set(call.inputs) & set(run.user_inputs)))


def finished_files(run: WorkflowRun) -> Expected:
    """Their tables have passed the range check."""
    tables = _finished_tables(run) if run.halt else []
    return _csv_files(item for item in run.items if item.table in tables)


def dependency_views(run: WorkflowRun) -> Expected:
    """These are the stated derivations, and the processes that used what another generated."""
    makers = dict.fromkeys(run.user_inputs, SUBMISSION)
    makers |= {item: call.step.name for call in run.calls for item in call.outputs}
    views = {
        "data": [(item.name, source.name) for item in run.items for source in item.sources],
        "step": [(c.step.name, makers[i]) for c in run.calls for i in c.inputs if i in makers],
    }
    rows = [
        (literal(view), _node(run, effect), _node(run, cause))
        for view, pairs in views.items()
        for effect, cause in dict.fromkeys(pairs)
    ]
    return Expected.rows("dependency effect cause", rows)
