"""A day of interval data, and its packed form in the database."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from decisions.core import warsaw
from decisions.core.period import Period
from tariffs.rating.usage import MISSING, SERIES_PLACES, Intervals, Series

SERIES = ("kwh", "export_kwh", "inductive_kvarh", "capacitive_kvarh")
STORED_PLACES = 6


def slots(day: date, minutes: int) -> int:
    return len(warsaw.quarters(Period(day, day))) * 15 // minutes


@dataclass(frozen=True)
class Day:
    """Millionths of a kWh or kvarh for each interval of a Warsaw day, or MISSING."""

    minutes: int
    series: Mapping[str, Series]


def pack(values: Series) -> bytes:
    """Little-endian integers: four bytes each where they fit, else eight."""
    return values.astype("<i4" if values.max() < 2**31 else "<i8").tobytes()


def unpack(packed: bytes, count: int) -> Series:
    return np.frombuffer(packed, f"<i{len(packed) // count}").astype(np.int64)


def as_intervals(days: Mapping[date, Day], period: Period) -> Intervals:
    """A series that no day of the period has is not recorded. One that some have must be whole."""
    span = warsaw.quarters(period)
    inside = {day: data for day, data in days.items() if day in period}

    def joined(name: str) -> Series:
        quarters = np.full(len(span), MISSING, np.int64)
        for day, data in inside.items():
            if (values := data.series.get(name)) is not None:
                parts = data.minutes // 15
                scaled = np.where(values == MISSING, MISSING, values * (10 ** (SERIES_PLACES - STORED_PLACES) // parts))
                start = warsaw.first_quarter(day) - span.start
                quarters[start : start + len(values) * parts] = np.repeat(scaled, parts)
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
