"""The settings and phases of the official driver's `test.properties`.

Options and settings beat the files. Keys match in any letter case, and a file may be up to 1 MB.
Paths are relative to the file, but `creativeWorksPath` is relative to the working directory. The
files, the ontologies and the reference data may be compressed.

A number such as `20.000` or `20,000` is refused, because it is twenty in some countries and twenty
thousand in others. `20000`, `20 000`, `20k` and `1.000.000` are read.

- `endpointURL`, `endpointUpdateURL`: the store.
- `datasetSize`, `generatorRandomSeed`, `queryTimeoutSeconds`: the scale, the seed and the time-out.
- `ontologiesPath`, `referenceDatasetsPath`: folders whose RDF files replace ours. Ours fill in if
  they have no places or no `sport:subDiscipline`.
- `generateCreativeWorks`, `creativeWorksPath`: write the dataset there, with the entailments that
  the store needs. Files of the same names are replaced.
- `generateCreativeWorksFormat`, `generatedTriplesPerFile`, `dataGeneratorWorkers`: how those files
  are written. A work is never split. Stores are always loaded from N-Quads.
- `loadOntologies`, `loadReferenceDatasets`, `loadCreativeWorks`: if all are false, the endpoint
  must hold our dataset already, and is not written to. Otherwise all are loaded.
- `aggregationAgents`, `editorialAgents`, `warmupPeriodSeconds`, `benchmarkRunPeriodSeconds`: the
  mixed workload.
- `warmUp`, `runBenchmark`: its two phases. If both are false, its test is not collected.
- `verbose`: adds times and failures to the workload's summary, and shows it on the terminal.
- `checkConformance`: also runs the suite `owl2rl`.
- `definitionsPath`: the file `definitions.properties`.
- `clearDatabase`: has no effect. A run always removes what it loaded, and nothing else.
- `queriesPath`: has no effect. To replace query texts, add `queries=FOLDER` to the store.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from pytest_provbench import InputError
from pytest_provbench.benchmarks.spb.definitions import Definitions, read_definitions
from pytest_provbench.benchmarks.spb.formats import FORMAT_NAMES, find_format
from pytest_provbench.benchmarks.spb.knowledge import rdf_files
from pytest_provbench.benchmarks.spb.properties import Properties, PropertyLine
from pytest_provbench.benchmarks.spb.settings import DATA_SETTINGS
from pytest_provbench.support.errors import unknown_name
from pytest_provbench.support.files import visible_files
from pytest_provbench.support.units import number_or_nan

_ONLY_IN_VERSION_2 = ("dataGeneratorWorkers", "querySubstitutionParameters", "validationPath")
MOST_AGENTS = 1024
_LARGEST_SIZE = 10**12
_MIXES = ("full", "table7")


@dataclass(frozen=True)
class Phases:
    load_ontologies: bool = True
    load_reference_datasets: bool = True
    generate_creative_works: bool = True
    load_creative_works: bool = True
    warm_up: bool = True
    run_benchmark: bool = True
    check_conformance: bool = False

    @property
    def loads(self) -> tuple[bool, bool, bool]:
        return self.load_ontologies, self.load_reference_datasets, self.load_creative_works


@dataclass(frozen=True)
class Config:
    """None stands for a key that was not given, and for which the caller has its own default."""

    file: Path | None = None
    definitions: Definitions = field(default_factory=Definitions)
    phases: Phases = field(default_factory=Phases)
    ontologies: Path | None = None
    reference_datasets: Path | None = None
    creative_works: Path | None = None
    endpoint: str | None = None
    update_endpoint: str | None = None
    size: int | None = None
    seed: int | None = None
    statements_per_file: int = 100_000
    format: str = "N-Quads"
    workers: int = 1
    aggregation_agents: int | None = None
    editorial_agents: int | None = None
    warm_up_seconds: float | None = None
    run_seconds: float | None = None
    timeout_seconds: float | None = None
    verbose: bool = False
    notices: tuple[str, ...] = ()
    """What in the files has no effect. Every run and report shows these."""

    def options(self) -> dict[str, list[str]]:
        """The `--provbench-*` options that the file stands for, where the user gives none."""
        options = {"suite": ["spb", "owl2rl"] if self.phases.check_conformance else ["spb"]}
        if self.endpoint:
            keys = [f"query={self.endpoint}"]
            if not any(self.phases.loads):
                keys.append("preloaded=yes")
            elif self.update_endpoint:
                keys.append(f"update={self.update_endpoint}")
            options["store"] = [",".join(["sparql", *keys])]
        if self.timeout_seconds:
            options["timeout"] = [str(self.timeout_seconds)]
        if self.seed is not None:
            options["seed"] = [str(self.seed)]
        return options

    def with_settings(self, settings: Mapping[str, str], prefix: str = "spb.") -> "Config":
        """With the settings for the data and the mix. Their names start with `prefix`."""
        values: dict[str, Any] = {}
        for key in DATA_SETTINGS:
            text = settings.get(prefix + key, "0")
            if not 0 <= (share := number_or_nan(text)) <= 1:
                raise InputError(f"{prefix}{key}={text}: give a share from 0 to 1, such as 0.5.")
            values[key.replace("-", "_")] = float(f"{share:g}")  # As the dataset's name has it.
        if values["reference_share"] and self.reference_datasets:
            raise InputError(
                f"{prefix}reference-share grows only the built-in reference data. "
                f"Leave it out, or remove referenceDatasetsPath from {self.file}."
            )
        if (mix := settings.get(f"{prefix}query-mix", "full").lower()) not in _MIXES:
            raise unknown_name(f"value of {prefix}query-mix", mix, _MIXES)
        return replace(self, definitions=replace(self.definitions, named_mix=mix, **values))


def _folder(entry: PropertyLine) -> Path:
    if not entry.path().is_dir():
        raise entry.error("not a folder. Correct it, or remove the key to use the built-in data.")
    return entry.path()


def _url(entry: PropertyLine) -> str:
    try:
        parts = urlsplit(entry.value)
        if parts.scheme in ("http", "https") and parts.hostname:
            return entry.value.replace(",", "%2C")  # In a store's spec, a comma starts a key.
    except ValueError:
        pass
    raise entry.error("give a URL that starts with http:// or https://.")


def _format(entry: PropertyLine) -> str:
    if found := find_format(entry.value):
        return found.name
    raise entry.error(f"not a format. Choose from {', '.join(FORMAT_NAMES)}.")


_SETTINGS: dict[str, tuple[str, Callable[[PropertyLine], object]]] = {
    "ontologiesPath": ("ontologies", _folder),
    "referenceDatasetsPath": ("reference_datasets", _folder),
    # Output goes where the official driver puts it: under the working directory.
    "creativeWorksPath": ("creative_works", lambda entry: entry.path(Path())),
    "endpointURL": ("endpoint", _url),
    "endpointUpdateURL": ("update_endpoint", _url),
    "datasetSize": ("size", lambda entry: entry.whole(1, _LARGEST_SIZE)),
    "generatorRandomSeed": ("seed", lambda entry: entry.whole(0, 10**15 - 1)),
    "generatedTriplesPerFile": ("statements_per_file", lambda entry: entry.whole(1, _LARGEST_SIZE)),
    "generateCreativeWorksFormat": ("format", _format),
    "dataGeneratorWorkers": ("workers", lambda entry: entry.whole(1, MOST_AGENTS)),
    "aggregationAgents": ("aggregation_agents", lambda entry: entry.whole(0, MOST_AGENTS)),
    "editorialAgents": ("editorial_agents", lambda entry: entry.whole(0, MOST_AGENTS)),
    "warmupPeriodSeconds": ("warm_up_seconds", PropertyLine.seconds),
    "benchmarkRunPeriodSeconds": ("run_seconds", PropertyLine.seconds),
    "queryTimeoutSeconds": ("timeout_seconds", PropertyLine.seconds),
    "verbose": ("verbose", PropertyLine.switch),
}
# The second names are those of the report's list of phases.
_PHASES = {
    "load_ontologies": ("loadOntologies",),
    "load_reference_datasets": ("loadReferenceDatasets", "loadDatasets"),
    "generate_creative_works": ("generateCreativeWorks",),
    "load_creative_works": ("loadCreativeWorks",),
    "warm_up": ("warmUp",),
    "run_benchmark": ("runBenchmark", "benchmark"),
    "check_conformance": ("checkConformance",),
}


def read_config(file: Path | None) -> Config:
    """A `test.properties` with the definitions that it names. Without one, the defaults."""
    if file is None:
        return Config()
    properties = Properties(file)
    values: dict[str, Any] = {}
    for key, (name, read) in _SETTINGS.items():
        if entry := properties.get(key):
            values[name] = read(entry)
    switches = {name: properties.get(*keys) for name, keys in _PHASES.items()}
    phases = Phases(**{name: entry.switch() for name, entry in switches.items() if entry})
    config = Config(file, phases=phases, **values)

    notices: list[str] = []
    if entry := properties.get("definitionsPath"):
        if not entry.path().is_file():
            raise entry.error("no such file. Correct it, or remove the key to use the defaults.")
        definitions, notices = read_definitions(
            entry.path(), properties.has_any(_ONLY_IN_VERSION_2)
        )
        config = replace(config, definitions=definitions)
    own = [f"{file.name}: {notice}" for notice in _notices(properties, phases)]
    for folder in filter(None, (config.ontologies, config.reference_datasets)):
        if others := sorted(set(visible_files(folder)).difference(rdf_files(folder))):
            names = ", ".join(other.name for other in others)
            own.append(f"{folder.name}: a copy, or not named as RDF, so not read: {names}")
    if not properties.is_recognized():
        raise InputError(
            f"{file}: has none of the keys of a test.properties, such as datasetSize. "
            "Name that file, and give the definitions as its definitionsPath."
        )
    return replace(config, notices=(*own, *notices))


def options_and_notices(file: Path) -> tuple[dict[str, list[str]], tuple[str, ...]]:
    """What the plugin needs of a `test.properties`."""
    config = read_config(file)
    return config.options(), config.notices


def _notices(properties: Properties, phases: Phases) -> list[str]:
    notices = []
    if properties.get("queriesPath"):
        notices.append(
            "queriesPath is not read, as only our query texts have oracles. "
            "To replace some, add queries=FOLDER to the store."
        )
    if (entry := properties.get("validateQueryResults")) and not entry.switch():
        notices.append("validateQueryResults=false has no effect: every answer is checked.")
    if not phases.generate_creative_works and phases.load_creative_works:
        notices.append(
            "generateCreativeWorks=false leaves creativeWorksPath alone. The works that are "
            "loaded are still generated from the seed, as the oracle knows no others."
        )
    if any(phases.loads) and not all(phases.loads):
        notices.append(
            "loadOntologies, loadReferenceDatasets and loadCreativeWorks differ, so all three run. "
            "Turn all off for an endpoint that holds the data already."
        )
    if (entry := properties.get("clearDatabase", "cleanup")) and not entry.switch():
        notices.append(f"{entry.key}=false has no effect: a run removes what it has loaded.")
    if unread := properties.unread():
        notices.append(f"not supported, so without effect: {', '.join(unread)}")
    return notices
