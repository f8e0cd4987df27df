"""What a run asks of a preloaded store that can do without the dataset's files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Protocol, runtime_checkable


@runtime_checkable
class Preloadable(Protocol):
    manifests: Path | None
    """Where the user keeps the manifests of the shards that it was loaded from."""

    def take_as_loaded(self, graphs: Iterable[str], *, default: bool) -> None:
        """In place of `load`: these named graphs, and perhaps the default one, are the dataset."""
