"""Reads a date and time in the spellings that traces use."""

import re
from datetime import datetime

_DATE_TIME = re.compile(
    r"(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d:\d\d(?:\.\d+)?) ?(?:([Zz])|([+-]\d\d):?(\d\d))?", re.ASCII
)


def date_time(text: str) -> str | None:
    """A text as an xsd:dateTime, or None if it does not name both a day and a time."""
    if not (match := _DATE_TIME.fullmatch(text.strip())):
        return None
    day, clock, utc, hours, minutes = match.groups()
    zone = "Z" if utc else f"{hours}:{minutes}" if hours else ""
    try:
        datetime.fromisoformat(f"{day}T{'00:00' if clock == '24:00:00' else clock}{zone}")
    except ValueError:
        return None
    return f"{day}T{clock}{zone}"
