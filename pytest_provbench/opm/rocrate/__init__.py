"""Reads Workflow Run RO-Crates, by the profiles' own mapping to PROV.

The Process, Workflow and Provenance Run Crate profiles are read. Only the metadata file is opened,
and nothing is extracted from a zip. The crate may lie inside a further folder or a BagIt bag. One
without an action records no run, and is refused.

- Every action but `ControlAction` is a process. Its `instrument` is its persistent name, and
  `FailedActionStatus` or `error` gives its error.
- An `object` or a `result` is an artifact, with a use or a generation. The role is the name of the
  parameter that `exampleOfWork` points to.
- An `agent` or an `instrument` controls the process from `startTime` to `endTime`, in the role of
  that name. A process without an agent keeps these times as annotations.
- An action that is the `object` or `result` of another gives a trigger. So the engine's run
  triggers the workflow's run and its steps.
- An array or a collection that is used, and that no action generated, is derived from those of its
  members that an action generated.
- `value` is the artifact's value, with its parameter's type. Several values become a JSON array.
- `name` is the label, and other properties with a text or a number are annotations.
- A file that no action names, and all else, is left out and counted by type.

A workflow's run and its last step often have the same `result`, but OPM allows one generation in an
account. Such a crate gets an account for each level: `workflow`, `subworkflows-1` and so on, and
`steps`.
"""

from pytest_provbench.opm.rocrate.entities import is_crate
from pytest_provbench.opm.rocrate.reader import read_crate

__all__ = ["is_crate", "read_crate"]
