"""Before any test runs: each output can be written, and replaces no input or other output."""

from pytest_provbench.plugin.run import Run
from pytest_provbench.plugin.settings import usage_error
from pytest_provbench.support.files import require_distinct, require_writable

_ADDED_TO = "write-known-failures"
_INPUTS = ("baseline", "known-failures", _ADDED_TO, "template", "spb-config", "suite")
_OUTPUTS = ("json", "html", "markdown", "csv", "earl")


def activate(run: Run) -> None:
    options = run.options
    inputs = [(f"given to --provbench-{n}", path) for n in _INPUTS for path in options.paths(n)]
    outputs = {name: path for name in (*_OUTPUTS, _ADDED_TO) if (path := options.path(name))}
    for name, path in outputs.items():
        with usage_error(name):
            require_writable(path)
    replaced = [(f"--provbench-{name}", outputs[name]) for name in _OUTPUTS if name in outputs]
    with usage_error():
        require_distinct(inputs, replaced)
