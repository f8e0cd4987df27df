"""Tells apart the versions of a dataset, which is a name for data that changes.

Each write makes a version. A run reads the version that it names, or else the last one that was
written before it started. So reruns give neither cycles nor several generations.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from pytest_provbench.opm.openlineage.runs import JobRun, Log, Name


@dataclass(eq=False, slots=True)
class Version:
    dataset: Name
    number: int
    label: str
    """What the version facet calls it, if anything."""
    writer: JobRun | None = None
    first_reader: JobRun | None = None


@dataclass
class DatasetHistory:
    versions: list[Version] = field(default_factory=list)
    uses: list[tuple[JobRun, Version]] = field(default_factory=list)
    derivations: list[tuple[Version, Version]] = field(default_factory=list)


def history_of(log: Log) -> DatasetHistory:
    replay = _Replay(log)
    for writes, run in _in_order(log):
        if writes:
            replay.write(run)
        else:
            replay.read(run)
    return replay.history


def _end(run: JobRun) -> float:
    """A run that never ends, such as a stream's, has written from its start."""
    return run.end.seconds if run.end else run.first_seen


def _in_order(log: Log) -> Iterator[tuple[bool, JobRun]]:
    """Each run's reading, and then its writing. Within one instant, earlier runs end first."""
    runs, steps = list(log.runs.values()), []
    for place, run in enumerate(runs):
        steps.append((run.first_seen, True, place, False))
        steps.append((_end(run), _end(run) == run.first_seen, place, True))
    return ((writes, runs[place]) for *_, place, writes in sorted(steps))


class _Replay:
    def __init__(self, log: Log) -> None:
        self.history = DatasetHistory()
        self._aliases = _aliases(log)
        self._counts: Counter[Name] = Counter()
        self._latest: dict[Name, Version] = {}
        self._labelled: dict[tuple[Name, str], Version] = {}
        self._read: dict[str, dict[Name, Version]] = {}

    def read(self, run: JobRun) -> None:
        inputs = self._by_dataset(run.inputs)
        sources = sorted({self._dataset(source) for _, source in run.derivations})
        read = self._read[run.id] = {}
        for dataset in dict.fromkeys((*inputs, *sources)):
            version = read[dataset] = self._version_read(dataset, inputs.get(dataset, ""))
            version.first_reader = version.first_reader or run
            if dataset in inputs:
                self.history.uses.append((run, version))

    def write(self, run: JobRun) -> None:
        read, written = self._read.pop(run.id), {}
        for dataset, label in self._by_dataset(run.outputs).items():
            version = self._labelled.get((dataset, label))
            if (
                run.failed
                or not version
                or version is read.get(dataset)
                or not _was_read_early(version, run)
            ):
                version = self._new(dataset, label)
            version.writer, written[dataset] = run, version
            if not run.failed:
                self._latest[dataset] = version
                if label:
                    self._labelled[dataset, label] = version
        for output, source in sorted(run.derivations):
            pair = written[self._dataset(output)], read[self._dataset(source)]
            self.history.derivations.append(pair)

    def _version_read(self, dataset: Name, label: str) -> Version:
        if version := self._labelled.get((dataset, label)):
            return version
        version = self._latest.get(dataset)
        if not version or (label and version.label):
            version = self._new(dataset, label)
            self._latest.setdefault(dataset, version)
        if label:
            version.label, self._labelled[dataset, label] = label, version
        return version

    def _new(self, dataset: Name, label: str) -> Version:
        self._counts[dataset] += 1
        self.history.versions.append(version := Version(dataset, self._counts[dataset], label))
        return version

    def _dataset(self, name: Name) -> Name:
        return self._aliases.get(name, name)

    def _by_dataset(self, given: dict[Name, tuple[float, str]]) -> dict[Name, str]:
        by_time = sorted(given.items(), key=lambda item: (item[1], item[0]))
        return {self._dataset(name): label for name, (_, label) in by_time}


def _was_read_early(version: Version, writer: JobRun) -> bool:
    """Whether a run named this version while its writer had yet to report the end."""
    reader = version.first_reader
    return not version.writer and reader is not None and _end(reader) >= writer.first_seen


def _aliases(log: Log) -> dict[Name, Name]:
    """A name that was given to just one dataset stands for it, as a table does for its files."""
    links = {name: min(sets) for name, sets in log.symlinks.items() if len(sets) == 1}
    # Of two names that link to each other, the first is the dataset's own.
    return {
        name: dataset
        for name, dataset in links.items()
        if dataset not in links or (links[dataset] == name and dataset < name)
    }
