"""Folds the events of each run into one record, whatever their order in the file."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from sys import intern
from typing import Any, NamedTuple

from pytest_provbench.opm.remarks import NOT_A_TIME, Remarks
from pytest_provbench.opm.times import date_time
from pytest_provbench.opm.traces.json_values import as_text, object_at, objects_in

_ENDS = ("COMPLETE", "FAIL", "ABORT")
_FACETS_READ = (
    "parent", "parentRun", "jobDependencies", "errorMessage", "processing_engine",
    "ownership", "version", "symlinks", "columnLineage",
)  # fmt: skip


class Name(NamedTuple):
    """Of a job or a dataset."""

    namespace: str
    name: str


class EventTime(NamedTuple):
    seconds: float
    text: str | None
    """An xsd:dateTime, if the event has one."""


@dataclass(slots=True)
class JobRun:
    id: str
    job: Name | None = None
    first_seen: float = math.inf
    start: EventTime | None = None
    end: EventTime | None = None
    state: str = ""
    """How it ended."""
    message: str = ""
    inputs: dict[Name, tuple[float, str]] = field(default_factory=dict)
    """Each with the last version that an event gave for it, after the time of that event."""
    outputs: dict[Name, tuple[float, str]] = field(default_factory=dict)
    derivations: set[tuple[Name, Name]] = field(default_factory=set)
    """Each an output, and a dataset that some of its columns come from."""
    triggers: set[str] = field(default_factory=set)
    agents: set[tuple[str, str]] = field(default_factory=set)
    """Each a name and a role."""

    @property
    def failed(self) -> bool:
        return self.state in ("FAIL", "ABORT")


class Log:
    """What a file of events says."""

    def __init__(self, events: Iterable[dict[str, Any]], remarks: Remarks) -> None:
        self.symlinks: dict[Name, set[Name]] = {}
        """The datasets that each further name was given to."""
        self._remarks, self._seconds = remarks, 0.0
        self._names: dict[Name, Name] = {}
        self._facets: Counter[str] = Counter()
        runs: dict[str, JobRun] = {}
        jobs: dict[str, JobRun] = {}
        for event in events:
            job = self._name(object_at(event, "job"))
            if id := _run_id(event):
                self._fold(event, job, runs.get(id) or runs.setdefault(id, JobRun(id)))
            elif job:
                id = "/".join(job)
                self._fold(event, job, jobs.setdefault(id, JobRun(id)))
            else:
                name = as_text(object_at(event, "dataset").get("name"))
                remarks.add("an event of no run or job was left out", name)
        for id in jobs:
            fate = "was left out" if runs else "stands for one run, as the file has no runs"
            remarks.add(f"a job that is described without a run {fate}", id)
        for name in _FACETS_READ:
            del self._facets[name]
        remarks.add_counts("facets that OPM has no place for were left out", self._facets)
        self.runs = runs or jobs

    def _fold(self, event: dict[str, Any], job: Name | None, run: JobRun) -> None:
        moment, state = self._moment(event), as_text(event.get("eventType")).upper()
        run.job, run.first_seen = run.job or job, min(run.first_seen, moment.seconds)
        if state == "START" and (not run.start or moment.seconds < run.start.seconds):
            run.start = moment
        if state in _ENDS:
            if not run.end or moment.seconds > run.end.seconds:
                run.end = moment
            # A run that reports several ends has failed if any of them says so.
            run.state = run.state if run.failed else state
        self._fold_facets(run, self._facets_of(event.get("run")), self._facets_of(event.get("job")))
        for key, datasets in (("inputs", run.inputs), ("outputs", run.outputs)):
            for dataset in objects_in(event.get(key)):
                if not (name := self._name(dataset)):
                    self._remarks.add("a dataset without a name was left out", f"run {run.id}")
                    continue
                facets = self._facets_of(dataset)
                version = as_text(object_at(facets, "version").get("datasetVersion"))
                known = datasets.setdefault(name, (-math.inf, ""))
                if version and moment.seconds >= known[0]:
                    datasets[name] = moment.seconds, version
                for other in self._named(object_at(facets, "symlinks").get("identifiers")):
                    self.symlinks.setdefault(other, set()).add(name)
                if key == "outputs":
                    run.derivations.update((name, source) for source in self._sources(facets))

    def _fold_facets(self, run: JobRun, facets: dict[str, Any], job_facets: dict[str, Any]) -> None:
        upstream = objects_in(object_at(facets, "jobDependencies").get("upstream"))
        for other in (facets.get("parent"), facets.get("parentRun"), *upstream):
            if (id := _run_id(other)) and id != run.id:
                run.triggers.add(id)
        run.message = as_text(object_at(facets, "errorMessage").get("message")) or run.message
        if engine := as_text(object_at(facets, "processing_engine").get("name")):
            run.agents.add((intern(engine), "engine"))
        for owner in objects_in(object_at(job_facets, "ownership").get("owners")):
            if name := as_text(owner.get("name")):
                run.agents.add((intern(name), as_text(owner.get("type")) or "owner"))

    def _facets_of(self, part: object) -> dict[str, Any]:
        for key in ("facets", "inputFacets", "outputFacets"):
            if facets := object_at(part, key):
                self._facets.update(facets.keys())
        return object_at(part, "facets")

    def _sources(self, facets: dict[str, Any]) -> Iterator[Name]:
        lineage = object_at(facets, "columnLineage")
        yield from self._named(lineage.get("dataset"))
        for column in object_at(lineage, "fields").values():
            yield from self._named(object_at(column).get("inputFields"))

    def _named(self, parts: object) -> Iterator[Name]:
        return filter(None, map(self._name, objects_in(parts)))

    def _name(self, part: dict[str, Any]) -> Name | None:
        """Equal names are one object, as a month of events repeats a few of them."""
        name = Name(as_text(part.get("namespace")), as_text(part.get("name")))
        return self._names.setdefault(name, name) if name.name else None

    def _moment(self, event: dict[str, Any]) -> EventTime:
        """An event without a time comes with the one before it. One without a zone is in UTC."""
        given = as_text(event.get("eventTime"))
        if text := date_time(given):
            time = datetime.fromisoformat(text.replace("T24:00:00", "T23:59:59.999999"))
            self._seconds = time.replace(tzinfo=time.tzinfo or UTC).timestamp()
        elif given:
            self._remarks.add(NOT_A_TIME, given)
        return EventTime(self._seconds, text)


def _run_id(part: object) -> str:
    return as_text(object_at(part, "run").get("runId")).lower()
