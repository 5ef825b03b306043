"""Zone schedules, and the zone in which each quarter-hour of a period falls."""

import re
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import product
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field

from common import warsaw
from common.messages import Message, Refusal, located
from common.period import DAY, Period
from common.validation import Strict
from tariffs.rating.vocabulary import Clock, DayKind, DaysOff, Zone

QUARTERS_A_DAY = 96
ZONES = tuple(Zone)
_EPOCH = date(1970, 1, 1)
_WINTER_OFFSET_QUARTERS = 4


def _ranges(text: str) -> list[list[str]]:
    return [[end.strip() for end in re.split("[-–]", each)] for each in re.split("[,;]", text)]


@lru_cache(maxsize=256)
def parse_months(text: str) -> frozenset[int]:
    """Return the months in a list such as “4-9”, “10-3” or “1, 2, 11-12”."""
    months: set[int] = set()
    for ends in _ranges(text):
        if len(ends) > 2 or not all(re.fullmatch("0?[1-9]|1[0-2]", end) for end in ends):
            raise Refusal("“%(value)s” is not a list of months such as 4-9 or 1-2, 11-12.", value=text)
        first = int(ends[0])
        last = int(ends[-1])
        months.update((first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1))
    return frozenset(months)


def _checked_months(text: str) -> str:
    try:
        parse_months(text)
    except Refusal as refusal:
        raise ValueError(refusal) from None
    return text


Months = Annotated[str, AfterValidator(_checked_months)]


def parse_hours(text: str) -> frozenset[int]:
    """Return the day's quarter-hours in a list such as “7-13, 19-22”, “13:30-15:30” or “22-6”."""
    quarters: set[int] = set()
    for ends in _ranges(text):
        times = [re.fullmatch(r"([01]?[0-9]|2[0-3]|24(?![:.][1-9]))(?:[:.](00|15|30|45))?", end) for end in ends]
        marks = [int(time[1]) * 4 + int(time[2] or 0) // 15 for time in times if time]
        if len(ends) != 2 or len(marks) != 2 or marks[0] == marks[1]:
            raise Refusal("“%(value)s” is not a list of hours such as 7-13, 15:30-22.", value=text)
        first, last = marks
        quarters.update((first + step) % QUARTERS_A_DAY for step in range((last - first - 1) % QUARTERS_A_DAY + 1))
    return frozenset(quarters)


class ZoneHours(Strict):
    zone: Zone
    hours: str
    months: str = "1-12"
    days: DayKind = DayKind.ORDINARY
    variant: str = Field("", description="Empty: these hours hold in every variant.")


class Schedule(Strict):
    name: str
    other_hours: Zone = Field(description="The zone of all hours that no row lists.")
    clock: Clock = Clock.LOCAL
    days_off: DaysOff = DaysOff.NONE
    days_off_need_meter: bool = False
    clause: str
    hours: tuple[ZoneHours, ...] = ()

    @cached_property
    def zones(self) -> tuple[Zone, ...]:
        used = {self.other_hours, *(row.zone for row in self.hours)}
        return tuple(zone for zone in Zone if zone in used)

    @cached_property
    def variants(self) -> tuple[str, ...]:
        """The names of the variants of the zones' hours. The first is the default."""
        return tuple(dict.fromkeys(row.variant for row in self.hours if row.variant))

    def problems(self) -> list[Message]:
        try:
            for variant, month, kind in product(self.variants or [""], range(1, 13), DayKind):
                _day_pattern(self, variant, month, kind)
        except Refusal as refusal:
            return [located(self.name, refusal.messages[0])]
        return []


@lru_cache(maxsize=4096)
def _day_pattern(schedule: Schedule, variant: str, month: int, kind: DayKind) -> NDArray[np.int8]:
    zones: dict[int, Zone] = {}
    for row in schedule.hours:
        if month in parse_months(row.months) and row.days is kind and row.variant in ("", variant):
            for quarter in sorted(parse_hours(row.hours)):
                if zones.setdefault(quarter, row.zone) is not row.zone:
                    time = f"{quarter // 4}:{quarter % 4 * 15:02}"
                    raise Refusal("In month %(month)s, %(time)s falls in two zones.", month=month, time=time)
    return np.array([ZONES.index(zones.get(q, schedule.other_hours)) for q in range(QUARTERS_A_DAY)], np.int8)


def _day_kind(day: date, days_off: DaysOff) -> DayKind:
    if days_off is DaysOff.WEEKENDS_AND_HOLIDAYS:
        return DayKind.ORDINARY if warsaw.is_working_day(day) else DayKind.OFF
    return DayKind.OFF if days_off is DaysOff.WEEKENDS and warsaw.is_weekend(day) else DayKind.ORDINARY


@lru_cache(maxsize=256)
def _clock_positions(period: Period, clock: Clock) -> tuple[list[date], NDArray[np.int64], NDArray[np.int64]]:
    """Return the days on the meter's clock and, for each quarter-hour, its day's index and its place in that day."""
    quarters = warsaw.quarters(period)
    shown = np.arange(quarters.start, quarters.stop, dtype=np.int64)
    if clock is Clock.WINTER:
        shown += _WINTER_OFFSET_QUARTERS
    else:
        offsets = [warsaw.quarter_start(hour).utcoffset() or timedelta() for hour in quarters[::4]]
        shown += np.repeat([offset.seconds // warsaw.QUARTER_SECONDS for offset in offsets], 4)
    day_numbers, places = np.divmod(shown, QUARTERS_A_DAY)
    first = int(day_numbers[0])
    last = int(day_numbers[-1])
    return [_EPOCH + DAY * number for number in range(first, last + 1)], day_numbers - first, places


@lru_cache(maxsize=256)
def zone_mask(schedule: Schedule, period: Period, variant: str, clock: Clock, days_off: DaysOff) -> NDArray[np.int8]:
    """Return, for each quarter-hour of the period, the index of its zone in ZONES."""
    days, day_indexes, places = _clock_positions(period, clock)
    patterns = np.stack([_day_pattern(schedule, variant, day.month, _day_kind(day, days_off)) for day in days])
    return patterns[day_indexes, places]


@lru_cache(maxsize=256)
def working_day_mask(period: Period, clock: Clock) -> NDArray[np.bool_]:
    days, day_indexes, _ = _clock_positions(period, clock)
    return np.array([warsaw.is_working_day(day) for day in days])[day_indexes]


def hours_mask(hours: str, period: Period) -> NDArray[np.bool_]:
    """Say for each quarter-hour of the period whether it falls in these hours of local time."""
    _, _, places = _clock_positions(period, Clock.LOCAL)
    return np.isin(places, list(parse_hours(hours)))
