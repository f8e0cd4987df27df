"""Reads OpenLineage events: a process for each run, an artifact for each version of a dataset.

A file holds one event, an array of events, events one after another, or the `events` list of a
server's answer. Their times decide their order. A line that is cut short is left out, and more than
100 of these refuse the file.

- All events with one `runId` are a process. Its job is its label and its persistent name. An event
  without a run is left out, but if the file has no run at all, each job stands for one.
- Each of `inputs` and `outputs` is a use or a generation of one version of the dataset, which is an
  artifact.
- `FAIL`, `ABORT` and the facet `errorMessage` give the process's error.
- The facets `processing_engine` and a job's `ownership` give agents that control the process. A
  process without an agent keeps its start and end as annotations.
- The facets `parent` and `jobDependencies` give a trigger by the other run, if that has an event in
  the file.
- The facet `columnLineage` gives a derivation, and `version` the artifact's value.
- The facet `symlinks` gives a further name of the dataset, unless several datasets claim it.
- Other facets are left out, and counted by name.

Each run that writes a dataset makes a new version. A run reads the version that its `version` facet
names, or else the last one that was finished when the run started. What a failed run wrote is read
by none. A run that never ends, such as a stream's, counts as having written from its start.
"""

from pytest_provbench.opm.openlineage.events import is_events
from pytest_provbench.opm.openlineage.reader import read_events

__all__ = ["is_events", "read_events"]
