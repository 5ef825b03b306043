"""A day of interval data, and its packed form in the database."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from common import warsaw
from common.period import Period
from tariffs.rating.arithmetic import trimmed
from tariffs.rating.quantities.given import Intervals
from tariffs.rating.quantities.usage import MISSING, SERIES_PLACES, Series, cut_series

SERIES = ("kwh", "export_kwh", "inductive_kvarh", "capacitive_kvarh")
STORED_PLACES = 6
DAILY = 1440  # The minutes of a daily total, whatever the day's length.
ESTIMATE = 0  # Where a file's id would stand.
Origins = dict[str, list[list[int]]]  # By series, runs of values as [count, file's id].


def slots(day: date, minutes: int) -> int:
    return 1 if minutes == DAILY else len(warsaw.quarters(Period(day, day))) * 15 // minutes


@lru_cache(maxsize=256)
def dates(period: Period) -> list[date]:
    return list(period)


def in_kwh(millionths: Any) -> Decimal:
    return trimmed(Decimal(int(millionths)).scaleb(-STORED_PLACES))


@dataclass(frozen=True)
class Day:
    """Millionths of a kWh or kvarh for each interval of a Warsaw day, or MISSING."""

    minutes: int
    series: Mapping[str, Series]

    @classmethod
    def of(cls, row: Any) -> "Day":
        """Unpack a stored row."""
        count = slots(row.date, row.minutes)
        packed = {name: getattr(row, name) for name in SERIES}
        return cls(row.minutes, {name: unpack(bytes(each), count) for name, each in packed.items() if each})

    def is_whole(self, name: str = "kwh") -> bool:
        return name in self.series and int(self.series[name].min()) > MISSING

    def total(self, name: str = "kwh") -> Decimal:
        return in_kwh(np.maximum(self.series[name], 0).sum() if name in self.series else 0)

    def columns(self) -> dict[str, Any]:
        """Return the values of the columns in which a row stores this day."""
        kwh = self.series.get("kwh")
        missing = len(next(iter(self.series.values()))) if kwh is None else int(np.count_nonzero(kwh == MISSING))
        return {
            "minutes": self.minutes,
            **{name: pack(self.series[name]) if name in self.series else None for name in SERIES},
            "total_kwh": in_kwh(0 if kwh is None else int(kwh.sum()) - MISSING * missing),
            "missing": missing,
        }


def pack(values: Series) -> bytes:
    """Return the values as little-endian integers: four bytes each if they all fit, and otherwise eight."""
    return values.astype("<i4" if values.max() < 2**31 else "<i8").tobytes()


def unpack(packed: bytes, count: int) -> Series:
    return np.frombuffer(packed, f"<i{len(packed) // count}").astype(np.int64)


def pack_origins(origins: Mapping[str, Series], usual: int | None) -> Origins:
    """Return the origins as runs, leaving out each series that came whole from the row's own file, `usual`."""
    return {
        name: [[len(list(run)), origin] for origin, run in groupby(each.tolist())]
        for name, each in origins.items()
        if (each != usual).any()
    }


def unpack_origins(packed: Origins, day: Day, usual: int | None) -> dict[str, Series]:
    return {
        name: np.array(
            [origin for count, origin in packed.get(name, [[len(values), usual or MISSING]]) for _ in range(count)]
        )
        for name, values in day.series.items()
    }


def as_intervals(days: Mapping[date, Day], period: Period) -> Intervals:
    """Join the period's days into series of quarter-hours.

    A series that no day has counts as not recorded, but one that some days have must be whole. Daily totals are left
    out, because they say nothing about hours.
    """
    all_quarters = warsaw.quarters(period)
    inside = {day: data for day, data in days.items() if day in period and data.minutes != DAILY}

    def joined(name: str) -> Series:
        quarters = np.full(len(all_quarters), MISSING, np.int64)
        for day, data in inside.items():
            values = data.series.get(name)
            if values is not None:
                own = _in_quarters(values, data.minutes)
                start = warsaw.first_quarter(day) - all_quarters.start
                quarters[start : start + len(own)] = own
        return quarters

    def if_recorded(name: str) -> Series | None:
        return joined(name) if any(name in data.series for data in inside.values()) else None

    is_hourly = any(data.minutes == 60 for data in inside.values())
    return Intervals(
        period,
        joined("kwh"),
        if_recorded("inductive_kvarh"),
        if_recorded("capacitive_kvarh"),
        is_hourly,
        if_recorded("export_kwh"),
    )


def quarter_values(rows: Sequence[Any], period: Period, name: str) -> Series:
    """Return one series of the period's rows, which must be in order. A daily total goes in its first quarter."""
    quarters = warsaw.quarters(period)
    minutes = rows[0].minutes
    packed = list(map(attrgetter(name), rows))
    # Whole days of one shape, the usual case, are unpacked together.
    if len(rows) == period.days and all(packed) and {row.minutes for row in rows} == {minutes} != {DAILY}:
        joined = b"".join(packed)
        count = len(quarters) * 15 // minutes
        if len(joined) == 4 * count:
            return _in_quarters(unpack(joined, count), minutes)
    values = np.full(len(quarters), MISSING, np.int64)
    for row in rows:
        if not getattr(row, name):
            continue
        stored = unpack(bytes(getattr(row, name)), slots(row.date, row.minutes))
        day = cut_series(values, period, Period(row.date, row.date))
        if row.minutes != DAILY:
            day[:] = _in_quarters(stored, row.minutes)
        elif stored[0] != MISSING:
            day[:] = 0
            day[0] = _in_quarters(stored, 15)[0]
    return values


def _in_quarters(values: Series, minutes: int) -> Series:
    quarters_each = minutes // 15
    scaled = np.maximum(values * (10 ** (SERIES_PLACES - STORED_PLACES) // quarters_each), MISSING)
    return scaled if quarters_each == 1 else np.repeat(scaled, quarters_each)
