"""One quantity's intervals over some days, with their gaps and estimates."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from functools import cached_property
from itertools import compress, groupby

import numpy as np
from numpy.typing import NDArray

from billing.metering import days as stored
from billing.metering.timeline.records import RecordedDay
from common import warsaw
from common.period import Period
from tariffs.rating.quantities.usage import MISSING, Quantity, Series, cut_series, netted

Mask = NDArray[np.bool_]
ReadSeries = Callable[[Sequence[RecordedDay], Period, str], Series]  # Takes the name of a series.
_SERIES = {
    Quantity.ACTIVE: "kwh",
    Quantity.METERED: "kwh",
    Quantity.CAPACITY_HOURS: "kwh",
    Quantity.EXPORT: "export_kwh",
    Quantity.INDUCTIVE: "inductive_kvarh",
    Quantity.CAPACITIVE: "capacitive_kvarh",
}
_NETTED_WITH = {Quantity.ACTIVE: "export_kwh", Quantity.CAPACITY_HOURS: "export_kwh", Quantity.EXPORT: "kwh"}


class Source(Enum):
    INTERVALS = auto()
    DAILY_TOTALS = auto()
    REGISTERS = auto()


@dataclass(frozen=True, eq=False)
class Samples:
    days: Period
    values: Series  # For each quarter-hour, or MISSING. A daily total stands in its day's first.
    estimated: Mask | None  # None: nothing is.
    rows: Sequence[RecordedDay]

    @classmethod
    def blank(cls, days: Period) -> "Samples":
        return cls(days, np.full(len(warsaw.quarters(days)), MISSING, np.int64), None, ())

    @cached_property
    def is_measured(self) -> bool:
        """Whether every value is there, and is real."""
        return self.estimated is None and int(self.values.min()) > MISSING

    @property
    def is_hourly(self) -> bool:
        return any(row.minutes == 60 for row in self.rows)

    @property
    def days_with_values(self) -> list[date]:
        return list(compress(self.days, _by_day(self.values > MISSING, self.days)))

    def by_source(self) -> Iterator[tuple[Source, Period]]:
        """Cut the days into runs that one source serves. Registers serve the days that have no value at all."""
        daily = {row.date for row in self.rows if row.minutes == stored.DAILY}
        if self.is_measured and not daily:
            yield Source.INTERVALS, self.days
            return
        sources = dict.fromkeys(self.days, Source.REGISTERS)
        for day in self.days_with_values:
            sources[day] = Source.DAILY_TOTALS if day in daily else Source.INTERVALS
        for source, alike in groupby(self.days, sources.__getitem__):
            run = list(alike)
            yield source, Period(run[0], run[-1])

    def unsure(self, with_estimates: bool) -> Mask:
        missing: Mask = self.values == MISSING
        return missing | self.estimated if with_estimates and self.estimated is not None else missing


def read_samples(
    rows: Sequence[RecordedDay], days: Period, quantity: Quantity, netted_days: Sequence[Period], read: ReadSeries
) -> Samples | None:
    """Return None where no day has the quantity. A prosumer's hour with only one of its flows is missing."""
    name = _SERIES.get(quantity)
    if not (name and any(getattr(row, name) for row in rows)):
        return None
    names = [name]
    values = read(rows, days, name)
    opposite_name = _NETTED_WITH.get(quantity) if netted_days else None
    if opposite_name:
        names.append(opposite_name)
        opposite = read(rows, days, opposite_name)
        if days in netted_days:
            values = netted(values, opposite)
        else:
            is_netted = [any(day in each for each in netted_days) for day in days]
            values = np.where(np.repeat(is_netted, _quarters_by_day(days)), netted(values, opposite), values)
    if values.max() == MISSING:
        return None
    return Samples(days, values, _estimated(rows, days, names), rows)


def _quarters_by_day(days: Period) -> Series:
    return np.array([stored.slots(day, 15) for day in days])


def day_starts(days: Period) -> Series:
    """Return the place of each day's first quarter-hour in a series of these days."""
    counts = _quarters_by_day(days)
    return np.cumsum(counts) - counts


def _by_day(mask: Mask, days: Period) -> Mask:
    """Say for each day whether any of its quarter-hours is set."""
    return np.logical_or.reduceat(mask, day_starts(days))


def _estimated(rows: Sequence[RecordedDay], days: Period, names: Sequence[str]) -> Mask | None:
    with_estimates = [row for row in rows if row.origins]
    if not with_estimates:
        return None
    mask = np.zeros(len(warsaw.quarters(days)), bool)
    for row in with_estimates:
        origins = stored.unpack_origins(json.loads(row.origins or ""), row.data, None)
        own = cut_series(mask, days, Period(row.date, row.date))
        for name in origins.keys() & names:
            own |= np.repeat(origins[name] == stored.ESTIMATE, len(own) // len(origins[name]))
    return mask if mask.any() else None
