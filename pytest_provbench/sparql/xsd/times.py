"""Dates, times and durations, in the Gregorian calendar without a first or a last year."""

import re
from datetime import date
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from pytest_provbench.answers.lexical_forms import DURATION_SYNTAX
from pytest_provbench.sparql.xsd.numbers import MAX_DIGITS, decimal_text

Seconds: TypeAlias = int | Fraction

DAY = 86400
MAX_ZONE = 14 * 3600
_DAYS_IN_400_YEARS = 146097
_FORMS = {
    "dateTime": "{year}-{month}-{day}T{time}",
    "date": "{year}-{month}-{day}",
    "time": "{time}",
    "gYear": "{year}",
    "gYearMonth": "{year}-{month}",
    "gMonth": "--{month}",
    "gMonthDay": "--{month}-{day}",
    "gDay": "---{day}",
}
_FIELDS = {
    "year": r"(?P<year>-?(?:[1-9]\d{3,}|0\d{3}))",
    "month": r"(?P<month>\d\d)",
    "day": r"(?P<day>\d\d)",
    "time": r"(?P<hour>[01]\d|2[0-4]):(?P<minute>[0-5]\d):(?P<second>[0-5]\d(?:\.\d+)?)",
}
_ZONE = r"(?P<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?"
_SYNTAX = {k: re.compile(form.format(**_FIELDS) + _ZONE, re.ASCII) for k, form in _FORMS.items()}
MOMENT_TYPES = frozenset(_FORMS)


class Moment(NamedTuple):
    local: Seconds
    """Seconds since the start of 0000-12-31, by the clock of its own zone."""
    zone: int | None
    """Seconds ahead of UTC."""

    @property
    def instant(self) -> Seconds:
        """In UTC, which also stands in for a missing zone."""
        return self.local - self.zone if self.zone else self.local

    def fields(self) -> tuple[int, int, int, int, int, Seconds]:
        """Year, month, day, hours, minutes and seconds."""
        days, seconds = divmod(self.local, DAY)
        cycles, rest = divmod(days - 1, _DAYS_IN_400_YEARS)
        day = date.fromordinal(rest + 1)
        hours, minutes = divmod(seconds // 60, 60)
        return day.year + 400 * cycles, day.month, day.day, hours, minutes, seconds % 60


class Duration(NamedTuple):
    months: int
    seconds: Seconds


def day_number(year: int, month: int, day: int) -> int:
    """Raises ValueError if there is no such day. The calendar repeats every 400 years."""
    cycles, rest = divmod(year - 1, 400)
    return date(rest + 1, month, day).toordinal() + cycles * _DAYS_IN_400_YEARS


def _seconds(text: str) -> Seconds:
    whole, _, places = text.partition(".")
    return Fraction(int(whole + places), 10 ** len(places)) if places.strip("0") else int(whole)


def read_moment(text: str, type_name: str) -> Moment | None:
    match = _SYNTAX[type_name].fullmatch(text) if len(text) < MAX_DIGITS else None
    if not match:
        return None
    field = match.groupdict().get
    whole, _, places = field("second", "0").partition(".")
    places = places.rstrip("0")
    seconds = (int(field("hour", 0)) * 60 + int(field("minute", 0))) * 60 + int(whole)
    if seconds + bool(places) > DAY:
        return None
    try:
        days = day_number(int(field("year", 1972)), int(field("month", 1)), int(field("day", 1)))
    except ValueError:
        return None
    start = days * DAY + (seconds % DAY if type_name == "time" else seconds)
    scale = 10 ** len(places)
    local = Fraction(start * scale + int(places), scale) if places else start
    zone = match["zone"]
    if zone in (None, "Z"):
        return Moment(local, 0 if zone else None)
    return Moment(local, int(zone[:3]) * 3600 + int(zone[0] + zone[4:]) * 60)


def zone_text(zone: int | None) -> str:
    if not zone:
        return "" if zone is None else "Z"
    return f"{'-' if zone < 0 else '+'}{abs(zone) // 3600:02}:{abs(zone) // 60 % 60:02}"


def moment_text(moment: Moment, type_name: str) -> str:
    year, month, day, hours, minutes, seconds = moment.fields()
    return _FORMS[type_name].format(
        year=f"{'-' if year < 0 else ''}{abs(year):04}",
        month=f"{month:02}",
        day=f"{day:02}",
        time=f"{hours:02}:{minutes:02}:{'0' if seconds < 10 else ''}{decimal_text(seconds)}",
    ) + zone_text(moment.zone)


def read_duration(text: str, type_name: str) -> Duration | None:
    match = DURATION_SYNTAX.fullmatch(text) if len(text) < MAX_DIGITS else None
    if not match:
        return None
    if type_name == "dayTimeDuration" and any(match.groups()[1:3]):
        return None
    if type_name == "yearMonthDuration" and any(match.groups()[3:]):
        return None
    years, months, days, hours, minutes = (int(part or 0) for part in match.groups()[1:6])
    seconds = ((days * 24 + hours) * 60 + minutes) * 60 + _seconds(match[7] or "0")
    sign = -1 if match[1] else 1
    return Duration(sign * (years * 12 + months), sign * seconds)


def duration_text(duration: Duration, type_name: str) -> str:
    if not any(duration):
        return "P0M" if type_name == "yearMonthDuration" else "PT0S"
    months, seconds = abs(duration.months), max(duration.seconds, -duration.seconds)
    days = _units(Y=months // 12, M=months % 12, D=seconds // DAY)
    time = _units(H=seconds // 3600 % 24, M=seconds // 60 % 60, S=seconds % 60)
    return f"{'-' if min(duration) < 0 else ''}P{days}{'T' if time else ''}{time}"


def _units(**amounts: Seconds) -> str:
    return "".join(decimal_text(amount) + unit for unit, amount in amounts.items() if amount)


def add_duration(moment: Moment, duration: Duration) -> Moment:
    """Months come first, and a day that the new month lacks becomes its last."""
    year, month, day, *_ = moment.fields()
    months = year * 12 + month - 1 + duration.months
    first, following = (day_number(m // 12, m % 12 + 1, 1) for m in (months, months + 1))
    days = min(first + day, following) - 1
    return Moment(days * DAY + moment.local % DAY + duration.seconds, moment.zone)
