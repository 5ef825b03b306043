"""Warsaw time. Instants of metering are counted in quarter-hours since 1970-01-01 00:00 UTC."""

from datetime import date, datetime, time
from functools import cache
from zoneinfo import ZoneInfo

from common.period import DAY, Period

WARSAW = ZoneInfo("Europe/Warsaw")
QUARTER_SECONDS = 900


def date_of(instant: datetime) -> date:
    return instant.astimezone(WARSAW).date()


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), WARSAW)


@cache
def first_quarter(day: date) -> int:
    return int(midnight(day).timestamp()) // QUARTER_SECONDS


def quarters(period: Period) -> range:
    return range(first_quarter(period.first), first_quarter(period.last + DAY))


def quarter_start(quarter: int) -> datetime:
    return datetime.fromtimestamp(quarter * QUARTER_SECONDS, WARSAW)


def quarter_label(quarter: int) -> str:
    return quarter_start(quarter).isoformat()


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays  # Slow to import, and most commands never ask.

    return frozenset(holidays.country_holidays("PL", years=year))


def is_weekend(day: date) -> bool:
    return day.weekday() >= 5


def is_working_day(day: date) -> bool:
    return not is_weekend(day) and day not in _holidays(day.year)
