"""The allocations of `definitions.properties`: the shape of the data and of the mixes.

`aggregationOperationsAllocation` has a share for each query in the order of the 2013 report: 16,
26, or 28 with the faceted search. SPB 2.0 has 12 or 25 queries and numbers them differently. Such a
mix is not applied, and the run says so.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from pytest_provbench import InputError
from pytest_provbench.benchmarks.spb.properties import Properties

NUMBERED_QUERIES = tuple(f"q{number:02}" for number in range(1, 27))
QUERY_NAMES = (*NUMBERED_QUERIES, "facet-counts", "facet-page")
"""Those that `aggregationOperationsAllocation` has a share for."""
TABLE_7_QUERIES = ("q01", "q02", "table7-q3", "table7-q4", "hour-topics", "q24", "table7-q7")
OPERATIONS = ("insert", "update", "delete")
MOST_TAGS = 10

_RARE = dict.fromkeys((4, 14, 15, 17, 18, 21), 0.01) | dict.fromkeys((24, 25), 0.02)
_FULL_MIX = tuple(_RARE.get(number, 0.05) for number in range(1, 27))
_MIX_KEY = "aggregationOperationsAllocation"
_ONLY_IN_VERSION_2 = ("queryPools", "seedYear", "majorEvents", "correlationsAmount", "minLat")


def _allocation(key: str, *shares: float, most: int | None = None) -> Any:
    lengths = range(1, most + 1) if most else range(len(shares), len(shares) + 1)
    return field(default=shares, metadata={"key": key, "lengths": lengths})


@dataclass(frozen=True)
class Definitions:
    """The defaults are those of the report. A share's position selects its outcome."""

    abouts: tuple[float, ...] = _allocation(
        "aboutsAllocations", 0.1006, 0.2313, 0.3088, 0.2278, 0.1035, 0.028, most=MOST_TAGS
    )
    mentions: tuple[float, ...] = _allocation(
        "mentionsAllocations", 0.9477, 0.0382, 0.0093, 0.0031, 0.0012, 0.0005, most=MOST_TAGS
    )
    popularity: tuple[float, ...] = _allocation("entityPopularity", 0.05, 0.95)
    use_popular: tuple[float, ...] = _allocation("usePopularEntities", 0.3, 0.7)
    kinds: tuple[float, ...] = _allocation("creativeWorkTypesAllocation", 0.45, 0.35, 0.2)
    about_or_mentions: tuple[float, ...] = _allocation("aboutAndMentionsAllocation", 0.85, 0.15)
    editorial: tuple[float, ...] = _allocation("editorialOperationsAllocation", 0.8, 0.1, 0.1)
    aggregation: tuple[float, ...] = field(default=_FULL_MIX, metadata={"key": _MIX_KEY})
    year: int = field(default=2013, metadata={"key": "seedYear"})
    # The rest are our own settings, which the official file has no keys for.
    named_mix: str = field(default="full", metadata={"key": "spb.query-mix"})
    correlated_entities: float = field(default=0.0, metadata={"key": "spb.correlated-entities"})
    popular_places: float = field(default=0.0, metadata={"key": "spb.popular-places"})
    reference_share: float = field(default=0.0, metadata={"key": "spb.reference-share"})

    @property
    def query_mix(self) -> Mapping[str, float]:
        """The share of each query that runs at all."""
        if self.named_mix == "table7":  # The report gives no shares.
            return dict.fromkeys(TABLE_7_QUERIES, 1 / len(TABLE_7_QUERIES))
        return {n: share for n, share in zip(QUERY_NAMES, self.aggregation, strict=False) if share}

    @property
    def editorial_mix(self) -> Mapping[str, float]:
        return dict(zip(OPERATIONS, self.editorial, strict=True))

    @property
    def name_parts(self) -> list[str]:
        """What the settings that change the data add to a dataset's name."""
        shares = {
            "correlated": self.correlated_entities,
            "places": self.popular_places,
            "reference": self.reference_share,
        }
        return [f"{word}{share:g}" for word, share in shares.items() if share]

    def changes(self) -> list[str]:
        """Each `key=value` that differs from the default, which section 3.7 wants disclosed."""
        values = ((f, getattr(self, f.name)) for f in fields(self))
        return [f"{f.metadata['key']}={str(v).strip('(,)')}" for f, v in values if v != f.default]


def read_definitions(file: Path, version_2: bool) -> tuple[Definitions, list[str]]:
    """The definitions, and a notice for whatever in the file has no effect."""
    properties, notices = Properties(file), []
    values: dict[str, Any] = {}
    for item in fields(Definitions):
        key = item.metadata["key"]
        if not key.startswith("spb.") and (entry := properties.get(key)):
            lengths = item.metadata.get("lengths")
            values[item.name] = (
                entry.whole(1900, 9000) if item.name == "year" else entry.shares(lengths)
            )
    if not properties.is_recognized():
        raise InputError(
            f"{file}: has none of the keys of a definitions.properties. Check definitionsPath."
        )
    version_2 = version_2 or properties.has_any(_ONLY_IN_VERSION_2)
    count = len(values.get("aggregation", _FULL_MIX))
    # The 2013 driver shipped a mix of its first 16 queries. Version 2.0 has 12 or 25 others.
    if count not in (len(NUMBERED_QUERIES), len(QUERY_NAMES)) and (version_2 or count != 16):
        del values["aggregation"]
        notices.append(
            f"{file.name}: {_MIX_KEY} is not applied, and the default mix is. Its {count} shares "
            "are for a driver that numbers its queries differently, as SPB 2.0 does. "
            "Give 26 shares, in the order of the 2013 report."
        )
    if unread := properties.unread():
        notices.append(f"{file.name}: not supported, so without effect: {', '.join(unread)}")
    return Definitions(**values), notices
