"""The kinds of value that SPARQL leaves to a store. Each knows which terms a store may give."""

from pytest_provbench.sparql.open_values.choices import (
    OneOf,
    Unknown,
    admits,
    example_of,
    is_exact,
    one_of,
    options_of,
)
from pytest_provbench.sparql.open_values.generated import Now, Uuid
from pytest_provbench.sparql.open_values.numbers import NumberRange
from pytest_provbench.sparql.open_values.texts import AnyOrder, Joined, NumberText, OpenText

__all__ = [
    "AnyOrder",
    "Joined",
    "Now",
    "NumberRange",
    "NumberText",
    "OneOf",
    "OpenText",
    "Unknown",
    "Uuid",
    "admits",
    "example_of",
    "is_exact",
    "one_of",
    "options_of",
]
