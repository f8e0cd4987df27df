"""The manifests that a user gives: all the shards of one dataset, each once."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pytest_provbench.questions.dataset import Dataset, Stream
from pytest_provbench.questions.manifest import (
    SUFFIX,
    FileFacts,
    Manifest,
    read_manifest,
    settings_of,
)
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import format_suffix, visible_files
from pytest_provbench.support.units import format_count

_LONGEST_VALUE_SHOWN = 40
_MOST_SHARDS_SHOWN = 5


@dataclass(frozen=True)
class Shards:
    place: Path
    manifests: Mapping[Path, Manifest]

    @classmethod
    def read(cls, place: Path) -> "Shards":
        """`place` is a folder that has them in or beneath it, or the one manifest."""
        paths = [place]
        if place.is_dir():
            paths = [file for file in visible_files(place) if format_suffix(file) == SUFFIX]
        if not paths:
            raise InputError(
                f"{place} holds no {SUFFIX} file. Copy those that provbench generate wrote to it."
            )
        manifests = {path: read_manifest(path) for path in paths}
        _require_one_whole_set(place, manifests)
        return cls(place, manifests)

    def files_of(self, dataset: Dataset, stream: Stream) -> list[FileFacts]:
        """In loading order. Raises InputError unless the shards are those of this dataset."""
        manifests = list(self.manifests.values())
        if differences := _differences(manifests[0], dataset.scale, settings_of(dataset)):
            raise InputError(
                f"the manifests in {self.place} are of other data than this test's: {differences}. "
                "Give pytest the suite and the settings that provbench generate was given."
            )
        if sorted(name for each in manifests for name in each.files) != sorted(stream.files):
            raise InputError(
                f"the manifests in {self.place} do not cover each file once. "
                "Generate every shard with the same options."
            )
        files = {name: facts for each in manifests for name, facts in each.files.items()}
        return [files[name] for name in stream.files]


def _require_one_whole_set(place: Path, manifests: Mapping[Path, Manifest]) -> None:
    first_path, first = next(iter(manifests.items()))
    seen: dict[int, Path] = {}
    for path, manifest in manifests.items():
        if differences := _differences(manifest, first.scale, first.settings):
            raise InputError(
                f"{path} is of other data than {first_path}: {differences}. Remove the wrong one."
            )
        if manifest.shards != first.shards:
            raise InputError(
                f"{path} is one of {manifest.shards} shards, and {first_path} one of "
                f"{first.shards}. Keep one set."
            )
        if (other := seen.setdefault(manifest.shard, path)) != path:
            raise InputError(
                f"{other} and {path} are both of shard {manifest.shard}/{first.shards}. Remove one."
            )
    if missing := first.shards - len(seen):
        lowest = (n for n in range(1, first.shards + 1) if n not in seen)
        shown = ", ".join(f"{n}/{first.shards}" for n in islice(lowest, _MOST_SHARDS_SHOWN))
        more = f" and {missing - _MOST_SHARDS_SHOWN:,} more" if missing > _MOST_SHARDS_SHOWN else ""
        raise InputError(
            f"{place} lacks the manifest of shard {shown}{more}. "
            "Name a folder that has the manifest of every shard."
        )


def _differences(manifest: Manifest, scale: int | None, settings: Mapping[str, object]) -> str:
    """What the manifest has, and what was expected. Empty if it is of the same data."""
    if manifest.settings.keys() != settings.keys():
        return "another benchmark"
    found = {
        key: _difference(key, value, settings[key])
        for key, value in manifest.settings.items()
        if value != settings[key]
    }
    if found and scale and manifest.scale and scale != manifest.scale:
        found["scale"] = f"scale {format_count(manifest.scale)}, not {format_count(scale)}"
    return "; ".join(found.values())


def _difference(key: str, has: object, expected: object) -> str:
    texts = [value if isinstance(value, str) else json.dumps(value) for value in (has, expected)]
    if max(map(len, texts)) > _LONGEST_VALUE_SHOWN:
        return f"other {key}"
    return f"{key} {texts[0]}, not {texts[1]}"
