"""A function that is imported when it is called."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any


@dataclass(frozen=True)
class Lazy:
    """Keeps a benchmark cheap to import, since `provbench --help` imports them all."""

    name: str
    """As in an entry point: `package.module:function`."""

    def __call__(self, *arguments: object) -> Any:
        return resolve_name(self.name)(*arguments)
