"""Takes text from the docstrings of modules and functions that are not in the public API."""

import inspect
from importlib import import_module

from reference_pages._markdown import escaped


def details(value: object) -> str:
    """A docstring without its first paragraph, which is for the reader of the code."""
    return escaped((inspect.getdoc(value) or "").partition("\n\n")[2])


def module_details(name: str) -> str:
    """The same for the module `pytest_provbench.NAME`, which must have some."""
    if not (text := details(import_module(f"pytest_provbench.{name}"))):
        raise SystemExit(f"the reference needs the rest of the docstring of {name}.")
    return text
