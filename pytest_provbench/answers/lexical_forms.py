"""How XML Schema writes numbers, booleans and durations."""

import math
import re

INTEGER_RANGES: dict[str, tuple[float, float]] = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-128, 127),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 255),
}
_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_FLOATING = re.compile(rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
NUMBER_SYNTAX = dict.fromkeys(INTEGER_RANGES, re.compile(r"[+-]?[0-9]+")) | {
    "decimal": re.compile(_DECIMAL),
    "double": _FLOATING,
    "float": _FLOATING,
}
"""By the name of the datatype."""

BOOLEANS = {"true": True, "1": True, "false": False, "0": False}

DURATION_TYPES = frozenset({"duration", "dayTimeDuration", "yearMonthDuration"})
DURATION_SYNTAX = re.compile(
    r"(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?"
    r"(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?",
    re.ASCII,
)
"""Its groups are the minus sign, years, months, days, hours, minutes and seconds."""
