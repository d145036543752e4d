"""Dates, times and durations (XML Schema Part 2, sections 3.2.6 to 3.2.14)."""

import re
from decimal import Decimal
from functools import cache
from typing import NamedTuple

_YEAR = r"(?P<year>-?(?:[1-9][0-9]{4,8}|[0-9]{4}))"
_MONTH = r"(?P<month>0[1-9]|1[0-2])"
_DAY = r"(?P<day>0[1-9]|[12][0-9]|3[01])"
_TIME = r"(?P<hour>[01][0-9]|2[0-3]):(?P<minute>[0-5][0-9]):(?P<second>(?:[0-5][0-9]|60)(?:\.[0-9]*)?)"
_ZONE = r"(?P<zone>Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
_DURATION = (
    r"(-)?P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?"
    r"(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]*)?|\.[0-9]+)S)?)?"
)
FORMS = {
    "dateTime": f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}",
    "time": _TIME,
    "date": f"{_YEAR}-{_MONTH}-{_DAY}",
    "gYearMonth": f"{_YEAR}-{_MONTH}",
    "gYear": _YEAR,
    "gMonthDay": f"--{_MONTH}-{_DAY}",
    "gDay": f"---{_DAY}",
    "gMonth": f"--{_MONTH}",
}
_DAY_SECONDS = 86_400
_WIDEST_ZONE = 14 * 3600
# Section 3.2.6.2: one duration is shorter than another if it is so from each of these months.
_REFERENCE_MONTHS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))


class Moment(NamedTuple):
    seconds: Decimal
    zoned: bool

    def precedes(self, other: "Moment") -> bool:
        """Section 3.2.7.4: without a zone, a moment may lie 14 hours either way."""
        return self.seconds + (0 if self.zoned == other.zoned else _WIDEST_ZONE) < other.seconds


class Duration(NamedTuple):
    years: int
    months: int
    days: int
    hours: int
    minutes: int
    seconds: Decimal

    def precedes(self, other: "Duration") -> bool:
        return all(self._end(*start) < other._end(*start) for start in _REFERENCE_MONTHS)

    def _end(self, year: int, month: int) -> Decimal:
        year, month = divmod((year + self.years) * 12 + month - 1 + self.months, 12)
        days = _day_number(year, month + 1, 1) + self.days
        return days * _DAY_SECONDS + self.hours * 3600 + self.minutes * 60 + self.seconds


@cache
def _form(name: str) -> re.Pattern[str]:
    return re.compile(FORMS[name] + _ZONE)


def parse_moment(name: str, text: str) -> Moment | None:
    if not (match := _form(name).fullmatch(text)):
        return None
    fields = match.groupdict()
    year, month, day = int(fields.get("year", 2000)), int(fields.get("month", 1)), int(fields.get("day", 1))
    if year == 0:
        return None
    year += year < 0  # There is no year 0000, so -0001 is the leap year before 0001.
    number = _day_number(year, month, day)
    if number >= _day_number(year + month // 12, month % 12 + 1, 1):
        return None
    minutes = int(fields.get("hour", 0)) * 60 + int(fields.get("minute", 0))
    if (zone := fields["zone"]) and zone != "Z":
        minutes -= int(zone[:3]) * 60 + int(zone[0] + zone[4:])
    return Moment(number * _DAY_SECONDS + minutes * 60 + Decimal(fields.get("second", 0)), bool(zone))


def parse_duration(text: str) -> Duration | None:
    if len(text) > 4000 or not (match := re.fullmatch(_DURATION, text)):
        return None
    sign = -1 if match[1] else 1
    years, months, days, hours, minutes = (sign * int(field or 0) for field in match.groups()[1:6])
    return Duration(years, months, days, hours, minutes, sign * Decimal(match[7] or 0))


def _day_number(year: int, month: int, day: int) -> int:
    """Days in the proleptic Gregorian calendar, for years that `datetime` cannot hold."""
    years_ahead, month_from_march = divmod(month - 3, 12)
    year += years_ahead
    return year * 365 + year // 4 - year // 100 + year // 400 + (153 * month_from_march + 2) // 5 + day
