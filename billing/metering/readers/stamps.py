"""Stamps as files write them, and the quarter-hours that they name."""

import re
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

import numpy as np

from common import warsaw
from common.messages import Message, Refusal, translatable
from common.period import DAY
from common.tables.cells import parse_date
from tariffs.rating.quantities.usage import Series
from tariffs.rating.vocabulary import Term

MINUTES_A_DAY = 1440
_EPOCH = date(1970, 1, 1)
# A stamp is one integer: minutes on its own clock since 1970, times STAMP_MINUTE, plus what else its text says.
STAMP_MINUTE = 8192
NAIVE = 0
DATE_ONLY = 1
END_OF_DAY = 2
UTC_OFFSET = 4096  # The offset's minutes are added to this.
_STAMP = re.compile(r"(?P<date>\S+?(?: r\.)?),?(?P<time>[T ]+[0-9]{1,2}:.*)?")
_TIME = re.compile(
    r"[T ]*(?P<hour>[0-9]{1,2})(:(?P<minute>[0-5][0-9])(:(?P<second>[0-5][0-9](\.[0-9]+)?))?)? ?(?P<half>[AP]M)?"
    r" ?(?P<offset>Z|UTC|(?P<sign>[+-])(?P<hours>0[0-9]|1[0-4]):?(?P<minutes>[0-5][0-9])?)?"
)
_SLASHED = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})")


class Marks(Term):
    """What a stamp marks."""

    START = "start", translatable("the start of the interval")
    END = "end", translatable("its end; a day closes with 24:00, or 00:00 of the next date")
    END_SAME_DATE = "end_same_date", translatable("its end; 00:00 closes the date that it carries")
    DAY = "day", translatable("a whole day")


class FileClock(Term):
    WARSAW = "warsaw", translatable("Polish time")
    WINTER = "winter", translatable("winter time all year")
    UTC = "utc", "UTC"


class DateOrder(Term):
    DAY_FIRST = "dmy", translatable("day/month/year")
    MONTH_FIRST = "mdy", translatable("month/day/year")


def day_of(number: int) -> date:
    return _EPOCH + DAY * number


@lru_cache(maxsize=4096)
def day_stamp(text: str, order: str = "") -> int:
    found = _SLASHED.fullmatch(text) if order else None
    if found:
        day, month = (found[1], found[2]) if order == DateOrder.DAY_FIRST else (found[2], found[1])
        text = f"{day}.{month}.{found[3]}"
    elif re.fullmatch("(19|2[01])[0-9]{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    return (parse_date(text) - _EPOCH).days * MINUTES_A_DAY * STAMP_MINUTE


@lru_cache(maxsize=4096)
def time_stamp(text: str) -> int:
    """Return the number to add to a day's stamp for this time. An interval's last second counts as its last minute."""
    found = _TIME.fullmatch(text)
    # Text that is no time gets an impossible hour, and is refused below.
    hour = int(found["hour"]) if found else 99
    minute = int(found["minute"] or 0) if found else 0
    if found and found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "PM")
    minutes = hour * 60 + minute
    if not found or minutes > MINUTES_A_DAY or (float(found["second"] or 0) and minute != 59):
        raise Refusal("“%(value)s” is not a time that starts or ends a quarter of an hour.", value=text.strip()[:60])
    if not found["offset"]:
        return minutes * STAMP_MINUTE + (END_OF_DAY if minutes == MINUTES_A_DAY else NAIVE)
    offset = int(found["hours"] or 0) * 60 + int(found["minutes"] or 0)
    return minutes * STAMP_MINUTE + UTC_OFFSET + (-offset if found["sign"] == "-" else offset)


def parse(text: str, order: str = "") -> int:
    found = _STAMP.fullmatch(text)
    if not found:
        raise Refusal("“%(value)s” is not a date and time. Write it as 2026-01-31 23:45.", value=text[:60])
    return day_stamp(found["date"], order) + (time_stamp(found["time"]) if found["time"] else DATE_ONLY)


def label(minutes: int) -> str:
    return f"{datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"


@lru_cache(maxsize=100_000)
def first_quarter(day_number: int) -> int:
    return warsaw.first_quarter(day_of(day_number))


def first_quarters(day_numbers: Series) -> Series:
    return np.fromiter(map(first_quarter, day_numbers.tolist()), np.int64, len(day_numbers))


def localised(minutes: Series, runs_backwards: bool) -> tuple[Series, dict[int, Message]]:
    """Return the quarter-hours that start at one series' Warsaw times, and the faults by position.

    Only the order of the rows tells the two occurrences of autumn's repeated hour apart.
    """
    days, day_index = np.unique(minutes // MINUTES_A_DAY, return_inverse=True)
    firsts = first_quarters(days)
    quarters = firsts[day_index] + minutes % MINUTES_A_DAY // 15
    faults: dict[int, Message] = {}
    seen: dict[int, int] = defaultdict(int)
    is_odd_day = first_quarters(days + 1) - firsts != 96
    for position in np.flatnonzero(is_odd_day[day_index]).tolist()[:: -1 if runs_backwards else 1]:
        wall = int(minutes[position])
        occurrences = _quarters_at(wall)
        if not occurrences:
            faults[position] = Message(
                "The interval from %(time)s does not exist: the clocks go forward.", time=label(wall)
            )
        elif len(occurrences) == seen[wall] == 2:
            faults[position] = Message("This time appears more than twice.")
        else:
            quarters[position] = occurrences[seen[wall] % len(occurrences)]
            seen[wall] += 1
    return quarters, faults


@lru_cache(maxsize=4096)
def _quarters_at(wall: int) -> tuple[int, ...]:
    """Return the quarter-hours that start at this wall time: none in spring's skipped hour, two in autumn's repeat."""
    candidates = (wall // 15 - offset for offset in (8, 4))
    return tuple(each for each in candidates if f"{warsaw.quarter_start(each):%Y-%m-%d %H:%M}" == label(wall))
