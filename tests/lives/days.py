"""The calendar, apart from the product's."""

from calendar import monthrange
from datetime import UTC, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import holidays

DAY = timedelta(days=1)
WARSAW = ZoneInfo("Europe/Warsaw")
HOLIDAYS = holidays.country_holidays("PL")


def days_of(first, last):
    return [first + n * DAY for n in range((last - first).days + 1)]


def month_of(day):
    return day.replace(day=1)


def month_end(day, months_later=0):
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return day.replace(year, month + 1, monthrange(year, month + 1)[1])


def is_working(day):
    return day.weekday() < 5 and day not in HOLIDAYS


@cache
def hours_of(day):
    """The starts of its 23, 24 or 25 hours, in Warsaw."""
    start, end = (datetime.combine(each, time(), WARSAW).astimezone(UTC) for each in (day, day + DAY))
    return [(start + timedelta(hours=n)).astimezone(WARSAW) for n in range((end - start) // timedelta(hours=1))]
