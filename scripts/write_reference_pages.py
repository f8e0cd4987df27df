"""Writes docs/reference/NAME.md for each module reference_pages/NAME.py: all, or those named.

A module's `page()` returns the Markdown. Its `undescribed()`, if it has one, names the things that
the code gives no description, and any such name is a failure.
"""

import pkgutil
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import reference_pages

from pytest_provbench.support.files import write_text

PAGES = Path(__file__).resolve().parents[1] / "docs" / "reference"
NAMES = [m.name for m in pkgutil.iter_modules(reference_pages.__path__) if m.name[0] != "_"]


def update(name: str, check: bool) -> Iterator[str]:
    """Yields the page's faults."""
    module, file = import_module(f"reference_pages.{name}"), PAGES / f"{name}.md"
    notice = f"<!-- Generated from the code by scripts/reference_pages/{name}.py: `make docs`. -->"
    text = f"{notice}\n\n{module.page().strip()}\n"
    if not check:
        write_text(file, text)
    elif not file.exists() or file.read_text("utf-8") != text:
        yield f"{file.name} is out of date. Run `make docs`."
    if lacking := list(getattr(module, "undescribed", tuple)()):
        yield f"{file.name}: the code has no description of {', '.join(lacking)}."


def main() -> str | None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--check", action="store_true", help="fail if a page is out of date")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        return f"no such page: {', '.join(unknown)}. Known: {', '.join(NAMES)}."
    faults = [fault for name in arguments.names or NAMES for fault in update(name, arguments.check)]
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main())
