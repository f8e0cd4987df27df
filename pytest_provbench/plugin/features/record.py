"""--provbench-json and --provbench-commit, and what a record says about its run."""

from pytest_provbench.plugin.run import Run
from pytest_provbench.results.origin import current_commit, describe_machine
from pytest_provbench.results.record import RunRecord
from pytest_provbench.results.record_file import write_record


def activate(run: Run) -> None:
    if run.is_worker:
        return
    record = run.record
    record.commit = run.options.last("commit") or current_commit(run.config.invocation_params.dir)
    record.machine = describe_machine()
    record.selection = _selection(run)
    if path := run.options.path("json"):

        def write(record: RunRecord) -> None:
            write_record(path, record)
            state = "" if record.complete else " (incomplete)"
            run.closing_lines.append(f"run record{state}: {path}")

        run.outputs.append(write)


def _selection(run: Run) -> list[str]:
    config = run.config
    option = config.getoption
    named = config.args if config.args_source is config.ArgsSource.ARGS else []
    return [
        *([f"-k {option('keyword')}"] if option("keyword") else []),
        *([f"-m {option('markexpr')}"] if option("markexpr") else []),
        *(f"--deselect {prefix}" for prefix in option("deselect") or ()),
        *(["--lf"] if option("lf", False) else []),
        *(["--sw"] if option("stepwise", False) else []),
        *(f"--benchmark-{name}" for name in ("only", "skip") if option(f"benchmark_{name}", False)),
        *(f"--provbench-vocabulary {name}" for name in run.settings.workload.vocabularies),
        *named,
    ]
